package rules

import (
	"fmt"
	"slices"
	"strconv"
)

// Applying a rule that has been proved.

// pair is a count of a pattern, and the one that it must match.
type pair struct{ pattern, count affine }

// match returns values for a pattern's variables that make it the runs around the head of a tape.
func (k *checker) match(pattern, t *tape) ([]affine, bool) {
	if !k.pairUp(pattern, t) {
		return nil, false
	}
	variables := pattern.variables()
	values := make([]affine, 0, variables+1)
	for v := range variables {
		// Variable v is read from the first count in which it is the last. The test below makes that safe, however it is read.
		i := slices.IndexFunc(k.pairs, func(p pair) bool { return len(p.pattern.times) == v+1 })
		if i < 0 {
			return nil, false
		}
		value, _ := k.divide(k.excess(k.pairs[i], values), k.pairs[i].pattern.times[v])
		values = append(values, value)
	}
	k.Spend(len(k.pairs) * (4 + len(values)))
	differs := func(p pair) bool { return !k.excess(p, values).is(zero) }
	return values, pattern.state == t.state && pattern.facing == t.facing && !slices.ContainsFunc(k.pairs, differs)
}

// pairUp lists the counts that must be equal, and reports whether the blocks and the ends are.
func (k *checker) pairUp(pattern, t *tape) bool {
	k.pairs = k.pairs[:0]
	for side := range pattern.halves {
		p, h := &pattern.halves[side], &t.halves[side]
		endsAlike := h.blank && len(h.runs) == len(p.runs)
		if len(h.runs) < len(p.runs) || p.blank && !endsAlike {
			return false
		}
		for i := 1; i <= len(p.runs); i++ {
			want, got := &p.runs[len(p.runs)-i], &h.runs[len(h.runs)-i]
			if want.block != got.block {
				return false
			}
			k.pairs = append(k.pairs, pair{want.count, got.count})
		}
	}
	return true
}

// excess is how far the count of a pair is above its pattern, at some values.
func (k *checker) excess(p pair, values []affine) affine {
	return k.plus(p.count, minusOne, k.substitute(p.pattern, values))
}

func allNonnegative(values []affine) bool {
	return !slices.ContainsFunc(values, func(a affine) bool { return !a.nonnegative() })
}

// repeat applies a rule n times, where n-1 is as often as the named variable can fall and stay at least 0.
func (k *checker) repeat(text string) error {
	number, err := strconv.ParseUint(text[:max(len(text)-1, 0)], 10, 31)
	if err != nil || int(number) >= len(k.theorems) {
		return fmt.Errorf("%w: it names no earlier rule", ErrMalformed)
	}
	t, v := &k.theorems[number], int(text[len(text)-1]-'a')
	if v >= len(t.by) || t.by[v].sign() >= 0 {
		return ErrNoRepeat
	}
	first, ok := k.match(&t.from, &k.tape)
	if !ok || !allNonnegative(first) {
		return ErrNoMatch
	}
	more, ok := k.divide(first[v], k.times(minusOne, t.by[v]))
	last := make([]affine, len(first))
	for i := range last {
		last[i] = k.plus(first[i], t.by[i], more)
	}
	// Each variable moves in a line, so it is at least 0 between the first application and the last.
	if !ok || !allNonnegative(last) {
		return ErrNoRepeat
	}
	for side := range k.halves {
		h := &k.halves[side]
		h.runs = h.runs[:len(h.runs)-len(t.from.halves[side].runs)]
		for _, r := range t.to.halves[side].runs {
			k.push(h, r.block, k.substitute(r.count, last))
		}
	}
	applications := k.plus(more, one, once)
	k.addSteps(t.total, append(first, applications))
	k.moves = k.moves || t.moves
	return nil
}

// addSteps counts the steps that a polynomial gives at some values.
func (k *checker) addSteps(steps polynomial, values []affine) {
	if slices.ContainsFunc(values, func(a affine) bool { return !a.isConstant() }) {
		k.steps = k.add(k.steps, one, k.evaluate(steps, values))
	} else {
		k.plain = k.sum(k.plain, k.valueAt(steps, values))
	}
}

// forever tests that the last rule applies to the tape, takes a step, and always leaves a tape to which it applies again.
func (k *checker) forever() error {
	if len(k.theorems) == 0 {
		return ErrNotForever
	}
	t := k.theorems[len(k.theorems)-1]
	if values, ok := k.match(&t.from, &k.tape); !ok || !allNonnegative(values) {
		return fmt.Errorf("the end of the run: %w", ErrNoMatch)
	}
	if next, ok := k.match(&t.from, &t.to); !ok || !allNonnegative(next) || !t.moves {
		return ErrNotForever
	}
	return nil
}
