package summary

// A block DFA reads the tape on a fixed grid, and a FAR proof may not depend on
// where the tape begins. Two steps bridge that. First each block edge is spelled
// out a cell at a time, which gives a DFA that still counts cells from a grid
// line. Then the subset construction runs that DFA from every phase of the grid
// at once, and drops a phase when it meets a word that the machine never writes.

import (
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far/internal/table"
	"github.com/farsearch/farsearch/work"
)

const noEdge = ^stateID(0)

// partial is a one-cell DFA that has only the edges that the machine needs.
type partial struct {
	symbols int
	next    []stateID // noEdge where there is none
}

func (p partial) states() int { return len(p.next) / p.symbols }

func (p partial) row(q stateID) []stateID { return p.next[int(q)*p.symbols:][:p.symbols] }

func (p partial) push(q stateID, symbol blockID) (stateID, work.Units) { return p.row(q)[symbol], 0 }

// step is push from a state that may itself be noEdge.
func (p partial) step(q stateID, symbol blockID) stateID {
	if q == noEdge {
		return noEdge
	}
	return p.row(q)[symbol]
}

func (p partial) bytes() int { return 4 * len(p.next) }

// partial returns the edges that a one-cell closure used, and the states on them.
func (c *closure) partial(symbols int) partial {
	p := partial{symbols, slices.Repeat([]stateID{noEdge}, len(c.states)*symbols)}
	for _, e := range c.edges {
		p.row(e.from)[e.block] = e.to
	}
	return p.renumbered()
}

// renumbered returns the reachable part of the DFA, in breadth-first order.
func (p partial) renumbered() partial {
	name := slices.Repeat([]stateID{noEdge}, p.states())
	order := []stateID{0}
	name[0] = 0
	out := partial{symbols: p.symbols}
	for i := 0; i < len(order); i++ {
		for _, to := range p.row(order[i]) {
			if to != noEdge {
				if name[to] == noEdge {
					name[to], order = stateID(len(order)), append(order, to)
				}
				to = name[to]
			}
			out.next = append(out.next, to)
		}
	}
	return out
}

// total returns the DFA in canonical form, with one dead state for the missing edges.
func (p partial) total() dfaenum.DFA {
	dead := stateID(p.states())
	dfa := dfaenum.DFA{Symbols: p.symbols, Next: slices.Repeat([]dfaenum.State{dfaenum.State(dead)}, len(p.next)+p.symbols)}
	for e, to := range p.next {
		dfa.Next[e] = dfaenum.State(min(to, dead))
	}
	return dfa.Canonical()
}

// speller is the one-cell DFA whose state is a state of a block DFA, and the
// cells of the unfinished block after it.
type speller struct {
	machine *blockMachine
	targets table.Map // of the block DFA
	states  []spelled
	between []stateID // by block state, its own number plus 1
}

type spelled struct {
	cells  uint64
	behind stateID
	length uint32
}

// newSpeller takes the edges of a closed block closure.
func newSpeller(c *closure) *speller {
	s := &speller{machine: c.machine, states: []spelled{{}}, between: make([]stateID, len(c.states))}
	s.between[0] = 1
	for _, e := range c.edges {
		s.targets.Put(e.from, e.block, e.to)
	}
	return s
}

func (s *speller) bytes() int { return s.targets.Bytes() + 16*len(s.states) + 4*len(s.between) }

func (s *speller) push(q stateID, symbol blockID) (stateID, work.Units) {
	next, fresh := s.states[q], stateID(len(s.states))
	next.cells |= uint64(symbol) << (uint(next.length) * s.machine.cellBits)
	next.length++
	if int(next.length) == s.machine.size {
		to, ok := s.targets.Get(next.behind, s.machine.intern(next.cells))
		if !ok {
			return noEdge, 1
		}
		if s.between[to] != 0 {
			return s.between[to] - 1, 1
		}
		next, s.between[to] = spelled{behind: to}, fresh+1
	}
	s.states = append(s.states, next)
	return fresh, 1
}

// subsets is the subset construction. It takes off what a FAR proof may not know:
// the phase of the grid, or the tags on the cells.
type subsets struct {
	names
	symbols int
	// The edges from state q on symbol b lead to targets[starts[i]:starts[i+1]], where i = q·symbols + b.
	starts  []uint32
	targets []stateID
	set     []stateID
}

// newSubsets takes the edges of a closed one-cell closure. It starts from all the states that blanks lead to.
func newSubsets(c *closure, symbols int) *subsets {
	s := &subsets{symbols: symbols, starts: make([]uint32, len(c.states)*symbols+2), targets: make([]stateID, len(c.edges))}
	place := func(e edge) int { return int(e.from)*symbols + int(c.machine.symbol(e.block)) }
	for _, e := range c.edges {
		s.starts[place(e)+2]++
	}
	for i := 2; i < len(s.starts); i++ {
		s.starts[i] += s.starts[i-1]
	}
	for _, e := range c.edges {
		s.targets[s.starts[place(e)+1]] = e.to
		s.starts[place(e)+1]++
	}
	blank, seen := []stateID{0}, map[stateID]bool{0: true}
	for i := 0; i < len(blank); i++ {
		for _, to := range s.from(blank[i], 0) {
			if !seen[to] {
				blank, seen[to] = append(blank, to), true
			}
		}
	}
	slices.Sort(blank)
	s.reset()
	s.name(blank)
	return s
}

func (s *subsets) from(q stateID, symbol blockID) []stateID {
	i := int(q)*s.symbols + int(symbol)
	return s.targets[s.starts[i]:s.starts[i+1]]
}

func (s *subsets) bytes() int { return s.names.bytes() + 4*len(s.starts) + 4*len(s.targets) }

func (s *subsets) push(from stateID, symbol blockID) (stateID, work.Units) {
	s.set = s.set[:0]
	for _, q := range s.list(from) {
		s.set = append(s.set, s.from(q, symbol)...)
	}
	if len(s.set) == 0 {
		return noEdge, 1
	}
	slices.Sort(s.set)
	return s.name(slices.Compact(s.set)), 3 + work.Units(len(s.set)/8)
}
