package mitm

import (
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/tm"
)

// grid has a literal for each pair of a left state and a right state.
type grid struct {
	states int
	lits   []sat.Lit
}

func (e *encoding) newGrid(lit func() sat.Lit) grid {
	g := grid{e.states, make([]sat.Lit, e.states*e.states)}
	for i := range g.lits {
		g.lits[i] = lit()
	}
	return g
}

// at returns the literal for the state behind a move and the state ahead of it.
func (g grid) at(move tm.Move, behind, ahead int) sat.Lit {
	if move == tm.Left {
		behind, ahead = ahead, behind
	}
	return g.lits[behind*g.states+ahead]
}

// crossing is the head between two cells.
type crossing struct {
	next tm.State
	move tm.Move
}

type encoding struct {
	sat.Formula
	m           tm.Machine
	states      int
	left, right table

	// The rest are kept for the legend.
	leftNamed, rightNamed table
	reached               map[tm.Slot]grid
	between               map[crossing]grid
}

// addClosure adds the paper's closure conditions, negated: a variable says that
// a class of configurations may be reached, rather than that it may halt.
//
// A step pushes onto one DFA and pops from the other. With a variable for the
// moment in between, each half needs n³ clauses, where the whole would need n⁴.
func (e *encoding) addClosure() {
	reached := map[tm.Slot]grid{}
	for slot, rule := range e.m.Rules {
		if rule.Move == tm.Halt {
			reached[slot] = e.newGrid(func() sat.Lit { return sat.False })
		} else {
			reached[slot] = e.newGrid(e.NewVar)
		}
	}
	e.Add(reached[tm.Slot{}].lits[0])
	between := map[crossing]grid{}
	e.reached, e.between = reached, between
	for slot, rule := range e.m.Rules {
		if rule.Move == tm.Halt {
			continue
		}
		pushed, popped := e.left, e.right
		if rule.Move == tm.Left {
			pushed, popped = popped, pushed
		}
		c := crossing{rule.Next, rule.Move}
		if _, known := between[c]; !known {
			between[c] = e.newGrid(e.NewVar)
			for b := range tm.Symbol(e.m.Symbols()) {
				from, to := between[c], reached[tm.Slot{State: c.next, Read: b}]
				e.forEdges(popped, b, func(edge sat.Lit, p, q, other int) {
					e.Add(from.at(c.move, other, q).Not(), edge.Not(), to.at(c.move, other, p))
				})
			}
		}
		from, to := reached[slot], between[c]
		e.forEdges(pushed, rule.Write, func(edge sat.Lit, p, q, other int) {
			e.Add(from.at(c.move, p, other).Not(), edge.Not(), to.at(c.move, q, other))
		})
	}
}

// forEdges visits each possible edge δ(p, b) = q, with each state of the other DFA.
func (e *encoding) forEdges(t table, b tm.Symbol, visit func(edge sat.Lit, p, q, other int)) {
	for p := range e.states {
		for q, edge := range t[p*e.m.Symbols()+int(b)] {
			for other := range e.states {
				visit(edge, p, q, other)
			}
		}
	}
}
