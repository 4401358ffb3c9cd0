package backward

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate gives the depth of the backward tree: the most steps that can
// come before a halting one.
type Certificate struct {
	Depth int `json:"depth"`
}

// tree is the walk over all that can come before a halt.
type tree struct {
	m              tm.Machine
	claimed        int
	tape           map[int]tm.Symbol // the cells that the later steps of this branch have fixed
	deepest, nodes int
}

// Check returns nil if the certificate proves that m never halts. It builds
// the tree again in the plainest way, and holds only one branch at a time.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	if c.Depth > MaxDepth {
		return work.NotChecked("depth is %d, which is not in 0 to %d", c.Depth, MaxDepth)
	}
	t := tree{m: m, claimed: c.Depth}
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt {
			t.tape = map[int]tm.Symbol{0: slot.Read}
			if err := t.walk(ctx, slot.State, 0, 0); err != nil {
				return err
			}
		}
	}
	if t.deepest != c.Depth {
		return fmt.Errorf("the backward tree has depth %d, not %d", t.deepest, c.Depth)
	}
	return tm.NewSim(m).Advance(ctx, tm.Steps(c.Depth+1))
}

func (t *tree) walk(ctx context.Context, state tm.State, head, depth int) error {
	if t.deepest = max(t.deepest, depth); depth > t.claimed {
		return fmt.Errorf("a halt can be traced back more than %d steps", t.claimed)
	}
	if t.nodes++; t.nodes > MaxNodes {
		return work.NotChecked("the backward tree is past the limit of %d nodes", MaxNodes)
	}
	for slot, rule := range t.m.Rules {
		if rule.Move == tm.Halt || rule.Next != state {
			continue
		}
		from := head - int(rule.Move)
		symbol, known := t.tape[from]
		if known && symbol != rule.Write {
			continue
		}
		t.tape[from] = slot.Read
		if err := t.walk(ctx, slot.State, from, depth+1); err != nil {
			return err
		}
		if t.tape[from] = symbol; !known {
			delete(t.tape, from)
		}
	}
	return ctx.Err()
}
