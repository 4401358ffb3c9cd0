package backward

import (
	"context"
	"fmt"
	"maps"

	"github.com/farsearch/farsearch/tm"
)

// Certificate gives the depth of the backward tree: the most steps that can
// come before a halting one.
type Certificate struct {
	Depth int `json:"depth"`
}

// configuration is all that is known some steps before a halt.
type configuration struct {
	state       tm.State
	head, depth int
	tape        map[int]tm.Symbol
}

// Check returns nil if the certificate proves that m never halts. It builds
// the tree again in the plainest way, with a tape for each branch.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	if c.Depth < 0 || c.Depth > MaxDepth {
		return fmt.Errorf("depth is %d, which is not in 0 to %d", c.Depth, MaxDepth)
	}
	var stack []configuration
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt {
			stack = append(stack, configuration{state: slot.State, tape: map[int]tm.Symbol{0: slot.Read}})
		}
	}
	deepest := 0
	for nodes := 1; len(stack) > 0; nodes++ {
		top := stack[len(stack)-1]
		if deepest = max(deepest, top.depth); deepest > c.Depth {
			return fmt.Errorf("a halt can be traced back more than %d steps", c.Depth)
		}
		if nodes > MaxNodes {
			return fmt.Errorf("the backward tree is past the limit of %d nodes", MaxNodes)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		stack = append(stack[:len(stack)-1], top.predecessors(m)...)
	}
	if deepest != c.Depth {
		return fmt.Errorf("the backward tree has depth %d, not %d", deepest, c.Depth)
	}
	return tm.NewSim(m).Advance(ctx, tm.Steps(c.Depth+1))
}

func (c configuration) predecessors(m tm.Machine) []configuration {
	var found []configuration
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt || rule.Next != c.state {
			continue
		}
		head := c.head - int(rule.Move)
		if symbol, known := c.tape[head]; known && symbol != rule.Write {
			continue
		}
		tape := maps.Clone(c.tape)
		tape[head] = slot.Read
		found = append(found, configuration{slot.State, head, c.depth + 1, tape})
	}
	return found
}
