package direct

// The narrow path is chosen when the NFA has at most 64 states, so that a row
// is one word. It multiplies again only where a factor has changed, and leaves
// a row alone once it holds the halt state, since such a row accepts anything.

import (
	"math/bits"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
)

type narrowRule struct{ from, read, write, next uint }

type narrow struct {
	states, symbols uint
	halt            uint64
	left            []narrowRule
	right           [tm.MaxSymbols][]narrowRule // by symbol written
	levels          [][]uint64                  // row i of R_b is word b<<6 | i
}

func newNarrow(g *grower) *narrow {
	n := &narrow{states: uint(g.m.States()), symbols: uint(g.m.Symbols()), halt: 1 << g.halt}
	for slot, rule := range g.m.Rules {
		r := narrowRule{uint(slot.State), uint(slot.Read), uint(rule.Write), uint(rule.Next)}
		switch rule.Move {
		case tm.Left:
			n.left = append(n.left, r)
		case tm.Right:
			n.right[r.write] = append(n.right[r.write], r)
		}
	}
	n.levels = make([][]uint64, uint(g.halt)/n.states*n.symbols+1)
	for k := range n.levels {
		n.levels[k] = make([]uint64, n.symbols<<6)
	}
	for b, matrix := range g.levels[0] {
		copy(n.levels[0][b<<6:], matrix.Words())
	}
	return n
}

// changes has, for each symbol, the rows that grew.
type changes [16]uint64

func (n *narrow) extend(prefix []dfaenum.State) bool {
	last := uint(len(prefix) - 1)
	rows := n.levels[last+1]
	copy(rows, n.levels[last])
	var changed changes
	base, b := last/n.symbols*n.states, last%n.symbols
	for _, rule := range n.right[b] {
		rows[rule.read<<6+base+rule.from] |= 1 << (uint(prefix[last])*n.states + rule.next)
		changed[rule.read%16] |= 1 << (base + rule.from)
	}
	for _, rule := range n.left {
		changed[b%16] |= 1 << (base + rule.next) // the new edge has not used this row yet
	}
	for n.rejectsBlank(rows) {
		if !n.round(prefix, rows, &changed) {
			return true
		}
	}
	return false
}

// round applies the left rules wherever a changed row is a factor, replaces
// changed, and reports whether anything grew.
func (n *narrow) round(prefix []dfaenum.State, rows []uint64, changed *changes) bool {
	var next changes
	var grew uint64
	for _, rule := range n.left {
		written := (*[64]uint64)(rows[rule.write<<6:])
		out := (*[64]uint64)(rows[rule.read<<6:])
		b, below := uint(0), rule.next
		for _, q := range prefix {
			middle := rows[b<<6+below]
			middle &= changed[rule.write%16] | -(changed[b%16] >> (below % 64) & 1)
			b++
			if b == n.symbols {
				b, below = 0, below+n.states
			}
			i := (uint(q)*n.states + rule.from) % 64
			if middle == 0 || out[i]&n.halt != 0 {
				continue
			}
			sum := out[i]
			for ; middle != 0; middle &= middle - 1 {
				sum |= written[bits.TrailingZeros64(middle)%64]
			}
			var bit uint64
			if sum != out[i] {
				bit = 1 << i
			}
			if sum&n.halt != 0 {
				sum = n.halt
			}
			out[i] = sum
			next[rule.read%16] |= bit
			changed[rule.read%16] |= bit
			grew |= bit
		}
	}
	*changed = next
	return grew != 0
}

// rejectsBlank reports whether blanks never lead from (0, A) to the halt state.
func (n *narrow) rejectsBlank(rows []uint64) bool {
	blank := (*[64]uint64)(rows)
	for seen, todo := uint64(1), uint64(1); todo != 0; {
		row := blank[bits.TrailingZeros64(todo)%64]
		if row&n.halt != 0 {
			return false
		}
		todo = todo&(todo-1) | row&^seen
		seen |= row
	}
	return true
}
