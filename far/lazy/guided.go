package lazy

// The closure of one DFA that is given by a rule, and not searched for.

import (
	"math/bits"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Guide gives the edges of a DFA. It is asked only for those that some run needs, each once,
// and numbers the states as it first names them. δ(0, 0) is 0.
type Guide interface {
	Step(q dfaenum.State, b tm.Symbol) dfaenum.State
}

// Trial tries DFAs on one machine, in a few microseconds each. The zero value is ready for [Trial.Reset].
type Trial struct {
	narrow
	edges []edge // those that have a target
	used  int    // DFA states
}

// Reset turns to a machine, which is scanned rightward.
func (t *Trial) Reset(m tm.Machine) { t.reset(problem{m: m}) }

// Try returns the part of a guide's DFA that the machine needs, with a dead state for the rest. It returns nil if
// that is no proof, and with it [work.ErrBudget] if the closure outgrew a word before that was known. The meter counts edges.
func (t *Trial) Try(guide Guide, meter *work.Meter) (*dfaenum.DFA, error) {
	defer t.takeBack(meter)
	t.edges = append(t.edges[:0], 0)
	t.used = 1
	holds := t.add(0, 0)
	for holds && t.blocked != 0 && !t.full {
		e := t.nodes[pushSets+bits.TrailingZeros64(t.blocked)%width].edge
		l := &t.links[e%maxEdges]
		// Each new state takes a push, so there are never more than the tables hold.
		to := target(guide.Step(dfaenum.State(l.from), l.symbol))
		t.used = max(t.used, int(to)+1)
		t.edges = append(t.edges, e)
		holds = t.add(e, to)
	}
	switch {
	case !holds:
		return nil, nil
	case t.full:
		return nil, work.ErrBudget
	}
	return new(t.table()), nil
}

func (t *Trial) takeBack(meter *work.Meter) {
	meter.Add(work.Units(len(t.edges)))
	for _, e := range t.edges {
		t.links[e%maxEdges].to = noTarget
	}
	clear(t.firstIn[:t.used])
	t.restore()
}

// table numbers the states breadth first, which is the canonical form. State t.used is the dead one.
func (t *Trial) table() dfaenum.DFA {
	var order, numberAfter [maxTarget]target // numberAfter is 0 for a state that has no number yet
	numberAfter[0] = 1
	count := target(1)
	next := make([]dfaenum.State, 0, (t.used+1)*t.symbols)
	for i := target(0); i < count; i++ {
		for _, l := range t.links[int(order[i])*t.symbols:][:t.symbols] {
			to := min(l.to, target(t.used))
			if numberAfter[to] == 0 {
				order[count] = to
				count++
				numberAfter[to] = count
			}
			next = append(next, dfaenum.State(numberAfter[to]-1))
		}
	}
	return dfaenum.DFA{Symbols: t.symbols, Next: next}
}
