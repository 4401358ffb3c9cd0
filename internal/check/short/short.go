// Package short checks halts, cycles and translated cycles on a tape that fits in a word.
// It also checks backward reasoning for many machines at once. It is for a census,
// where nearly every machine ends within a few steps of its parent's halt.
package short

import (
	"errors"
	"math/bits"

	"github.com/farsearch/farsearch/tm"
)

// Claim says that a machine halts at step End if Period is 0, and otherwise
// that it repeats for ever the Period steps up to End, perhaps further along the tape.
type Claim struct {
	End, Period uint8
}

// Barred is the claim that the child's rule can lead to no halt. See [Run.Trace].
var Barred = Claim{Period: 1}

// Ending is what a claim was found to prove.
type Ending uint8

// The endings.
const (
	Nothing Ending = iota
	Halts
	Cycles
	Translates
	Unreachable // every halting rule is
	Endings     // how many there are
)

// The ways for a claim to fail.
var (
	ErrTooEarly  = errors.New("the claim is about steps that the parent took")
	ErrHalts     = errors.New("the machine halts before the step claimed")
	ErrRunsOn    = errors.New("the machine does not halt at the step claimed")
	ErrTooWide   = errors.New("the tape does not fit in a word")
	ErrNotBarred = errors.New("the rule may lead to a halt")
	ErrDiffers   = errors.New("the two ends of the period differ")
)

const (
	wordBits = 64
	mostOps  = 512
)

// Moment is a configuration. Places on the tape are counted in bits.
type Moment struct {
	// Tape is rotated so that the head's cell is at the low end. The cells to the
	// right of the head follow it, and those to the left wrap round to the high end.
	Tape uint64
	// Row is the state, shifted left by the bits of a cell.
	Row uint
	// Head is between Lo and Hi, the first and the last cell that it has been on.
	Head, Lo, Hi int
	Steps        int
}

// op is a rule in one word, which one instruction fetches. From the low end it has the
// move in bits to the left, which is 0 for a halt, the bits of the cell that change, and the next row.
type op uint32

func (o op) back() int    { return int(int8(o)) }
func (o op) flip() uint64 { return uint64(uint8(o >> 8)) }
func (o op) row() uint    { return uint(o >> 16) }

// Run is a machine that stands before a rule that it has not used yet. That rule may be replaced, which makes a child.
type Run struct {
	now          Moment
	cellBits     int
	cellMask     uint64
	symbols, ops int
	trace        trace
	table        [mostOps]op // by row and symbol
}

// Reset puts the run before the first step of m.
func (r *Run) Reset(m tm.Machine) {
	r.now = Moment{}
	r.trace.whole = false
	r.symbols = m.Symbols()
	r.cellBits = bits.Len(uint(m.Symbols() - 1))
	r.cellMask = 1<<r.cellBits - 1
	r.ops = m.States() << r.cellBits
	for slot, rule := range m.Rules {
		r.table[int(slot.State)<<r.cellBits|int(slot.Read)] = r.compile(slot.Read, rule)
	}
}

func (r *Run) compile(read tm.Symbol, rule tm.Rule) op {
	back := op(uint8(-int(rule.Move) * r.cellBits))
	flip := op(read ^ rule.Write)
	row := op(rule.Next) << uint8(r.cellBits)
	return back | flip<<8 | row<<16
}

// Now returns where the run stands.
func (r *Run) Now() Moment { return r.now }

// Steps returns the steps of a run that has halted, the halting one included.
func (r *Run) Steps() int { return r.now.Steps + 1 }

// Slot returns the rule that applies next.
func (r *Run) Slot() tm.Slot {
	return tm.Slot{State: tm.State(r.now.Row >> (r.cellBits & 7)), Read: tm.Symbol(r.now.Tape & r.cellMask)}
}

// Score returns the cells that are not blank once a run that has halted has written a 1.
func (r *Run) Score() int {
	score := 0
	for place := r.now.Lo; place <= r.now.Hi; place += r.cellBits {
		if place == r.now.Head || bits.RotateLeft64(r.now.Tape, r.now.Head-place)&r.cellMask != 0 {
			score++
		}
	}
	return score
}

// Check tests a claim about the child that has the given rule next. If that halts, child is left before its halting step.
func (r *Run) Check(rule tm.Rule, claim Claim, child *Run) (Ending, error) {
	if claim == Barred {
		if !r.Bars(rule) {
			return Nothing, ErrNotBarred
		}
		return Unreachable, nil
	}
	read := r.now.Tape & r.cellMask
	r.table[(r.now.Row|uint(read))%mostOps] = r.compile(tm.Symbol(read), rule)
	lead := int(claim.End) - max(int(claim.Period), 1) - r.now.Steps
	if lead < 0 {
		return Nothing, ErrTooEarly
	}
	var start Moment
	if !r.advance(&r.now, lead, &start) {
		return Nothing, ErrHalts
	}
	start.Lo, start.Hi = min(start.Lo, r.now.Lo), max(start.Hi, r.now.Hi)
	if claim.Period == 0 {
		return r.halts(&start, child)
	}
	return r.repeats(&start, int(claim.Period))
}

func (r *Run) halts(end *Moment, child *Run) (Ending, error) {
	if !r.fits(end.Lo, end.Hi) {
		return Nothing, ErrTooWide
	}
	if r.table[(end.Row|uint(end.Tape&r.cellMask))%mostOps].back() != 0 {
		return Nothing, ErrRunsOn
	}
	child.now = *end
	child.cellBits = r.cellBits
	child.cellMask = r.cellMask
	child.symbols = r.symbols
	child.trace.whole = false
	child.ops = copy(child.table[:], r.table[:r.ops])
	return Halts, nil
}

// repeats compares the two ends of a period. If the head has moved, it must be at the edge of the tape
// at both ends, with only blanks ahead. The cells behind it that it read in between must look the same from both.
func (r *Run) repeats(start *Moment, period int) (Ending, error) {
	var end Moment
	if !r.advance(start, period, &end) {
		return Nothing, ErrHalts
	}
	if !r.fits(min(start.Lo, end.Lo), max(start.Hi, end.Hi)) {
		return Nothing, ErrTooWide
	}
	differ := start.Tape ^ end.Tape
	ending := Translates
	switch {
	case end.Row != start.Row:
		return Nothing, ErrDiffers
	case end.Head == start.Head:
		ending = Cycles
	case start.Head == start.Hi && end.Head == end.Hi:
		behind := start.Head - end.Lo
		differ = bits.RotateLeft64(differ, behind) & (1<<(behind+r.cellBits) - 1)
	case start.Head == start.Lo && end.Head == end.Lo:
		behind := end.Hi - start.Head
		differ &= 1<<(behind+r.cellBits) - 1
	default:
		return Nothing, ErrDiffers
	}
	if differ != 0 {
		return Nothing, ErrDiffers
	}
	return ending, nil
}

// fits reports whether the two ends of a tape are kept apart in the word.
func (r *Run) fits(lo, hi int) bool { return hi-lo+r.cellBits <= wordBits }

// advance takes some steps, and returns false if one of them halts. The span that it gives is that of these steps alone.
func (r *Run) advance(from *Moment, steps int, to *Moment) bool {
	tape, row, head := from.Tape, from.Row, from.Head
	lo, hi := head, head
	mask := r.cellMask
	for range steps {
		op := r.table[row|uint(tape&mask)]
		if op.back() == 0 {
			return false
		}
		tape = bits.RotateLeft64(tape^op.flip(), op.back())
		row = op.row()
		head -= op.back()
		lo, hi = min(lo, head), max(hi, head)
	}
	to.Tape, to.Row = tape, row
	to.Head, to.Steps = head, from.Steps+steps
	to.Lo, to.Hi = lo, hi
	return true
}
