// Package halt checks that a machine halts, by running it.
package halt

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/tm"
)

// Certificate says when the machine halts, counting the halting transition.
type Certificate struct {
	Steps tm.Steps `json:"steps"`
}

// Check returns nil if m halts at exactly that step.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	_, _, err := c.Replay(ctx, m)
	return err
}

// Replay is Check, and also returns the rule that halts and the score: the cells
// that are not blank at the end. See [tm.Machine.HaltWrites].
func (c Certificate) Replay(ctx context.Context, m tm.Machine) (slot tm.Slot, score int64, err error) {
	sim := tm.BorrowSim(m)
	defer sim.Release()
	if err := c.CheckRun(ctx, sim); err != nil {
		return slot, 0, err
	}
	return sim.Slot(), Score(sim, m.HaltWrites(sim.Slot())), nil
}

// CheckRun is Check for the machine that sim is running, which it leaves at the halt.
func (c Certificate) CheckRun(ctx context.Context, sim *tm.Sim) error {
	if err := c.Steps.Validate("steps", 1); err != nil {
		return err
	}
	switch err := sim.Advance(ctx, c.Steps); {
	case err == nil:
		return fmt.Errorf("the machine is still running after %d steps", c.Steps)
	case err != tm.ErrHalted: //nolint:errorlint // Advance returns it bare, and a census comes here for every halt
		return err
	case sim.Steps() != c.Steps:
		return fmt.Errorf("the machine halts after %d steps, not %d", sim.Steps(), c.Steps)
	}
	return nil
}

// Score counts the cells that are not blank once a halted run has written its last symbol.
func Score(sim *tm.Sim, last tm.Symbol) int64 {
	score := int64(min(last, 1)) - int64(min(sim.Slot().Read, 1))
	for _, symbol := range sim.Tape(sim.Extent()) {
		score += int64(min(symbol, 1))
	}
	return score
}
