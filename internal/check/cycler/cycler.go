// Package cycler checks that a machine comes back to a configuration.
package cycler

import (
	"context"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// Certificate says that the configuration at step Start recurs Period steps later.
type Certificate struct {
	Start  tm.Steps `json:"start"`
	Period tm.Steps `json:"period"`
}

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	sim := tm.BorrowSim(m)
	defer sim.Release()
	return c.CheckRun(ctx, sim)
}

// CheckRun is Check for the machine that sim is running, which has not passed step Start.
func (c Certificate) CheckRun(ctx context.Context, sim *tm.Sim) error {
	if err := c.Start.Validate("start", sim.Steps()); err != nil {
		return err
	}
	if err := c.Period.Validate("period", 1); err != nil {
		return err
	}
	if err := sim.Advance(ctx, c.Start); err != nil {
		return err
	}
	// The visited cells are compared, so equal lengths mean that none is new.
	state, head := sim.State(), sim.Head()
	tape := append(make([]tm.Symbol, 0, 64), sim.Tape(sim.Extent())...)
	if err := sim.Advance(ctx, c.Start+c.Period); err != nil {
		return err
	}
	if sim.State() != state || sim.Head() != head || !slices.Equal(tape, sim.Tape(sim.Extent())) {
		return fmt.Errorf("the configurations at steps %d and %d differ", c.Start, c.Start+c.Period)
	}
	return nil
}
