// Package translated decides translated cyclers: machines that repeat one
// pattern while they drift along the tape. The idea goes back to Shen Lin.
//
// Take two moments at which the head is at the same edge of the visited tape,
// in the same state. If the cells that it read in between look the same from
// both places, then it will do the same again, for ever.
package translated

import (
	"context"

	checker "github.com/farsearch/farsearch/internal/check/translated"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate says that from step Start on, the machine moves its pattern by
// Shift cells (right is positive) every Period steps.
type Certificate checker.Certificate

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return checker.Certificate(c).Check(ctx, m)
}

// CheckRun is Check for the machine that sim is running, which has not passed step Start.
func (c Certificate) CheckRun(ctx context.Context, sim *tm.Sim) error {
	return checker.Certificate(c).CheckRun(ctx, sim)
}

// Search returns a certificate, with the least period, if a translation is
// seen within the given steps, and nil if not. A cycler has a shift of 0.
func Search(ctx context.Context, run *prefilter.Run, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	outcome, err := run.Until(ctx, steps, meter)
	if outcome.Ending != prefilter.Translates && outcome.Ending != prefilter.Cycles {
		return nil, err
	}
	return &Certificate{Start: outcome.Start, Period: outcome.Seen - outcome.Start, Shift: outcome.Shift}, nil
}
