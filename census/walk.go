package census

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// step is one rule on the way down to a machine.
type step struct {
	slot tm.Slot
	rule tm.Rule
	rank int // among its brothers
}

// node is a machine on the way down. The second half is for one that halts.
type node struct {
	step
	name  name
	used  tm.Shape
	group int

	haltedOn tm.Slot
	// A machine that halted within the sprint has its last configuration twice
	// over: as the search left it, and as the checker did. Its children go on from there.
	sprinted bool
	moment   moment
	checked  *tm.Sim
}

// harvest is what came of some machines.
type harvest struct {
	Tally
	holdouts []sweep.Record
	weight   float64 // the machines of the whole tree that they stand for
}

// walker goes through a tree depth first, on one core.
type walker struct {
	*survey
	ctx      context.Context
	decider  *sweep.Decider
	sprinter sprinter
	nodes    []node    // by the number of rules
	rules    []tm.Rule // only while a machine's text is made
	fillings [tm.MaxStates + 1][tm.MaxSymbols + 1][]tm.Rule

	// handOff, if it is set, is given each machine at the job depth that has children.
	handOff func() error

	harvest
	sprinted       [prefilter.Translates + 1]int64 // by ending; not yet in the tally
	longest, score int64                           // the least that can make a champion
	started        time.Time
	charged        time.Duration
}

func (s *survey) newWalker(ctx context.Context) *walker {
	w := &walker{survey: s, ctx: ctx, sprinter: newSprinter(s.Shape, s.opening.horizon), started: time.Now()}
	w.nodes, w.rules = make([]node, s.leaves+1), make([]tm.Rule, s.leaves+1)
	w.decider, _ = sweep.NewDecider(s.Decide) // newSurvey has tried that
	return w
}

// reap returns what was found since the last time.
func (w *walker) reap() harvest {
	for ending, machines := range w.sprinted {
		stage, status := w.opening.stages[ending], sweep.NonHalt
		if prefilter.Ending(ending) == prefilter.Halts {
			status = sweep.Halt
		}
		w.addRow(Row{stage.Strategy, stage.Lo, status, machines})
	}
	h := w.harvest
	if w.harvest, w.sprinted = (harvest{}), [len(w.sprinted)]int64{}; w.Sample <= 1 {
		h.weight = float64(h.Machines())
	}
	return h
}

// choices returns the rules that the children of the machine at a depth have.
func (w *walker) choices(depth int) []tm.Rule {
	used := w.nodes[depth].used
	if depth == 0 {
		return w.Shape.Fillings(used, true)
	}
	if w.fillings[used.States][used.Symbols] == nil {
		w.fillings[used.States][used.Symbols] = w.Shape.Fillings(used, false)
	}
	return w.fillings[used.States][used.Symbols]
}

// enter makes a child of the machine above a depth the machine at that depth.
func (w *walker) enter(depth, rank int, rule tm.Rule) {
	parent, n := &w.nodes[depth-1], &w.nodes[depth]
	n.step, n.used, n.group = step{parent.haltedOn, rule, rank}, parent.used.Naming(rule), parent.group
	w.sprinter.define(n.slot, rule)
}

// takes names the machine at a depth, and says whether it is to be counted, and whether to go below it.
func (w *walker) takes(depth int) (counted, entered bool) {
	n, level := &w.nodes[depth], &w.strata[depth]
	if depth > 0 {
		n.name = w.nodes[depth-1].name.child(n.rank)
	}
	if w.Sample > 1 {
		lot := n.name.lot(w.Seed)
		if lot > level.keep {
			return false, false
		} else if level.begins || level.weight == 1 {
			n.group = int(lot % groups)
		}
	}
	if w.First != (tm.Rule{}) && depth <= 1 && (depth == 0 || n.rule != w.First) {
		return false, depth == 0
	}
	counted = depth > w.deal || w.Shard.Has(int64(n.name>>1))
	return counted, counted || depth < min(w.deal, w.leaves)
}

// walk takes the whole tree, or what follows the job at some ranks.
func (w *walker) walk(after []int) error {
	w.nodes[0].used = unnamed
	if after == nil {
		return w.visit(0)
	}
	return w.rejoin(0, after)
}

func (w *walker) rejoin(depth int, after []int) error {
	if depth == len(after) {
		return nil
	}
	w.takes(depth)
	halts, err := w.decide(depth, false)
	if err != nil {
		return err
	}
	if !halts || after[depth] >= len(w.choices(depth)) {
		return fmt.Errorf("the place to resume from is not in the tree, below %v", w.machine(depth))
	}
	w.enter(depth+1, after[depth], w.choices(depth)[after[depth]])
	if err := w.rejoin(depth+1, after); err != nil {
		return err
	}
	return w.children(depth, after[depth]+1)
}

func (w *walker) visit(depth int) error {
	counted := true
	if depth <= w.picky {
		var entered bool
		if counted, entered = w.takes(depth); !entered {
			return nil
		}
	}
	if halts, err := w.decide(depth, counted); !halts || depth == w.leaves || err != nil {
		return err
	}
	if w.handOff != nil && depth == w.jobs {
		return w.handOff()
	}
	return w.children(depth, 0)
}

func (w *walker) children(depth, from int) error {
	choices := w.choices(depth)
	err := w.ctx.Err()
	for rank := from; rank < len(choices) && err == nil; rank++ {
		w.enter(depth+1, rank, choices[rank])
		err = w.visit(depth + 1)
	}
	w.sprinter.define(w.nodes[depth].haltedOn, tm.Rule{})
	return err
}

// decide reports whether the machine at a depth halts, and counts it if asked to.
func (w *walker) decide(depth int, counted bool) (halts bool, err error) {
	ending, err := w.sprint(depth)
	status := sweep.NonHalt
	switch {
	case err != nil:
		return false, fmt.Errorf("%v: %w: %s", w.machine(depth), sweep.ErrRejected, err.Error())
	case ending == prefilter.Running:
		if status, err = w.runPlan(depth, counted); err != nil {
			return false, err
		}
	case ending == prefilter.Halts:
		if status = sweep.Halt; counted {
			w.noteHalt(depth)
		}
	}
	if counted && ending != prefilter.Running {
		w.sprinted[ending]++
	}
	if w.Sample > 1 {
		w.scale(depth, status, counted)
	}
	return status == sweep.Halt, nil
}

// sprint looks for an early ending, and has the checker of that ending confirm it.
func (w *walker) sprint(depth int) (prefilter.Ending, error) {
	n, from := &w.nodes[depth], &moment{}
	if n.sprinted = false; depth > 0 {
		if !w.nodes[depth-1].sprinted {
			return prefilter.Running, nil
		}
		from = &w.nodes[depth-1].moment
	}
	seen := w.sprinter.run(from, &n.moment)
	if seen.Ending == prefilter.Running {
		return seen.Ending, nil
	}
	if n.checked == nil {
		n.checked = new(tm.Sim)
	}
	if depth > 0 {
		n.checked.Branch(w.nodes[depth-1].checked, n.rule)
	} else {
		n.checked.Reset(w.machine(0))
	}
	switch seen.Ending {
	case prefilter.Cycles:
		return seen.Ending, cycler.Certificate{Start: seen.Start, Period: seen.Seen - seen.Start}.CheckRun(w.ctx, n.checked)
	case prefilter.Translates:
		return seen.Ending, translated.Certificate{Start: seen.Start, Period: seen.Seen - seen.Start, Shift: seen.Shift}.CheckRun(w.ctx, n.checked)
	}
	err := halt.Certificate{Steps: seen.Seen}.CheckRun(w.ctx, n.checked)
	n.sprinted, n.haltedOn = true, n.checked.Slot()
	return seen.Ending, err
}

func (w *walker) noteHalt(depth int) {
	sim := w.nodes[depth].checked
	lo, hi := sim.Extent()
	if steps := int64(sim.Steps()); steps >= w.longest || int64(hi-lo+1) >= w.score {
		if score := halt.Score(sim, 1); steps >= w.longest || score >= w.score {
			w.longest, w.score = max(w.longest, steps), max(w.score, score)
			w.challenge(Champion{w.machine(depth).String(), sweep.Count(strconv.FormatInt(steps, 10)), sweep.Count(strconv.FormatInt(score, 10))})
		}
	}
}

// runPlan gives the machine at a depth to the whole plan.
func (w *walker) runPlan(depth int, counted bool) (sweep.Status, error) {
	r := w.decider.Decide(w.ctx, sweep.Job{Entry: sweep.Entry{Machine: w.machine(depth)}})
	if r.Err != nil {
		return r.Status, fmt.Errorf("%v: %w", r.Machine, r.Err)
	}
	if w.nodes[depth].haltedOn = r.HaltedOn; !counted || w.ctx.Err() != nil {
		return r.Status, w.ctx.Err()
	}
	if r.Status == sweep.Halt {
		w.challenge(Champion{r.Machine.String(), r.ExactSteps(), r.Score})
	}
	if r.Status != sweep.Unknown {
		w.addRow(Row{r.By, r.Size, r.Status, 1})
		return r.Status, nil
	}
	if w.Unknown, w.holdouts = w.Unknown+1, append(w.holdouts, r.Record); depth < w.leaves {
		w.Hiding++
	}
	if slices.ContainsFunc(r.Tried, func(a sweep.Attempt) bool { return a.Outcome != sweep.Exhausted }) {
		w.CutShort++
	}
	return r.Status, nil
}

// scale adds a machine of a sample to its group, with the time since the last one.
func (w *walker) scale(depth int, status sweep.Status, counted bool) {
	took := w.lap()
	if !counted {
		return
	}
	weight, totals := w.strata[depth].weight, w.group(w.nodes[depth].group)
	switch w.weight, totals.Seconds = w.weight+weight, totals.Seconds+weight*took.Seconds(); status {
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

// machine spells out the machine at a depth.
func (w *walker) machine(depth int) tm.Machine {
	clear(w.rules)
	for i := 1; i <= depth; i++ {
		n := &w.nodes[i]
		w.rules[int(n.slot.State)*w.Shape.Symbols+int(n.slot.Read)] = n.rule
	}
	m, _ := tm.New(w.Shape, w.rules) // the rules are those of the shape
	return m
}

// route is the way down to a machine that halts, and the rule that it halts on.
type route struct {
	steps    []step
	haltedOn tm.Slot
}

func (w *walker) route(depth int) route {
	r := route{make([]step, depth), w.nodes[depth].haltedOn}
	for i := range r.steps {
		r.steps[i] = w.nodes[i+1].step
	}
	return r
}

// below takes the descendants of a machine that another walker has decided.
func (w *walker) below(r route) error {
	w.nodes[0].used, w.sprinter.table = unnamed, [tableSize]op{}
	for depth := 0; ; depth++ {
		w.takes(depth)
		if _, err := w.sprint(depth); err != nil {
			return err
		}
		if depth == len(r.steps) {
			w.nodes[depth].haltedOn = r.haltedOn
			w.lap()
			return w.children(depth, 0)
		}
		w.nodes[depth].haltedOn = r.steps[depth].slot
		w.enter(depth+1, r.steps[depth].rank, r.steps[depth].rule)
	}
}
