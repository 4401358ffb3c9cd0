package census

// The machines that a census begins from.

import (
	"iter"
	"slices"

	"github.com/farsearch/farsearch/internal/rename"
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

// RootsOf returns some machines as [Options.Roots] needs them: in normal form, each once, and without
// any that has all the rules of another, under some renaming. The other's tree stands for it. They stay in order.
func RootsOf(machines []tm.Machine) []tm.Machine {
	roots := make([]tm.Machine, 0, len(machines))
	isRoot := make(map[tm.Machine]bool, len(machines))
	for _, m := range machines {
		m = m.Normal()
		if !isRoot[m] {
			roots = append(roots, m)
			isRoot[m] = true
		}
	}
	late := lateByCore(roots)
	isCovered := func(m tm.Machine) bool {
		covered := false
		for ancestor := range lineage(m) {
			if ancestor == m && m.Undefined() == 0 {
				return false // a tree never fills the last rule
			}
			covers := func(other int) bool { return roots[other] != m && rename.Extends(m, roots[other], usedBy(ancestor)) }
			covered = covered || ancestor != m && isRoot[ancestor] || slices.ContainsFunc(late[ancestor], covers)
		}
		return covered
	}
	return slices.DeleteFunc(slices.Clone(roots), isCovered)
}

// lineage defines a machine's rules one by one, as its run comes to them, and gives each machine on the way.
// The last is its core. That is the machine itself, unless it has a late rule: one that the run is not seen to use.
func lineage(m tm.Machine) iter.Seq[tm.Machine] {
	const longest = 1 << 15 // the normal form names as many steps in the order of the run
	return func(yield func(tm.Machine) bool) {
		rules := make([]tm.Rule, m.States()*m.Symbols())
		ancestor, _ := tm.New(m.Shape(), rules) // they are m's own
		sim := tm.BorrowSim(ancestor)
		next := tm.BorrowSim(ancestor)
		defer sim.Release()
		defer next.Release()
		for yield(ancestor) && ancestor != m && sim.Run(longest) == tm.Halted {
			slot := sim.Slot()
			rule := m.Rule(slot.State, slot.Read)
			if rule.Move == tm.Halt {
				return
			}
			rules[int(slot.State)*m.Symbols()+int(slot.Read)] = rule
			ancestor, _ = tm.New(m.Shape(), rules)
			next.Branch(sim, rule)
			sim, next = next, sim
		}
	}
}

func coreOf(m tm.Machine) (core tm.Machine) {
	for ancestor := range lineage(m) {
		core = ancestor
	}
	return core
}

// lateByCore lists the numbers of the roots that have late rules.
func lateByCore(roots []tm.Machine) map[tm.Machine][]int {
	late := map[tm.Machine][]int{}
	for number, m := range roots {
		if core := coreOf(m); core != m {
			late[core] = append(late[core], number)
		}
	}
	return late
}

// rivalry is the roots whose trees may meet that of a root with late rules, though neither has all the rules of the other.
// A machine that has the rules of both is left to the one whose core goes on further, or else to the earlier.
type rivalry struct {
	core            tm.Machine
	further, beside []int
}

// rivalriesOf has an entry for each root with late rules, by its number.
func rivalriesOf(roots []tm.Machine) map[int]*rivalry {
	byRoot := map[int]*rivalry{}
	byCore := map[tm.Machine]*rivalry{}
	for core, numbers := range lateByCore(roots) {
		byCore[core] = &rivalry{core: core, beside: numbers}
		for _, number := range numbers {
			byRoot[number] = byCore[core]
		}
	}
	if len(byCore) == 0 {
		return nil
	}
	for number, m := range roots {
		for ancestor := range lineage(m) {
			if r := byCore[ancestor]; r != nil && r != byRoot[number] && ancestor != m {
				r.further = append(r.further, number)
			}
		}
	}
	return byRoot
}

// takes reports whether a machine below a root is left to one of that root's rivals.
func (r *rivalry) takes(m tm.Machine, root int, roots []tm.Machine) bool {
	earlier, _ := slices.BinarySearch(r.beside, root)
	covers := func(rival int) bool {
		return roots[rival].Undefined() > 0 && rename.Extends(m, roots[rival], usedBy(r.core))
	}
	return slices.ContainsFunc(r.further, covers) || slices.ContainsFunc(r.beside[:earlier], covers)
}
