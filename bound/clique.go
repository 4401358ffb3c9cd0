package bound

// Growing a set of words that are apart in pairs. It is a local search for a clique, in a graph whose edges are found as they are needed.

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	passesPerEffort = 3
	// reach is how many cells longer than a member a candidate may be.
	reach = 3
	// lookupCost is the work of looking up a pair, in steps.
	lookupCost = 10
	// A search has stalled once it has spent so many times what its last word took, and a grace.
	patience            = 32
	grace    work.Units = 4_000_000
	// longestRun keeps one pair from holding up a search that has been told to stop.
	longestRun, mostRuns = 1 << 16, 128
)

// clique is the search in one direction. It is the same for every budget, and on every computer.
type clique struct {
	splicer
	lexicon
	members []*word
	// candidates is what is left of this pass.
	candidates []*word
	passes     int
	// shortest is how many of the shortest words a pass takes.
	shortest int
	grewAt   work.Units
}

func newClique(m tm.Machine) *clique {
	c := &clique{shortest: 20}
	c.random = rand.New(rand.NewPCG(1, 2))
	c.effort = effort{runs: 4, length: 250}
	c.findings = map[pairKey]finding{}
	c.tape.load(m)
	c.lexicon = watch(&c.tape, m.Symbols(), c.random)
	return c
}

func (c *clique) hasStalled() bool {
	return len(c.sighted) == 0 || c.spent > patience*c.grewAt+grace
}

// advance offers one more word.
func (c *clique) advance() {
	if len(c.candidates) == 0 {
		c.beginPass()
	}
	w := c.candidates[0]
	c.candidates = c.candidates[1:]
	c.spent += work.Units(lookupCost * (1 + len(c.members)))
	if !w.isMember {
		c.offer(w)
	}
}

func (c *clique) beginPass() {
	if c.passes > 0 && c.passes%passesPerEffort == 0 {
		c.effort = effort{min(c.effort.runs*3/2, mostRuns), min(c.effort.length*2, longestRun)}
		c.shortest = min(c.shortest*13/10+1, len(c.sighted))
	}
	words := slices.Clone(c.sighted[:min(c.shortest, len(c.sighted))])
	for _, member := range c.members {
		words = c.appendLonger(words, member, reach)
	}
	if c.passes >= passesPerEffort {
		c.random.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	}
	c.candidates = words
	c.passes++
}

// offer adds a word that is apart from every member. One that is apart from all but one takes that one's place.
func (c *clique) offer(w *word) {
	clashes := c.clashes(w)
	switch len(clashes) {
	case 0:
		c.members = append(c.members, w)
		c.grewAt = c.spent
	case 1:
		c.members[slices.Index(c.members, clashes[0])] = w
		clashes[0].isMember = false
	default:
		return
	}
	w.isMember = true
}

// suspect is a member that has yet to be tried against a word, and how likely it is to clash.
type suspect struct {
	member       *word
	failed       tm.Steps
	commonEnding int
}

// clashes returns the members from which a word is not known to be apart. It stops looking once it has two.
// A failure costs the most, so the members likeliest to fail are tried first.
func (c *clique) clashes(w *word) (clashes []*word) {
	var suspects []suspect
	for _, member := range c.members {
		switch found := c.findings[keyOf(w, member)]; {
		case found.witness != nil:
		case found.failed == c.effort:
			clashes = append(clashes, member)
		default:
			suspects = append(suspects, suspect{member, found.failed.length, w.commonEnding(member)})
		}
	}
	slices.SortStableFunc(suspects, func(a, b suspect) int {
		return cmp.Or(cmp.Compare(b.failed, a.failed), cmp.Compare(b.commonEnding, a.commonEnding))
	})
	for i := 0; i < len(suspects) && len(clashes) < 2; i++ {
		if !c.areApart(w, suspects[i].member) {
			clashes = append(clashes, suspects[i].member)
		}
	}
	return clashes
}

func (c *clique) set() Set {
	s := Set{Words: []string{}, Witnesses: [][]tm.Steps{}}
	for i, w := range c.members {
		s.Words = append(s.Words, w.String())
		for _, earlier := range c.members[:i] {
			s.Witnesses = append(s.Witnesses, c.findings[keyOf(w, earlier)].witness)
		}
	}
	return s
}
