// Package direct is the paper's direct FAR search, due to Justin Blanchard.
//
// It walks the DFAs in search-dfa order, and grows the NFA backwards from the
// halting rules as each edge is chosen. The NFA only ever grows, so a partial
// table is dropped as soon as the blank tape is accepted. Package lazy answers
// the same question far faster; this one is its yardstick and its oracle.
package direct

import (
	"context"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxStates is the largest DFA that may be asked for.
const MaxStates = 32

const pollEvery = 256

// Search looks in both directions for a DFA of at most the given number of
// states. It returns nil and no error if there is none. The meter, which may
// be nil, counts partial tables.
func Search(ctx context.Context, m tm.Machine, states int, meter *work.Meter) (*far.Certificate, error) {
	for _, direction := range far.Directions() {
		if c, err := SearchIn(ctx, m, direction, states, meter); c != nil || err != nil {
			return c, err
		}
	}
	return nil, nil
}

// SearchIn is Search in one direction.
func SearchIn(ctx context.Context, m tm.Machine, direction far.Direction, states int, meter *work.Meter) (*far.Certificate, error) {
	if states < 1 || states > MaxStates {
		return nil, fmt.Errorf("direct: %d DFA states is not in 1 to %d", states, MaxStates)
	}
	g := newGrower(direction.Orient(m), states)
	extend := g.extend
	if g.halt < 64 {
		extend = newNarrow(g).extend
	}
	table, err := walk(ctx, states, m.Symbols(), meter, extend)
	if table == nil {
		return nil, err
	}
	return &far.Certificate{Direction: direction, DFA: dfaenum.DFA{Symbols: m.Symbols(), Next: table}}, nil
}

// walk returns the first whole table of which extend refutes no prefix. Tables
// of exactly n states are enough: splitting a state never spoils a proof.
func walk(
	ctx context.Context,
	states, symbols int,
	meter *work.Meter,
	extend func([]dfaenum.State) bool,
) (table []dfaenum.State, err error) {
	var unpaid work.Units
	dfaenum.Search(states, symbols, func(prefix []dfaenum.State) dfaenum.Verdict {
		unpaid++
		if unpaid == pollEvery {
			unpaid = 0
			if err = meter.Spend(ctx, pollEvery); err != nil {
				return dfaenum.Stop
			}
		}
		switch {
		case !extend(prefix):
			return dfaenum.Skip
		case len(prefix) < states*symbols:
			return dfaenum.More
		}
		table = slices.Clone(prefix)
		return dfaenum.Stop
	})
	meter.Add(unpaid)
	return table, err
}

// grower keeps the least NFA for each prefix of the current table.
type grower struct {
	m        tm.Machine
	halt     bitmatrix.Index
	levels   [][]*bitmatrix.Dense // by prefix length, then by symbol
	accepted bitmatrix.Vector
}

func newGrower(m tm.Machine, states int) *grower {
	size := m.States()*states + 1
	g := &grower{m: m, halt: bitmatrix.Index(size - 1), accepted: bitmatrix.NewVector(size)}
	g.addLevel()
	for slot, rule := range m.Rules {
		g.levels[0][slot.Read].Row(g.halt).Set(g.halt)
		if rule.Move == tm.Halt {
			for q := range dfaenum.State(states) {
				g.levels[0][slot.Read].Row(far.NFAState(m, q, slot.State)).Set(g.halt)
			}
		}
	}
	return g
}

func (g *grower) addLevel() {
	level := make([]*bitmatrix.Dense, g.m.Symbols())
	for b := range level {
		level[b] = bitmatrix.NewDense(int(g.halt) + 1)
	}
	g.levels = append(g.levels, level)
}

// extend works out the NFA of a prefix from that of its parent, and reports
// whether it still rejects the blank tape.
func (g *grower) extend(prefix []dfaenum.State) bool {
	if len(prefix) == len(g.levels) {
		g.addLevel()
	}
	last := len(prefix) - 1
	symbols := g.m.Symbols()
	nfa := g.levels[len(prefix)]
	for b, matrix := range nfa {
		matrix.CopyFrom(g.levels[last][b])
	}
	for slot, rule := range g.m.Rules {
		if rule.Move == tm.Right && int(rule.Write) == last%symbols {
			nfa[slot.Read].Row(far.NFAState(g.m, dfaenum.State(last/symbols), slot.State)).Set(far.NFAState(g.m, prefix[last], rule.Next))
		}
	}
	for grew := true; grew; {
		grew = false
		for slot, rule := range g.m.Rules {
			for e := 0; rule.Move == tm.Left && e < len(prefix); e++ {
				below := nfa[e%symbols].Row(far.NFAState(g.m, dfaenum.State(e/symbols), rule.Next))
				if nfa[slot.Read].Row(far.NFAState(g.m, prefix[e], slot.State)).AddProduct(below, nfa[rule.Write]) {
					grew = true
				}
			}
		}
	}
	g.accepted.Clear()
	g.accepted.Set(g.halt)
	nfa[0].CloseBackwards(g.accepted)
	return !g.accepted.Has(0)
}
