// Package segment is Iijil's halting segment decider.
//
// It watches a fixed segment of the tape, and lets the head do whatever the
// table allows while it is outside. A machine that halts does so in every
// position relative to some segment. So it never halts if, for each halting
// rule, there is a position in which that rule is never reached.
package segment

import (
	"context"
	"fmt"
	"math/bits"

	checker "github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate gives a segment size and, for each halting rule in table order,
// a position in which it is never reached: -1 is outside to the left, 0 to
// Size-1 are inside, and Size is outside to the right.
type Certificate checker.Certificate

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return checker.Certificate(c).Check(ctx, m)
}

// The graph can grow exponentially, so it is bounded in nodes as well as in size.
const (
	MaxSize  = checker.MaxSize
	MaxNodes = checker.MaxNodes
)

// node packs a segment configuration into one word: the cells, then the
// position counted from the outside left, then the state.
type node uint64

const (
	stateBits    = 5
	positionBits = 6
	cellsShift   = stateBits + positionBits
	pollEvery    = 1 << 10
)

type search struct {
	m              tm.Machine
	size, cellBits int
	seen           map[node]struct{}
	todo           []node
	covered        map[tm.Slot]uint64 // by halting rule: the positions reached
}

// Search returns a certificate if a segment of the given size proves m, and nil
// if not. It is cut short past [MaxNodes], or if the segment takes more than 53
// bits. The meter, which may be nil, counts nodes.
func Search(ctx context.Context, m tm.Machine, size int, meter *work.Meter) (*Certificate, error) {
	if size < 1 || size > MaxSize {
		return nil, fmt.Errorf("segment: size %d is not in 1 to %d", size, MaxSize)
	}
	s := search{m: m, size: size, cellBits: bits.Len(uint(m.Symbols() - 1)), seen: map[node]struct{}{}, covered: map[tm.Slot]uint64{}}
	if size*s.cellBits+cellsShift > 64 {
		return nil, work.ErrBudget
	}
	for position := range size + 2 {
		s.add(0, position, 0)
	}
	for done := 0; done < len(s.todo); done++ {
		if !s.expand(s.todo[done]) {
			return nil, nil
		}
		meter.Add(1)
		if len(s.todo) > MaxNodes {
			return nil, work.ErrBudget
		}
		if done%pollEvery == 0 {
			if err := meter.Spend(ctx, 0); err != nil {
				return nil, err
			}
		}
	}
	c := &Certificate{Size: size, Uncovered: []int{}}
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt {
			c.Uncovered = append(c.Uncovered, bits.TrailingZeros64(^s.covered[slot])-1)
		}
	}
	return c, nil
}

func (s *search) add(cells uint64, position int, state tm.State) {
	n := node(cells<<cellsShift | uint64(position)<<stateBits | uint64(state))
	if _, seen := s.seen[n]; !seen {
		s.seen[n] = struct{}{}
		s.todo = append(s.todo, n)
	}
}

// expand adds the children of a node. It returns false once a halting rule is
// reached in every position.
func (s *search) expand(n node) bool {
	cells := uint64(n >> cellsShift)
	position := int(n >> stateBits % (1 << positionBits))
	state := tm.State(n % (1 << stateBits))
	inside := 1 <= position && position <= s.size
	shift := max(position-1, 0) * s.cellBits
	for read := range tm.Symbol(s.m.Symbols()) {
		if inside && uint64(read) != cells>>shift%(1<<s.cellBits) {
			continue
		}
		rule := s.m.Rule(state, read)
		next := position + int(rule.Move)
		switch {
		case rule.Move == tm.Halt:
			slot := tm.Slot{State: state, Read: read}
			s.covered[slot] |= 1 << position
			if s.covered[slot] == 1<<(s.size+2)-1 {
				return false
			}
		case inside:
			s.add(cells^uint64(read^rule.Write)<<shift, next, rule.Next)
		default:
			s.add(cells, position, rule.Next)
			if 1 <= next && next <= s.size {
				s.add(cells, next, rule.Next)
			}
		}
	}
	return true
}
