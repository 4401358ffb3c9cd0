// Package halt decides a machine by running it until it halts.
package halt

import (
	"context"

	checker "github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate says when the machine halts, counting the halting transition.
type Certificate checker.Certificate

// Check returns nil if m halts at exactly that step.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return checker.Certificate(c).Check(ctx, m)
}

// CheckRun is Check for the machine that sim is running, which it leaves at the halt.
func (c Certificate) CheckRun(ctx context.Context, sim *tm.Sim) error {
	return checker.Certificate(c).CheckRun(ctx, sim)
}

// Replay is Check, and also returns the rule that halts and the score: the cells
// that are not blank at the end. See [tm.Machine.HaltWrites].
func (c Certificate) Replay(ctx context.Context, m tm.Machine) (slot tm.Slot, score int64, err error) {
	return checker.Certificate(c).Replay(ctx, m)
}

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
