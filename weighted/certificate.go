// Package weighted proves that machines never halt by weighted automata, the
// method of Iijil's MITMWFAR.
//
// A DFA reads each half of the tape from its blank end. That sorts
// configurations into classes, as in meet-in-the-middle FAR, which cannot count.
// So each edge also gets an integer weight, W is the sum of the weights over
// both halves, and each class gets an interval that W lies in. A step that
// would need an impossible W, such as a positive one on a tape with no
// positive edge, never happens. That proves things like "there are always more
// ones to the left than to the right", which no finite automaton can.
//
// [Certificate.Check] is the checker. [Search] picks pairs of DFAs, and solves for the weights.
package weighted

import (
	checker "github.com/farsearch/farsearch/check/weighted"
	"github.com/farsearch/farsearch/dfaenum"
)

// A certificate and its parts belong to the checker. See [checker.Certificate].
type (
	Certificate = checker.Certificate
	Class       = checker.Class
	Weighting   = checker.Weighting
	Interval    = checker.Interval
	Weight      = checker.Weight
	Signs       = checker.Signs
)

// The bounds of a weight, and the signs.
const (
	NoLow     = checker.NoLow
	NoHigh    = checker.NoHigh
	MaxWeight = checker.MaxWeight
	Negative  = checker.Negative
	Positive  = checker.Positive
)

// The checker's errors, one for each condition.
var (
	ErrMalformed = checker.ErrMalformed
	ErrBlanks    = checker.ErrBlanks
	ErrStart     = checker.ErrStart
	ErrHalts     = checker.ErrHalts
	ErrUnlisted  = checker.ErrUnlisted
	ErrInterval  = checker.ErrInterval
)

// ParseInterval is [checker.ParseInterval].
func ParseInterval(low, high, none string) (Interval, error) {
	return checker.ParseInterval(low, high, none)
}

// SignsOf is [checker.SignsOf].
func SignsOf(dfa dfaenum.DFA, weights []Weight) []Signs { return checker.SignsOf(dfa, weights) }
