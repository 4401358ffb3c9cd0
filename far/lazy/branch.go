package lazy

// Choosing the edge to branch on. Any change here, or in what the look-ahead
// finds, changes the tree, and so needs a new [Cut].

import (
	"cmp"
	"math/bits"
	"slices"
)

// weight guesses the size of a subtree, against those of its brothers. It is a
// whole number, so that every computer builds the same tree.
type weight int32

const (
	fullWeight weight = 1024
	// untriedWeight stands for a target that has not been tried, and may yet be refuted.
	untriedWeight weight = 400
	// edgeSize is what a waiting edge adds to the size of the closure, where a node adds 1.
	edgeSize = 3

	// How many new states a look-ahead may take: at a node of the tree, and when a
	// target is tried. More at a node would overflow the narrow closure.
	nodeEffort  = 40
	trialEffort = 19
)

// mostEffort keeps the look-ahead of a small search from costing more than the subtrees that it saves.
func (p problem) mostEffort() int { return 3 * (p.states - 1) }

// weights falls by a twentieth for each unit that a choice adds to the size of the closure.
var weights = func() (table [256]weight) {
	w := int64(fullWeight) << 16
	for i := range table {
		table[i], w = weight(w>>16)+1, w*19/20
	}
	return table
}()

func weigh(growth int) weight { return weights[min(growth+edgeSize, len(weights)-1)] }

// targetSet has bit i for DFA state i.
type targetSet uint64

// chosen is the refuted set of an edge that has its target.
const chosen = ^targetSet(0)

// candidate is an edge that might be branched on.
type candidate struct {
	edge          edge
	untried, left targetSet
	sum           weight
	weights       [MaxStates]weight // of those left
}

func (c *candidate) guess() weight {
	return c.sum + untriedWeight*weight(bits.OnesCount64(uint64(c.untried)))
}

// branch gives the fork the children of a light edge. It returns false if no
// edge needs a target, so that the table is a proof.
//
// It first looks for two children of every edge, since an edge with fewer is
// taken at once. Then it tries more targets of whichever edge looks lightest.
func (w *walker) branch(f *fork) bool {
	inUse := targetSet(1)<<f.used - 1
	free := w.states - f.used
	edges := edge(f.used * w.m.Symbols())
	// A free state can be the dead state, and then only waiting edges need a target.
	needed := false
	for e := edge(0); e < edges && !needed; e++ {
		needed = f.refuted[e] != chosen && (free == 0 || w.waiting(e))
	}
	if !needed {
		return false
	}
	candidates := w.candidates[:0]
	for e := edges - 1; e > 0; e-- {
		// With the last free state at stake, an edge that no run needs yet is often the one to fail.
		if f.refuted[e] == chosen || free > 1 && !w.waiting(e) {
			continue
		}
		candidates = candidates[:len(candidates)+1]
		c := &candidates[len(candidates)-1]
		c.edge = e
		c.untried = inUse &^ f.refuted[e]
		c.left = 0
		c.sum = 0
		if free > 0 { // the look-ahead has just tried as much as a new state
			c.left = inUse + 1
			c.sum = fullWeight
			c.weights[f.used] = fullWeight
		}
		for c.untried != 0 && c.left&(c.left-1) == 0 {
			w.tryNext(f, c)
		}
		if c.left&(c.left-1) == 0 {
			f.adopt(c)
			return true
		}
	}
	for {
		best := &candidates[0]
		for i := range candidates {
			if candidates[i].guess() < best.guess() {
				best = &candidates[i]
			}
		}
		if best.untried == 0 {
			f.adopt(best)
			return true
		}
		w.tryNext(f, best)
	}
}

func (w *walker) tryNext(f *fork, c *candidate) {
	to := target(bits.TrailingZeros64(uint64(c.untried)))
	c.untried &^= 1 << to
	effort := min(trialEffort, w.mostEffort())
	if f.used == w.states {
		effort = 0 // the subtrees are too small to repay a look-ahead
	}
	c.weights[to] = w.try(c.edge, to, effort)
	if c.weights[to] == 0 {
		f.refuted[c.edge] |= 1 << to
		return
	}
	c.left |= 1 << to
	c.sum += c.weights[to]
}

// adopt puts the heaviest child first, since a proof is likeliest there.
func (f *fork) adopt(c *candidate) {
	f.edge = c.edge
	for left := c.left; left != 0; left &= left - 1 {
		to := target(bits.TrailingZeros64(uint64(left)))
		f.children = append(f.children, child{to, c.weights[to]})
	}
	slices.SortStableFunc(f.children, func(a, b child) int { return cmp.Compare(b.weight, a.weight) })
}
