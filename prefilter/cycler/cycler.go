// Package cycler decides machines that come back to a configuration that they
// have been in, and so go round for ever.
package cycler

import (
	"context"

	checker "github.com/farsearch/farsearch/check/cycler"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate is what the search proposes. See [checker.Certificate].
type Certificate = checker.Certificate

// Search returns a certificate, with the least period, if a cycle is seen
// within the given steps, and nil if not.
func Search(ctx context.Context, run *prefilter.Run, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	outcome, err := run.Until(ctx, steps, meter)
	if outcome.Ending != prefilter.Cycles {
		return nil, err
	}
	return &Certificate{Start: outcome.Start, Period: outcome.Seen - outcome.Start}, nil
}
