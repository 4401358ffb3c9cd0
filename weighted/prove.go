package weighted

// Trying one pair of DFAs: admit what no weighting refuses, until a class halts or nothing is left to admit.

import (
	"cmp"
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	// quickPatience is enough for nearly every interval to settle, and keeps those that never do cheap.
	quickPatience = 6
	mostPatience  = 200
)

type prover struct {
	solver
	counters []*counter
	// refuser is the counter that was solved for a step, when so many steps had been admitted.
	refuser map[stepID]refusal
}

type refusal struct {
	*counter
	admitted int
}

// try returns a certificate with a family's DFAs, or nil. It starts from so many steps of the real run.
func (p *prover) try(f family, steps int, budget work.Units) *Certificate {
	p.cycles = p.cycles[:0]
	p.terms = p.terms[:0]
	p.counters = nil
	p.refuser = map[stepID]refusal{}
	p.reset(f, budget)
	if !p.run(steps) {
		return nil
	}
	for {
		before := p.admitted
		if proof := p.pass(); proof != nil || p.outcome != growing {
			return proof
		}
		if p.admitted == before {
			return p.fewestWeightings()
		}
	}
}

// urgency is where a step leads. It puts first those that are likeliest to refute the pair.
type urgency uint8

const (
	toHalt urgency = iota
	toNewClass
	toKnownClass
)

func (p *prover) urgency(id stepID) urgency {
	slot, at := p.target(&p.steps[id])
	switch {
	case p.rules[slot.State][slot.Read].Move == tm.Halt:
		return toHalt
	case p.index.find(classKey(slot, at)).key == 0:
		return toNewClass
	}
	return toKnownClass
}

// pass goes once over the pending steps, and keeps the counters that refuse any. It returns a proof if it meets one.
func (p *prover) pass() *Certificate {
	old := p.counters
	for _, c := range old {
		p.spread([]*counter{c}, admittedSteps, quickPatience)
	}
	p.counters = nil
	todo := slices.Clone(p.pending)
	slices.SortStableFunc(todo, func(a, b stepID) int { return cmp.Compare(p.urgency(a), p.urgency(b)) })
	for _, id := range todo {
		if !p.spend(30 + 4*len(old)) {
			return nil
		}
		refuses := func(c *counter) bool {
			return p.refuser[id] == refusal{c, p.admitted} || c.refuses(&p.graph, &p.steps[id])
		}
		if p.steps[id].to != none || slices.ContainsFunc(p.counters, refuses) {
			continue
		}
		if i := slices.IndexFunc(old, refuses); i >= 0 {
			p.counters = append(p.counters, old[i])
		} else if weights := p.refuse(id); weights != nil {
			c := []*counter{{weights: weights}}
			if p.spread(c, everyStep, quickPatience) {
				return p.certificate(c)
			}
			p.spread(c, admittedSteps, quickPatience)
			p.counters = append(p.counters, c[0])
			p.refuser[id] = refusal{c[0], p.admitted}
		} else {
			p.admit(id)
			if !p.close() {
				return nil
			}
		}
	}
	p.pending = slices.DeleteFunc(p.pending, func(id stepID) bool { return p.steps[id].to != none })
	return nil
}

// proves reports whether some counters are a proof, and leaves them with its intervals.
func (p *prover) proves(counters ...*counter) bool {
	if p.spread(counters, everyStep, quickPatience) {
		return true
	}
	return p.spread(counters, everyStep, uint16(min(len(p.classes), mostPatience)))
}

// fewestWeightings makes a certificate of a graph in which every pending step is refused.
func (p *prover) fewestWeightings() *Certificate {
	p.limit = 3*p.spent + firstBudget // tidying has a budget of its own
	counters := p.counters
	if len(counters) == 0 {
		counters = []*counter{{}}
	}
	if !p.proves(counters...) {
		p.outcome = tooBig
		return nil
	}
	for i := len(counters) - 1; i >= 0 && len(counters) > 1 && p.outcome == growing; i-- {
		if fewer := slices.Delete(slices.Clone(counters), i, i+1); p.proves(fewer...) {
			counters = fewer
		}
	}
	if len(counters) > 1 {
		counters = p.merge(counters)
	}
	p.proves(counters...) // as they did before
	return p.certificate(counters)
}

// merge looks for one weighting that does the work of several.
func (p *prover) merge(counters []*counter) []*counter {
	var needed []stepID
	p.proves(counters...)
	for _, id := range p.pending {
		if p.urgency(id) != toKnownClass && counters[0].intervals[p.steps[id].from] != emptyInterval {
			needed = append(needed, id)
		}
	}
	for _, steps := range [][]stepID{p.pending, needed} {
		if weights := p.refuse(steps...); weights != nil {
			if one := (&counter{weights: weights}); p.proves(one) {
				return []*counter{one}
			}
		}
	}
	for i := len(counters) - 1; i > 0; i-- {
		counters = p.fold(counters, i)
	}
	return counters
}

// fold does away with counter i, if a small sum of it and an earlier one does the work of both.
func (p *prover) fold(counters []*counter, i int) []*counter {
	for j := range i {
		for _, times := range [][2]Weight{{1, 1}, {1, -1}, {2, 1}, {1, 2}} {
			sum := &counter{weights: slices.Clone(counters[i].weights)}
			for e, w := range counters[j].weights {
				sum.weights[e] = times[0]*sum.weights[e] + times[1]*w
			}
			fewer := slices.Delete(slices.Clone(counters), i, i+1)
			fewer[j] = sum
			if p.outcome == growing && p.proves(fewer...) {
				return fewer
			}
		}
	}
	return counters
}

// certificate writes out a proof. Edges that were never needed go to a dead state, so that no step pops them.
func (p *prover) certificate(counters []*counter) *Certificate {
	var c Certificate
	dfas := [2]*dfaenum.DFA{&c.Left, &c.Right}
	c.Weightings = make([]Weighting, len(counters))
	for s, dfa := range dfas {
		dead := dfaenum.State(len(p.states[s]))
		*dfa = dfaenum.DFA{Symbols: p.symbols, Next: filled(nil, (int(dead)+1)*p.symbols, dead)}
	}
	for n := range c.Weightings {
		c.Weightings[n] = Weighting{Left: make([]Weight, len(c.Left.Next)), Right: make([]Weight, len(c.Right.Next))}
	}
	for e, edge := range p.edges {
		at := int(edge.from)*p.symbols + int(edge.symbol)
		dfas[edge.side].Next[at] = dfaenum.State(edge.to)
		for n, w := range c.Weightings {
			bySide := [2][]Weight{w.Left, w.Right}
			bySide[edge.side][at] = counters[n].weights[e]
		}
	}
	for id, class := range p.classes {
		if counters[0].intervals[id] != emptyInterval {
			left, right := dfaenum.State(class.at[0]), dfaenum.State(class.at[1])
			c.Classes = append(c.Classes, Class{State: class.slot.State, Read: class.slot.Read, Left: left, Right: right})
			for n := range c.Weightings {
				c.Weightings[n].Intervals = append(c.Weightings[n].Intervals, counters[n].intervals[id])
			}
		}
	}
	return &c
}
