package rules

// Using a rule once. Its outer runs may be part of longer ones, and it may have one variable, in the run that its head faces.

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
	values, ok := k.facedValue(&t.from)
	if !ok || t.from.state != k.state || t.from.facing != k.facing {
		return ErrNoMatch
	}
	for side := range k.halves {
		h, pattern := &k.halves[side], &t.from.halves[side]
		for _, r := range slices.Backward(pattern.runs) {
			if !k.take(h, run{r.block, k.substitute(r.count, values)}) {
				return ErrNoMatch
			}
		}
		atBlankEnd := h.blank && len(h.runs) == 0
		if pattern.blank && !atBlankEnd {
			return ErrNoMatch
		}
		for _, r := range t.to.halves[side].runs {
			k.push(h, r.block, k.substitute(r.count, values))
		}
	}
	k.state, k.facing = t.to.state, t.to.facing
	k.addSteps(t.steps, values)
	k.moves = k.moves || t.moves
	return nil
}

// facedValue returns the value of a pattern's variable, if it has one: what the run ahead has beyond the pattern's constant.
// However it is read, the pattern is then taken off the tape at that value.
func (k *checker) facedValue(pattern *tape) (values []affine, ok bool) {
	if pattern.variables() == 0 {
		return nil, true
	}
	wanted, runs := pattern.ahead().runs, k.ahead().runs
	if pattern.variables() > 1 || len(wanted) == 0 || len(runs) == 0 || wanted[len(wanted)-1].count.isConstant() {
		return nil, false
	}
	value := k.plus(runs[len(runs)-1].count, minusOne, affine{constant: wanted[len(wanted)-1].count.constant})
	return []affine{value}, value.nonnegative()
}

// take removes a run from the one nearest the head, or from the blank end.
func (k *checker) take(h *half, r run) bool {
	k.Spend(runWork + len(r.block)/16)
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
