package summary

// Shrinking proposes a smaller DFA, and keeps it if its closure still closes.
// First it merges whole classes of states that look alike. Then it merges pairs greedily, nearest the start first, where one merge
// folds the most of the DFA away.

import (
	"context"
	"slices"

	"github.com/farsearch/farsearch/work"
)

const (
	// leastShrinkWork is the budget for shrinking a proof that was quick to find.
	leastShrinkWork work.Units = 50_000
	// coverDepth is how far ahead two states are compared before a merge is tried.
	coverDepth = 4
)

type shrinker struct {
	closure *closure
	machine *blockMachine // of one cell
	memory  work.Bytes
	dfa     partial // the smallest that is known to hold

	cost  work.Units // of the closure of dfa
	spent work.Units
	limit work.Units
}

// run shrinks the DFA of a closure that has just closed. Its budget grows with
// the work that finding the proof took.
func (s *shrinker) run(ctx context.Context, found work.Units) partial {
	s.cost = s.closure.spent
	budget := max(leastShrinkWork, found/4, 4*s.cost)
	s.limit = 3 * budget
	s.mergeAlike(ctx)
	s.limit = s.spent + min(budget, max(leastShrinkWork, found/4, 16*s.cost))
	s.mergePairs(ctx)
	return s.dfa
}

func (s *shrinker) holds(ctx context.Context, dfa pusher, budget work.Units) bool {
	s.closure.start(s.machine, dfa)
	v := s.closure.advance(ctx, budget, s.memory)
	s.spent += s.closure.spent
	return v == closed
}

// mergeAlike first merges all states that can read the same words. That seldom
// holds, since it gives a state more pasts than it had. So it tells states apart
// by one more cell of their past at a time, until the closure closes again.
func (s *shrinker) mergeAlike(ctx context.Context) {
	colours := make([]uint64, s.dfa.states())
	for last, tried := 0, 0; s.spent < s.limit && ctx.Err() == nil; {
		classes, spent := s.dfa.alike(colours)
		size := int(slices.Max(classes)) + 1
		s.spent += spent
		if 10*size > 9*s.dfa.states() || size == tried {
			return
		}
		if size == last || 8*size >= 9*tried {
			tried = size
			if s.holds(ctx, s.dfa.quotient(classes), 2*s.cost) {
				s.dfa = s.closure.partial(s.dfa.symbols)
				s.cost = s.closure.spent
				return
			}
		}
		colours, last = s.dfa.byOrigins(classes), size
		s.spent += work.Units(2 * len(classes))
	}
}

// mergePairs tries each state, in breadth-first order, against each before it.
func (s *shrinker) mergePairs(ctx context.Context) {
	m := newMerger(s.dfa)
	for q := stateID(1); int(q) < s.dfa.states() && s.spent < s.limit; q++ {
		for p := range q {
			s.spent++
			if !s.dfa.covers(p, q, coverDepth) {
				continue
			}
			if s.spent >= s.limit || ctx.Err() != nil {
				return
			}
			m.undo()
			m.merge(p, q)
			s.spent += work.Units(len(m.log))
			if s.holds(ctx, m, 2*s.cost) {
				s.dfa = s.closure.partial(s.dfa.symbols)
				s.cost = s.closure.spent
				m = newMerger(s.dfa)
				q = min(q, stateID(s.dfa.states())) - 1
				break
			}
		}
	}
}

// covers reports whether every word up to the given length that can be read
// from narrow can be read from wide. Other merges seldom hold.
func (p partial) covers(wide, narrow stateID, length int) bool {
	for b, to := range p.row(narrow) {
		other := p.row(wide)[b]
		if to != noEdge && to != other && (other == noEdge || length > 1 && !p.covers(other, to, length-1)) {
			return false
		}
	}
	return true
}

// merger is a DFA with some of its states merged. Merging two states merges
// their successors too, and a class has every edge that a member has.
type merger struct {
	partial
	parent []stateID
	todo   [][2]stateID
	log    []change
	dense  []stateID // by class, its number for the closure plus 1
	order  []stateID
}

type change struct {
	place *stateID
	old   stateID
}

func newMerger(p partial) *merger {
	m := &merger{
		partial: partial{p.symbols, slices.Clone(p.next)},
		parent:  make([]stateID, p.states()),
		dense:   make([]stateID, p.states()),
		order:   []stateID{0},
	}
	for q := range m.parent {
		m.parent[q] = stateID(q)
	}
	m.dense[0] = 1
	return m
}

func (m *merger) set(place *stateID, value stateID) {
	m.log = append(m.log, change{place, *place})
	*place = value
}

func (m *merger) undo() {
	for _, c := range slices.Backward(m.log) {
		*c.place = c.old
	}
	m.log, m.order = m.log[:0], m.order[:1]
}

// class returns the least state that q is merged with.
func (m *merger) class(q stateID) stateID {
	for m.parent[q] != q {
		if grandparent := m.parent[m.parent[q]]; grandparent != m.parent[q] {
			m.set(&m.parent[q], grandparent)
		}
		q = m.parent[q]
	}
	return q
}

func (m *merger) merge(p, q stateID) {
	for m.todo = append(m.todo[:0], [2]stateID{p, q}); len(m.todo) > 0; {
		pair := m.todo[len(m.todo)-1]
		m.todo = m.todo[:len(m.todo)-1]
		p, q = m.class(pair[0]), m.class(pair[1])
		if p == q {
			continue
		}
		p, q = min(p, q), max(p, q)
		m.set(&m.parent[q], p)
		for b, to := range m.row(q) {
			if kept := &m.row(p)[b]; *kept == noEdge {
				m.set(kept, to)
			} else if to != noEdge {
				m.todo = append(m.todo, [2]stateID{*kept, to})
			}
		}
	}
}

// push numbers the classes as the closure meets them, so that a closure that
// fails early does not pay for the size of the DFA.
func (m *merger) push(q stateID, symbol blockID) (stateID, work.Units) {
	to := m.row(m.order[q])[symbol]
	if to == noEdge {
		return noEdge, 0
	}
	to = m.class(to)
	if m.dense[to] == 0 {
		m.order = append(m.order, to)
		m.set(&m.dense[to], stateID(len(m.order)))
	}
	return m.dense[to] - 1, 0
}
