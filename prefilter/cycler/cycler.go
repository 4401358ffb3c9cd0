// Package cycler decides machines that come back to a configuration that they
// have been in, and so go round for ever.
package cycler

import (
	"context"

	checker "github.com/farsearch/farsearch/internal/check/cycler"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate says that the configuration at step Start recurs Period steps later.
type Certificate checker.Certificate

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return checker.Certificate(c).Check(ctx, m)
}

// CheckRun is Check for the machine that sim is running, which has not passed step Start.
func (c Certificate) CheckRun(ctx context.Context, sim *tm.Sim) error {
	return checker.Certificate(c).CheckRun(ctx, sim)
}

// Search returns a certificate, with the least period, if a cycle is seen
// within the given steps, and nil if not.
func Search(ctx context.Context, run *prefilter.Run, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	outcome, err := run.Until(ctx, steps, meter)
	if outcome.Ending != prefilter.Cycles {
		return nil, err
	}
	return &Certificate{Start: outcome.Start, Period: outcome.Seen - outcome.Start}, nil
}
