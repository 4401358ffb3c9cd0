// Package sweep runs plans over machines, and makes records of the results.
//
// Searches propose and checkers decide: a [Decider] gives a verdict only after
// the certificate's own checker has accepted it. [Run] spreads a list of any
// length over many cores, and hands back the results in order.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Options says what to run on each machine. Only Plan is needed.
type Options struct {
	Plan Plan
	// Timeout bounds one stage on one machine. With none, the verdicts are the
	// same on every computer.
	Timeout time.Duration
	// Memory bounds the tables of one summary search, and the check of its proof. 0 means [summary.DefaultMemory].
	Memory work.Bytes
	// Setting pins the setting of summary stages.
	Setting *summary.Setting
	// Solver is an installed SAT solver for mitm stages to use in place of gini.
	Solver sat.Command
	// PlainMitM leaves mitm to the solver alone, with no clauses from lazy.
	PlainMitM bool
	// Part restricts lazy stages to one part of each search. [MergeTried] joins the parts.
	Part Part
	// CheckpointEvery spaces the calls of [Output.Checkpoint] for one machine. 0 means [DefaultCheckpointEvery].
	CheckpointEvery time.Duration
	// Smallest goes on with a machine that has a proof, until its smallest DFA is known or the plan ends.
	// It then runs only the stages that search by size, or for a lower bound.
	Smallest bool
	// Bare leaves the certificates out of the records, once they are checked, for a caller that only counts.
	Bare bool
	// Timed fills in [Result.Elapsed] and [Result.Searches]. Reading the clock costs as much as a trivial machine.
	Timed bool
	// Stopwatch, unless it is nil, times each stage. It must have been made for the stages of Plan.
	Stopwatch *Stopwatch
}

// Job is a machine to decide.
type Job struct {
	Entry
	// Earlier is its record from an earlier run, if any. A verdict there is
	// taken as it is, and attempts there are not repeated.
	Earlier *Record
}

// Result is a record, and how it came about.
type Result struct {
	Record
	// Resumed says that the record is the job's earlier one, with nothing added.
	Resumed bool
	// Work adds up the units of every stage that ran.
	Work    work.Units
	Elapsed time.Duration
	// HaltedOn is the rule that a machine halts on, unless the verdict was resumed.
	HaltedOn tm.Slot
	// Err is a failure that the user must hear of: a broken solver, or [ErrRejected].
	Err error
	// Warning says that an [Own] ran out of time, as one that hangs does.
	Warning error
	// Searches lists those that ran, in order.
	Searches []Search
}

// Search is one strategy run at one size, and what that took.
type Search struct {
	// Attempt has no outcome if the search gave a verdict.
	Attempt
	Elapsed time.Duration
	Work    work.Units
}

// ErrRejected marks an internal error: a search proposed a certificate that its
// checker rejected. The machine is left unknown.
var ErrRejected = errors.New("internal error: the checker rejected a certificate")

// Decider runs a plan on one machine after another, reusing its buffers. It is
// for one goroutine at a time.
type Decider struct {
	task   task
	stages []planned
	clocks []*stageClock // by stage, if there is a stopwatch
	tried  []Attempt
	// inHand is the attempt at a size of the stage, or an earlier one that covers it.
	inHand Attempt
	size   Size
	// unchecked is the bound of the earlier record, until a search is about to run.
	unchecked *Bound
}

// planned is a stage, made ready to run.
type planned struct {
	Stage
	*strategy
	solver  sat.Command
	timeout time.Duration
}

// NewDecider returns a Decider, or an error if the plan is not valid.
func NewDecider(options Options) (*Decider, error) {
	if options.Memory <= 0 {
		options.Memory = summary.DefaultMemory
	}
	if err := lazy.CheckPart(tm.Shard(options.Part)); err != nil {
		return nil, err
	}
	if options.Part.Count == 1 {
		options.Part = Part{}
	}
	d := &Decider{task: task{Options: options, own: map[*Own]started{}}}
	if options.Stopwatch != nil {
		d.clocks = options.Stopwatch.clocks(options.Plan)
		if d.clocks == nil {
			return nil, errors.New("the stopwatch is for another plan")
		}
	}
	d.task.lookout.decider = d
	for _, stage := range options.Plan {
		if err := stage.validate(); err != nil {
			return nil, fmt.Errorf("stage %v: %w", stage, err)
		}
		p := planned{Stage: stage, strategy: stage.entry(), timeout: options.Timeout}
		p.solver, _ = stage.solver(options.Solver) // it is valid
		if stage.Own != nil {
			p.timeout = cmp.Or(p.timeout, stage.Own.Patience)
		}
		d.stages = append(d.stages, p)
	}
	return d, nil
}

// Decide runs the plan. If the context ends, the record is unknown and says so.
func (d *Decider) Decide(ctx context.Context, job Job) Result {
	var r Result
	d.decide(ctx, &job, &r)
	return r
}

func (d *Decider) decide(ctx context.Context, job *Job, r *Result) {
	*r = Result{}
	if d.task.Timed {
		defer func(start time.Time) { r.Elapsed = time.Since(start) }(time.Now())
	}
	r.Status, d.tried = Unknown, d.tried[:0]
	if job.Earlier != nil {
		r.Record, r.Resumed = *job.Earlier, true
		d.tried = append(d.tried, r.Attempts()...)
		if !scoreAlike(r.Machine, job.Machine) {
			r.Score = ""
		}
	}
	r.Entry, r.Tried = job.Entry, nil
	r.Hiding = r.Hiding && r.Status != NonHalt
	d.task.machine, d.task.running = job.Machine, false
	d.task.bound, d.unchecked = nil, r.Bound
	d.task.lookout.turnTo(&job.Entry)
	for i := 0; i < len(d.stages) && d.wantsMore(r); i++ {
		if !d.runStage(ctx, i, job.Earlier, r) {
			break
		}
	}
	switch {
	case r.Status == Unknown:
		r.Tried = slices.Clone(d.tried)
	case r.Resumed || d.task.Bare:
	case d.task.Smallest && r.Status == NonHalt:
		r.Sizes = append([]Attempt{}, r.SizesOf(d.tried)...)
	default:
		r.Sizes = r.SizesOf(d.tried)
	}
}

func (d *Decider) wantsMore(r *Result) bool {
	return r.Status == Unknown || d.task.Smallest && r.Status == NonHalt && r.smallestGiven(exhaustedIn(d.tried)) == 0
}

// scoreAlike reports whether two spellings of one machine agree on which halting rules leave a blank.
func scoreAlike(a, b tm.Machine) bool {
	if a == b || a.Shape() != b.Shape() {
		return a == b
	}
	for slot, rule := range a.Rules {
		if rule.Move == tm.Halt && (a.HaltWrites(slot) == 0) != (b.HaltWrites(slot) == 0) {
			return false
		}
	}
	return true
}

// Fate decides a machine for a [tm.Enumerator].
func (d *Decider) Fate(ctx context.Context, m tm.Machine) (tm.Fate, tm.Slot, error) {
	switch r := d.Decide(ctx, Job{Entry: Entry{Machine: m}}); r.Status {
	case Halt:
		return tm.Halts, r.HaltedOn, nil
	case NonHalt:
		return tm.NeverHalts, tm.Slot{}, nil
	default:
		return tm.Undecided, tm.Slot{}, errors.Join(r.Err, ctx.Err())
	}
}
