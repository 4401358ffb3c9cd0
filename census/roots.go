package census

// The machines that a census begins from.

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
)

func definedRules(m tm.Machine) int { return m.States()*m.Symbols() - m.Undefined() }

// usedBy returns the least shape that has every state and symbol of a machine's rules.
func usedBy(m tm.Machine) tm.Shape {
	used := unnamed
	for slot, rule := range m.Rules {
		if rule.Move != tm.Halt {
			used = used.Naming(rule).Naming(tm.Rule{Write: slot.Read, Next: slot.State})
		}
	}
	return used
}

// RootsOf returns some machines as [Options.Roots] needs them: in normal form, each once,
// and without any that lies in the tree below another. They stay in order.
func RootsOf(machines []tm.Machine) []tm.Machine {
	roots := make([]tm.Machine, 0, len(machines))
	isRoot := make(map[tm.Machine]bool, len(machines))
	hasDepth := map[int]bool{}
	for _, m := range machines {
		m = m.Normal()
		if !isRoot[m] {
			roots = append(roots, m)
			isRoot[m] = true
			hasDepth[definedRules(m)] = true
		}
	}
	if len(hasDepth) == 1 {
		return roots
	}
	return slices.DeleteFunc(roots, func(m tm.Machine) bool {
		return m.Undefined() > 0 && hasAncestor(m, isRoot) // a tree never fills the last rule
	})
}

// hasAncestor defines a machine's rules one by one, as its run comes to them. A machine
// that needs a rule which its run does not reach in time is taken to have no more ancestors.
func hasAncestor(m tm.Machine, among map[tm.Machine]bool) bool {
	const longest = 1 << 16
	rules := make([]tm.Rule, m.States()*m.Symbols())
	ancestor, _ := tm.New(m.Shape(), rules) // they are m's own
	sim := tm.BorrowSim(ancestor)
	next := tm.BorrowSim(ancestor)
	defer sim.Release()
	defer next.Release()
	found := false
	for ancestor != m {
		found = found || among[ancestor]
		if sim.Run(longest) != tm.Halted {
			return false
		}
		slot := sim.Slot()
		rule := m.Rule(slot.State, slot.Read)
		if rule.Move == tm.Halt {
			return false
		}
		rules[int(slot.State)*m.Symbols()+int(slot.Read)] = rule
		ancestor, _ = tm.New(m.Shape(), rules)
		next.Branch(sim, rule)
		sim, next = next, sim
	}
	return found
}
