package sweep

import (
	"slices"
	"sync/atomic"
	"time"
)

// Stopwatch adds up the time that each stage of one plan takes, checking included. Many deciders may share it.
type Stopwatch struct {
	plan   Plan
	stages []stageClock
}

type stageClock struct{ machines, decided, nanoseconds atomic.Int64 }

// StageTime is what one stage of a plan has done.
type StageTime struct {
	Stage Stage
	// Machines is how many came to the stage.
	Machines, Decided int64
	// Time is summed over all cores.
	Time time.Duration
}

// NewStopwatch returns one for [Options] that have this plan.
func NewStopwatch(plan Plan) *Stopwatch {
	return &Stopwatch{plan, make([]stageClock, len(plan))}
}

// Times returns the totals so far, in the order of the plan.
func (s *Stopwatch) Times() []StageTime {
	times := make([]StageTime, len(s.plan))
	for i := range times {
		c := &s.stages[i]
		times[i] = StageTime{s.plan[i], c.machines.Load(), c.decided.Load(), time.Duration(c.nanoseconds.Load())}
	}
	return times
}

// clocks returns the clock of each stage of a plan, or nil unless that has the stopwatch's stages in some order.
func (s *Stopwatch) clocks(plan Plan) []*stageClock {
	unclaimed := slices.Clone(s.plan)
	var clocks []*stageClock
	for _, stage := range plan {
		i := slices.Index(unclaimed, stage)
		if i < 0 || len(plan) != len(s.plan) {
			return nil
		}
		unclaimed[i] = Stage{}
		clocks = append(clocks, &s.stages[i])
	}
	return clocks
}

// note counts one machine at a stage that began at some time.
func (c *stageClock) note(began time.Time, r *Result) {
	c.machines.Add(1)
	c.nanoseconds.Add(int64(time.Since(began)))
	if r.Status != Unknown {
		c.decided.Add(1)
	}
}
