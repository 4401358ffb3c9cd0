package recursion

import "slices"

// Learning a rule: a guess, and then its proof by induction, which may use it and may call for more.

// learn guesses a rule for the run that the head faces, and proves it.
func (p *prover) learn(g *goal) *rule {
	if p.nesting >= mostNesting {
		g.misses = mostMisses + 1
		return nil
	}
	r, failure := p.guess(&g.now)
	if r == nil {
		if failure == noPattern && g.now.ahead() != blankEnd {
			g.misses++
		}
		return nil
	}
	if !g.allows(r) {
		return nil
	}
	given, wanted := p.match(r, &g.now, nil, 0)
	helps := wanted.kind != noSplit || given != nil && !given[0].isConstant()
	if !helps || !p.adopt(r, g, nil) {
		return nil
	}
	return r
}

// learnLoop notes that a rule was used, and reports whether it has then learnt a loop.
func (p *prover) learnLoop(g *goal, v visit) bool {
	if v.rule.kind == looping {
		g.visits = nil
		return false
	}
	g.visits = append(g.visits[max(0, len(g.visits)-mostVisits):], v)
	r, used := p.findLoop(g.visits)
	if r == nil || p.nesting >= mostNesting {
		return false
	}
	g.visits = nil
	return p.adopt(r, g, used)
}

// adopt proves a guess, and keeps it.
func (p *prover) adopt(r *rule, g *goal, only []*rule) bool {
	statement := r.from.String()
	known := func(other *rule) bool { return other.from.head == r.from.head && other.from.String() == statement }
	if p.refuted[statement] || slices.ContainsFunc(p.rules, known) {
		g.misses++
		return false
	}
	p.rules = append(p.rules, r)
	p.nesting++
	r.proof = p.byInduction(r, only)
	p.nesting--
	if r.proof == nil {
		p.forget(r)
		p.refuted[statement] = p.effort.left()
		g.misses += mostMisses / 3
	}
	return r.proof != nil
}

// forget drops a guess, and the rules that lean on it. They all came after it.
func (p *prover) forget(failed *rule) {
	dropped := map[*rule]bool{failed: true}
	later := p.rules[slices.Index(p.rules, failed)+1:]
	for before := 0; before < len(dropped); {
		before = len(dropped)
		for _, r := range later {
			if slices.ContainsFunc(r.proof.uses(), func(m move) bool { return dropped[m.rule] }) {
				dropped[r] = true
			}
		}
	}
	p.rules = slices.DeleteFunc(p.rules, func(r *rule) bool { return dropped[r] })
}

// byInduction proves a rule for no repeats, and then for one more than its hypothesis has.
func (p *prover) byInduction(r *rule, only []*rule) *proof {
	g := goal{now: r.from, to: r.to, size: r.from.cells(), midway: r.kind == looping, only: only}
	if only != nil {
		g.splits = mostSplits - fewSplits
	}
	found := &proof{split: split{kind: byZero, v: 0}}
	cases := found.split.cases()
	more, fewer := g.at(cases[1]), variable(0).count()
	hypothesis, _ := p.use(r, &more, &fewer)
	if hypothesis.rule == nil {
		return nil
	}
	hypothesis.asLarge = false
	step := p.prove(more)
	if step == nil {
		return nil
	}
	step.moves = slices.Insert(step.moves, 0, hypothesis)
	base := p.prove(g.at(cases[0]))
	if base == nil {
		return nil
	}
	found.cases = []*proof{base, step}
	return found
}
