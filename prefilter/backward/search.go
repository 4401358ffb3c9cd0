// Package backward decides machines by backward reasoning, after Heiner Marxen
// and Jürgen Buntrock.
//
// It steps backwards from each halting rule, keeping the cells that the later
// steps have fixed. If every branch contradicts itself within D steps, then no
// run halts after more than D+1 steps. That proves nothing until the machine
// has also been run that far forwards.
package backward

import (
	"context"
	"fmt"
	"slices"
	"sync"

	checker "github.com/farsearch/farsearch/internal/check/backward"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate gives the depth of the backward tree: the most steps that can
// come before a halting one.
type Certificate checker.Certificate

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return checker.Certificate(c).Check(ctx, m)
}

// The tree can grow exponentially, so it is bounded in nodes as well as in depth.
const (
	MaxDepth = checker.MaxDepth
	MaxNodes = checker.MaxNodes
)

const unset = ^tm.Symbol(0)

// arrival is a rule, and where it stands in the table.
type arrival struct {
	from tm.Slot
	rule tm.Rule
}

type search struct {
	arrivals       [tm.MaxStates][]arrival // by the state that they lead to
	tape           []tm.Symbol             // of the current branch; restored on the way back
	limit, deepest int
	nodes          int
}

// spareSearches saves most of the time of a small search.
var spareSearches = sync.Pool{New: func() any { return new(search) }}

// Search returns a certificate if every branch ends within the given depth and
// the machine outlasts it, and nil if not. Past [MaxNodes] it is cut short. The
// meter, which may be nil, counts nodes.
func Search(ctx context.Context, m tm.Machine, depth int, meter *work.Meter) (*Certificate, error) {
	if depth < 0 || depth > MaxDepth {
		return nil, fmt.Errorf("backward: depth %d is not in 0 to %d", depth, MaxDepth)
	}
	s := spareSearches.Get().(*search)
	defer spareSearches.Put(s)
	s.load(m, depth)
	ends := true
	for slot, rule := range m.Rules {
		if ends && rule.Move == tm.Halt {
			s.tape[depth+1] = slot.Read
			ends = s.ends(slot.State, depth+1, 0)
		}
	}
	if err := meter.Spend(ctx, work.Units(s.nodes)); err != nil {
		return nil, err
	}
	if s.nodes > MaxNodes {
		return nil, work.ErrBudget
	}
	if !ends {
		return nil, nil
	}
	sim := tm.BorrowSim(m)
	defer sim.Release()
	if sim.Run(tm.Steps(s.deepest+1)) == tm.Halted {
		return nil, nil
	}
	return &Certificate{Depth: s.deepest}, nil
}

func (s *search) load(m tm.Machine, depth int) {
	s.tape = slices.Grow(s.tape[:0], 2*depth+3)[:2*depth+3]
	s.limit = depth
	s.deepest = 0
	s.nodes = 0
	for i := range s.tape {
		s.tape[i] = unset
	}
	for f := range m.States() {
		s.arrivals[f] = s.arrivals[f][:0]
	}
	for slot, rule := range m.Rules {
		if rule.Move != tm.Halt {
			s.arrivals[rule.Next] = append(s.arrivals[rule.Next], arrival{slot, rule})
		}
	}
}

// ends reports whether every branch below a node ends within the limits.
func (s *search) ends(state tm.State, head, depth int) bool {
	s.nodes++
	if depth > s.limit || s.nodes > MaxNodes {
		return false
	}
	s.deepest = max(s.deepest, depth)
	for _, a := range s.arrivals[state] {
		at := head - int(a.rule.Move)
		was := s.tape[at]
		if was != unset && was != a.rule.Write {
			continue
		}
		s.tape[at] = a.from.Read
		if !s.ends(a.from.State, at, depth+1) {
			return false
		}
		s.tape[at] = was
	}
	return true
}
