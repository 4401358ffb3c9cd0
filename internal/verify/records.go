package verify

// Results and census files.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// badLine counts a line that is no record as a claim that cannot be read.
func (r *reader) badLine(err error) {
	if notice, ok := errors.AsType[file.Notice](err); ok && errors.Is(notice.Err, results.ErrTorn) {
		err = notice.Err
	}
	problem, placed := errors.AsType[*file.Problem](err)
	if !placed || problem.Line == 0 || errors.Is(err, results.ErrConflict) {
		r.report(err)
		return
	}
	r.emit(claim{file: problem.File, place: place{line: problem.Line}, err: misread(problem.Err)}, 0)
}

// readRecords takes the results files together, so that each machine counts once.
// A verdict that has a better record is checked all the same.
func (r *reader) readRecords(ctx context.Context) error {
	if err := r.store.Load(ctx, r.badLine); err != nil {
		return err
	}
	gaps, err := r.store.Gaps(true)
	if err != nil {
		return err
	}
	holdouts := map[*results.ShardRun]*audit{}
	for p, err := range r.store.All() {
		if err != nil {
			return err
		}
		if p.ShardRun != nil {
			if holdouts[p.ShardRun] == nil {
				holdouts[p.ShardRun] = new(audit)
			}
			holdouts[p.ShardRun].add(p)
		}
		if !p.Superseded {
			gaps.Note(&p.Record)
		}
		if !r.emit(claimOf(p), len(p.Certificate)) || p.Bound != nil && !r.emit(boundOf(p), len(p.Bound.Certificate)) {
			return ctx.Err()
		}
	}
	r.gaps = gaps
	for _, joined := range r.store.Censuses() {
		r.readCensus(joined, holdouts)
	}
	return nil
}

func claimOf(p *results.Placed) claim {
	record := p.Record
	record.Bound = nil // it is a claim of its own
	c := claim{file: p.File, place: place{line: p.Line}, repeat: p.Superseded}
	if record.Status == sweep.Unknown {
		c.err = errNoClaim
	} else {
		c.check = func(ctx context.Context) error { return checkRecord(ctx, &record) }
	}
	return c
}

func checkRecord(ctx context.Context, r *sweep.Record) error {
	err := r.Check(ctx)
	if !errors.Is(err, far.ErrStartAccepted) {
		return Failure(r.Machine, err)
	}
	c, _ := r.Certificate.Decode() // its checker has read it
	return failureOfDFA(r.Machine, *c.(*far.Certificate), err)
}

func boundOf(p *results.Placed) claim {
	m, bound := p.Machine, p.Bound
	check := func(ctx context.Context) error { return Failure(m, bound.Check(ctx, m)) }
	return claim{file: p.File, place: place{line: p.Line}, repeat: p.Superseded, check: check}
}

// audit counts again the holdouts that the last state of a census takes in.
type audit struct {
	census.Tally
	stray error
}

func (a *audit) add(p *results.Placed) {
	if p.Line > p.ShardRun.Line {
		return
	}
	a.AddHoldout(&p.Record)
	if p.Status != sweep.Unknown {
		a.stray = fmt.Errorf("its holdout %v has a verdict", p.Machine)
	} else if err := inScope(p.Machine, p.ShardRun.Subject); err != nil {
		a.stray = err
	}
}

func inScope(m tm.Machine, s results.Subject) error {
	if s.Shape != "" && m.Shape().String() != s.Shape || s.First != "" && m.Rule(0, 0).String() != s.First {
		return fmt.Errorf("%v is not in its tree", m)
	}
	return nil
}

// readCensus makes claims of what can be checked: the champions, and the counts of the holdouts.
func (r *reader) readCensus(joined *results.Joined, holdouts map[*results.ShardRun]*audit) {
	r.uncertified += joined.Count(sweep.Halt) + joined.Count(sweep.NonHalt)
	for _, run := range slices.Concat(joined.Runs, joined.Repeats) {
		at := claim{file: run.File, place: place{line: run.Line}}
		if err := checkTally(run, cmp.Or(holdouts[run], new(audit))); err != nil {
			at.err = fmt.Errorf("the census is rejected: %w", err)
			r.emit(at, 0)
			continue
		}
		if run.Count(sweep.Halt) == 0 {
			continue
		}
		for _, champion := range slices.Compact([]census.Champion{run.Longest, run.Busiest}) {
			at.check = func(ctx context.Context) error { return checkChampion(ctx, champion, run.Subject) }
			at.champion = true
			r.emit(at, batchBytes)
		}
	}
}

func checkTally(run *results.ShardRun, holdouts *audit) error {
	switch {
	case holdouts.stray != nil:
		return holdouts.stray
	case holdouts.Hiding != run.Hiding || holdouts.CutShort != run.CutShort:
		return fmt.Errorf("it counts %d holdouts as hiding a subtree and %d as cut short, but there are %d and %d",
			run.Hiding, run.CutShort, holdouts.Hiding, holdouts.CutShort)
	case run.Longest.Steps.Compare(run.Busiest.Steps) < 0 || run.Busiest.Score.Compare(run.Longest.Score) < 0:
		return errors.New("one of its champions is outdone by the other")
	}
	return nil
}

// checkChampion has to find the certificate again, since a census keeps none. Rules reach furthest, and are tried first.
func checkChampion(ctx context.Context, c census.Champion, of results.Subject) error {
	const plainSteps = 1 << 24 // so few that running them is the quickest
	m, err := tm.Parse(c.Machine)
	if err == nil {
		err = inScope(m, of)
	}
	if err != nil {
		return fmt.Errorf("the champion is rejected: %w", err)
	}
	steps := c.Steps.Int()
	claimed := sweep.Record{Entry: sweep.Entry{Machine: m}, Status: sweep.Halt, Steps: math.MaxInt64, LongSteps: c.Steps, Score: c.Score}
	if steps.IsInt64() {
		claimed.Steps = tm.Steps(steps.Int64())
	}
	if claimed.Steps > plainSteps {
		decider, err := sweep.NewDecider(sweep.Options{Plan: championPlan})
		if err != nil {
			return err
		}
		claimed.Certificate = decider.Decide(ctx, sweep.Job{Entry: claimed.Entry}).Certificate
	}
	if err := Failure(m, claimed.Check(ctx)); err != nil {
		return fmt.Errorf("the champion %w", err)
	}
	return nil
}

var championPlan = sweep.Plan{
	{Strategy: sweep.Halting, Lo: 1 << 16, Hi: 1 << 16},
	{Strategy: sweep.Translated, Lo: 1 << 16, Hi: 1 << 16},
	{Strategy: sweep.Rules, Lo: rules.MaxLevel, Hi: rules.MaxLevel},
}
