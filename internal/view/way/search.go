// Package way shows why a DFA is no FAR proof.
//
// A proof knows the tape behind the head only by its DFA state. When the head turns back onto that side,
// it must allow for every edge that leads to the state. A DFA fails if some choice of edges leads to a halt.
package way

import (
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
)

// maxFacts bounds the search.
const maxFacts = 1 << 21

// spot is the head on a cell, and the state of the DFA behind it.
type spot struct {
	behind dfaenum.State
	tm.Slot
}

// crossing is the head between two cells, and the state of the DFA for all that is left of that.
type crossing struct {
	behind dfaenum.State
	state  tm.State
}

// trip is the run from when the head crosses to the left until it comes back. The whole run is a trip that never ends.
type trip struct {
	// callers begin it with a move to the left, and exits end it with one to the right.
	callers, exits []*fact
	seen           map[spot]bool
}

// fact says that a trip can come to a spot. It begins the trip, unless it follows another fact and perhaps a whole inner trip.
type fact struct {
	spot
	trip        *trip
	after, exit *fact
}

type search struct {
	m     tm.Machine
	dfa   dfaenum.DFA
	into  [][]int // the edges, by the state that they lead to
	whole *trip
	trips map[crossing]*trip
	facts []*fact
	work  int
}

// findHalt returns a fact about a halting rule, or nil if there is none within the limit. It goes breadth first, so the way is short.
func findHalt(m tm.Machine, dfa dfaenum.DFA) *fact {
	s := search{m: m, dfa: dfa, into: make([][]int, dfa.States()), whole: newTrip(), trips: map[crossing]*trip{}}
	for edge, to := range dfa.Next {
		s.into[to] = append(s.into[to], edge)
	}
	s.add(fact{trip: s.whole})
	for i := 0; i < len(s.facts) && s.work < 16*maxFacts; i++ {
		f := s.facts[i]
		switch rule := m.Rule(f.State, f.Read); rule.Move {
		case tm.Left:
			s.goLeft(f, crossing{f.behind, rule.Next})
		case tm.Right:
			s.goRight(f)
		default:
			return f
		}
	}
	return nil
}

func newTrip() *trip { return &trip{seen: map[spot]bool{}} }

func (s *search) add(f fact) {
	s.work++
	if !f.trip.seen[f.spot] && len(s.facts) < maxFacts {
		f.trip.seen[f.spot] = true
		s.facts = append(s.facts, &f)
	}
}

func (s *search) goLeft(f *fact, over crossing) {
	inner := s.trips[over]
	if inner == nil {
		inner = newTrip()
		s.trips[over] = inner
		for _, edge := range s.into[over.behind] {
			from, read := dfaenum.State(edge/s.dfa.Symbols), tm.Symbol(edge%s.dfa.Symbols)
			s.add(fact{spot: spot{from, tm.Slot{State: over.state, Read: read}}, trip: inner})
		}
	}
	inner.callers = append(inner.callers, f)
	for _, exit := range inner.exits {
		s.comeBack(f, exit)
	}
}

func (s *search) goRight(f *fact) {
	if f.trip == s.whole {
		s.add(fact{spot: s.onto(f, 0), trip: s.whole, after: f})
		return
	}
	f.trip.exits = append(f.trip.exits, f)
	for _, caller := range f.trip.callers {
		s.comeBack(caller, f)
	}
}

// comeBack puts the head on the cell that the caller wrote.
func (s *search) comeBack(caller, exit *fact) {
	written := s.m.Rule(caller.State, caller.Read).Write
	s.add(fact{spot: s.onto(exit, written), trip: caller.trip, after: caller, exit: exit})
}

// onto returns the spot after a move to the right.
func (s *search) onto(f *fact, read tm.Symbol) spot {
	rule := s.m.Rule(f.State, f.Read)
	return spot{s.dfa.Step(f.behind, rule.Write), tm.Slot{State: rule.Next, Read: read}}
}

// spotsTo returns the spots from the blank tape to a fact, or the first so many of them.
func spotsTo(last *fact, most int) (spots []spot) {
	// Each of these stands for the way to it from the start of its trip, or else for its own spot alone.
	type item struct {
		*fact
		alone bool
	}
	todo := []item{{fact: last}}
	for f := last; len(f.trip.callers) > 0; {
		f = f.trip.callers[0]
		todo = append(todo, item{fact: f})
	}
	for len(todo) > 0 && len(spots) < most {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if next.alone || next.after == nil {
			spots = append(spots, next.spot)
			continue
		}
		todo = append(todo, item{next.fact, true})
		if next.exit != nil {
			todo = append(todo, item{fact: next.exit})
		}
		todo = append(todo, item{fact: next.after})
	}
	return spots
}
