package recursion

// Proving a rule by running the machine on its tape. Where the head faces a run, a crossing rule
// takes it over. One that is missing is guessed, and proved on the spot by induction.

import (
	"slices"
)

// goal is where one case of a proof has come to, and where it must end.
type goal struct {
	now tape
	// to is the end of a rule that has one, and size is the length of its tape.
	to   tape
	size count
	// loop is the family to come to, in place of that, once the machine has moved.
	loop  *rule
	moved bool
	// grows says that a run of blanks may have to be crossed.
	grows bool
	// midway says that the end comes before the head leaves the tape.
	midway bool
	// visits are the latest uses of rules, in which a loop may show.
	visits []visit
	// only, unless it is nil, holds the rules of one turn of a loop. Any other that is not local could pass over the turn's end.
	only   []*rule
	splits int
	// misses counts the runs for which no rule was found.
	misses int
}

func (g *goal) allows(r *rule) bool {
	return g.only == nil || r.isLocal() || slices.Contains(g.only, r)
}

func (g goal) at(given *values) goal {
	g.now, g.to, g.size = g.now.at(given), g.to.at(given), g.size.at(given)
	g.now.openFullCounters()
	g.splits++
	g.visits = slices.Clone(g.visits)
	for i := range g.visits {
		g.visits[i].tape = g.visits[i].tape.at(given)
	}
	return g
}

const (
	mostSplits = 16
	// fewSplits is enough where the counts are large, or the way is known.
	fewSplits  = 6
	mostMisses = 24
	// mostNesting is the most rules that may be half proved at once.
	mostNesting = 24
	// mostMoves is for one case of a proof.
	mostMoves = 30_000
)

type prover struct {
	table  *table
	effort *effort
	memo   *memo
	// rules are the crossing and looping rules that are proved, or being proved.
	rules   []*rule
	nesting int
	// refuted holds the guesses whose proofs failed, and fruitless the tapes that gave no guess.
	refuted   map[string]bool
	fruitless map[string]guessFailure
	counter   *counter
}

func newProver(table *table, e *effort, m *memo) *prover {
	return &prover{table: table, effort: e, memo: m, refuted: map[string]bool{}, fruitless: map[string]guessFailure{}}
}

// prove returns nil if it fails.
func (p *prover) prove(g goal) *proof {
	found := new(proof)
	for moves := 0; moves < mostMoves && g.misses <= mostMisses && p.effort.spend(8); moves++ {
		mayEnd := g.now.ahead() == nil || g.midway && g.now.head == g.to.head
		if mayEnd && g.loop == nil && g.now.equals(&g.to) {
			return found
		}
		if g.now.ahead() == nil {
			return nil
		}
		if jump, arrived := p.arrive(&g); arrived {
			found.moves = append(found.moves, jump)
			return found
		}
		use, wanted := p.nextUse(&g)
		switch {
		case use.rule != nil:
			found.moves = append(found.moves, use)
			if g.loop != nil && use.rule.repeats() {
				g.misses = 0
			}
		case wanted.kind != noSplit:
			return p.proveCases(found, g, wanted)
		case g.now.advance(p.table):
			found.addStep()
			g.moved = true
		default:
			return p.proveCases(found, g, toRead(&g.now))
		}
	}
	return nil
}

// nextUse applies the rule to go on with, if there is one. Otherwise it may ask for a split.
func (p *prover) nextUse(g *goal) (move, split) {
	before := g.now
	use, wanted := p.shortcut(g)
	switch {
	case use.rule == nil:
	case p.overshoots(use.rule, *g, before):
		g.now, use = before, move{}
	case g.only == nil && p.learnLoop(g, visit{use.rule, before}):
		g.now = before
		return p.nextUse(g)
	}
	return use, wanted
}

func (p *prover) proveCases(found *proof, g goal, s split) *proof {
	if s.kind == noSplit || g.splits >= mostSplits {
		return nil
	}
	found.split = s
	cases := s.cases()
	found.cases = make([]*proof, len(cases))
	// The last case is the most general, and the likeliest to fail.
	for i, given := range slices.Backward(cases) {
		if !p.affords(g.now.cells().plus(1, g.to.cells()).at(given)) {
			return nil
		}
		if s.kind != byZero || i == 0 {
			g.visits = nil
		}
		p.effort.spend(4 * len(g.visits) * g.now.cells().constant)
		found.cases[i] = p.prove(g.at(given))
		if found.cases[i] == nil {
			return nil
		}
	}
	return found
}
