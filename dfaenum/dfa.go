// Package dfaenum holds the DFAs that FAR reads half a tape with, and lists
// them without repeats.
//
// A DFA here has no accepting states: it only sorts words into classes. It is
// in canonical form when its states are numbered in breadth-first order from
// state 0. [Search] walks the canonical tables that ignore leading blanks, an
// entry at a time, so that a caller can refuse a prefix and all that extends it.
package dfaenum

import (
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// State is a DFA state. The start state is 0.
type State uint32

// MaxEdges is the most entries that a valid table may have: two million states
// on two symbols.
const MaxEdges = 4_000_000

// ErrTooLarge is the error for a table past [MaxEdges].
var ErrTooLarge = work.NotChecked("the DFA is past the limit of %d edges", MaxEdges)

// DFA is a transition table: Next[q*Symbols+b] is δ(q, b).
type DFA struct {
	Symbols int
	Next    []State
}

// States returns the number of states.
func (d DFA) States() int {
	if d.Symbols < 1 {
		return 0
	}
	return len(d.Next) / d.Symbols
}

// Step returns δ(q, b).
func (d DFA) Step(q State, b tm.Symbol) State { return d.Next[int(q)*d.Symbols+int(b)] }

// Validate returns an error unless the table is total, not empty, and within [MaxEdges].
func (d DFA) Validate() error {
	n := d.States()
	if n == 0 || n*d.Symbols != len(d.Next) {
		return errors.New("the DFA is empty, or has an unfinished row")
	}
	if len(d.Next) > MaxEdges {
		return ErrTooLarge
	}
	for i, to := range d.Next {
		if int64(to) >= int64(n) {
			return fmt.Errorf("DFA state %d goes on %d to %d, but the last state is %d", i/d.Symbols, i%d.Symbols, to, n-1)
		}
	}
	return nil
}

// Canonical returns a valid DFA in canonical form, without its unreachable states.
func (d DFA) Canonical() DFA {
	const unseen = ^State(0)
	name := make([]State, d.States())
	for q := range name {
		name[q] = unseen
	}
	name[0] = 0
	out := DFA{d.Symbols, make([]State, 0, len(d.Next))}
	order := []State{0}
	for i := 0; i < len(order); i++ {
		for _, to := range d.Next[int(order[i])*d.Symbols:][:d.Symbols] {
			if name[to] == unseen {
				name[to] = State(len(order))
				order = append(order, to)
			}
			out.Next = append(out.Next, name[to])
		}
	}
	return out
}
