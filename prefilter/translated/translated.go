// Package translated decides translated cyclers: machines that repeat one
// pattern while they drift along the tape. The idea goes back to Shen Lin.
//
// Take two moments at which the head is at the same edge of the visited tape,
// in the same state. If the cells that it read in between look the same from
// both places, then it will do the same again, for ever.
package translated

import (
	"context"

	checker "github.com/farsearch/farsearch/check/translated"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate is what the search proposes. See [checker.Certificate].
type Certificate = checker.Certificate

// Search returns a certificate, with the least period, if a translation is
// seen within the given steps, and nil if not. A cycler has a shift of 0.
func Search(ctx context.Context, run *prefilter.Run, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	outcome, err := run.Until(ctx, steps, meter)
	if outcome.Ending != prefilter.Translates && outcome.Ending != prefilter.Cycles {
		return nil, err
	}
	return &Certificate{Start: outcome.Start, Period: outcome.Seen - outcome.Start, Shift: outcome.Shift}, nil
}
