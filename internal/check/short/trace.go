package short

// Backward reasoning for all the children of a run at once. Trace the run's other halting rules
// back through the rules that it has, until each branch contradicts itself. A child uses its new rule
// at least once. If it then halts, the last such step leads into one of those branches. So a
// child whose rule can lead into none of them never halts.

import (
	"math/bits"

	"github.com/farsearch/farsearch/tm"
)

// MaxTraced is the most nodes in the backward tree. Their cells then fit in a word.
const MaxTraced = 8

// traced is a configuration from which the machine halts, as far as it is known. The words are rotated as a tape is.
type traced struct {
	known, tape uint64
	state       uint
}

// trace is what is known of the rules that may lead to a halt.
type trace struct {
	whole bool
	// writes has a bit for each symbol with which a rule may lead in, by its next state and by whether it moves right.
	writes [32][2]uint16
}

// Trace reasons backwards from the halting rules, bar the one that applies next. It returns false if the tree or the table is too large.
func (r *Run) Trace() bool {
	r.trace.whole = false
	if r.ops > wordBits {
		return false
	}
	var nodes [MaxTraced]traced
	var into [32]uint64 // by state, the places in the table of the rules that lead to it
	var halting uint64
	for at, op := range r.table[:r.ops] {
		if op.back() != 0 {
			into[op.row()>>r.cellBits%32] |= 1 << at
		} else if uint64(at)&r.cellMask < uint64(r.symbols) {
			halting |= 1 << at
		}
	}
	others := ^(uint64(1) << (r.now.Row | uint(r.now.Tape&r.cellMask)))
	count := 0
	// add puts the cell and the state of a rule under the head.
	add := func(known, tape uint64, at int) {
		nodes[count%MaxTraced] = traced{known | r.cellMask, tape&^r.cellMask | uint64(at)&r.cellMask, uint(at) >> r.cellBits}
		count++
	}
	for halting &= others; halting != 0; halting &= halting - 1 {
		add(0, 0, bits.TrailingZeros64(halting))
	}
	for i := 0; i < count && count <= MaxTraced; i++ {
		n := nodes[i]
		for rules := into[n.state%32] & others; rules != 0; rules &= rules - 1 {
			at := bits.TrailingZeros64(rules)
			op := r.table[at]
			known, tape := n.before(op.back())
			written := uint64(at) ^ op.flip()
			if (tape^written)&known&r.cellMask == 0 {
				add(known, tape, at)
			}
		}
	}
	if count <= MaxTraced {
		r.noteWaysIn(nodes[:count])
	}
	return r.trace.whole
}

// before returns the words with the head where it was a step earlier, given that step's move in bits to the left.
func (n traced) before(back int) (known, tape uint64) {
	return bits.RotateLeft64(n.known, -back), bits.RotateLeft64(n.tape, -back)
}

func (r *Run) noteWaysIn(nodes []traced) {
	r.trace = trace{whole: true}
	for _, n := range nodes {
		for right, back := range [2]int{r.cellBits, -r.cellBits} {
			writes := ^uint16(0)
			if known, tape := n.before(back); known&r.cellMask != 0 {
				writes = 1 << (tape & r.cellMask)
			}
			r.trace.writes[n.state%32][right] |= writes
		}
	}
}

// Bars reports whether [Run.Trace] has shown that the child with this rule never halts.
func (r *Run) Bars(rule tm.Rule) bool {
	right := uint8(rule.Move+1) / 2 % 2
	leadsIn := r.trace.writes[rule.Next%32][right]>>rule.Write&1 != 0
	return r.trace.whole && rule.Move != tm.Halt && !leadsIn
}
