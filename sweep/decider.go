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
	// Bare leaves the certificates out of the records, once they are checked, for a caller that only counts.
	Bare bool
	// Timed fills in [Result.Elapsed]. Reading the clock costs as much as a trivial machine.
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
}

// ErrRejected marks an internal error: a search proposed a certificate that its
// checker rejected. The machine is left unknown.
var ErrRejected = errors.New("internal error: the checker rejected a certificate")

// Decider runs a plan on one machine after another, reusing its buffers. It is
// for one goroutine at a time.
type Decider struct {
	task       task
	strategies []*strategy   // by stage
	clocks     []*stageClock // likewise, if there is a stopwatch
	tried      []Attempt
	inHand     Attempt
	// unchecked is the bound of the earlier record, until a search is about to run.
	unchecked *Bound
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
	d := &Decider{task: task{Options: options}}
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
		d.strategies = append(d.strategies, findStrategy(stage.Strategy))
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
		d.tried = append(d.tried, r.Tried...)
		if !scoreAlike(r.Machine, job.Machine) {
			r.Score = ""
		}
	}
	r.Entry, r.Tried = job.Entry, nil
	r.Hiding = r.Hiding && r.Status != NonHalt
	d.task.machine, d.task.running = job.Machine, false
	d.task.bound, d.unchecked = nil, r.Bound
	d.task.lookout.turnTo(&job.Entry)
	for i := 0; i < len(d.strategies) && r.Status == Unknown; i++ {
		if !d.runStage(ctx, i, job.Earlier, r) {
			break
		}
	}
	if r.Status == Unknown {
		r.Tried = slices.Clone(d.tried)
	}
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

// runStage runs each size of a stage, and reports whether the plan may go on.
func (d *Decider) runStage(ctx context.Context, index int, earlier *Record, r *Result) bool {
	stage, s := &d.task.Plan[index], d.strategies[index]
	if d.clocks != nil {
		defer d.clocks[index].note(time.Now(), r)
	}
	searchCtx := ctx
	if d.task.Timeout > 0 {
		var cancel context.CancelFunc
		searchCtx, cancel = context.WithTimeout(ctx, d.task.Timeout)
		defer cancel()
	}
	for size := stage.Lo; ; size = min(s.after(size), stage.Hi) {
		a := &d.inHand
		*a = Attempt{By: s.name, Size: size, Budget: stage.Budget, Timeout: d.task.Timeout, Memory: d.task.Memory}
		if s.label != nil {
			s.label(&d.task, a)
		}
		if !earlier.covers(a) && !d.runSize(ctx, searchCtx, s, r) {
			return false
		}
		// A larger size is worth a try unless a limit of the whole stage stopped this one.
		stageIsSpent := a.Reason == OutOfTime || a.Reason == Failed || a.Reason == OutOfWork && a.Budget > 0
		if size == stage.Hi || stageIsSpent {
			return true
		}
	}
}

// runSize makes the attempt in hand, notes how it ended, and reports whether the plan may go on.
func (d *Decider) runSize(ctx, searchCtx context.Context, s *strategy, r *Result) bool {
	a := &d.inHand
	d.vouchForBound(ctx, r)
	err := d.attempt(ctx, searchCtx, s, r)
	reached := d.task.lookout.end()
	if r.Status != Unknown {
		return false
	}
	a.end(ctx, err, reached)
	d.tried = withAttempt(d.tried, *a)
	r.Resumed = false
	if a.Reason == Failed {
		r.Err = errors.Join(r.Err, fmt.Errorf("%s:%d: %w", a.By, a.Size, err))
	}
	return a.Reason != Interrupted && !errors.Is(err, ErrRejected)
}

// attempt runs one search, and fills in the verdict if the checker agrees.
func (d *Decider) attempt(ctx, searchCtx context.Context, s *strategy, r *Result) error {
	if err := searchCtx.Err(); err != nil {
		return err
	}
	t := &d.task
	t.meter = work.Meter{Limit: d.inHand.Budget}
	checker, err := s.search(searchCtx, t, d.inHand.Size)
	r.Work += t.meter.Used
	remarked := t.remarks
	t.remarks = remarks{}
	if remarked.bound != nil {
		return cmp.Or(d.raiseBound(ctx, remarked.bound, r), err)
	}
	if checker == nil {
		return err
	}
	kind := cmp.Or(remarked.kind, s.kind)
	var certificate Certificate
	if !t.Bare {
		certificate = kind.encode(checker)
	}
	// Whatever is written is within the limits of its checker.
	if len(certificate) > kind.maxBytes() {
		return work.ErrMemory
	}
	if remarked.checkMemory > 0 {
		ctx = work.WithBounds(ctx, work.Bounds{Memory: remarked.checkMemory})
	}
	verdict, err := kind.conclude(ctx, r.Machine, checker)
	if err != nil {
		return whyNotAccepted(ctx, err)
	}
	r.setVerdict(verdict)
	r.HaltedOn, r.Resumed = verdict.Slot(), false
	r.By, r.Size = s.name, d.inHand.Size
	r.Setting, r.Unshrunk = remarked.setting, remarked.unshrunk
	r.Certificate = certificate
	return nil
}

func whyNotAccepted(ctx context.Context, objection error) error {
	switch {
	case errors.Is(objection, work.ErrNotChecked):
		return work.ErrMemory
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return fmt.Errorf("%w: %s", ErrRejected, objection.Error())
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
