package census

// Deciding and counting one machine of a walk. Either way, its verdict comes from package check.

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"sync"

	"github.com/farsearch/farsearch/census/internal/sprint"
	"github.com/farsearch/farsearch/internal/check"
	"github.com/farsearch/farsearch/internal/check/short"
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
	for ending, counted := range w.sprinted {
		stage := w.opening.stages[ending]
		w.addRow(Row{stage.Strategy, stage.Lo, statusOf(counted.verdict), counted.machines})
	}
	h := w.harvest
	if w.Sample <= 1 {
		h.weight = float64(h.Machines())
	}
	w.harvest = harvest{}
	clear(w.sprinted[:])
	return h
}

// alike counts the short runs that got one verdict.
type alike struct {
	verdict  check.Short
	machines int64
}

func statusOf(verdict check.Short) sweep.Status {
	switch verdict.Fate() {
	case tm.Halts:
		return sweep.Halt
	case tm.NeverHalts:
		return sweep.NonHalt
	}
	return sweep.Unknown
}

// decide reports whether the machine at a depth halts, and counts it if asked to.
func (w *walker) decide(depth int, claim short.Claim, counted bool) (halts bool, err error) {
	verdict, err := w.confirm(depth, claim)
	status := statusOf(verdict)
	switch {
	case err != nil:
		return false, err
	case status == sweep.Unknown:
		if status, err = w.runPlan(depth, counted); err != nil {
			return false, err
		}
	case counted:
		same := &w.sprinted[verdict.Ending()]
		same.verdict = verdict
		same.machines++
		if status == sweep.Halt {
			w.noteHalt(depth)
		}
	}
	if w.Sample > 1 && counted {
		w.scale(depth, status)
	}
	return status == sweep.Halt, nil
}

// sprintChildren makes a claim for each of some children of the machine at a depth.
func (w *walker) sprintChildren(depth int, rules []tm.Rule, claims *[sprint.Lanes]short.Claim) {
	if n := &w.nodes[depth]; n.sprinted {
		w.sprinter.Children(n.run.Now(), rules, claims)
	}
}

// claim sprints the one machine at a depth.
func (w *walker) claim(depth int) short.Claim {
	var claims [sprint.Lanes]short.Claim
	if depth == w.base {
		w.sprinter.Children(w.start.Now(), []tm.Rule{w.top.Rule(0, 0)}, &claims)
	} else {
		w.define(depth - 1)
		w.sprintChildren(depth-1, []tm.Rule{w.nodes[depth].rule}, &claims)
	}
	return claims[0]
}

// confirm returns the verdict on the machine at a depth, if there is a claim and its checker accepts it.
func (w *walker) confirm(depth int, claim short.Claim) (check.Short, error) {
	n := &w.nodes[depth]
	n.sprinted = false
	if claim == (short.Claim{}) {
		return check.Short{}, nil
	}
	from, rule := &w.start, n.rule
	if depth > w.base {
		from = &w.nodes[depth-1].run
	} else {
		rule = w.top.Rule(0, 0)
	}
	verdict, err := check.ByShortRun(from, rule, claim, &n.run)
	if err != nil {
		return verdict, fmt.Errorf("%v: %w: %s", w.machine(depth), sweep.ErrRejected, err.Error())
	}
	if verdict.Fate() == tm.Halts {
		n.sprinted = true
		n.haltedOn = n.run.Slot()
	}
	return verdict, nil
}

// noteHalt sees whether a machine that halted in the sprint is a champion.
func (w *walker) noteHalt(depth int) {
	run := &w.nodes[depth].run
	steps := int64(run.Steps())
	if steps < w.longest && int64(bits.OnesCount64(run.Now().Tape)+1) < w.score {
		return // it has too few marks to be worth counting
	}
	score := int64(run.Score())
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
	w.charge(depth)
	r := w.decider.Decide(w.ctx, sweep.Job{Entry: sweep.Entry{Machine: w.machine(depth)}})
	w.chargeAlone(depth, counted)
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

// restOfQuick leaves out the stages that a plan begins with too. They have failed on any machine that a later stage decides.
func restOfQuick(plan sweep.Plan) sweep.Plan {
	rest := quickPlan()
	for i := 0; i < len(plan) && len(rest) > 0 && plan[i] == rest[0]; i++ {
		rest = rest[1:]
	}
	return rest
}

// quickDecides runs the rest of quick only on a machine that was decided by a stage that quick lacks.
func (w *walker) quickDecides(r *sweep.Record) bool {
	isOwn := func(s sweep.Stage) bool {
		return s.Strategy == r.By && s.Lo == r.Size && slices.Contains(w.Decide.Plan, s)
	}
	if slices.ContainsFunc(quickPlan(), isOwn) {
		return true
	}
	return w.quick.Decide(w.ctx, sweep.Job{Entry: r.Entry}).Status != sweep.Unknown
}
