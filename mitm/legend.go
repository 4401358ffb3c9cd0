package mitm

import (
	"fmt"

	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/tm"
)

// legend says what the formula is, and then what each variable means.
func (e *encoding) legend() []string {
	meanings := make([]string, e.Vars())
	name := func(l sat.Lit, meaning string) {
		if l != sat.True && l != sat.False {
			meanings[l-1] = fmt.Sprintf("%d %s", l, meaning)
		}
	}
	for kind, t := range map[string]table{"left": e.left, "right": e.right, "left-named": e.leftNamed, "right-named": e.rightNamed} {
		for edge, targets := range t {
			for to, l := range targets {
				name(l, fmt.Sprintf("%s %d %d %d", kind, edge/e.m.Symbols(), edge%e.m.Symbols(), to))
			}
		}
	}
	nameGrid := func(g grid, kind string) {
		for i, l := range g.lits {
			name(l, fmt.Sprintf("%s %d %d", kind, i/e.states, i%e.states))
		}
	}
	for slot, g := range e.reached {
		nameGrid(g, "reached "+slot.String())
	}
	for c, g := range e.between {
		nameGrid(g, fmt.Sprintf("crossing %v %s", c.next, map[tm.Move]string{tm.Left: "L", tm.Right: "R"}[c.move]))
	}
	return append([]string{
		fmt.Sprintf("Meet-in-the-middle FAR for %v, with two DFAs of %d states.", e.m, e.states),
		"Each DFA reads its half of the tape towards the head. In a model, the left one is a FAR proof in direction R.",
		"The variables are named as follows. One whose value is fixed is left out: state 0 goes to 0 on a blank.",
		"  left Q B T: the left DFA goes from state Q on symbol B to state T. Likewise right.",
		"  left-named Q B T: some edge up to that of Q and B goes to T. Likewise right-named.",
		"  reached RULE L R: that rule may apply, with the DFAs in states L and R.",
		"  crossing STATE MOVE L R: the head may be between two cells, on such a move.",
	}, meanings...)
}
