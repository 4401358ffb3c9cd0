package weighted

// The schedule: which pairs of DFAs are tried, and for how long.

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxLevel is the highest level of effort.
const MaxLevel = 8

const (
	// firstBudget is the work for one family at level 1. Each level has four times that of the last.
	firstBudget = 250_000
	// firstRun is the steps of the real run at level 1. Each level has twice as many.
	firstRun = 1_500
)

// newcomers are the families that each level adds, best first. A finer summary
// can prove whatever a coarser one can, but takes far longer to solve for.
var newcomers = [MaxLevel][]family{
	{{recent: 1}, {recent: 1, period: 2}, {recent: 1, length: 2}},
	{
		{recent: 2, period: 1},
		{recent: 2, period: 2},
		{recent: 1, exact: 1, period: 2},
		{recent: 1, oldest: 3, length: 2},
		{recent: 1, length: 2, sum: 2},
	},
	{
		{recent: 2, length: 2, period: 2}, {recent: 3, period: 2}, {recent: 2, exact: 1, period: 2}, {recent: 3, length: 2, period: 2},
		{recent: 1, oldest: 3}, {recent: 3}, {recent: 2, length: 2}, {recent: 1, length: 3}, {recent: 1, period: 3}, {recent: 1, length: 4},
	},
	{
		{recent: 4, length: 2}, {recent: 5}, {recent: 2, period: 3}, {recent: 2, period: 4}, {recent: 3, length: 3}, {recent: 2, length: 4},
		{recent: 4, period: 1}, {recent: 3, exact: 1, period: 2}, {recent: 2, length: 2, sum: 2}, {recent: 2, oldest: 3, length: 2},
	},
	{
		{recent: 4, period: 2},
		{recent: 6, length: 2},
		{recent: 2, length: 6},
		{recent: 2, period: 6},
		{recent: 3, period: 3},
		{recent: 2, exact: 3, period: 2},
	},
	{{recent: 8}, {recent: 5, period: 2}, {recent: 4, length: 4}, {recent: 3, period: 4}},
	{{recent: 10}, {recent: 8, length: 2}},
	{{recent: 12}},
}

// Searcher holds buffers that serve one search after another. The zero value is ready.
type Searcher struct {
	prover prover
}

// Search is [Searcher.Search] with buffers of its own.
func Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (*Certificate, error) {
	return new(Searcher).Search(ctx, m, level, meter)
}

// Search looks for a certificate, and prefers one with a single weighting. A
// level does all that those below it do. No level tries every pair of DFAs, so
// with no certificate the error is [work.ErrBudget] or the context's. The meter,
// which may be nil, counts steps of the graph and entries of the simplex tableau.
func (s *Searcher) Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (*Certificate, error) {
	if level < 1 || level > MaxLevel {
		return nil, fmt.Errorf("weighted: level %d is not in 1 to %d", level, MaxLevel)
	}
	p := &s.prover
	p.load(ctx, m)
	var open []family
	var best *Certificate
	for round := 0; round < level && best == nil; round++ {
		todo := append(open, newcomers[round]...)
		open = nil
		for _, f := range todo {
			budget := work.Units(firstBudget) << (2 * round)
			if meter.Limited() {
				budget = min(budget, meter.Limit-meter.Used)
			}
			c := p.try(f, firstRun<<round, budget)
			err := meter.Spend(ctx, p.spent)
			if c != nil && (best == nil || len(c.Weightings) < len(best.Weightings)) {
				best = c
			}
			switch {
			case best != nil && (err != nil || len(best.Weightings) == 1):
				return best, nil
			case err != nil:
				return nil, err
			case p.outcome == outOfWork:
				open = append(open, f)
			}
		}
	}
	if best == nil {
		return nil, work.ErrBudget
	}
	return best, nil
}
