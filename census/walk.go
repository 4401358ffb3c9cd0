package census

// Going through a tree, depth first.

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/farsearch/farsearch/census/internal/sprint"
	"github.com/farsearch/farsearch/internal/check/short"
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
	// If it halted within the sprint, run is as the checker left it. Its children go on from there.
	sprinted bool
	run      short.Run
	// ranks lists the children that are to be visited.
	ranks []int
}

// walker goes through trees on one core.
type walker struct {
	*survey
	tree
	ctx            context.Context
	decider, quick *sweep.Decider
	sprinter       sprint.Sprinter

	// The root in hand: its number, the machine, and its depth.
	rootNumber int
	top        tm.Machine
	rivalry    *rivalry // nil for most
	base       int
	start      short.Run // before the root's first step
	nodes      []node    // by the number of rules
	rules      []tm.Rule // the root's; the others only while a machine's text is made
	fillings   [tm.MaxStates + 1][tm.MaxSymbols + 1][]tm.Rule

	// handOff, if it is set, is given each machine at the job depth that has children.
	handOff func() error

	harvest
	sprinted       [short.Endings]alike // by ending; not yet in the tally
	longest, score int64                // the least that can make a champion
	clock          clock
}

func (s *survey) newWalker(ctx context.Context) *walker {
	w := &walker{survey: s, ctx: ctx, clock: clock{started: time.Now()}}
	options := s.Decide
	options.Plan = afterSprint(options.Plan)
	options.Bare = !s.keepsProofs
	w.decider, _ = sweep.NewDecider(options) // newSurvey has tried that
	w.quick, _ = sweep.NewDecider(sweep.Options{Plan: restOfQuick(s.Decide.Plan), Bare: true})
	return w
}

// plant puts the walker at a root.
func (w *walker) plant(number int) {
	root := w.root(number)
	if root.Shape() != w.shape {
		w.tree = w.treeOf(root.Shape())
		w.nodes = make([]node, w.leaves+2) // a root may have every rule
		w.fillings = [tm.MaxStates + 1][tm.MaxSymbols + 1][]tm.Rule{}
	}
	w.rootNumber, w.top = number, root
	w.rivalry = w.rivalries[number]
	w.base = definedRules(root)
	w.start.Reset(root)
	w.sprinter = sprint.New(w.shape, w.opening.horizon)
	w.rules = w.rules[:0]
	for slot, rule := range root.Rules {
		w.sprinter.Define(slot, rule)
		w.rules = append(w.rules, rule)
	}
	n := &w.nodes[w.base]
	n.used = usedBy(root)
	if w.Roots != nil {
		n.name = name(0).child(number)
	}
}

// choices returns the rules that the children of the machine at a depth have.
func (w *walker) choices(depth int) []tm.Rule {
	used := w.nodes[depth].used
	if depth == 0 {
		return w.shape.Fillings(used, true)
	}
	known := &w.fillings[used.States][used.Symbols]
	if *known == nil {
		*known = w.shape.Fillings(used, false)
	}
	return *known
}

// enter makes a child of the machine above a depth the machine at that depth.
func (w *walker) enter(depth, rank int, rule tm.Rule) {
	parent, n := &w.nodes[depth-1], &w.nodes[depth]
	n.step = step{parent.haltedOn, rule, rank}
	n.used = parent.used.Naming(rule)
	n.group = parent.group
}

// takes names the machine at a depth, and says whether it is to be counted, and whether to go below it.
func (w *walker) takes(depth int) (counted, entered bool) {
	n := &w.nodes[depth]
	if depth > w.base {
		n.name = w.nodes[depth-1].name.child(n.rank)
	}
	if w.Sample > 1 && !w.draws(n, &w.strata[depth]) {
		return false, false
	}
	if w.First != (tm.Rule{}) && (depth == 0 || depth == 1 && n.rule != w.First) {
		return false, depth == 0
	}
	goesWithAncestor := depth > max(w.deal, w.base)
	counted = goesWithAncestor || w.Shard.Has(int64(n.name>>1))
	return counted, counted || w.inTrunk(depth)
}

// inTrunk reports whether every shard walks the machines of a depth.
func (w *walker) inTrunk(depth int) bool { return depth < w.deal }

// draws reports whether a machine is in the sample, and gives it its group.
func (w *walker) draws(n *node, level *stratum) bool {
	lot := n.name.lot(w.salt)
	if lot <= level.keep && (level.begins || level.weight == 1) {
		n.group = int(lot % groups)
	}
	return lot <= level.keep
}

// rejoin takes what follows the job at some ranks below a depth.
func (w *walker) rejoin(depth int, ranks []int) error {
	if len(ranks) == 0 {
		return nil
	}
	w.takes(depth)
	halts, err := w.decide(depth, w.claim(depth), false)
	switch {
	case err != nil:
		return err
	case !halts:
		return fmt.Errorf("the place to resume from is below %v, which the plan does not halt within the limits given", w.machine(depth))
	case ranks[0] >= len(w.choices(depth)):
		return fmt.Errorf("the place to resume from is not in the tree, below %v", w.machine(depth))
	}
	w.enter(depth+1, ranks[0], w.choices(depth)[ranks[0]])
	if err := w.rejoin(depth+1, ranks[1:]); err != nil {
		return err
	}
	return w.children(depth, ranks[0]+1)
}

func (w *walker) visitRoot() error { return w.visit(w.base, w.claim(w.base)) }

// visit takes the machine at a depth, of which the sprint has made a claim, and those below it.
func (w *walker) visit(depth int, claim short.Claim) error {
	counted, entered := true, true
	if depth <= w.lastFiltered || depth == w.base {
		counted, entered = w.takes(depth)
	}
	if !entered || w.rivalry != nil && w.isLeftToRival(depth) {
		return nil
	}
	halts, err := w.decide(depth, claim, counted)
	if !halts || depth >= w.leaves || err != nil {
		return err
	}
	if w.inTrunk(depth) {
		w.trunk.note(w.nodes[depth].name)
	}
	if w.handOff != nil && depth == w.jobs {
		return w.handOff()
	}
	return w.children(depth, 0)
}

func (w *walker) isLeftToRival(depth int) bool {
	return depth > w.base && w.rivalry.takes(w.machine(depth), w.rootNumber, w.Roots)
}

// children visits those of the machine at a depth, from some rank on.
func (w *walker) children(depth, from int) error {
	if err := w.ctx.Err(); err != nil {
		return err
	}
	w.define(depth)
	choices := w.choices(depth)
	open, err := w.visitBarred(depth, w.drawn(depth, from, len(choices)))
	if err != nil {
		return err
	}
	for ranks := range slices.Chunk(open, sprint.Lanes) {
		var rules [sprint.Lanes]tm.Rule
		var claims [sprint.Lanes]short.Claim
		for i, rank := range ranks {
			rules[i] = choices[rank]
		}
		w.sprintChildren(depth, rules[:len(ranks)], &claims)
		for i, rank := range ranks {
			w.enter(depth+1, rank, rules[i])
			if err := w.visit(depth+1, claims[i]); err != nil {
				return err
			}
		}
	}
	w.sprinter.Define(w.nodes[depth].haltedOn, tm.Rule{})
	return nil
}

// visitBarred visits the leaves among some children that backward reasoning decides all at once, and returns the rest.
func (w *walker) visitBarred(depth int, ranks []int) (open []int, err error) {
	n, choices := &w.nodes[depth], w.choices(depth)
	if !n.sprinted || depth+1 < w.leaves || w.opening.stages[short.Unreachable].Strategy == "" {
		return ranks, nil
	}
	if !n.run.Trace() {
		return ranks, nil
	}
	open = ranks[:0]
	for _, rank := range ranks {
		if !n.run.Bars(choices[rank]) {
			open = append(open, rank)
			continue
		}
		w.enter(depth+1, rank, choices[rank])
		if err := w.visit(depth+1, short.Barred); err != nil {
			return nil, err
		}
	}
	return open, nil
}

// define gives the sprinter the last rule of the machine at a depth, before its children are run.
func (w *walker) define(depth int) {
	if n := &w.nodes[depth]; depth > w.base {
		w.sprinter.Define(n.slot, n.rule)
	}
}

// drawn returns the ranks in a range, less those of the children that a sample leaves out.
func (w *walker) drawn(depth, from, to int) []int {
	n := &w.nodes[depth]
	n.ranks = slices.Grow(n.ranks[:0], to)[:to]
	keep := w.strata[depth+1].keep
	count := 0
	for rank := from; rank < to; rank++ {
		// Writing each rank, and counting it by a borrow, spares a branch that cannot be predicted.
		n.ranks[count] = rank
		var leftOut uint64
		if keep != math.MaxUint64 {
			_, leftOut = bits.Sub64(keep, n.name.child(rank).lot(w.salt), 0)
		}
		count += int(1 - leftOut)
	}
	return n.ranks[:count]
}

// machine spells out the machine at a depth.
func (w *walker) machine(depth int) tm.Machine {
	way := w.nodes[w.base+1 : depth+1]
	for i := range way {
		*w.ruleAt(way[i].slot) = way[i].rule
	}
	m, _ := tm.New(w.shape, w.rules) // the rules are those of the shape
	for i := range way {
		*w.ruleAt(way[i].slot) = tm.Rule{}
	}
	return m
}

func (w *walker) ruleAt(slot tm.Slot) *tm.Rule {
	return &w.rules[int(slot.State)*w.shape.Symbols+int(slot.Read)]
}

// route is the way down from a root to a machine that halts, and the rule that it halts on.
type route struct {
	root     int
	steps    []step
	haltedOn tm.Slot
	// undecided says instead that the root itself is still to be decided.
	undecided bool
}

func (w *walker) route(depth int) *route {
	r := &route{root: w.rootNumber, steps: make([]step, depth-w.base), haltedOn: w.nodes[depth].haltedOn}
	for i := range r.steps {
		r.steps[i] = w.nodes[w.base+1+i].step
	}
	return r
}

func (r *route) bookmark() bookmark {
	b := bookmark{r.root, make([]int, len(r.steps))}
	for i, s := range r.steps {
		b.ranks[i] = s.rank
	}
	return b
}

// follow does a job: the descendants of a machine that another walker has decided, or a whole root.
func (w *walker) follow(r *route) error {
	w.plant(r.root)
	if r.undecided {
		return w.visitRoot()
	}
	for depth, steps := w.base, r.steps; ; depth, steps = depth+1, steps[1:] {
		w.takes(depth)
		if _, err := w.confirm(depth, w.claim(depth)); err != nil {
			return err
		}
		if len(steps) == 0 {
			w.nodes[depth].haltedOn = r.haltedOn
			w.clock.lap()
			defer w.charge(depth)
			return w.children(depth, 0)
		}
		w.nodes[depth].haltedOn = steps[0].slot
		w.enter(depth+1, steps[0].rank, steps[0].rule)
	}
}
