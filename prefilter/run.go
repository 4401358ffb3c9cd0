// Package prefilter is the home of the cheap deciders that run before FAR. Each
// has a package below this one, with its search, its certificate and a checker
// that shares no code with the search.
//
// Three of them, halt, cycler and translated, only watch the machine run. A
// [Run] does that once for all three: it stops at whichever ending comes first,
// and a later stage picks up where an earlier one left off.
package prefilter

import (
	"context"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Ending is what a run was seen to do.
type Ending uint8

// The endings.
const (
	Running    Ending = iota // none of the others, so far
	Halts                    // it halted
	Cycles                   // it repeated a configuration
	Translates               // it repeated one further along the tape
)

// Outcome is the ending of a run, and when it was seen. For a repeat, the
// configuration at step Seen is that of step Start, moved by Shift.
type Outcome struct {
	Ending      Ending
	Start, Seen tm.Steps
	Shift       tm.Cell
}

// stepsPerUnit is the number of steps in a unit of work.
const stepsPerUnit = 8

const pollSteps = 1 << 18

// snapshot is a configuration that later ones are compared with. It is renewed
// each time the step count doubles, which is Brent's way to find a cycle in
// little memory. A repeat is seen within about three times the steps that it takes.
type snapshot struct {
	taken    bool
	step     tm.Steps
	state    tm.State
	head, lo tm.Cell
	tape     []tm.Symbol
	reach    tm.Cell // of an edge snapshot: how far back from the edge the head has since been
}

// Run is a simulation that notices halts and repeats. The zero value is ready
// for [Run.Reset], which reuses its buffers.
type Run struct {
	sim                tm.Sim
	outcome            Outcome
	still, left, right snapshot // for cycles, and for translations each way
	renewal            tm.Steps // when still is next renewed
	leftDue, rightDue  bool     // whether to renew at the next new cell on that side
}

// NewRun returns a run at the start of m.
func NewRun(m tm.Machine) *Run {
	r := new(Run)
	r.Reset(m)
	return r
}

// Reset puts the run at the start of m.
func (r *Run) Reset(m tm.Machine) {
	r.sim.Reset(m)
	r.outcome, r.renewal = Outcome{}, 0
	r.left.taken = false
	r.left.reach = -tm.Nowhere
	r.right.taken = false
	r.right.reach = tm.Nowhere
}

// Slot returns the rule that the machine halted on, or that applies next.
func (r *Run) Slot() tm.Slot { return r.sim.Slot() }

// Until returns what the machine is seen to do within the given number of
// steps. The answer does not depend on earlier calls. The meter may be nil.
func (r *Run) Until(ctx context.Context, limit tm.Steps, meter *work.Meter) (Outcome, error) {
	for r.outcome.Ending == Running && r.sim.Steps() < limit {
		from := r.sim.Steps()
		if !r.advance(min(limit, from+pollSteps)) {
			return Outcome{}, tm.ErrTapeFull
		}
		spent := 1 + work.Units(r.sim.Steps()-from)/stepsPerUnit
		if r.outcome.Ending != Running || r.sim.Steps() == limit {
			meter.Add(spent)
		} else if err := meter.Spend(ctx, spent); err != nil {
			return Outcome{}, err
		}
	}
	if r.outcome.Seen > limit {
		return Outcome{}, nil
	}
	return r.outcome, nil
}

// advance runs to the limit or an ending. It returns false if the tape is full.
func (r *Run) advance(limit tm.Steps) bool {
	for r.outcome.Ending == Running && r.sim.Steps() < limit {
		if r.sim.Steps() == r.renewal {
			r.still.take(&r.sim)
			r.renewal = max(2, 2*r.renewal)
			r.leftDue = true
			r.rightDue = true
		}
		fence := tm.Fence{Lo: r.right.reach, Hi: r.left.reach, Mark: r.still.head, MarkState: r.still.state}
		switch r.sim.RunWithin(min(limit, r.renewal), fence) {
		case tm.TapeFull:
			return false
		case tm.Halted:
			r.outcome = Outcome{Ending: Halts, Seen: r.sim.Steps()}
		case tm.AtEdge:
			r.widenReach()
			r.atEdge()
		case tm.AtFence:
			r.widenReach()
		case tm.AtMark:
			r.widenReach()
			if slices.Equal(r.still.tape, r.sim.Tape(r.sim.Extent())) {
				r.outcome = Outcome{Cycles, r.still.step, r.sim.Steps(), 0}
			}
		}
	}
	return true
}

func (r *Run) widenReach() {
	r.right.reach, r.left.reach = min(r.right.reach, r.sim.Head()), max(r.left.reach, r.sim.Head())
}

// atEdge compares a record-breaking configuration with the snapshot of an
// earlier one, over the cells that the head has read in between.
func (r *Run) atEdge() {
	head := r.sim.Head()
	s, due := &r.right, &r.rightDue
	if head < 0 {
		s, due = &r.left, &r.leftDue
	}
	if s.taken && s.state == r.sim.State() && s.recurs(&r.sim) {
		r.outcome = Outcome{Translates, s.step, r.sim.Steps(), head - s.head}
	} else if *due {
		s.take(&r.sim)
		*due = false
	}
}

func (s *snapshot) take(sim *tm.Sim) {
	lo, hi := sim.Extent()
	s.taken = true
	s.step, s.state = sim.Steps(), sim.State()
	s.head, s.reach = sim.Head(), sim.Head()
	s.lo = lo
	s.tape = append(s.tape[:0], sim.Tape(lo, hi)...)
}

func (s *snapshot) at(c tm.Cell) tm.Symbol {
	if i := uint(c - s.lo); i < uint(len(s.tape)) {
		return s.tape[i]
	}
	return 0
}

// recurs compares from both ends of the span inwards, since a difference is
// nearly always close to one of them.
func (s *snapshot) recurs(sim *tm.Sim) bool {
	shift := sim.Head() - s.head
	for lo, hi := min(s.reach, s.head), max(s.reach, s.head); lo <= hi; lo, hi = lo+1, hi-1 {
		if s.at(lo) != sim.At(lo+shift) || s.at(hi) != sim.At(hi+shift) {
			return false
		}
	}
	return true
}
