// Package window proves the easy machines by FAR, with no search for a DFA.
//
// Most machines that get past the prefilters are proved by a DFA that remembers little
// more than the last few cells behind the head. This package tries a short list of such DFAs,
// in a few microseconds each. It is mxdys's idea of a summary of the tape, as in
// package summary, cut down to what fits in a machine word.
package window

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxLevel is the length of the list. Level n tries the first n windows.
const MaxLevel = 12

// window says what a DFA remembers of the cells behind the head, from the first that is not blank.
type window struct {
	// recent is how many of the last cells it keeps. If runs is set, equal neighbours count as one.
	recent uint8
	runs   bool
	// It counts all the cells by modulus, or if lastRun is set only those of the last run.
	modulus uint8
	lastRun bool
	// start is how many cells it counts exactly, which sets the end of the tape apart.
	start uint8
	// symbols is whether it keeps the set of symbols that it has read.
	symbols bool
}

// Each window in a list is the one that proved the most for its time, of the machines that those before
// it left. The machines were what the plan quick leaves of samples of 6x2 and 7x2, and of 2x6.
var (
	forTwoSymbols = [MaxLevel]window{
		{recent: 3, runs: true, modulus: 2, lastRun: true, start: 1, symbols: true},
		{recent: 4, runs: true, modulus: 6, start: 5, symbols: true},
		{recent: 4, modulus: 4, start: 3, symbols: true},
		{recent: 3, modulus: 2, lastRun: true, start: 1},
		{recent: 6, modulus: 3, lastRun: true, start: 3},
		{recent: 4, modulus: 2, lastRun: true, start: 3, symbols: true},
		{recent: 8, modulus: 2, start: 5, symbols: true},
		{recent: 6, modulus: 4, start: 5},
		{recent: 3, modulus: 6, start: 3, symbols: true},
		{recent: 8, modulus: 1, start: 3, symbols: true},
		{recent: 4, runs: true, modulus: 3, lastRun: true, start: 8, symbols: true},
		{recent: 4, modulus: 1},
	}
	forMoreSymbols = [MaxLevel]window{
		{recent: 1, modulus: 1, start: 1},
		{recent: 3, modulus: 2, lastRun: true, start: 3},
		{recent: 4, modulus: 2, lastRun: true, start: 3, symbols: true},
		{recent: 2, modulus: 1, start: 1},
		{recent: 4, runs: true, modulus: 2, start: 3, symbols: true},
		{recent: 8, modulus: 3, start: 3, symbols: true},
		{recent: 1, modulus: 2, lastRun: true},
		{recent: 8, modulus: 4, start: 1, symbols: true},
		{recent: 2, runs: true, modulus: 3, lastRun: true, start: 1},
		{recent: 3, modulus: 2, start: 4},
		{recent: 4, runs: true, modulus: 2, lastRun: true, start: 5},
		{recent: 3, modulus: 1, start: 3},
	}
)

// memory is a state of a window's DFA. That of the blank tape is zero.
type memory struct {
	cells         uint32 // the newest is in the lowest bits
	symbols       uint16
	count, length uint8
}

// automaton numbers the memories of a window as they are reached. It is a [lazy.Guide].
type automaton struct {
	window
	cellBits uint8
	states   []memory
}

// Step returns δ(q, b).
func (a *automaton) Step(q dfaenum.State, b tm.Symbol) dfaenum.State {
	next := a.after(a.states[q], b)
	if known := slices.Index(a.states, next); known >= 0 {
		return dfaenum.State(known)
	}
	a.states = append(a.states, next)
	return dfaenum.State(len(a.states) - 1)
}

func (a *automaton) after(m memory, b tm.Symbol) memory {
	repeats := m.cells&(1<<a.cellBits-1) == uint32(b)
	m.count++
	if m.count == a.modulus || a.lastRun && !repeats {
		m.count = 0
	}
	if !a.runs || !repeats {
		kept := uint32(1)<<(a.cellBits*a.recent) - 1
		m.cells = (m.cells<<a.cellBits | uint32(b)) & kept
	}
	if a.symbols {
		m.symbols |= 1 << b
	}
	m.length = min(m.length+1, a.start)
	return m
}

// Searcher holds buffers that serve one search after another. The zero value is ready.
type Searcher struct {
	trials    *[2]lazy.Trial // by direction
	automaton automaton
	// The trials are on machine, and so many windows have failed on it. A higher level goes on from there.
	machine tm.Machine
	failed  int
	gaveUp  error
}

// Search tries the windows of a level in both directions. It returns nil and no error if each is refuted,
// and [work.ErrBudget] if some were too large to try. The meter, which may be nil, counts edges.
func (s *Searcher) Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (*far.Certificate, error) {
	if level < 1 || level > MaxLevel {
		return nil, fmt.Errorf("window: level %d is not in 1 to %d", level, MaxLevel)
	}
	if s.trials == nil {
		s.trials = new([2]lazy.Trial)
	}
	windows := &forMoreSymbols
	if m.Symbols() == 2 {
		windows = &forTwoSymbols
	}
	s.automaton.cellBits = uint8(bits.Len(uint(m.Symbols() - 1)))
	if m != s.machine || level <= s.failed {
		s.machine, s.failed, s.gaveUp = m, 0, nil
	}
	for ; s.failed < level; s.failed++ {
		if c := s.try(windows[s.failed], meter); c != nil {
			return c, nil
		}
		if err := meter.Spend(ctx, 0); err != nil {
			return nil, err
		}
	}
	return nil, s.gaveUp
}

// try tries one window in both directions.
func (s *Searcher) try(w window, meter *work.Meter) *far.Certificate {
	a := &s.automaton
	a.window = w
	for d, direction := range far.Directions() {
		trial := &s.trials[d]
		if s.failed == 0 {
			trial.Reset(direction.Orient(s.machine))
		}
		a.states = append(a.states[:0], memory{})
		dfa, err := trial.Try(a, meter)
		if dfa != nil {
			return &far.Certificate{Direction: direction, DFA: *dfa}
		}
		s.gaveUp = cmp.Or(err, s.gaveUp)
	}
	return nil
}
