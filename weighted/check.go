package weighted

// Handing a certificate to the checker, which has a package of its own and is given a copy.

import (
	"context"

	"github.com/farsearch/farsearch/dfaenum"
	checker "github.com/farsearch/farsearch/internal/check/weighted"
	"github.com/farsearch/farsearch/tm"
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

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return c.ForChecker().Check(ctx, m)
}

// ForChecker returns a copy in the checker's own types.
func (c Certificate) ForChecker() checker.Certificate {
	plain := checker.Certificate{Left: c.Left, Right: c.Right}
	for _, class := range c.Classes {
		plain.Classes = append(plain.Classes, checker.Class(class))
	}
	for _, w := range c.Weightings {
		copied := checker.Weighting{Left: converted[checker.Weight](w.Left), Right: converted[checker.Weight](w.Right)}
		for _, i := range w.Intervals {
			copied.Intervals = append(copied.Intervals, checker.Interval{Low: checker.Weight(i.Low), High: checker.Weight(i.High)})
		}
		plain.Weightings = append(plain.Weightings, copied)
	}
	return plain
}

// Signs is a set of the signs that weights have.
type Signs uint8

// The signs.
const (
	Negative = Signs(checker.Negative)
	Positive = Signs(checker.Positive)
)

// SignsOf returns, for each state of a valid DFA, the signs of the weights on the
// edges that can lead to it. A state without [Positive] is called nonpositive.
func SignsOf(dfa dfaenum.DFA, weights []Weight) []Signs {
	return converted[Signs](checker.SignsOf(dfa, converted[checker.Weight](weights)))
}

func converted[To, From ~int64 | ~uint8](from []From) []To {
	to := make([]To, len(from))
	for i, n := range from {
		to[i] = To(n)
	}
	return to
}
