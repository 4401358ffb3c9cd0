package recursion

// Guessing a family of tapes that the machine never leaves, from records that have one skeleton.

import (
	"slices"
)

// family is a guess at a closed set of tapes.
type family struct {
	rule    *rule
	counter *counter
	// steps take the blank tape to its first member, if they were counted.
	steps int
	// attested is the records that are in it.
	attested int
	// grows says that the tape gains ever more cells from one member to the next.
	grows bool
}

func (c *class) family(counts []count, variables int, first member) family {
	end := blankEnd
	if c.counter != nil {
		end = end.withCells(c.counter.top).withCounter(c.counter.numeral, count{}, counts[len(counts)-1])
	}
	from := newTape(c.head, c.skeleton.onto(end, counts), blankEnd)
	return family{rule: &rule{kind: forever, from: from, variables: variables}, counter: c.counter, steps: first.steps}
}

// every returns the last n members that are a stride apart, or nil.
func (c *class) every(stride, n int) (picked []member) {
	for i := len(c.members) - 1 - stride*(n-1); 0 <= i && i < len(c.members); i += stride {
		picked = append(picked, c.members[i])
	}
	return picked
}

// gap returns b less a, and the greatest number that divides all of that.
func gap(a, b member) (gaps []int, divisor int) {
	for i, n := range a.numbers {
		gaps = append(gaps, b.numbers[i]-n)
		divisor = gcd(divisor, gaps[i])
	}
	return gaps, divisor
}

// placeOn returns how many times a direction takes a to b.
func placeOn(direction []int, a, b member) (place int, ok bool) {
	gaps, _ := gap(a, b)
	i := slices.IndexFunc(direction, isPositive)
	place = gaps[i] / direction[i]
	return place, slices.EqualFunc(gaps, direction, func(g, d int) bool { return g == place*d })
}

// line returns the family of one variable through some members, if they are in line.
func (c *class) line(picked []member) (family, bool) {
	direction, divisor := gap(picked[0], picked[1])
	if divisor == 0 || slices.ContainsFunc(direction, isNegative) {
		return family{}, false
	}
	for i := range direction {
		direction[i] /= divisor
	}
	step, last := 0, 0
	for _, m := range picked {
		place, inLine := placeOn(direction, picked[0], m)
		if !inLine {
			return family{}, false
		}
		step, last = gcd(step, place), place
	}
	for i := range direction {
		direction[i] *= step
	}
	members := slices.DeleteFunc(slices.Clone(c.members), func(m member) bool {
		_, inLine := placeOn(direction, picked[0], m)
		return !inLine
	})
	first := members[0]
	counts := make([]count, len(direction))
	for i, d := range direction {
		counts[i] = constant(first.numbers[i]).plus(d, variable(0).count())
	}
	f := c.family(counts, 1, first)
	f.attested = len(members)
	if c.counter != nil {
		// An endless counter must have been seen to gain a digit.
		value := func(m member) int { return m.numbers[len(m.numbers)-1] + 1 }
		if value(members[len(members)-1]) < c.counter.numeral.base()*value(first) {
			return family{}, false
		}
	}
	f.grows = last != step*(len(picked)-1)
	return f, true
}

// geometric returns a family whose member t has counts that are affine in t and in 1 + B + … + B^(t-1), where B is a power of the
// counter's base. That sum is at least t, so the variables are t and the excess.
func (c *class) geometric(picked []member, counter *counter, digitsEach int) (family, bool) {
	growth := 1
	for range digitsEach {
		growth *= counter.numeral.base()
	}
	t, sum := variable(0).count(), variable(0).count().plus(1, variable(1).count())
	counts := make([]count, len(picked[0].numbers))
	hasLength, hasSum := false, false
	for i := range counts {
		at := func(member int) int { return picked[member].numbers[i] }
		bend := at(2) - 2*at(1) + at(0)
		sums := bend / (growth - 1)
		counts[i] = constant(at(0)).plus(sums, sum).plus(at(1)-at(0)-sums, t)
		// Three members fit any two multiples, so they count only if one of those is 0.
		holds := sums == 0 || at(1)-at(0) == sums
		if len(picked) > 3 {
			holds = at(3)-2*at(2)+at(1) == growth*bend
		}
		if bend%(growth-1) != 0 || !holds || !counts[i].nonnegative() {
			return family{}, false
		}
		hasSum = hasSum || sums > 0
		hasLength = hasLength || sums == 0 && (at(1)-at(0))*len(c.skeleton[i].word) == digitsEach*counter.numeral.width()
	}
	f := c.family(counts, 2, picked[0])
	f.rule.from.fact = power{counter.numeral.base(), t.scaled(digitsEach), sum.scaled(growth - 1).add(1)}
	f.counter, f.grows = counter, true
	return f, hasLength && hasSum
}

// free returns the family in which each count that grows has a variable of its own.
func (c *class) free(picked []member) (family, bool) {
	counts := make([]count, len(picked[0].numbers))
	variables := 0
	for i := range counts {
		step := 0
		for _, m := range picked {
			if m.numbers[i] < picked[0].numbers[i] {
				return family{}, false
			}
			step = gcd(step, m.numbers[i]-picked[0].numbers[i])
		}
		counts[i] = constant(picked[0].numbers[i])
		if step > 0 && variables < mostVariables {
			counts[i].times[variables] = step
			variables++
		}
	}
	f := c.family(counts, variables, picked[0])
	f.grows = true
	return f, variables > 1
}
