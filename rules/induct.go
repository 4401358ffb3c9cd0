package rules

// Proving a loop. The moves of its last turn are made again on the present tape,
// with a variable for each count that they touch. Wherever a run is used up, or
// an inner loop needs a count to be even, the variables are narrowed to suit. So
// counts that must keep in step come to share a variable, and the rest keep their own.

import "slices"

// pattern is one run of a rule.
type pattern struct {
	block blockID
	count linear
	fixed bool // the count is a constant
}

// place is where a run stands: depth 0 is next to the head.
type place struct{ side, depth int }

// loop is a rule that comes back to its own tape.
type loop struct {
	head     head
	from, to [2][]pattern // from the head outwards
	blank    [2]bool
	script   []move
	// sources give each variable's value, in turn. The other counts with variables are tied to them.
	sources, tied []place
	// by is what one turn adds to each variable. It is nil if the loop never ends.
	by    []int64
	older int32 // the next loop that begins alike, from 1
}

// maxRuleRuns is the most that one side of a rule may have.
const maxRuleRuns = 120

type symbolic struct {
	block blockID
	count count
}

// induction is the tape of one attempt at a proof. It takes runs from the real one as the head comes to them.
type induction struct {
	space
	*runner
	head       head
	taken, now [2][]symbolic // taken is from the head outwards, and now has the nearest run last
	blank      [2]bool
	// If n is a variable, each count is its real one plus n times its entry in line.
	n    count
	line [2][]number
}

// induct returns the loop that some moves make from here, if it is one that is
// worth having. It tries ever narrower families of tapes: all that the moves
// allow, then those whose counts change by constants, then a line.
func (r *runner) induct(script []move) (loop, bool) {
	in := &induction{runner: r, head: r.head}
	defer func() { r.work += 10 + in.effort }()
	if !in.playAll(script) {
		return loop{}, false
	}
	var changes [2][]number
	falls := false
	for p := range in.places {
		change := in.value(in.at(p)).plus(-1, in.value(in.taken[p.side][p.depth].count))
		changes[p.side], falls = append(changes[p.side], change), falls || change.sign() < 0
	}
	if !falls {
		if l, ok := in.loop(script); ok && l.by == nil {
			return l, true
		}
	}
	for p := range in.places {
		change := changes[p.side][p.depth]
		if change.big != nil || !in.isZero(in.plus(in.plus(in.at(p), -1, in.taken[p.side][p.depth].count), -1, count{offset: change.small})) {
			return loop{}, false
		}
	}
	l, ok := in.loop(script)
	if falls || ok && l.by == nil {
		return l, ok && (l.by == nil || in.turnsLeft(&l))
	}
	r.work += in.effort
	in = &induction{runner: r, head: r.head, line: changes}
	in.n = in.fresh(number{})
	if !in.playAll(script) {
		return loop{}, false
	}
	l, ok = in.loop(script)
	return l, ok && l.by == nil
}

// playAll makes the moves, and reports whether they come back to the same runs.
func (in *induction) playAll(script []move) bool {
	for _, m := range script {
		if !in.play(m) || in.failed {
			return false
		}
	}
	for side, taken := range in.taken {
		if len(in.now[side]) != len(taken) {
			return false
		}
		for i, was := range taken {
			if in.now[side][len(taken)-1-i].block != was.block {
				return false
			}
		}
	}
	return in.head == in.runner.head
}

// places yields each run that has been taken.
func (in *induction) places(yield func(place) bool) {
	for side, taken := range in.taken {
		for depth := range taken {
			if !yield(place{side, depth}) {
				return
			}
		}
	}
}

// turnsLeft reports whether the loop has a few more turns to go, as one that is not mere chance has.
func (in *induction) turnsLeft(l *loop) bool {
	const least = 2
	if !in.match(l) {
		return false
	}
	for v, d := range l.by {
		if in.runner.values[v].add(least*d).sign() < 0 {
			return false
		}
	}
	return true
}

// loop writes out the rule as it stands, and works out how it comes back to its own tape.
func (in *induction) loop(script []move) (loop, bool) {
	l := loop{head: in.head, blank: in.blank}
	if !in.settle() {
		return l, false
	}
	for side, taken := range in.taken {
		for depth, r := range taken {
			from := r.count.linear()
			l.from[side] = append(l.from[side], pattern{r.block, from, from.isConstant()})
			l.to[side] = append(l.to[side], pattern{block: r.block, count: in.at(place{side, depth}).linear()})
		}
		in.effort += 8 * len(taken)
	}
	if !l.nameVariables() {
		return l, false
	}
	next, ok := l.next()
	if !ok {
		return l, false
	}
	l.script = slices.Clone(script)
	if !slices.ContainsFunc(next, func(value linear) bool { return !value.nonnegative() }) {
		return l, true
	}
	for v, value := range next {
		value.times[v]--
		if !value.isConstant() {
			return l, false
		}
		l.by = append(l.by, value.constant)
	}
	return l, true
}

// nameVariables numbers the variables so that each can be read from a count in which it is the last.
func (l *loop) nameVariables() bool {
	var order []int
	var rest []place
	for side, runs := range l.from {
		for depth := range runs {
			rest = append(rest, place{side, depth})
		}
	}
	for i := 0; i < len(rest); i++ {
		var unnamed []int
		form := &l.from[rest[i].side][rest[i].depth].count
		for v, k := range &form.times {
			if k != 0 && !slices.Contains(order, v) {
				unnamed = append(unnamed, v)
			}
		}
		switch {
		case len(unnamed) > 1:
			continue
		case len(unnamed) == 1:
			order = append(order, unnamed[0])
			l.sources = append(l.sources, rest[i])
		case !form.isConstant():
			l.tied = append(l.tied, rest[i])
		}
		rest, i = slices.Delete(rest, i, i+1), -1
	}
	for _, runs := range [...][]pattern{l.from[0], l.from[1], l.to[0], l.to[1]} {
		for i := range runs {
			form := &runs[i].count
			old := form.times
			form.times = [MaxVariables]int64{}
			for v, was := range order {
				form.times[v] = old[was]
			}
		}
	}
	return len(rest) == 0
}

// next returns the variables after one turn, in terms of those before it.
func (l *loop) next() (values []linear, ok bool) {
	rest := func(p place) linear {
		difference, from := l.to[p.side][p.depth].count, &l.from[p.side][p.depth].count
		difference.constant -= from.constant
		for v := range values {
			difference.add(-from.times[v], &values[v])
		}
		return difference
	}
	for v, p := range l.sources {
		value, k := rest(p), l.from[p.side][p.depth].count.times[v]
		value.constant /= k
		for i := range value.times {
			value.times[i] /= k
		}
		values = append(values, value)
		if value.tooLarge() {
			return nil, false
		}
	}
	for side, runs := range l.from {
		for depth := range runs {
			if rest(place{side, depth}) != (linear{}) {
				return nil, false
			}
		}
	}
	return values, true
}
