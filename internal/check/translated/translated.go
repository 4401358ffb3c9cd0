// Package translated checks that a machine repeats one pattern as it drifts along the tape.
package translated

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/tm"
)

// Certificate says that from step Start on, the machine moves its pattern by
// Shift cells (right is positive) every Period steps.
type Certificate struct {
	Start  tm.Steps `json:"start"`
	Period tm.Steps `json:"period"`
	Shift  tm.Cell  `json:"shift"`
}

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	sim := tm.BorrowSim(m)
	defer sim.Release()
	return c.CheckRun(ctx, sim)
}

// CheckRun is Check for the machine that sim is running, which has not passed step Start.
// At both ends of the period the head is at the edge, in one state, and the cells that it
// read in between look the same from there. So it does the same again, for ever.
func (c Certificate) CheckRun(ctx context.Context, sim *tm.Sim) error {
	if err := c.Start.Validate("start", sim.Steps()); err != nil {
		return err
	}
	if err := c.Period.Validate("period", 1); err != nil {
		return err
	}
	if err := c.advanceToEdge(ctx, sim, c.Start); err != nil {
		return err
	}
	state, head := sim.State(), sim.Head()
	first, _ := sim.Extent()
	before := append(make([]tm.Symbol, 0, 64), sim.Tape(sim.Extent())...)

	lo, hi, err := sim.AdvanceOver(ctx, c.Start+c.Period)
	if err == nil {
		err = c.advanceToEdge(ctx, sim, c.Start+c.Period)
	}
	if err != nil {
		return err
	}
	if sim.State() != state || sim.Head()-head != c.Shift {
		return fmt.Errorf("the period takes the head from %v at cell %d to %v at cell %d, which is not a shift of %d",
			state, head, sim.State(), sim.Head(), c.Shift)
	}
	// Beyond the head both tapes are blank, so the span on that side does no harm.
	for cell := lo; cell <= hi; cell++ {
		var was tm.Symbol
		if i := int(cell - first); 0 <= i && i < len(before) {
			was = before[i]
		}
		if was != sim.At(cell+c.Shift) {
			return fmt.Errorf("cell %d at step %d differs from cell %d a period later", cell, c.Start, cell+c.Shift)
		}
	}
	return nil
}

// advanceToEdge runs to a step at which the head must be on the last visited
// cell in the direction of the shift, if there is a shift.
func (c Certificate) advanceToEdge(ctx context.Context, sim *tm.Sim, step tm.Steps) error {
	if err := sim.Advance(ctx, step); err != nil {
		return err
	}
	edge, hi := sim.Extent()
	if c.Shift > 0 {
		edge = hi
	}
	if c.Shift != 0 && sim.Head() != edge {
		return fmt.Errorf("at step %d the head is not at the edge that a shift of %d leads to", step, c.Shift)
	}
	return nil
}
