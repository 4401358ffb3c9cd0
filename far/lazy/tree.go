package lazy

import (
	"math/bits"
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/work"
)

// How many new states a look-ahead may take: at a node of the tree, and when a
// target is tried. More at a node would overflow the narrow closure.
const (
	nodeEffort  = 40
	trialEffort = 12
)

type choice struct {
	edge edge
	to   target
}

// targetSet has bit i for DFA state i.
type targetSet uint64

// chosen is the refuted set of an edge that has its target.
const chosen = ^targetSet(0)

// fork is a node of the tree on the way to the current one.
type fork struct {
	edge    edge
	to      target      // the child being searched
	rest    targetSet   // the children still to come
	refuted []targetSet // by edge; what is refuted here is refuted in the whole subtree
}

// walker searches one job depth first, on one core.
type walker struct {
	*team
	closure closure
	job     job
	forks   []fork
	depth   int
	unpaid  work.Units
	stopped bool
}

func (t *team) walk(j job) {
	w := walker{team: t, closure: t.newClosure(t.problem), job: j}
	edges := t.states * t.m.Symbols()
	w.forks = make([]fork, edges+1)
	sets := make([]targetSet, len(w.forks)*edges)
	for i := range w.forks {
		w.forks[i].refuted = sets[i*edges:][:edges]
	}
	defer w.closure.close()
	defer w.poll()
	root, used := &w.forks[0], 1
	copy(root.refuted, j.refuted)
	for _, c := range j.choices {
		root.refuted[c.edge], used = chosen, max(used, int(c.to)+1)
		if !w.closure.choose(c.edge, c.to) {
			return
		}
	}
	if j.rest == 0 {
		w.visit(used)
		return
	}
	root.edge, root.rest = j.edge, j.rest
	w.branch(used)
}

// visit searches below the current table, which has the given number of states in use.
func (w *walker) visit(used int) {
	if w.unpaid++; w.unpaid >= pollEvery {
		w.poll()
	}
	if w.stopped || !w.closure.lookAhead(nodeEffort) {
		return
	}
	switch {
	case w.pick(used):
		w.branch(used)
	case w.closure.overflowed():
		w.poll()
	default:
		w.report(w.choices(w.depth), w.table(used))
		w.stopped = true
	}
}

func (w *walker) branch(used int) {
	f, child := &w.forks[w.depth], &w.forks[w.depth+1]
	w.depth++
	for f.rest != 0 && !w.stopped {
		f.to = target(bits.TrailingZeros64(uint64(f.rest)))
		f.rest &= f.rest - 1
		if w.closure.choose(f.edge, f.to) {
			copy(child.refuted, f.refuted)
			child.refuted[f.edge] = chosen
			w.visit(max(used, int(f.to)+1))
		}
		w.closure.undo()
	}
	w.depth--
}

// pick sets the current fork to the edge with the fewest targets that survive.
// It returns false if no edge needs a target, so that the table is a proof.
func (w *walker) pick(used int) bool {
	f := &w.forks[w.depth]
	inUse := targetSet(1)<<used - 1
	// While a state is free it can be the dead state, and only waiting edges
	// need a target. A waiting edge can also take it, and that is never tried
	// here: the look-ahead has just done as much.
	var fresh targetSet
	if used < w.states {
		fresh = inUse + 1
	}
	fewest := MaxStates + 1
	for e := edge(used * w.m.Symbols()); e > 0 && fewest > 1; {
		e--
		if f.refuted[e] == chosen || fresh != 0 && !w.closure.waiting(e) {
			continue
		}
		left, count := fresh, bits.OnesCount64(uint64(fresh))
		for untried := inUse &^ f.refuted[e]; untried != 0 && count < fewest; untried &= untried - 1 {
			to := target(bits.TrailingZeros64(uint64(untried)))
			// With no state free the subtrees are too small to repay a look-ahead.
			if w.closure.choose(e, to) && (fresh == 0 || w.closure.lookAhead(trialEffort)) {
				left |= 1 << to
				count++
			} else {
				f.refuted[e] |= 1 << to
			}
			w.closure.undo()
		}
		if count < fewest {
			f.edge, f.rest, fewest = e, left, count
		}
	}
	return fewest <= MaxStates
}

// choices returns the choices that lead to the fork at the given depth.
func (w *walker) choices(depth int) path {
	choices := slices.Clone(w.job.choices)
	for _, f := range w.forks[:depth] {
		choices = append(choices, choice{f.edge, f.to})
	}
	return choices
}

// table returns the current table, with a dead state for the edges not chosen.
func (w *walker) table(used int) []dfaenum.State {
	table := slices.Repeat([]dfaenum.State{dfaenum.State(used)}, (used+1)*w.m.Symbols())
	for _, c := range w.choices(w.depth) {
		table[c.edge] = dfaenum.State(c.to)
	}
	return table
}
