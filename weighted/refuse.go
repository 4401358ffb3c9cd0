package weighted

// Solving for weights that refuse a step.
//
// They must be at most 0 on every edge that can lead to the step's new DFA
// states, so that W ≤ 0 there, and yet make every admitted way to that step add
// up to W ≥ 1. There are too many ways to list. So guess the least weights, look
// for a light path or a negative cycle by Bellman-Ford, forbid it, and go round
// again. If no weights are left, then by Farkas's lemma some flow along admitted
// steps makes the step look possible, and no weighting refuses it.

import (
	"math"
	"slices"

	"github.com/farsearch/farsearch/work"
)

const unreached Weight = math.MaxInt64 / 2

// cycle is a cut from a cycle of steps. It stays true as the graph grows, for any step that it can lead to.
type cycle struct {
	cut
	through classID
}

type solver struct {
	graph
	simplex simplex
	cycles  []cycle
	terms   []term // of the cycles
	weights []Weight

	// Bellman-Ford runs backwards from the step.
	distance []Weight
	via      []stepID // the first step of the lightest way found
	queued   []bool
	queue    []classID
	leads    []bool // to the step
	walk     []int32
	counts   []int32
	paths    []cut
}

func filled[T comparable](list []T, n int, value T) []T {
	list = slices.Grow(list[:0], n)[:n]
	for i := range list {
		list[i] = value
	}
	return list
}

// refuse returns weights that refuse all the given steps, or nil.
func (s *solver) refuse(ids ...stepID) []Weight {
	var cone [2]stateSet
	for _, id := range ids {
		_, at := s.target(&s.steps[id])
		for side, q := range at {
			for i, word := range s.states[side][q].sources {
				cone[side][i] |= word
			}
		}
	}
	s.simplex.work = 0
	s.simplex.reset(len(s.edges), func(p part) bool {
		e := &s.edges[p/2]
		if cone[e.side].has(e.to) {
			return p%2 == 1
		}
		// Weight can be moved across a state that is outside the cone, so the first edge into each may as well have none.
		return e.nextInto != none
	})
	s.weights = filled(s.weights, len(s.edges), 0)
	s.counts = filled(s.counts, len(s.edges), 0)
	s.paths = s.paths[:0]
	s.markLeads(ids)
	for round := 0; round < 50+8*len(s.edges); round++ {
		broken, ok := s.brokenCut()
		for i := 0; !ok && i < len(ids); i++ {
			if s.searchBack(ids[i]) {
				broken, ok = s.brokenCut()
			}
		}
		if !ok {
			return slices.Clone(s.weights)
		}
		before := s.simplex.work
		met := s.simplex.add(broken)
		inBudget := s.spend(s.simplex.work - before + len(s.edges)/4)
		if !inBudget || !met || !s.simplex.weights(s.weights) {
			return nil
		}
	}
	return nil
}

func (s *solver) markLeads(ids []stepID) {
	s.leads = filled(s.leads, len(s.classes), false)
	s.queue = s.queue[:0]
	mark := func(c classID) {
		if !s.leads[c] {
			s.leads[c] = true
			s.queue = append(s.queue, c)
		}
	}
	for _, id := range ids {
		mark(s.steps[id].from)
	}
	for i := 0; i < len(s.queue); i++ {
		for id := s.classes[s.queue[i]].in; id != none; id = s.steps[id].nextIn {
			mark(s.steps[id].from)
		}
	}
	s.spend(3 * len(s.queue))
}

// brokenCut returns the known cut that the weights break worst, for its length.
func (s *solver) brokenCut() (worst cut, found bool) {
	var worstSum Weight
	consider := func(c cut) {
		var sum Weight
		for _, t := range c.terms {
			sum += Weight(t.times) * s.weights[t.edge]
		}
		s.spent += 1 + work.Units(len(c.terms)/2)
		sum -= Weight(c.least)
		if sum < 0 && (!found || sum*Weight(len(worst.terms)) < worstSum*Weight(len(c.terms))) {
			worst, worstSum, found = c, sum, true
		}
	}
	for _, c := range s.paths {
		consider(c)
	}
	for _, c := range s.cycles {
		if s.leads[c.through] {
			consider(c.cut)
		}
	}
	return worst, found
}

// enqueue adds a class to the queue, unless it is waiting there.
func (s *solver) enqueue(c classID) {
	if !s.queued[c] {
		s.queued[c] = true
		s.queue = append(s.queue, c)
	}
}

func (s *solver) change(st *step) Weight { return s.weights[st.pushed] - s.weights[st.popped] }

// searchBack looks for a way to a step that is too light, and reports whether it has added cuts.
func (s *solver) searchBack(id stepID) bool {
	n, last := len(s.classes), s.steps[id].from
	s.distance = filled(s.distance, n, unreached)
	s.via = filled(s.via, n, none)
	s.queued = filled(s.queued, n, false)
	s.distance[last] = s.change(&s.steps[id])
	s.queue = append(s.queue[:0], last)
	looked, nextLook := 0, 32
	defer func() { s.spend(n/2 + 3*looked) }()
	for head := 0; head < len(s.queue) && s.distance[0] > 0; head++ {
		c := s.queue[head]
		s.queued[c] = false
		for in := s.classes[c].in; in != none; in = s.steps[in].nextIn {
			st := &s.steps[in]
			looked++
			if s.distance[c]+s.change(st) < s.distance[st.from] {
				s.distance[st.from] = s.distance[c] + s.change(st)
				s.via[st.from] = in
				s.enqueue(st.from)
			}
		}
		if looked >= nextLook {
			nextLook = 2 * looked
			if s.addCycles() {
				return true
			}
		}
	}
	if s.distance[0] > 0 {
		return false
	}
	if !s.addCycles() {
		s.count(id)
		for c := classID(0); s.via[c] != none; c = s.steps[s.via[c]].to {
			s.count(s.via[c])
		}
		s.paths = append(s.paths, cut{s.counted(nil), 1})
	}
	return true
}

// addCycles keeps each cycle among the lightest ways so far, since any such is negative.
func (s *solver) addCycles() bool {
	before := len(s.cycles)
	s.walk = filled(s.walk, len(s.classes), 0)
	for i, c := range s.queue {
		for s.walk[c] == 0 && s.via[c] != none {
			s.walk[c] = int32(i + 1)
			c = s.steps[s.via[c]].to
		}
		if s.walk[c] == int32(i+1) {
			s.count(s.via[c])
			for at := s.steps[s.via[c]].to; at != c; at = s.steps[s.via[at]].to {
				s.count(s.via[at])
			}
			from := len(s.terms)
			s.terms = s.counted(s.terms)
			s.cycles = append(s.cycles, cycle{cut{s.terms[from:], 0}, c})
		}
	}
	s.spend(len(s.queue) + len(s.classes)/8)
	return len(s.cycles) > before
}

func (s *solver) count(id stepID) {
	s.counts[s.steps[id].pushed]++
	s.counts[s.steps[id].popped]--
}

// counted appends the terms that count has added up, and starts again.
func (s *solver) counted(terms []term) []term {
	for e := firstEdge; int(e) < len(s.counts); e++ {
		if s.counts[e] != 0 {
			terms = append(terms, term{e, s.counts[e]})
		}
	}
	clear(s.counts)
	s.spend(len(s.counts) / 2)
	return terms
}
