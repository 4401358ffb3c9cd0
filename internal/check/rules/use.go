package rules

// Using a rule once. Such a rule has no variables and no dot, and its outer runs may be part of longer ones.

import (
	"fmt"
	"slices"
	"strconv"
)

func (k *checker) use(text string) error {
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil || int(number) >= len(k.theorems) {
		return fmt.Errorf("%w: it names no earlier rule", ErrMalformed)
	}
	t := &k.theorems[number]
	plain := t.from.variables() == 0 && !t.from.halves[left].blank && !t.from.halves[right].blank
	if !plain || t.from.state != k.state || t.from.facing != k.facing {
		return ErrNoMatch
	}
	for side := range k.halves {
		h := &k.halves[side]
		for _, r := range slices.Backward(t.from.halves[side].runs) {
			if !k.take(h, r) {
				return ErrNoMatch
			}
		}
		for _, r := range t.to.halves[side].runs {
			k.Spend(4)
			k.push(h, r.block, r.count)
		}
	}
	k.state, k.facing = t.to.state, t.to.facing
	k.plain = k.sum(k.plain, k.valueAt(t.steps, nil))
	k.moves = k.moves || t.moves
	return nil
}

// take removes a run from the one nearest the head, or from the blank end.
func (k *checker) take(h *half, r run) bool {
	last := len(h.runs) - 1
	if last < 0 {
		return k.Spend(len(r.block)) && h.blank && isBlank(r.block)
	}
	top := h.runs[last]
	spare := k.plus(top.count, minusOne, r.count)
	h.runs = h.runs[:last]
	if !spare.is(zero) {
		h.runs = append(h.runs, run{top.block, spare})
	}
	return top.block == r.block && spare.nonnegative()
}
