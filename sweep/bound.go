package sweep

// Lower bounds on the size of a FAR proof: in a record, as a stage, and as a way to spare other stages.

import (
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/bound"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Bound says that a FAR proof needs at least R DFA states in direction R, and L in direction L. It is never changed once made.
type Bound struct {
	R, L int
	// Certificate is a [bound.Certificate], as JSON.
	Certificate []byte
}

const maxBoundBytes = 16 << 20

func newBound(c bound.Certificate) *Bound {
	return &Bound{R: c.R.States(), L: c.L.States(), Certificate: strictjson.Append(nil, c)}
}

// States returns the fewest states that the bound allows a FAR proof, in either direction.
func (b *Bound) States() int { return min(b.R, b.L) }

// String words the bound.
func (b *Bound) String() string {
	if b.States() == 1 {
		return fmt.Sprintf("a FAR proof needs at least 1 state (R %d, L %d)", b.R, b.L)
	}
	return fmt.Sprintf("a FAR proof needs at least %d states (R %d, L %d)", b.States(), b.R, b.L)
}

// Decode returns the certificate as its own package's type.
func (b *Bound) Decode() (c bound.Certificate, err error) {
	if len(b.Certificate) > maxBoundBytes {
		return c, work.NotChecked("a bound's certificate of %d bytes is past the limit of %d", len(b.Certificate), maxBoundBytes)
	}
	if err := strictjson.Unmarshal(b.Certificate, &c); err != nil {
		return c, fmt.Errorf("malformed certificate of a bound: %w", err)
	}
	return c, nil
}

// Check returns nil if the bound follows from its certificate alone.
func (b *Bound) Check(ctx context.Context, m tm.Machine) error {
	c, err := b.Decode()
	if err != nil {
		return err
	}
	if b.R > c.R.States() || b.L > c.L.States() {
		return fmt.Errorf("the bound is R %d and L %d, but its certificate is for %d and %d", b.R, b.L, c.R.States(), c.L.States())
	}
	if err := c.Check(ctx, m); err != nil {
		return fmt.Errorf("the bound: %w", err)
	}
	return nil
}

// MergeBounds returns the higher of two bounds in each direction. Either may be nil.
// If one is as high in both, that one is returned, and the first in a tie.
func MergeBounds(a, b *Bound) *Bound {
	switch {
	case b == nil || a != nil && a.R >= b.R && a.L >= b.L:
		return a
	case a == nil || b.R >= a.R && b.L >= a.L:
		return b
	case a.R < b.R:
		a, b = b, a
	}
	right, errRight := a.Decode()
	left, errLeft := b.Decode()
	if errRight != nil || errLeft != nil {
		return a // whoever checks the records will name the fault
	}
	return newBound(bound.Certificate{R: right.R, L: left.L})
}

// rulesOut reports whether no proof in a direction has a DFA of that size. The bound may be nil.
func (b *Bound) rulesOut(direction far.Direction, states Size) bool {
	if b == nil {
		return false
	}
	if direction == far.Leftward {
		return states < Size(b.L)
	}
	return states < Size(b.R)
}

// searchBound gives no verdict, and never knows that it has the best bound. What it has when it is stopped is kept.
func searchBound(ctx context.Context, t *task, size Size) (proposal, error) {
	c, err := bound.Search(ctx, t.machine, int(size), &t.meter)
	if err == nil {
		err = work.ErrBudget
	}
	return proposal{bound: newBound(c)}, err
}

// raiseBound puts a bound into the record, and lets the searches use it, if its checker agrees.
func (d *Decider) raiseBound(ctx context.Context, proposed *Bound, r *Result) error {
	if err := proposed.Check(ctx, r.Machine); err != nil {
		return whyNotAccepted(ctx, err)
	}
	d.task.bound = MergeBounds(d.task.bound, proposed)
	r.Bound = MergeBounds(r.Bound, proposed)
	return nil
}

// vouchForBound checks a bound from an earlier run before any search leans on it. A false one is dropped.
func (d *Decider) vouchForBound(ctx context.Context, r *Result) {
	earlier := d.unchecked
	if earlier == nil {
		return
	}
	d.unchecked = nil
	switch err := earlier.Check(ctx, r.Machine); {
	case err == nil:
		d.task.bound = earlier
	case ctx.Err() == nil && !errors.Is(err, work.ErrNotChecked):
		r.Bound = nil
		r.Err = errors.Join(r.Err, fmt.Errorf("the bound in its earlier record is rejected, and is not used: %w", err))
	}
}
