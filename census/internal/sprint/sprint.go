// Package sprint searches the first few steps of a machine's children, which settle all but a few in a
// hundred. It stands in for a plan's opening halt, cycler and translated stages, and like them it only proposes.
//
// The tape is one word, which is rotated so that the head's cell is always at the low end. So a child
// starts from its parent's halt at the cost of a few words, and two tapes are compared at once.
// Each configuration is compared with an earlier one, the mark. That is renewed ever less often,
// and then once more at the next edge of the tape, which is where a drift can be seen from.
package sprint

import (
	"math/bits"

	"github.com/farsearch/farsearch/internal/check/short"
	"github.com/farsearch/farsearch/tm"
)

const (
	// Lanes is how many children are run at once.
	Lanes = 8
	// MaxHorizon is the last step. Few machines end after it with a tape that fits in a word.
	MaxHorizon = 200

	mostOps = 512
)

// op is a rule. Its move is in bits, and is 0 for a halt.
type op struct {
	row  uint16
	flip uint8 // the bits of the cell that change
	move int8
}

// Sprinter holds the table of the machine whose children are to be run.
type Sprinter struct {
	table    [mostOps]op // by state, shifted left by the bits of a cell, and symbol
	cellBits int
	horizon  int
	// packed is the table again, for the vector unit, if inLanes is set.
	packed  packed
	inLanes bool
}

// New returns a sprinter with no rules. It sees endings that come by step horizon, with at most half that for a period.
func New(shape tm.Shape, horizon tm.Steps) Sprinter {
	cellBits := bits.Len(uint(shape.Symbols - 1))
	return Sprinter{cellBits: cellBits, horizon: int(horizon), inLanes: hasLanes && shape.States<<cellBits <= packedOps}
}

// Define sets a rule, or takes it away if it is the zero Rule.
func (s *Sprinter) Define(slot tm.Slot, rule tm.Rule) {
	at := int(slot.State)<<s.cellBits | int(slot.Read)
	s.table[at%mostOps] = s.compile(slot.Read, rule)
	s.packed.set(at, s.table[at%mostOps])
}

func (s *Sprinter) compile(read tm.Symbol, rule tm.Rule) op {
	return op{uint16(rule.Next) << (s.cellBits & 7), uint8(read ^ rule.Write), int8(rule.Move) * int8(s.cellBits)}
}

// Children runs up to [Lanes] children from the moment of their parent's halt, each with one of
// the rules in place of the halting one. A child's claim is zero if no ending is seen.
func (s *Sprinter) Children(from short.Moment, rules []tm.Rule, claims *[Lanes]short.Claim) {
	if s.inLanes {
		s.together(&from, rules, claims)
		return
	}
	read := from.Tape & (1<<s.cellBits - 1)
	halting := &s.table[(from.Row|uint(read))%mostOps]
	before := *halting
	for i, rule := range rules {
		*halting = s.compile(tm.Symbol(read), rule)
		claims[i] = s.alone(&from)
	}
	*halting = before
}

// visited has a bit for each place that the head has been on, rotated as the tape is.
func (s *Sprinter) visited(m *short.Moment) uint64 {
	return bits.RotateLeft64(1<<(m.Hi-m.Lo+s.cellBits)-1, m.Lo-m.Head)
}

// mark is an earlier configuration, and where the head has been since, as places on its tape.
type mark struct {
	tape, visited uint64
	row           uint
	step          int
	head, read    uint64
}

// alone runs one machine. The vector unit does just the same, step for step, so that a census does not depend on the computer.
func (s *Sprinter) alone(from *short.Moment) short.Claim {
	cell := uint64(1)<<s.cellBits - 1
	neighbours := uint64(1)<<s.cellBits | 1<<63 // a bit of the cell on each side of the head
	tape, row, visited := from.Tape, from.Row, s.visited(from)
	step := from.Steps
	for window := s.firstWindow(); step < s.horizon; window = min(2*window, s.longestWindow()) {
		then := mark{tape, visited, row, step, cell, cell}
		awaitsEdge := neighbours&^visited == 0
		for end := min(step+window, s.horizon); step < end; {
			op := &s.table[(row|uint(tape&cell))%mostOps]
			step++
			if op.move == 0 {
				return claim(step, step)
			}
			tape = bits.RotateLeft64(tape^uint64(op.flip), -int(op.move))
			row = uint(op.row)
			visited = bits.RotateLeft64(visited, -int(op.move)) | cell
			then.head = bits.RotateLeft64(then.head, int(op.move))
			then.read |= then.head
			if visited == ^uint64(0) { // the ends of the tape have met
				return short.Claim{}
			}
			// a^b is 0 only if a == b, and a|b only if both are 0. One test that seldom passes costs less than two that often do.
			if uint64(row^then.row)|(tape^then.tape)&then.read == 0 {
				atSameEdge := neighbours&^(visited|then.visited) != 0
				if atSameEdge || then.head == cell {
					return claim(then.step, step)
				}
			}
			if awaitsEdge && neighbours&^visited != 0 {
				then = mark{tape, visited, row, step, cell, cell}
				awaitsEdge = false
			}
		}
	}
	return short.Claim{}
}

// firstWindow is long, since many children repeat from their parent's halt on, and a new mark would lose that.
func (s *Sprinter) firstWindow() int { return min(24, s.longestWindow()) }

// longestWindow bounds a period.
func (s *Sprinter) longestWindow() int { return max(s.horizon/2, 1) }

// claim is that of a halt if the steps are equal.
func claim(start, end int) short.Claim {
	return short.Claim{End: uint8(end), Period: uint8(end - start)}
}
