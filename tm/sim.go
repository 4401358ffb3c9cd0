package tm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/farsearch/farsearch/work"
)

// Steps is a number of steps.
type Steps int64

// Validate returns an error unless least ≤ n ≤ [MaxSteps].
func (n Steps) Validate(name string, least Steps) error {
	if n > MaxSteps {
		return work.NotChecked("%s is %d, which is not in %d to %d", name, n, least, MaxSteps)
	}
	if n < least {
		return fmt.Errorf("%s is %d, which is not in %d to %d", name, n, least, MaxSteps)
	}
	return nil
}

// Cell is a place on the tape. The head starts at 0, and right is positive.
type Cell int

// The simulator's limits.
const (
	// MaxSteps is the longest run that a plan or a certificate may ask for.
	MaxSteps Steps = 100_000_000_000
	// MaxCells is the most tape that a run may visit.
	MaxCells = 1 << 26
)

// ErrTapeFull is the error of a run that passes [MaxCells].
var ErrTapeFull = work.NotChecked("the tape grew past %d cells: %w", MaxCells, work.ErrMemory)

// ErrHalted is the error of [Sim.Advance] when the machine halts on the way.
var ErrHalted = errors.New("the machine halts")

// Stop says why a run stopped.
type Stop uint8

// The reasons for a run to stop.
const (
	AtLimit  Stop = iota // the step limit was reached
	Halted               // a halting rule was reached, and counted as a step
	AtEdge               // the head is on a cell that it has not visited before
	AtFence              // the head left the fence, onto a cell visited before
	AtMark               // the head came to the fence's mark, in its state
	TapeFull             // the tape passed MaxCells
)

// Fence says where [Sim.RunWithin] is to stop.
type Fence struct {
	Lo, Hi    Cell // the head may stay in Lo to Hi, inclusive
	Mark      Cell // stop on coming to this cell in MarkState; Nowhere for no mark
	MarkState State
}

// Nowhere is a cell that no run reaches.
const Nowhere Cell = math.MinInt32 / 2

// NoFence stops a run only at the edges of the visited tape.
func NoFence() Fence { return Fence{Lo: Nowhere, Hi: -Nowhere, Mark: Nowhere} }

// op is a rule compiled for the inner loop. next is the start of its state's row.
type op struct {
	next  uint16
	write Symbol
	move  Move
}

func compile(r Rule) op { return op{uint16(r.Next) << rowShift, r.Write, r.Move} }

const (
	rowShift  = 4
	tableSize = 32 << rowShift
	firstTape = 1 << 10
	pollSteps = 1 << 22
	// dashSteps is the longest run that is too short for the processor to learn its turns.
	dashSteps = 128
)

// Sim is the simulator. The zero value is ready for [Sim.Reset], which reuses
// its buffers.
type Sim struct {
	table  [tableSize]op
	tape   []Symbol // blank outside lo to hi
	origin Cell     // index in tape of cell 0
	head   Cell
	lo, hi Cell // the visited cells, the head's included
	state  State
	steps  Steps
	halted bool
	states uint8
}

// NewSim returns a simulator at the start of m.
func NewSim(m Machine) *Sim {
	s := new(Sim)
	s.Reset(m)
	return s
}

var spareSims = sync.Pool{New: func() any { return new(Sim) }}

// BorrowSim is NewSim for the many short runs of a sweep: it reuses the buffers
// of simulators that were given back by [Sim.Release].
func BorrowSim(m Machine) *Sim {
	s := spareSims.Get().(*Sim)
	s.Reset(m)
	return s
}

// Release gives up the simulator, which must not be used again.
func (s *Sim) Release() { spareSims.Put(s) }

// Reset puts the simulator at the start of m.
func (s *Sim) Reset(m Machine) {
	if s.tape == nil {
		s.tape = make([]Symbol, firstTape)
	}
	clear(s.Tape(s.lo, s.hi))
	s.origin = Cell(len(s.tape) / 2)
	s.head = 0
	s.lo = 0
	s.hi = 0
	s.state = 0
	s.steps = 0
	s.halted = false
	s.states = m.states
	text := m.text
	for f := range int(m.states) {
		for r := range int(m.symbols) {
			s.table[(f<<rowShift|r)%tableSize] = compile(m.parseRule(text))
			text = text[ruleWidth:]
		}
		text = text[min(len("_"), len(text)):]
	}
}

// Branch puts the simulator on a child of the machine that parent has run to its
// halt: the same machine, with the rule that it halted on defined. The two run
// alike up to that rule, so the child stands just before it. Branch panics if
// parent has not halted.
func (s *Sim) Branch(parent *Sim, rule Rule) {
	if !parent.halted {
		panic("tm: Branch from a run that has not halted")
	}
	const near = 32 // a copy of fixed length is the quickest
	laidOutAlike := s.origin == parent.origin && len(s.tape) == firstTape && len(parent.tape) == firstTape
	if laidOutAlike && min(s.lo, parent.lo) >= -near && max(s.hi, parent.hi) < near {
		cells := *(*[2 * near]Symbol)(parent.tape[s.origin-near:])
		*(*[2 * near]Symbol)(s.tape[s.origin-near:]) = cells
	} else {
		s.tape = append(s.tape[:0], parent.tape...)
		s.origin = parent.origin
	}
	s.head = parent.head
	s.lo = parent.lo
	s.hi = parent.hi
	s.state = parent.state
	s.steps = parent.steps - 1
	s.halted = false
	s.states = parent.states
	copy(s.table[:], parent.table[:int(s.states)<<rowShift])
	s.table[(int(s.state)<<rowShift|int(s.tape[s.origin+s.head]))%tableSize] = compile(rule)
}

// Steps returns the number of steps taken, a halting one included.
func (s *Sim) Steps() Steps { return s.steps }

// State returns the current state. After a halt it is the halting rule's.
func (s *Sim) State() State { return s.state }

// Head returns the place of the head.
func (s *Sim) Head() Cell { return s.head }

// Slot returns the table entry that applies next, or that halted the machine.
func (s *Sim) Slot() Slot { return Slot{s.state, s.At(s.head)} }

// Extent returns the leftmost and rightmost cells that the head has been on.
func (s *Sim) Extent() (lo, hi Cell) { return s.lo, s.hi }

// At returns the symbol in any cell.
func (s *Sim) At(c Cell) Symbol {
	if c < s.lo || c > s.hi {
		return 0
	}
	return s.tape[s.origin+c]
}

// Tape returns the cells lo to hi, inclusive, which must lie within the
// extent. The slice is the simulator's own, good until its next step.
func (s *Sim) Tape(lo, hi Cell) []Symbol { return s.tape[s.origin+lo : s.origin+hi+1] }

// Run steps until the step count is limit, the machine halts or the tape is full.
func (s *Sim) Run(limit Steps) Stop {
	if s.canDash(limit) {
		s.dash(limit)
		if s.halted {
			return Halted
		}
		return AtLimit
	}
	for {
		if stop := s.RunWithin(limit, NoFence()); stop != AtEdge {
			return stop
		}
	}
}

// Advance runs to step limit. It returns [ErrHalted] if the machine halts at
// or before that step, [ErrTapeFull], or an error from the context or its [work.Bounds].
func (s *Sim) Advance(ctx context.Context, limit Steps) error {
	for {
		switch s.Run(min(limit, s.steps+pollSteps)) {
		case Halted:
			return ErrHalted
		case TapeFull:
			return ErrTapeFull
		}
		if s.steps >= limit {
			return nil
		}
		// A checker may hold a copy of the tape, which itself has room to double.
		if a := work.NewAllowance(ctx, 0); !a.Hold(3*work.Bytes(s.hi-s.lo), 3*MaxCells) {
			return a.Err()
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// AdvanceOver is Advance, and returns the span of cells that the head is on meanwhile.
func (s *Sim) AdvanceOver(ctx context.Context, limit Steps) (lo, hi Cell, err error) {
	if s.canDash(limit) {
		lo, hi = s.dash(limit)
		if s.halted {
			err = ErrHalted
		}
		return lo, hi, err
	}
	lo, hi = s.head, s.head
	for poll := s.steps + pollSteps; s.steps < limit && err == nil; {
		switch s.RunWithin(min(limit, poll), Fence{Lo: lo, Hi: hi, Mark: Nowhere}) {
		case Halted:
			err = ErrHalted
		case TapeFull:
			err = ErrTapeFull
		case AtLimit:
			poll, err = poll+pollSteps, ctx.Err()
		}
		lo, hi = min(lo, s.head), max(hi, s.head)
	}
	return lo, hi, err
}

// canDash reports whether a run is short, and has room whichever way it goes.
func (s *Sim) canDash(limit Steps) bool {
	at := int(s.origin + s.head)
	hasRoom := at >= dashSteps && at+dashSteps < len(s.tape) && len(s.tape) < MaxCells
	return limit-s.steps <= dashSteps && hasRoom && !s.halted
}

// dash is the inner loop for short runs, with no branch on the move. It returns the span that the head is on.
func (s *Sim) dash(limit Steps) (lo, hi Cell) {
	tape := s.tape
	row := uint(s.state) << rowShift
	at := s.origin + s.head
	steps := s.steps
	for lo, hi = at, at; steps < limit; {
		op := &s.table[(row+uint(tape[at]))%tableSize]
		steps++
		if op.move == Halt {
			s.halted = true
			break
		}
		tape[at], row, at = op.write, uint(op.next), at+Cell(op.move)
		lo, hi = min(lo, at), max(hi, at)
	}
	lo, hi = lo-s.origin, hi-s.origin
	s.head = at - s.origin
	s.lo, s.hi = min(s.lo, lo), max(s.hi, hi)
	s.state = State(row >> rowShift)
	s.steps = steps
	return lo, hi
}

// RunWithin is like Run, but also stops after any step that takes the head to
// a new cell, out of the fence or onto its mark. The head must start inside.
func (s *Sim) RunWithin(limit Steps, fence Fence) Stop {
	if s.halted {
		return Halted
	}
	if s.hi-s.lo >= MaxCells {
		return TapeFull
	}
	if s.steps >= limit {
		return AtLimit
	}
	lo, hi := max(s.lo, fence.Lo), min(s.hi, fence.Hi)
	mark := int64(fence.Mark-lo)*tableSize + int64(fence.MarkState)<<rowShift // a place and a row, in one number
	at, row, left, stop := s.spin(s.Tape(lo, hi), int(s.head-lo), limit-s.steps, mark)
	s.head, s.state, s.steps = lo+Cell(at), State(row>>rowShift), limit-left
	s.halted = stop == Halted
	if s.head < s.lo || s.head > s.hi {
		s.extend()
		return AtEdge
	}
	return stop
}

// spin is the inner loop. Its window is the fence, so one comparison serves as
// both the fence test and the bounds check.
func (s *Sim) spin(window []Symbol, at int, left Steps, mark int64) (int, uint, Steps, Stop) {
	row := uint(s.state) << rowShift
	for uint(at) < uint(len(window)) {
		if left == 0 {
			return at, row, 0, AtLimit
		}
		left--
		op := &s.table[(row+uint(window[at]))%tableSize]
		// A branch on the move lets the processor fetch the next cell early.
		switch {
		case op.move > 0:
			window[at] = op.write
			at++
		case op.move < 0:
			window[at] = op.write
			at--
		default:
			return at, row, left, Halted
		}
		row = uint(op.next)
		if int64(at)*tableSize+int64(row) == mark {
			return at, row, left, AtMark
		}
	}
	return at, row, left, AtFence
}

// extend takes the head's cell into the extent, and makes room for it.
func (s *Sim) extend() {
	if at := s.origin + s.head; at < 0 || int(at) >= len(s.tape) {
		visited := s.Tape(s.lo, s.hi)
		s.tape = make([]Symbol, max(len(s.tape), 2*len(visited)))
		start := (len(s.tape) - len(visited)) / 2
		copy(s.tape[start:], visited)
		s.origin = Cell(start) - s.lo
	}
	s.lo, s.hi = min(s.lo, s.head), max(s.hi, s.head)
}
