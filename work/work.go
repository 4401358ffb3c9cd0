// Package work counts what a search does, so that a budget can stop it at the
// same point on every computer.
//
// A search that is stopped returns [ErrBudget], [ErrMemory] or its context's
// error. Only a search that returns no error has looked everywhere.
package work

import (
	"context"
	"errors"
	"sync/atomic"
)

// Units is an amount of work. Each search says what its unit is.
type Units int64

// Bytes is an amount of memory.
type Bytes int64

// The reasons, other than its context, for which a search is cut short.
var (
	ErrBudget = errors.New("work budget spent")
	ErrMemory = errors.New("memory budget reached")
)

// Meter adds up work against an optional limit. A nil Meter counts nothing and
// has no limit. A Meter is for one goroutine at a time.
type Meter struct {
	Limit Units // 0 means none
	Used  Units
	// Gauge, unless it is nil, shows Used to other goroutines.
	Gauge *atomic.Int64
}

// Spend records work, and returns an error if the search must stop.
func (m *Meter) Spend(ctx context.Context, amount Units) error {
	if m != nil {
		m.Add(amount)
		if m.Limit > 0 && m.Used > m.Limit {
			return ErrBudget
		}
	}
	return ctx.Err()
}

// Add records work that is already over, and so cannot be stopped.
func (m *Meter) Add(amount Units) {
	if m != nil {
		m.Used += amount
	}
	if m != nil && m.Gauge != nil {
		m.Gauge.Store(int64(m.Used))
	}
}

// Limited reports whether the meter has a limit.
func (m *Meter) Limited() bool { return m != nil && m.Limit > 0 }
