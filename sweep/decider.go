// Package sweep runs plans over machines, and makes records of the results.
//
// Searches propose and checkers decide: a [Decider] gives a verdict only after
// the certificate's own checker has accepted it. [Run] spreads a list of any
// length over many cores, and hands back the results in order.
package sweep

import (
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
	strategies []*strategy // by stage
	tried      []Attempt
	pinned     string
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
	d.task.lookout.decider = d
	for _, stage := range options.Plan {
		if err := stage.validate(); err != nil {
			return nil, fmt.Errorf("stage %v: %w", stage, err)
		}
		d.strategies = append(d.strategies, findStrategy(stage.Strategy))
	}
	if options.Setting != nil {
		d.pinned = options.Setting.String()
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
	d.task.machine, d.task.running = job.Machine, false
	d.task.lookout.entry, d.task.lookout.saved = &job.Entry, time.Time{}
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
	stage, s, searchCtx := &d.task.Plan[index], d.strategies[index], ctx
	if d.task.Timeout > 0 {
		var cancel context.CancelFunc
		searchCtx, cancel = context.WithTimeout(ctx, d.task.Timeout)
		defer cancel()
	}
	for size := stage.Lo; ; size = min(s.after(size), stage.Hi) {
		a := Attempt{By: s.name, Size: size, Budget: stage.Budget, Timeout: d.task.Timeout, Memory: d.task.Memory}
		switch s.name {
		case Summary:
			a.Setting = d.pinned
		case Lazy:
			a.Part = d.task.Part
		}
		if !earlier.covers(&a) {
			if s.name == Lazy {
				d.task.from, d.task.lookout.size = d.reached(a), size
			}
			err := d.attempt(ctx, searchCtx, s, &a, r)
			reached := d.task.lookout.end()
			if r.Status != Unknown {
				return false
			}
			a.end(ctx, err, reached)
			d.tried, r.Resumed = withAttempt(d.tried, a), false
			if a.Reason == Failed {
				r.Err = errors.Join(r.Err, fmt.Errorf("%s:%d: %w", s.name, size, err))
			}
			if a.Reason == Interrupted || errors.Is(err, ErrRejected) {
				return false
			}
		}
		// A larger size is worth a try unless a limit of the whole stage stopped this one.
		if size == stage.Hi || a.Reason == OutOfTime || a.Reason == Failed || a.Reason == OutOfWork && a.Budget > 0 {
			return true
		}
	}
}

// reached returns how far an earlier run of a lazy search got.
func (d *Decider) reached(a Attempt) lazy.Place {
	for i := range d.tried {
		if old := &d.tried[i]; old.Reached != "" && old.sameSearch(a) && old.Part == a.Part {
			return old.place()
		}
	}
	return ""
}

func (s *strategy) after(size Size) Size {
	if s.doubles {
		return 2 * size
	}
	return size + 1
}

// covers reports whether the record has an attempt that makes next pointless,
// and if so makes next that attempt.
func (r *Record) covers(next *Attempt) bool {
	if r == nil {
		return false
	}
	i := slices.IndexFunc(r.Tried, func(old Attempt) bool { return old.covers(*next) })
	if i >= 0 {
		*next = r.Tried[i]
	}
	return i >= 0
}

// attempt runs one search, and fills in the verdict if the checker agrees.
func (d *Decider) attempt(ctx, searchCtx context.Context, s *strategy, a *Attempt, r *Result) error {
	if err := searchCtx.Err(); err != nil {
		return err
	}
	d.task.meter = work.Meter{Limit: a.Budget}
	checker, err := s.search(searchCtx, &d.task, a.Size)
	if r.Work += d.task.meter.Used; checker == nil {
		return err
	}
	proof, _ := checker.(*summary.Proof)
	if proof != nil {
		checker = &proof.Certificate
	}
	// Whatever is written is within the limits of its checker.
	var certificate Certificate
	if !d.task.Bare {
		certificate = encode(s.kind, checker)
	}
	if len(certificate) > s.kind.longest() {
		return work.ErrMemory
	}
	if proof != nil {
		ctx = work.WithBounds(ctx, work.Bounds{Memory: d.task.Memory})
	}
	switch r.HaltedOn, err = r.conclude(ctx, r.Machine, checker); {
	case errors.Is(err, work.ErrNotChecked):
		return work.ErrMemory
	case err != nil && ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("%w: %s", ErrRejected, err.Error())
	}
	if r.By, r.Size, r.Certificate, r.Resumed = s.name, a.Size, certificate, false; proof != nil {
		r.Setting, r.Unshrunk = proof.Setting.String(), proof.Unshrunk
	}
	return nil
}

// end fills in the outcome of a search that gave no verdict, and keeps only the limit that stopped it.
func (a *Attempt) end(ctx context.Context, err error, reached lazy.Place) {
	limits := *a
	*a = Attempt{By: a.By, Size: a.Size, Setting: a.Setting, Part: a.Part, Outcome: CutShort}
	switch {
	case err == nil && a.Part != Part{}:
		a.Reason, a.Cut = OnlyAPart, lazy.Cut
	case err == nil:
		a.Outcome = Exhausted
	case ctx.Err() != nil:
		a.Reason = Interrupted
	case errors.Is(err, context.DeadlineExceeded):
		a.Reason, a.Timeout = OutOfTime, limits.Timeout
	case errors.Is(err, work.ErrMemory):
		a.Reason, a.Memory = OutOfMemory, limits.Memory
	case errors.Is(err, work.ErrBudget):
		a.Reason, a.Budget = OutOfWork, limits.Budget
	default:
		a.Reason = Failed
	}
	// Where a budget ran out is left unsaid, since that would depend on the cores.
	if reached.Nodes() > 0 && (a.Reason == Interrupted || a.Reason == OutOfTime) {
		a.Cut, a.Reached = lazy.Cut, reached
	}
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
