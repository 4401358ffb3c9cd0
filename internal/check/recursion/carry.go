package recursion

// Adding one to a counter turns some highest digits into zeros, and raises the next digit.
// If there is no next one, an endless counter gains a zero. The equation of the rule says that any other has a next digit.

import (
	"fmt"
	"slices"
)

// proveCarry shows a rule whose head faces a counter, and which leaves it with one more. All else on its tapes is plain cells.
func (c *checker) proveCarry(rule statement, p Proof) error {
	side := rule.from.facing
	counter, beyond, front, ok := c.takeApart(rule)
	if !ok || p.Moves != "" {
		return ErrNoCarry
	}
	last := len(counter.digits) - 1
	run := func(digit int, count affine) item {
		return item{stretch: &stretch{word: counter.digits[digit], count: count}}
	}
	var before, after []half
	for digit := range last {
		before = append(before, half{items: []item{run(digit, number(1))}})
		after = append(after, half{items: []item{run(digit+1, number(1))}})
	}
	if counter.endless {
		before = append(before, beyond)
		after = append(after, half{append(slices.Clip(beyond.items), run(0, number(1))), beyond.blank})
	}
	if len(p.Cases) != len(before) {
		return ErrCases
	}
	carries := variable(0)
	for i, proof := range p.Cases {
		// Its size is 0, so it cannot use this rule.
		g := claim{statement: statement{given: nothingGiven, from: rule.from, to: rule.to}}
		g.from.halves[side] = half{slices.Concat(before[i].items, []item{run(last, carries)}), before[i].blank}
		g.to.halves[side] = half{slices.Concat(after[i].items, []item{run(0, carries)}, front), after[i].blank}
		if err := c.prove(g, unchanged(), proof); err != nil {
			return fmt.Errorf("case %d of the carry: %w", i, err)
		}
	}
	return nil
}

// takeApart returns the counter, what lies beyond it, and the cells that end up between it and the head.
// An endless counter must go from a to a+1. Any other has a digits, and goes from b to b+1, given that base^a = b+c+2.
func (c *checker) takeApart(rule statement) (counter stretch, beyond half, front []item, ok bool) {
	side := rule.from.facing
	from, to := rule.from.halves[side], rule.to.halves[side]
	at := len(from.items) - 1
	if !from.top().isCounter() || len(to.items) <= at || !to.items[at].isCounter() {
		return stretch{}, half{}, nil, false
	}
	counter = stretch{digits: from.top().digits, endless: true, value: variable(0)}
	given := nothingGiven
	if !from.top().endless {
		counter = stretch{digits: counter.digits, count: variable(0), value: variable(1)}
		given = equation{int64(len(counter.digits)), counter.count, c.add(c.plus(counter.value, 1, variable(2)), 2)}
	}
	raised := counter
	raised.value = c.add(counter.value, 1)
	addsOne := rule.given == given && c.sameCounter(from.top().stretch, &counter) && c.sameCounter(to.items[at].stretch, &raised)

	beyond, front = half{from.items[:at], from.blank}, to.items[at+1:]
	sameBeyond := from.blank == to.blank && slices.Equal(beyond.items, to.items[:at])
	others := slices.Concat(beyond.items, front, rule.from.halves[1-side].items, rule.to.halves[1-side].items)
	plain := !slices.ContainsFunc(others, func(it item) bool { return it.stretch != nil })
	return counter, beyond, front, addsOne && sameBeyond && plain
}
