package recursion

import (
	"context"

	"github.com/farsearch/farsearch/work"
)

// effort counts work against a limit, which a part of the search may lower for a while.
type effort struct {
	ctx                   context.Context
	meter                 *work.Meter
	spent, limit, counted int
	err                   error
}

func (e *effort) spend(amount int) bool {
	const pollUnits = 1 << 16
	e.spent += amount
	if e.spent-e.counted >= pollUnits {
		e.poll()
	}
	return e.left()
}

func (e *effort) poll() {
	if e.err == nil {
		e.err = e.meter.Spend(e.ctx, work.Units(e.spent-e.counted))
	}
	e.counted = e.spent
}

func (e *effort) left() bool { return e.spent < e.limit && e.err == nil }

// within runs a part of the search with at most so much work.
func (e *effort) within(amount int, part func()) {
	whole := e.limit
	e.limit = min(whole, e.spent+amount)
	part()
	e.limit = whole
}
