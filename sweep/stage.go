package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/farsearch/farsearch/work"
)

// Running one stage on one machine.

// runStage runs each size of a stage, and reports whether the plan may go on.
func (d *Decider) runStage(ctx context.Context, index int, earlier *Record, r *Result) bool {
	stage := &d.stages[index]
	if r.Status != Unknown && stage.scale != inStates && stage.name != Bounding {
		return true
	}
	d.task.stage = stage
	if d.clocks != nil {
		defer d.clocks[index].note(time.Now(), r)
	}
	searchCtx := ctx
	if stage.timeout > 0 {
		var cancel context.CancelFunc
		searchCtx, cancel = context.WithTimeout(ctx, stage.timeout)
		defer cancel()
	}
	for size := stage.atMost(stage.Lo, r); size > 0; size = d.nextSize(r) {
		a := &d.inHand
		*a = Attempt{By: stage.name, Size: size, Budget: stage.Budget, Timeout: stage.timeout, Memory: d.task.Memory}
		if stage.label != nil {
			stage.label(&d.task, a)
		}
		d.size = size
		if !earlier.covers(a) && !d.runSize(ctx, searchCtx, r) {
			return false
		}
	}
	return true
}

// atMost lowers a size to what could give a smaller DFA than the record has.
func (p *planned) atMost(size Size, r *Result) Size {
	if r.Status == Unknown || p.scale != inStates || r.Certificate.DFAStates() == 0 {
		return size
	}
	return min(size, Size(r.Certificate.DFAStates())-1)
}

// nextSize returns the size to follow the attempt in hand, or 0 if the stage is over.
func (d *Decider) nextSize(r *Result) Size {
	stage, a := d.task.stage, &d.inHand
	if gaveProof := a.Outcome == ""; gaveProof {
		// Only a search for the smallest comes here. It goes down, unless the size below has been run.
		below := stage.atMost(d.size, r)
		if below >= d.size || below >= stage.Lo || stage.scale != inStates {
			return 0
		}
		return below
	}
	// A larger size is worth a try unless a limit of the whole stage stopped this one.
	stageIsSpent := a.Reason == OutOfTime || a.Reason == Failed || a.Reason == OutOfWork && a.Budget > 0
	next := stage.atMost(min(stage.after(d.size), stage.Hi), r)
	if stageIsSpent || next <= d.size {
		return 0
	}
	return next
}

// runSize makes the attempt in hand, notes how it ended, and reports whether the plan may go on.
func (d *Decider) runSize(ctx, searchCtx context.Context, r *Result) bool {
	a := &d.inHand
	d.vouchForBound(ctx, r)
	if d.task.Timed {
		defer d.noteSearch(time.Now(), r)
	}
	d.task.lookout.begin()
	proved, err := d.attempt(ctx, searchCtx, r)
	reached := d.task.lookout.end()
	if proved {
		return d.wantsMore(r)
	}
	a.end(ctx, err, reached)
	d.tried = withAttempt(d.tried, *a)
	r.Resumed = false
	switch isOwn := d.task.stage.Own != nil; {
	case a.Reason == Failed && isOwn:
		r.Err = errors.Join(r.Err, fmt.Errorf("%s:%d: %w: %w", a.By, a.Size, ErrOwn, err))
	case a.Reason == Failed:
		r.Err = errors.Join(r.Err, fmt.Errorf("%s:%d: %w", a.By, a.Size, err))
	case a.Reason == OutOfTime && isOwn:
		r.Warning = errors.Join(r.Warning, fmt.Errorf("%s:%d: the strategy was stopped with no answer after %v", a.By, a.Size, a.Timeout))
	}
	return a.Reason != Interrupted && !errors.Is(err, ErrRejected) && d.wantsMore(r)
}

func (d *Decider) noteSearch(began time.Time, r *Result) {
	r.Searches = append(r.Searches, Search{d.inHand, time.Since(began), d.task.meter.Used})
}

// attempt runs one search, and fills in the verdict if the checker agrees.
func (d *Decider) attempt(ctx, searchCtx context.Context, r *Result) (proved bool, err error) {
	t, stage := &d.task, d.task.stage
	t.meter = work.Meter{Limit: d.inHand.Budget, Gauge: t.lookout.gauge()}
	if err := searchCtx.Err(); err != nil {
		return false, err
	}
	proposed, err := stage.search(searchCtx, t, d.inHand.Size)
	r.Work += t.meter.Used
	if proposed.bound != nil {
		return false, cmp.Or(d.raiseBound(ctx, proposed.bound, r), err)
	}
	if proposed.certificate == nil {
		return false, err
	}
	kind := cmp.Or(proposed.kind, stage.kind)
	if proposed.checkMemory > 0 {
		ctx = work.WithBounds(ctx, work.Bounds{Memory: proposed.checkMemory})
	}
	verdict, err := kind.conclude(ctx, r.Machine, proposed.certificate)
	switch {
	case err != nil && stage.Own != nil && ctx.Err() == nil:
		return false, fmt.Errorf("its DFA is not accepted: %s", err.Error())
	case err != nil:
		return false, whyNotAccepted(ctx, err)
	}
	var certificate Certificate
	if !t.Bare {
		certificate = kind.encode(proposed.certificate)
	}
	// Whatever is written is within the limits of its checker.
	if len(certificate) > kind.maxBytes() {
		return false, work.ErrMemory
	}
	if r.Status != Unknown && !(&Record{Certificate: certificate}).IsSmallerThan(&r.Record) {
		return false, work.ErrBudget // an Own may give a DFA of any size
	}
	r.setVerdict(verdict)
	r.HaltedOn, r.Resumed = verdict.Slot(), false
	r.By, r.Size = stage.name, d.inHand.Size
	r.Setting, r.Unshrunk = proposed.setting, proposed.unshrunk
	r.Certificate = certificate
	return true, nil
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
