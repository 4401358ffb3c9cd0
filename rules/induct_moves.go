package rules

// Making one move of a script on a tape whose counts have variables.

import "slices"

// take adds the next run of the real tape, and reports whether there is one.
func (in *induction) take(side int) bool {
	s, depth := in.stacks[side], len(in.taken[side])
	in.failed = in.failed || depth == maxRuleRuns
	if depth == len(s) || in.failed {
		in.blank[side] = true
		return false
	}
	real := s[len(s)-1-depth]
	r := symbolic{real.block, count{offset: 1}}
	switch {
	case in.n.form != nil && depth < len(in.line[side]) && real.count.big == nil:
		r.count = in.plus(count{offset: real.count.small}, in.line[side][depth].small, in.n)
	case !real.count.is(1):
		r.count = in.fresh(real.count)
	}
	in.atLeastZero(r.count)
	in.taken[side], in.now[side] = append(in.taken[side], r), slices.Insert(in.now[side], 0, r)
	return true
}

// top returns the run nearest the head, or nil at the blank end.
func (in *induction) top(side int) *symbolic {
	if len(in.now[side]) == 0 && !in.take(side) {
		return nil
	}
	return &in.now[side][len(in.now[side])-1]
}

func (in *induction) drop(side, runs int) { in.now[side] = in.now[side][:len(in.now[side])-runs] }

func (in *induction) pop(side int) blockID {
	top := in.top(side)
	if top == nil {
		return 0
	}
	top.count.offset--
	if in.isZero(top.count) {
		in.drop(side, 1)
	} else {
		in.atLeastZero(top.count)
	}
	return top.block
}

func (in *induction) push(side int, block blockID, c count) {
	if s := in.stacks[side]; len(in.now[side]) == 0 && s[:len(s)-len(in.taken[side])].top() == block && !in.take(side) {
		return // a blank, at the blank end
	}
	if last := len(in.now[side]) - 1; last >= 0 && in.now[side][last].block == block {
		in.now[side][last].count = in.plus(in.now[side][last].count, 1, c)
	} else {
		in.now[side] = append(in.now[side], symbolic{block, c})
	}
}

func (in *induction) play(m move) bool {
	in.effort += 2
	if m.kind == loopMove {
		return in.repeat(&in.loops[m.n], int(m.variable))
	}
	if m.kind != stepMove {
		return in.shift(m.kind)
	}
	for range m.n {
		p := *in.passage(in.head, in.pop(in.head.facing()))
		in.effort++
		if p.ending != leaves || in.failed {
			return false
		}
		in.head = p.head
		in.push(1-in.head.facing(), p.block, count{offset: 1})
	}
	return true
}

func (in *induction) shift(kind moveKind) bool {
	ahead, behind := in.head.facing(), 1-in.head.facing()
	top := in.top(ahead)
	if top == nil {
		return false
	}
	crossed := *top
	in.drop(ahead, 1)
	if kind == shiftMove {
		p := *in.passage(in.head, crossed.block)
		in.push(behind, p.block, crossed.count)
		return p.ending == leaves && p.head == in.head
	}
	carried := in.pop(behind)
	v := in.carry(in.head, carried, crossed.block)
	if v != noBlock {
		in.push(behind, v, crossed.count)
		in.push(behind, carried, count{offset: 1})
	}
	return v != noBlock
}

// substitute puts counts for the first variables of a rule's form.
func (in *induction) substitute(l *linear, values []count) count {
	sum := count{offset: l.constant}
	for v, value := range values {
		sum = in.plus(sum, l.times[v], value)
	}
	return sum
}

// solve returns the values of a loop's variables, narrowing our own until its counts are those given.
func (in *induction) solve(l *loop, at func(place) count) (values []count, ok bool) {
	for v, p := range l.sources {
		form := &l.from[p.side][p.depth].count
		values = append(values, in.divide(in.plus(at(p), -1, in.substitute(form, values)), form.times[v]))
	}
	for side, runs := range l.from {
		for depth := range runs {
			if !in.isZero(in.plus(at(place{side, depth}), -1, in.substitute(&runs[depth].count, values))) {
				return nil, false
			}
		}
	}
	return values, !in.failed
}

func (in *induction) at(p place) count { return in.now[p.side][len(in.now[p.side])-1-p.depth].count }

func (in *induction) repeat(l *loop, out int) bool {
	for side, runs := range l.from {
		for len(in.now[side]) < len(runs) {
			if !in.take(side) {
				return false
			}
		}
		if l.blank[side] && (len(in.now[side]) > len(runs) || in.take(side)) {
			return false
		}
		for depth := range runs {
			if in.now[side][len(in.now[side])-1-depth].block != runs[depth].block {
				return false
			}
		}
	}
	values, ok := in.solve(l, in.at)
	if !ok || l.head != in.head {
		return false
	}
	more := in.divide(values[out], -l.by[out])
	for v, first := range values {
		values[v] = in.plus(first, l.by[v], more)
		if !in.atLeastZero(first) || !in.atLeastZero(values[v]) {
			return false
		}
	}
	for side, runs := range l.to {
		in.drop(side, len(runs))
		for depth := len(runs) - 1; depth >= 0; depth-- {
			if c := in.substitute(&runs[depth].count, values); !in.isZero(c) {
				in.push(side, runs[depth].block, c)
			}
		}
	}
	return true
}
