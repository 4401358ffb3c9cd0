package census

// Deciding and counting one machine of a walk. Either way, its verdict comes from package check.

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/farsearch/farsearch/internal/check"
	"github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// harvest is what came of some machines.
type harvest struct {
	Tally
	trunk   Trunk
	records []sweep.Record // the holdouts, and any proofs that are kept
	weight  float64        // the machines of the whole tree that they stand for
}

// reap returns what was found since the last time.
func (w *walker) reap() harvest {
	for ending, machines := range w.sprinted {
		stage := w.opening.stages[ending]
		w.addRow(Row{stage.Strategy, stage.Lo, statusOf(prefilter.Ending(ending)), machines})
	}
	h := w.harvest
	if w.Sample <= 1 {
		h.weight = float64(h.Machines())
	}
	w.harvest = harvest{}
	clear(w.sprinted[:])
	return h
}

func statusOf(ending prefilter.Ending) sweep.Status {
	if ending == prefilter.Halts {
		return sweep.Halt
	}
	return sweep.NonHalt
}

// decide reports whether the machine at a depth halts, and counts it if asked to.
func (w *walker) decide(depth int, counted bool) (halts bool, err error) {
	ending, err := w.sprint(depth)
	status := statusOf(ending)
	switch {
	case err != nil:
		return false, fmt.Errorf("%v: %w: %s", w.machine(depth), sweep.ErrRejected, err.Error())
	case ending == prefilter.Running:
		if status, err = w.runPlan(depth, counted); err != nil {
			return false, err
		}
	case counted:
		w.sprinted[ending]++
		if ending == prefilter.Halts {
			w.noteHalt(depth)
		}
	}
	if w.Sample > 1 {
		w.scale(depth, status, counted)
	}
	return status == sweep.Halt, nil
}

// sprint looks for an early ending, and returns only one that a checker has accepted.
func (w *walker) sprint(depth int) (prefilter.Ending, error) {
	n, from := &w.nodes[depth], &moment{}
	n.sprinted = false
	if depth > w.base {
		if !w.nodes[depth-1].sprinted {
			return prefilter.Running, nil
		}
		from = &w.nodes[depth-1].moment
	}
	claim := w.sprinter.run(from, &n.moment)
	if claim.End == 0 {
		return prefilter.Running, nil
	}
	if n.checked == nil {
		n.checked = new(tm.Sim)
	}
	if depth > w.base {
		n.checked.Branch(w.nodes[depth-1].checked, n.rule)
	} else {
		n.checked.Reset(w.top)
	}
	fate, err := check.ConcludeRun(w.ctx, n.checked, claim)
	switch {
	case fate == tm.Halts:
		n.sprinted = true
		n.haltedOn = n.checked.Slot()
		return prefilter.Halts, nil
	case fate == tm.NeverHalts && claim.Shift == 0:
		return prefilter.Cycles, nil
	case fate == tm.NeverHalts:
		return prefilter.Translates, nil
	}
	return prefilter.Running, err
}

// noteHalt sees whether a machine that halted in the sprint is a champion.
func (w *walker) noteHalt(depth int) {
	sim := w.nodes[depth].checked
	lo, hi := sim.Extent()
	steps := int64(sim.Steps())
	if steps < w.longest && int64(hi-lo+1) < w.score {
		return // it has too few cells to be worth counting
	}
	score := halt.Score(sim, 1)
	if steps < w.longest && score < w.score {
		return
	}
	w.longest = max(w.longest, steps)
	w.score = max(w.score, score)
	w.challenge(Champion{w.machine(depth).String(), countOf(steps), countOf(score)})
}

func countOf(n int64) sweep.Count { return sweep.Count(strconv.FormatInt(n, 10)) }

// runPlan gives the machine at a depth to the whole plan.
func (w *walker) runPlan(depth int, counted bool) (sweep.Status, error) {
	r := w.decider.Decide(w.ctx, sweep.Job{Entry: sweep.Entry{Machine: w.machine(depth)}})
	if r.Err != nil {
		return r.Status, fmt.Errorf("%v: %w", r.Machine, r.Err)
	}
	w.nodes[depth].haltedOn = r.HaltedOn
	keep := counted && (r.Status == sweep.Unknown || w.keepsProofs && !w.quickDecides(&r.Record))
	if err := w.ctx.Err(); err != nil || !counted {
		return r.Status, err
	}
	if keep {
		w.records = append(w.records, r.Record)
	}
	switch r.Status {
	case sweep.Unknown:
		w.AddHoldout(&r.Record)
		return r.Status, nil
	case sweep.Halt:
		w.challenge(Champion{r.Machine.String(), r.ExactSteps(), r.Score})
	}
	w.addRow(Row{r.By, r.Size, r.Status, 1})
	return r.Status, nil
}

var quickPlan = sync.OnceValue(sweep.Quick.Plan)

// quickDecides runs quick only on a machine that was decided by a stage that quick lacks.
func (w *walker) quickDecides(r *sweep.Record) bool {
	isOwn := func(s sweep.Stage) bool {
		return s.Strategy == r.By && s.Lo == r.Size && slices.Contains(w.Decide.Plan, s)
	}
	if slices.ContainsFunc(quickPlan(), isOwn) {
		return true
	}
	return w.quick.Decide(w.ctx, sweep.Job{Entry: r.Entry}).Status != sweep.Unknown
}

// scale adds a machine of a sample to its group, with the time since the last one.
func (w *walker) scale(depth int, status sweep.Status, counted bool) {
	took := w.lap()
	if !counted {
		return
	}
	weight := w.strata[depth].weight
	w.weight += weight
	totals := w.group(w.nodes[depth].group)
	totals.Seconds += weight * took.Seconds()
	switch status {
	case sweep.Halt:
		totals.Halt += weight
	case sweep.NonHalt:
		totals.NonHalt += weight
	default:
		totals.Unknown += weight
	}
}

// lap returns the time since it was last called.
func (w *walker) lap() time.Duration {
	before := w.charged
	w.charged = time.Since(w.started)
	return w.charged - before
}
