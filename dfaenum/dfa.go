// Package dfaenum holds the DFAs that FAR reads half a tape with, and lists
// them without repeats.
//
// A DFA here has no accepting states: it only sorts words into classes. It is
// in canonical form when its states are numbered in breadth-first order from
// state 0. [Search] walks the canonical tables that ignore leading blanks, an
// entry at a time, so that a caller can refuse a prefix and all that extends it.
package dfaenum

import "github.com/farsearch/farsearch/check/automaton"

type (
	// DFA is a transition table: Next[q*Symbols+b] is δ(q, b).
	DFA = automaton.DFA
	// State is a DFA state. The start state is 0.
	State = automaton.State
)

// MaxEdges is the most entries that a valid table may have.
const MaxEdges = automaton.MaxEdges

// ErrTooLarge is the error for a table past [MaxEdges].
var ErrTooLarge = automaton.ErrTooLarge
