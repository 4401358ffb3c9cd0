package recursion

import "slices"

// Choosing a rule for a tape, and applying it.

// shortcut applies a rule, if it can find one. Otherwise it may ask for a split.
func (p *prover) shortcut(g *goal) (move, split) {
	if !g.moved && g.loop != nil {
		return move{}, split{}
	}
	if use, wanted := p.useKnown(g, looping, true); use.rule != nil || wanted.kind != noSplit {
		return use, wanted
	}
	if r := p.carryFor(&g.now); r != nil {
		if use, wanted := p.use(r, g, nil); use.rule != nil || wanted.kind != noSplit {
			return use, wanted
		}
	}
	ahead := g.now.ahead()
	facesRun := ahead.isRun() || ahead == blankEnd && g.grows
	use, wanted := p.useKnown(g, crossing, facesRun)
	if use.rule != nil || wanted.kind != noSplit || !facesRun {
		return use, wanted
	}
	if r := p.learn(g); r != nil {
		return p.use(r, g, nil)
	}
	return move{}, split{}
}

func (p *prover) useKnown(g *goal, kind ruleKind, facesRun bool) (use move, wanted split) {
	for _, r := range p.rules {
		fitting := r.kind == kind && r.from.head == g.now.head && g.allows(r)
		if !fitting || !facesRun && r.proof == nil {
			continue
		}
		use, s := p.use(r, g, nil)
		if use.rule != nil {
			return use, split{}
		}
		if facesRun && wanted.kind == noSplit && (kind == crossing || r.proof != nil) {
			wanted = s
		}
	}
	return move{}, wanted
}

// use applies a rule. A crossing rule must make headway, unless it is told how far to go.
func (p *prover) use(r *rule, g *goal, only *count) (move, split) {
	given, wanted := p.match(r, &g.now, only, 0)
	if given == nil {
		return move{}, wanted
	}
	little := given[0].isConstant() && (given[0].constant < 2 || r.proof == nil)
	if r.repeats() && only == nil && little {
		return move{}, split{}
	}
	size := r.from.cells().at(given)
	if !p.affords(size) || !p.affords(r.to.cells().at(given).plus(1, g.now.cells())) {
		return move{}, split{}
	}
	asLarge := !g.size.plus(-1, size).add(-1).nonnegative()
	// A rule that is half proved may be used only on a shorter tape.
	if r.proof == nil && asLarge && only == nil {
		if r.kind == looping {
			return move{}, split{}
		}
		fewer := given[0].add(-1)
		return p.use(r, g, &fewer)
	}
	from := r.from.at(given)
	rest, fits := g.now.without(&from)
	if !fits {
		return move{}, split{}
	}
	g.now.head = r.to.head
	for s := range rest {
		g.now.halves[s] = r.to.halves[s].onto(rest[s], given)
	}
	g.now.openFullCounters()
	return move{rule: r, given: slices.Clone(given[:r.variables]), asLarge: asLarge}, split{}
}

// overshoots reports whether a rule, in the plain cells behind the head, would pass over
// the family to come to, or an increment of a counter.
func (p *prover) overshoots(r *rule, g goal, before tape) bool {
	const lookAhead = 40
	if !r.isLocal() || r.from.behind() == nil {
		return false
	}
	beyond := before.behind().firstItem()
	nearEnd := g.loop != nil && beyond == blankEnd
	nearCounter := p.counter != nil && before.facing != p.counter.side && !beyond.isEnd()
	g.now = before
	for steps := 0; steps < lookAhead && (nearEnd || nearCounter); steps++ {
		if !p.effort.spend(8) || !g.now.advance(p.table) || g.now.ahead() == nil {
			return false
		}
		if _, arrived := p.arrive(&g); arrived || nearCounter && p.carryFor(&g.now) != nil {
			return true
		}
	}
	return false
}

// arrive looks whether the tape is in the family that it is to come to.
func (p *prover) arrive(g *goal) (move, bool) {
	if g.loop == nil || !g.moved || g.now.ahead() != blankEnd {
		return move{}, false
	}
	const mostShort = 3
	for short := range mostShort {
		given, _ := p.match(g.loop, &g.now, nil, short)
		if given == nil || !p.affords(g.loop.from.cells().at(given)) {
			continue
		}
		if family := g.loop.from.at(given); g.now.equals(&family) {
			return move{rule: g.loop, given: given[:g.loop.variables]}, true
		}
	}
	return move{}, false
}

// affords pays for spelling out a tape, and reports whether it is small enough to work with.
func (p *prover) affords(cells count) bool {
	const mostCells = 1 << 14
	_, tooMany := cells.find(func(n int) bool { return n > mostCells })
	small := !tooMany && cells.constant <= mostCells
	return p.effort.spend(16+4*min(cells.constant, mostCells)) && small
}
