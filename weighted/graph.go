package weighted

// The graph of classes for one pair of DFAs, which grow as their edges are needed.
//
// A step is admitted once it is taken to be possible. Until then it is pending,
// and a weighting may refuse it. Only a step whose pop leaves a strongly
// connected part of its DFA is worth refusing, since only that tells of edges
// that the tape no longer has.

import (
	"context"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

type (
	side    uint8 // left is 0
	stateID int32 // of a DFA; 0 is the blank end
	edgeID  int32 // of either DFA; 0 and 1 are their loops on the blank
	classID int32
	stepID  int32
)

const (
	none      = -1
	maxStates = 512
)

// firstEdge is the first that can have a weight.
const firstEdge edgeID = 2

// stateSet holds states of one DFA.
type stateSet [maxStates / 64]uint64

func (s *stateSet) has(q stateID) bool { return s[uint(q)/64%uint(len(s))]>>(uint(q)%64)&1 != 0 }

func (s *stateSet) add(q stateID) { s[q/64] |= 1 << (q % 64) }

type dfaState struct {
	next    [tm.MaxSymbols]edgeID // or none
	into    edgeID                // a list, through edge.nextInto
	poppers classID               // a list of the classes that pop from here, through class.nextPopper
	// sources are the states that can lead here, this one included.
	sources stateSet
}

type edge struct {
	from, to stateID
	nextInto edgeID
	side     side
	symbol   tm.Symbol
}

type class struct {
	slot       tm.Slot
	at         [2]stateID
	pushed     edgeID
	nextPopper classID
	out, in    stepID // lists of all steps from it, and of the admitted ones into it
}

type step struct {
	from, to        classID // to is none until it is admitted
	pushed, popped  edgeID
	nextOut, nextIn stepID
}

// outcome is how far a graph has got.
type outcome uint8

const (
	growing outcome = iota
	halts           // an admitted step leads to a halt
	tooBig          // a DFA has too many states
	outOfWork
)

type graph struct {
	rules     [tm.MaxStates][tm.MaxSymbols]tm.Rule
	symbols   int
	summaries summaries

	states  [2][]dfaState
	edges   []edge
	classes []class
	steps   []step
	index   classIndex
	outcome outcome

	opened   classID // the classes below it have their steps
	seen     stepID  // the steps below it are admitted or pending
	pending  []stepID
	merged   bool // strongly connected parts have, since pending was last looked over
	admitted int

	ctx                    context.Context
	spent, limit, nextLook work.Units
	tapes                  [2][]edgeID // of the real run
	current                classID
}

func (g *graph) load(ctx context.Context, m tm.Machine) {
	g.ctx, g.symbols = ctx, m.Symbols()
	for slot, rule := range m.Rules {
		g.rules[slot.State][slot.Read] = rule
	}
}

func (g *graph) reset(f family, budget work.Units) {
	g.summaries.reset(f)
	g.spent, g.limit, g.nextLook = 0, budget, 0
	g.outcome = growing
	g.opened = 0
	g.seen = 0
	g.admitted = 0
	g.current = 0
	g.edges = g.edges[:0]
	g.classes = g.classes[:0]
	g.steps = g.steps[:0]
	g.pending = g.pending[:0]
	g.index.reset()
	for s := range side(2) {
		g.states[s], g.tapes[s] = g.states[s][:0], g.tapes[s][:0]
		g.addState(s)
		g.addEdge(s, 0, 0, 0)
	}
	g.class(tm.Slot{}, [2]stateID{})
}

// spend counts work, and reports whether the graph is still growing.
func (g *graph) spend(amount int) bool {
	g.spent += work.Units(amount)
	if g.spent > g.nextLook {
		const lookEvery = 1 << 18
		g.nextLook = min(g.spent+lookEvery, g.limit)
		if g.outcome == growing && (g.spent > g.limit || g.ctx.Err() != nil) {
			g.outcome = outOfWork
		}
	}
	return g.outcome == growing
}

func (g *graph) addState(s side) {
	q := len(g.states[s])
	state := dfaState{into: none, poppers: none}
	for b := range state.next {
		state.next[b] = none
	}
	state.sources.add(stateID(q))
	g.states[s] = append(g.states[s], state)
}

func (g *graph) addEdge(s side, from stateID, symbol tm.Symbol, to stateID) {
	e, states := edgeID(len(g.edges)), g.states[s]
	g.edges = append(g.edges, edge{from, to, states[to].into, s, symbol})
	states[from].next[symbol], states[to].into = e, e
	if sources := states[from].sources; !states[to].sources.has(from) {
		g.merged = g.merged || sources.has(to)
		for q := range states {
			if reached := &states[q].sources; reached.has(to) {
				for i := range 1 + (len(states)-1)/64 {
					reached[i] |= sources[i]
				}
			}
		}
		g.spend(len(states) / 2)
	}
	for c := states[to].poppers; c != none; c = g.classes[c].nextPopper {
		g.addStep(c, e)
	}
}

func (g *graph) addStep(c classID, popped edgeID) {
	g.steps = append(g.steps, step{c, none, g.classes[c].pushed, popped, g.classes[c].out, none})
	g.classes[c].out = stepID(len(g.steps) - 1)
}

// classKey packs a class into a word that is never 0.
func classKey(slot tm.Slot, at [2]stateID) uint32 {
	return 1<<31 | uint32(slot.State)<<26 | uint32(slot.Read)<<22 | uint32(at[0])<<11 | uint32(at[1])
}

func (g *graph) class(slot tm.Slot, at [2]stateID) classID {
	c, isNew := g.index.put(classKey(slot, at), classID(len(g.classes)))
	if isNew {
		g.classes = append(g.classes, class{slot, at, none, none, none, none})
		if g.rules[slot.State][slot.Read].Move == tm.Halt {
			g.outcome = halts
		}
	}
	return c
}

// target returns the class that a step leads to.
func (g *graph) target(s *step) (slot tm.Slot, at [2]stateID) {
	from, pushed, popped := g.classes[s.from].slot, &g.edges[s.pushed], &g.edges[s.popped]
	at[pushed.side&1], at[popped.side&1] = pushed.to, popped.from
	return tm.Slot{State: g.rules[from.State][from.Read].Next, Read: popped.symbol}, at
}

func (g *graph) admit(id stepID) {
	const cost = 12
	s := &g.steps[id]
	s.to = g.class(g.target(s))
	s.nextIn = g.classes[s.to].in
	g.classes[s.to].in = id
	g.admitted++
	g.spend(cost)
}

// open gives a class its push, and a step for each edge that it can pop.
func (g *graph) open(id classID) {
	c := &g.classes[id]
	rule := g.rules[c.slot.State][c.slot.Read]
	ahead := side(rule.Move+1) / 2
	behind, from := 1-ahead, c.at[1-ahead]
	if g.states[behind][from].next[rule.Write] == none {
		to := g.summaries.target(behind, from, rule.Write)
		if to == maxStates {
			g.outcome = tooBig
			return
		}
		if int(to) == len(g.states[behind]) {
			g.addState(behind)
		}
		g.addEdge(behind, from, rule.Write, to)
	}
	state := &g.states[ahead][c.at[ahead]]
	c.pushed = g.states[behind][from].next[rule.Write]
	c.nextPopper = state.poppers
	state.poppers = id
	for e := state.into; e != none; e = g.edges[e].nextInto {
		g.addStep(id, e)
	}
}

// staysInside reports whether a step's pop stays in a strongly connected part.
func (g *graph) staysInside(id stepID) bool {
	e := &g.edges[g.steps[id].popped]
	return g.states[e.side][e.from].sources.has(e.to)
}

// close admits every step that is not worth refusing, and reports whether the graph is still growing.
func (g *graph) close() bool {
	for g.outcome == growing {
		switch {
		case int(g.seen) < len(g.steps):
			if g.staysInside(g.seen) {
				g.admit(g.seen)
			} else {
				g.pending = append(g.pending, g.seen)
			}
			g.spend(2)
			g.seen++
		case g.merged:
			g.merged = false
			g.spend(len(g.pending))
			g.pending = slices.DeleteFunc(g.pending, func(id stepID) bool {
				if g.steps[id].to == none && g.staysInside(id) {
					g.admit(id)
				}
				return g.steps[id].to != none
			})
		case int(g.opened) < len(g.classes):
			g.open(g.opened)
			g.opened++
		default:
			return true
		}
	}
	return false
}

// run admits the steps of the real run, for so many more.
func (g *graph) run(steps int) bool {
	if !g.close() {
		return false
	}
	for n := range steps {
		pushed := g.classes[g.current].pushed
		behind := g.edges[pushed].side & 1
		if pushed >= firstEdge || len(g.tapes[behind]) > 0 {
			g.tapes[behind] = append(g.tapes[behind], pushed)
		}
		popped, tape := edgeID(1-behind), g.tapes[1-behind]
		if len(tape) > 0 {
			popped = tape[len(tape)-1]
			g.tapes[1-behind] = tape[:len(tape)-1]
		}
		id := g.classes[g.current].out
		for g.steps[id].popped != popped {
			id = g.steps[id].nextOut
		}
		if g.steps[id].to == none {
			g.admit(id)
			if !g.close() {
				return g.spend(n)
			}
		}
		g.current = g.steps[id].to
	}
	return g.spend(3 * steps)
}
