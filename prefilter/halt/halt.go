// Package halt decides a machine by running it until it halts.
package halt

import (
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate says when the machine halts, counting the halting transition.
type Certificate struct {
	Steps tm.Steps `json:"steps"`
}

// Search returns a certificate if the machine halts within the given steps, and nil if not.
func Search(ctx context.Context, run *prefilter.Run, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	outcome, err := run.Until(ctx, steps, meter)
	if outcome.Ending != prefilter.Halts {
		return nil, err
	}
	return &Certificate{outcome.Seen}, nil
}

// Check returns nil if m halts at exactly that step.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	if err := c.Steps.Validate("steps", 1); err != nil {
		return err
	}
	sim := tm.BorrowSim(m)
	defer sim.Release()
	switch err := sim.Advance(ctx, c.Steps); {
	case err == nil:
		return fmt.Errorf("the machine is still running after %d steps", c.Steps)
	case !errors.Is(err, tm.ErrHalted):
		return err
	case sim.Steps() != c.Steps:
		return fmt.Errorf("the machine halts after %d steps, not %d", sim.Steps(), c.Steps)
	}
	return nil
}
