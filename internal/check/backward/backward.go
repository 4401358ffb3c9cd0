// Package backward checks backward reasoning. If no halting rule can be traced back more
// than D steps, and the machine runs for D+1, then it never halts.
package backward

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The tree can grow exponentially, so it is bounded in nodes as well as in depth.
const (
	MaxDepth = 2_000
	MaxNodes = 200_000
)

// Certificate gives the depth of the backward tree: the most steps that can
// come before a halting one.
type Certificate struct {
	Depth int `json:"depth"`
}

// tree is the walk over all that can come before a halt.
type tree struct {
	rules          []arrival
	claimed        int
	tape           []cell
	deepest, nodes int
}

// arrival is a rule, and where it stands in the table.
type arrival struct {
	from tm.Slot
	rule tm.Rule
}

// cell is one that the later steps of this branch may have fixed.
type cell struct {
	symbol tm.Symbol
	known  bool
}

// Check returns nil if the certificate proves that m never halts. It builds
// the tree again in the plainest way, and holds only one branch at a time.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	if c.Depth > MaxDepth {
		return work.NotChecked("depth is %d, which is not in 0 to %d", c.Depth, MaxDepth)
	}
	middle := max(c.Depth, 0) + 1
	t := tree{rules: make([]arrival, 0, 16), claimed: c.Depth, tape: make([]cell, 2*middle+1)}
	for slot, rule := range m.Rules {
		t.rules = append(t.rules, arrival{slot, rule})
	}
	for _, a := range t.rules {
		if a.rule.Move == tm.Halt {
			t.tape[middle] = cell{a.from.Read, true}
			if err := t.walk(ctx, a.from.State, middle, 0); err != nil {
				return err
			}
		}
	}
	if t.deepest != c.Depth {
		return fmt.Errorf("the backward tree has depth %d, not %d", t.deepest, c.Depth)
	}
	sim := tm.BorrowSim(m)
	defer sim.Release()
	return sim.Advance(ctx, tm.Steps(c.Depth+1))
}

func (t *tree) walk(ctx context.Context, state tm.State, head, depth int) error {
	t.deepest = max(t.deepest, depth)
	if depth > t.claimed {
		return fmt.Errorf("a halt can be traced back more than %d steps", t.claimed)
	}
	t.nodes++
	if t.nodes > MaxNodes {
		return work.NotChecked("the backward tree is past the limit of %d nodes", MaxNodes)
	}
	for _, a := range t.rules {
		if a.rule.Next != state || a.rule.Move == tm.Halt {
			continue
		}
		from := head - int(a.rule.Move)
		was := t.tape[from]
		if was.known && was.symbol != a.rule.Write {
			continue
		}
		t.tape[from] = cell{a.from.Read, true}
		if err := t.walk(ctx, a.from.State, from, depth+1); err != nil {
			return err
		}
		t.tape[from] = was
	}
	return ctx.Err()
}
