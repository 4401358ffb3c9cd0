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
			o.stages[ending], o.horizon = stage, min(o.horizon, 1<<bits.Len64(uint64(stage.Lo))/4)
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

// op is a rule as the sprinter applies it. One with no move halts.
type op struct {
	row  uint16 // of the next state
	flip uint8  // the bits of the cell that change
	move int8   // in bits
}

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
	s.table[(int(slot.State)<<rowShift|int(slot.Read))%tableSize] = op{uint16(rule.Next) << rowShift, uint8(slot.Read ^ rule.Write), int8(int(rule.Move) * s.cellBits)}
}

// run goes on from a moment, and compares each configuration with an earlier
// one that it renews ever less often, at an edge of the tape if it can. If the
// machine halts, end is set to the moment before the halting step.
func (s *sprinter) run(from, end *moment) prefilter.Outcome {
	tape, row, head, lo, hi, steps := from.tape, from.row, from.head, from.lo, from.hi, from.steps
	for window := tm.Steps(firstWindow); steps < s.horizon && s.fits(lo, hi); window = min(2*window, s.horizon/4+1) {
		then := moment{tape, row, head, lo, hi, steps}
		near, far := head, head
		for due, overdue := steps+window, min(steps+2*window, s.horizon); steps < overdue; {
			op := s.table[(row|uint(tape&s.cellMask))%tableSize]
			if op.move == 0 {
				if *end = (moment{tape, row, head, min(lo, near), max(hi, far), steps}); !s.fits(end.lo, end.hi) {
					return prefilter.Outcome{}
				}
				return prefilter.Outcome{Ending: prefilter.Halts, Seen: steps + 1}
			}
			tape, row, head, steps = bits.RotateLeft64(tape^uint64(op.flip), -int(op.move)), uint(op.row), head+int(op.move), steps+1
			near, far = min(near, head), max(far, head)
			if row == then.row {
				if ending := s.repeats(&then, tape, head, near, far); ending != prefilter.Running {
					if !s.fits(min(lo, near), max(hi, far)) || steps-then.steps > s.horizon/2 {
						return prefilter.Outcome{}
					}
					return prefilter.Outcome{Ending: ending, Start: then.steps, Seen: steps, Shift: tm.Cell(int32(head-then.head) / int32(s.cellBits))}
				}
			}
			if steps >= due && (head <= min(lo, near) || head >= max(hi, far)) {
				break
			}
		}
		lo, hi = min(lo, near), max(hi, far)
	}
	return prefilter.Outcome{}
}

// fits reports whether a span of the tape is short enough that its ends have not met.
func (s *sprinter) fits(lo, hi int) bool { return hi-lo+s.cellBits <= 64 }

// repeats compares a tape with an earlier one in the same state. The head has been from near to far since.
func (s *sprinter) repeats(then *moment, tape uint64, head, near, far int) prefilter.Ending {
	differ := tape ^ then.tape
	switch {
	case head == then.head:
		if differ == 0 && near >= then.lo && far <= then.hi {
			return prefilter.Cycles
		}
	case head == far && then.head == then.hi:
		if differ&(s.cellMask|^(^uint64(0)>>uint(then.head-near))) == 0 {
			return prefilter.Translates
		}
	case head == near && then.head == then.lo:
		if differ&^(^uint64(0)<<uint(far-then.head+s.cellBits)) == 0 {
			return prefilter.Translates
		}
	}
	return prefilter.Running
}
