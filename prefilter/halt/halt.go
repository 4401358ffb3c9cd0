// Package halt decides a machine by running it until it halts.
package halt

import (
	"context"

	checker "github.com/farsearch/farsearch/check/halt"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate is what the search proposes. See [checker.Certificate].
type Certificate = checker.Certificate

// Search returns a certificate if the machine halts within the given steps, and nil if not.
func Search(ctx context.Context, run *prefilter.Run, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	outcome, err := run.Until(ctx, steps, meter)
	if outcome.Ending != prefilter.Halts {
		return nil, err
	}
	return &Certificate{Steps: outcome.Seen}, nil
}

// Score counts the cells that are not blank once a halted run has written its last symbol.
func Score(sim *tm.Sim, last tm.Symbol) int64 { return checker.Score(sim, last) }
