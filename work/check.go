package work

// The bounds on a checker. Each has its own limits on work and memory, and the
// context may carry others.

import (
	"context"
	"errors"
	"fmt"
)

// ErrNotChecked marks the error of a checker that stopped at a limit, or that
// does not know a certificate's kind. The certificate may be true or false.
var ErrNotChecked = errors.New("not checked")

type notChecked struct{ error }

func (n notChecked) Is(target error) bool { return target == ErrNotChecked }
func (n notChecked) Unwrap() error        { return n.error }

// NotChecked is [fmt.Errorf] for an error that is [ErrNotChecked].
func NotChecked(format string, args ...any) error { return notChecked{fmt.Errorf(format, args...)} }

// Bounds changes the limits of a checker. The zero value changes none.
type Bounds struct {
	// Memory lowers the limit on the memory of one check.
	Memory Bytes
	// Patient lifts the limits on work, for a context that has a deadline instead.
	Patient bool
}

type boundsKey struct{}

// WithBounds returns a context that hands bounds to any checker that is given it.
func WithBounds(ctx context.Context, b Bounds) context.Context {
	return context.WithValue(ctx, boundsKey{}, b)
}

// Allowance counts one check against its limits. Once it is spent it stays so,
// which lets an inner loop only count, and leave the error to its caller.
type Allowance struct {
	ctx         context.Context
	bounds      Bounds
	limit, used Units
	nextPoll    Units
	err         error
}

// NewAllowance returns an allowance of so much work, unless the context says otherwise.
func NewAllowance(ctx context.Context, limit Units) Allowance {
	bounds, _ := ctx.Value(boundsKey{}).(Bounds)
	return Allowance{ctx: ctx, bounds: bounds, limit: limit}
}

// Spend counts work, and reports whether the check may go on.
func (a *Allowance) Spend(amount int) bool {
	a.used += Units(amount)
	if a.used >= a.nextPoll {
		a.poll()
	}
	return a.err == nil
}

func (a *Allowance) poll() {
	const pollUnits = 1 << 14
	a.nextPoll = a.used + pollUnits
	switch {
	case a.err != nil:
	case a.used > a.limit && !a.bounds.Patient:
		a.err = NotChecked("it takes more than the limit of %d units of work", a.limit)
	default:
		a.err = a.ctx.Err()
	}
}

// Hold reports whether the check may hold so much memory, given its own limit.
func (a *Allowance) Hold(size, limit Bytes) bool {
	if a.bounds.Memory > 0 {
		limit = min(limit, a.bounds.Memory)
	}
	if size > limit && a.err == nil {
		a.err = NotChecked("it takes more than the limit of %d KiB of memory", limit>>10)
	}
	return a.err == nil
}

// Used returns the work counted so far.
func (a *Allowance) Used() Units { return a.used }

// Err says why the check may not go on: [ErrNotChecked], or the context's error.
func (a *Allowance) Err() error { return a.err }
