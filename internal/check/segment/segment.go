// Package segment checks a halting segment. A machine that halts does so in every position
// relative to some segment of the tape, so it never halts if each halting rule misses one.
package segment

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The graph can grow exponentially, so it is bounded in nodes as well as in size.
const (
	MaxSize  = 48
	MaxNodes = 1 << 20
)

// Certificate gives a segment size and, for each halting rule in table order,
// a position in which it is never reached: -1 is outside to the left, 0 to
// Size-1 are inside, and Size is outside to the right.
type Certificate struct {
	Size      int   `json:"size"`
	Uncovered []int `json:"uncovered"`
}

// Node is a configuration, as far as the segment shows it.
type Node struct {
	State    tm.State
	Position int
	Cells    [MaxSize]tm.Symbol
}

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	_, err := c.Graph(ctx, m)
	return err
}

// Graph builds the paper's graph, and returns its nodes if none of the named halting ones is among them.
func (c Certificate) Graph(ctx context.Context, m tm.Machine) (map[Node]bool, error) {
	uncovered, err := c.byRule(m)
	if err != nil {
		return nil, err
	}
	// A node is marked when it is pushed, so the stack is never longer than the graph.
	var stack []Node
	seen := map[Node]bool{}
	push := func(nodes ...Node) {
		for _, node := range nodes {
			if !seen[node] {
				seen[node], stack = true, append(stack, node)
			}
		}
	}
	for position := -1; position <= c.Size; position++ {
		push(Node{Position: position})
	}
	const nodeBytes = 256
	allowed := work.NewAllowance(ctx, MaxNodes)
	for len(stack) > 0 {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if len(seen) > MaxNodes {
			return nil, work.NotChecked("the graph is past the limit of %d nodes", MaxNodes)
		}
		if !allowed.Spend(1) || !allowed.Hold(nodeBytes*work.Bytes(len(seen)), nodeBytes*MaxNodes) {
			return nil, allowed.Err()
		}
		for read := range tm.Symbol(m.Symbols()) {
			if c.inside(top.Position) && top.Cells[top.Position] != read {
				continue
			}
			slot := tm.Slot{State: top.State, Read: read}
			rule := m.Rule(top.State, read)
			if rule.Move != tm.Halt {
				push(c.children(top, rule)...)
			} else if uncovered[slot] == top.Position {
				return nil, fmt.Errorf("halting rule %v is reached in position %d", slot, top.Position)
			}
		}
	}
	return seen, nil
}

func (c Certificate) inside(position int) bool { return 0 <= position && position < c.Size }

func (c Certificate) children(from Node, rule tm.Rule) []Node {
	stays := from
	stays.State = rule.Next
	moves := stays
	moves.Position += int(rule.Move)
	switch {
	case c.inside(from.Position):
		moves.Cells[from.Position] = rule.Write
		return []Node{moves}
	case c.inside(moves.Position):
		return []Node{stays, moves}
	}
	return []Node{stays}
}

func (c Certificate) byRule(m tm.Machine) (map[tm.Slot]int, error) {
	if c.Size > MaxSize {
		return nil, work.NotChecked("size is %d, which is not in 1 to %d", c.Size, MaxSize)
	}
	if c.Size < 1 {
		return nil, fmt.Errorf("size is %d, which is not in 1 to %d", c.Size, MaxSize)
	}
	var halting []tm.Slot
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt {
			halting = append(halting, slot)
		}
	}
	if len(halting) != len(c.Uncovered) {
		return nil, fmt.Errorf("%d uncovered positions for %d halting rules", len(c.Uncovered), len(halting))
	}
	uncovered := map[tm.Slot]int{}
	for i, position := range c.Uncovered {
		if position < -1 || position > c.Size {
			return nil, fmt.Errorf("position %d is not in -1 to %d", position, c.Size)
		}
		uncovered[halting[i]] = position
	}
	return uncovered, nil
}
