package mitm

import (
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/sat"
)

// table is an unknown DFA: table[e][y] says that edge e goes to state y.
type table [][]sat.Lit

// newTable adds the clauses whose models are the tables of search-dfa.
// It also returns, for each edge and state, whether that state is the target of some edge up to there.
func newTable(f *sat.Formula, states, symbols int) (t, namedBy table) {
	t = make(table, states*symbols)
	// named[y] says that y is the target of an edge so far.
	named := make([]sat.Lit, states)
	for y := range named {
		named[y] = sat.False
	}
	for e := range t {
		t[e] = make([]sat.Lit, states)
		for y := states - 1; y >= 0; y-- {
			switch {
			case y > e:
				t[e][y] = sat.False
			case e == 0:
				t[e][y] = sat.True
			default:
				t[e][y] = f.NewVar()
			}
			if y > 0 {
				f.Add(t[e][y].Not(), named[y-1]) // states are named in order
			}
			// A state is named before its own row begins.
			now := sat.False
			if e >= y*symbols-1 {
				now = sat.True
			} else if y <= e {
				now = f.NewVar()
			}
			f.Add(now.Not(), named[y], t[e][y])
			f.Add(named[y].Not(), now)
			f.Add(t[e][y].Not(), now)
			named[y] = now
		}
		f.Add(t[e]...)
		f.AtMostOne(t[e]...)
		namedBy = append(namedBy, slices.Clone(named))
	}
	return t, namedBy
}

// decode reads the table from a model. If that is no model, the DFA is merely a wrong one.
func (t table) decode(model sat.Model) dfaenum.DFA {
	dfa := dfaenum.DFA{Symbols: len(t) / len(t[0]), Next: make([]dfaenum.State, len(t))}
	for e, targets := range t {
		for y, l := range targets {
			if model.Holds(l) {
				dfa.Next[e] = dfaenum.State(y)
			}
		}
	}
	return dfa
}

// forbid rules out every table that begins with the prefix.
func (t table) forbid(f *sat.Formula, prefix []dfaenum.State) {
	clause := make([]sat.Lit, len(prefix))
	for e, y := range prefix {
		clause[e] = t[e][y].Not()
	}
	f.Add(clause...)
}
