package census

// The search for the first few steps, which settle all but a few machines in a
// hundred. It stands in for the plan's opening halt, cycler and translated
// stages, and like them it only proposes.
//
// The tape is one word, which is rotated so that the head's cell is always at
// the low end. So a child starts from its parent's halt at the cost of a few
// words, and two tapes are compared at once.

import (
	"math/bits"

	"github.com/farsearch/farsearch/internal/check"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	rowShift  = 4
	tableSize = 32 << rowShift
	// longestSprint is about as far as a tape fits in a word.
	longestSprint = 128
	firstWindow   = 4
)

// opening is what a plan's first stages make of a short run.
type opening struct {
	// stages says, by ending, which stage would see it.
	stages [prefilter.Translates + 1]sweep.Stage
	// Those stages are sure to see an ending that comes by step horizon, with at most half that for its period.
	horizon tm.Steps
}

// openingOf returns a horizon of 0 if the plan does not begin by looking for all three endings.
func openingOf(plan sweep.Plan) opening {
	o := opening{horizon: longestSprint}
	claim := func(ending prefilter.Ending, stage sweep.Stage) {
		if o.stages[ending].Strategy == "" {
			// A [prefilter.Run] looks for repeats of the step at the last power of two but one.
			o.stages[ending] = stage
			o.horizon = min(o.horizon, 1<<bits.Len64(uint64(stage.Lo))/4)
		}
	}
	for _, stage := range plan {
		switch {
		case stage.Budget != 0:
			return opening{}
		case stage.Strategy == sweep.Halting:
			claim(prefilter.Halts, stage)
		case stage.Strategy == sweep.Cycler:
			claim(prefilter.Cycles, stage)
		case stage.Strategy == sweep.Translated:
			claim(prefilter.Cycles, stage)
			claim(prefilter.Translates, stage)
		default:
			return opening{}
		}
		if o.stages[prefilter.Halts].Strategy != "" && o.stages[prefilter.Translates].Strategy != "" {
			return o
		}
	}
	return opening{}
}

// op is a rule in one word, which one instruction fetches. From the low end it
// has the move in bits, which is 0 for a halt, the bits of the cell that change,
// and the row of the next state.
type op uint32

func (o op) move() int    { return int(int8(o)) }
func (o op) flip() uint64 { return uint64(uint8(o >> 8)) }
func (o op) row() uint    { return uint(o >> 16) }

// moment is a configuration. Places on the tape are counted in bits.
type moment struct {
	tape         uint64
	row          uint
	head, lo, hi int
	steps        tm.Steps
}

type sprinter struct {
	table    [tableSize]op
	cellBits int
	cellMask uint64
	horizon  tm.Steps
}

func newSprinter(shape tm.Shape, horizon tm.Steps) sprinter {
	cellBits := bits.Len(uint(shape.Symbols - 1))
	return sprinter{cellBits: cellBits, cellMask: 1<<cellBits - 1, horizon: horizon}
}

func (s *sprinter) define(slot tm.Slot, rule tm.Rule) {
	move := op(uint8(int(rule.Move) * s.cellBits))
	flip := op(slot.Read ^ rule.Write)
	row := op(rule.Next) << rowShift
	s.table[(int(slot.State)<<rowShift|int(slot.Read))%tableSize] = move | flip<<8 | row<<16
}

// run goes on from a moment, and compares each configuration with an earlier one that it
// renews ever less often, at an edge of the tape if it can. It returns the zero claim if it sees
// no ending. If the machine halts, now is left at the moment before the halting step.
func (s *sprinter) run(from, now *moment) check.Short {
	const wordBits = 64
	*now = *from
	for window := tm.Steps(firstWindow); now.steps < s.horizon; window = min(2*window, s.horizon/4+1) {
		start, head := now.steps, now.head
		ending := s.watch(now, window)
		period := now.steps - start
		switch {
		case now.hi-now.lo+s.cellBits > wordBits: // the ends of the tape have met
			return check.Short{}
		case ending == prefilter.Halts:
			return check.Short{End: now.steps + 1}
		case ending != prefilter.Running && period <= s.horizon/2:
			shift := int32(now.head-head) / int32(s.cellBits) // a short division is the quicker
			return check.Short{End: now.steps, Period: period, Shift: tm.Cell(shift)}
		}
	}
	return check.Short{}
}

// watch moves a moment on until it halts or repeats, or for a window of steps and then as far as an edge.
// It is the inner loop of a census, and keeps the moment in registers; see BenchmarkCensus.
func (s *sprinter) watch(then *moment, window tm.Steps) (ending prefilter.Ending) {
	tape, row, head := then.tape, then.row, then.head
	near, far := head, head // the span that the head has been on since then
	most := min(2*window, s.horizon-then.steps)
	left := most
	for left > 0 {
		op := s.table[(row|uint(tape&s.cellMask))%tableSize]
		if op.move() == 0 {
			ending = prefilter.Halts
			break
		}
		tape = bits.RotateLeft64(tape^op.flip(), -op.move())
		row = op.row()
		head += op.move()
		left--
		near, far = min(near, head), max(far, head)
		// a^b is 0 only if a == b, and a|b only if both are 0. So several equalities make
		// one test, which seldom passes, and that costs less than many that often do.
		differ := tape ^ then.tape
		if sameSlot := uint64(row^then.row)|differ&s.cellMask == 0; sameSlot {
			// Both tapes are rotated to their heads. The cells to the right of the head are the low bits,
			// and those to the left wrap round to the high ones. Each mask keeps the cells that were read.
			differOnLeft := differ &^ (^uint64(0) >> (uint(then.head-near) % 64))
			differOnRight := differ << (uint(64-s.cellBits-far+then.head) % 64)
			// A drift to the right: the head is at the right edge now, was so then, and has the same cells behind it.
			rightward := differOnLeft|uint64(head^far)|uint64(then.head^then.hi) == 0
			leftward := differOnRight|uint64(head^near)|uint64(then.head^then.lo) == 0
			if (rightward || leftward) && head != then.head {
				ending = prefilter.Translates
				break
			}
			// A cycle: the same tape and head, and no new cell.
			if differ|uint64(head^then.head) == 0 && near >= then.lo && far <= then.hi {
				ending = prefilter.Cycles
				break
			}
		}
		if left <= window && (head <= min(then.lo, near) || head >= max(then.hi, far)) {
			break // at an edge, which is where a drift can be seen from
		}
	}
	then.tape, then.row, then.head = tape, row, head
	then.lo, then.hi = min(then.lo, near), max(then.hi, far)
	then.steps += most - left
	return ending
}
