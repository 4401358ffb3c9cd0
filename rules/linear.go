package rules

// Counts with variables, for the search. Each variable also has the value that
// it has on the real tape, which decides every branch. What the branch needs of
// the variables is then made to hold for all their values, by changing variables.

// linear is a constant plus multiples of the variables.
type linear struct {
	constant int64
	times    [MaxVariables]int64
}

// at returns the value for some values of the first variables, and 0 for the rest.
func (l *linear) at(values []number) number {
	sum := small(l.constant)
	for v, value := range values {
		sum = sum.plus(l.times[v], value)
	}
	return sum
}

func (l *linear) isConstant() bool { return l.times == [MaxVariables]int64{} }

func (l *linear) add(k int64, other *linear) {
	l.constant += k * other.constant
	for v := range l.times {
		l.times[v] += k * other.times[v]
	}
}

func (l *linear) tooLarge() bool {
	size := max(l.constant, -l.constant) >> 10
	for _, k := range l.times {
		size |= max(k, -k)
	}
	return size > maxCoefficient
}

func (l *linear) nonnegative() bool {
	size := l.constant
	for _, k := range l.times {
		size |= k
	}
	return size >= 0
}

// count is a number, plus a linear form of the space if it has variables.
type count struct {
	offset int64
	form   *linear
}

func (c count) linear() (l linear) {
	if c.form != nil {
		l = *c.form
	}
	l.constant += c.offset
	return l
}

// space is the variables of one proof, and every form in them, so that a change of variables reaches them all.
type space struct {
	values [MaxVariables]number
	live   [MaxVariables]bool
	forms  []*linear
	// floors must be at least 0.
	floors []count
	failed bool
	effort int
}

func (s *space) keep(l linear) count {
	s.failed = s.failed || l.tooLarge()
	if l.isConstant() || s.failed {
		return count{offset: l.constant}
	}
	s.forms, s.effort = append(s.forms, &l), s.effort+3
	return count{form: &l}
}

// fresh returns a new variable.
func (s *space) fresh(value number) count {
	for v, live := range s.live {
		if !live {
			var l linear
			s.live[v], s.values[v], l.times[v] = true, value, 1
			return s.keep(l)
		}
	}
	s.failed = true
	return count{offset: 1}
}

// plus returns a + k·b.
func (s *space) plus(a count, k int64, b count) count {
	if b.form == nil || k == 0 {
		a.offset += k * b.offset
		s.failed = s.failed || max(a.offset, -a.offset) > maxCoefficient<<10
		return a
	}
	if a.form == nil && k == 1 {
		return count{a.offset + b.offset, b.form}
	}
	sum, other := a.linear(), b.linear()
	sum.add(k, &other)
	return s.keep(sum)
}

func (s *space) value(c count) number {
	if c.form == nil {
		return small(c.offset)
	}
	return c.form.at(s.values[:]).add(c.offset)
}

// change puts a form in place of variable v, which has a new value.
func (s *space) change(v int, by linear, value number) {
	s.values[v], s.failed, s.effort = value, s.failed || by.tooLarge(), s.effort+len(s.forms)/4+1
	for _, l := range s.forms {
		if k := l.times[v]; k != 0 && !s.failed {
			l.times[v] = 0
			l.add(k, &by)
			s.failed = l.tooLarge()
		}
	}
}

// slide makes v stand for k·v + by.
func (s *space) slide(v int, k, by int64) {
	l := linear{constant: by}
	l.times[v] = k
	value, _ := s.values[v].add(-by).divide(k)
	s.change(v, l, value)
}

// makeDivisible narrows variables to their residues, until k divides each coefficient of c but that of variable except.
func (s *space) makeDivisible(c count, k int64, except int) {
	for v := 0; v < MaxVariables && c.form != nil; v++ {
		if step := k / gcd(c.form.times[v], k); step > 1 && v != except {
			_, rest := s.values[v].divide(step)
			s.slide(v, step, rest)
		}
	}
}

// divide returns the floor of c/k.
func (s *space) divide(c count, k int64) count {
	if k == 1 {
		return c
	}
	s.makeDivisible(c, k, -1)
	l := c.linear()
	quotient, _ := small(l.constant).divide(k)
	l.constant = quotient.small
	for v := range l.times {
		l.times[v] /= k
	}
	return s.keep(l)
}

// isZero reports whether c is 0 on the real tape, and if so makes it 0 for all values, by doing away with a variable.
func (s *space) isZero(c count) bool {
	if c.form == nil {
		return c.offset == 0
	}
	s.effort++
	if !s.value(c).is(0) {
		return false
	}
	gone := -1
	for v, k := range c.form.times {
		// The larger of two counts is best written in terms of the smaller.
		if k != 0 && (gone < 0 || abs(k) < abs(c.form.times[gone]) || abs(k) == abs(c.form.times[gone]) && s.values[gone].less(s.values[v])) {
			gone = v
		}
	}
	if gone >= 0 {
		s.makeDivisible(c, abs(c.form.times[gone]), gone)
		l := c.linear()
		k := -l.times[gone]
		if s.failed {
			return true
		}
		l.constant, l.times[gone] = l.constant/k, 0
		for v := range l.times {
			l.times[v] /= k
		}
		s.change(gone, l, number{})
		s.live[gone] = false
	}
	return true
}

// atLeastZero notes that c must be at least 0, and reports whether it is on the real tape.
func (s *space) atLeastZero(c count) bool {
	if c.form == nil {
		return c.offset >= 0
	}
	if last := len(s.floors) - 1; last >= 0 && s.floors[last].form == c.form {
		s.floors[last].offset = min(s.floors[last].offset, c.offset)
	} else {
		s.floors = append(s.floors, c)
	}
	return s.value(c).sign() >= 0
}

// settle changes variables until each floor has no negative number in it, and the real tape has no negative variable.
func (s *space) settle() bool {
	for range 4 * MaxVariables {
		for v, value := range s.values {
			if value.sign() < 0 {
				s.failed = s.failed || value.big != nil
				s.slide(v, 1, value.small)
			}
		}
		var worst linear
		for _, c := range s.floors {
			if l := c.linear(); !l.nonnegative() && (worst.nonnegative() || l.times == worst.times && l.constant < worst.constant) {
				worst = l
			}
		}
		s.effort += len(s.floors) / 2
		if worst.nonnegative() || s.failed {
			return !s.failed
		}
		s.raise(worst)
	}
	return false
}

// raise mends one negative number of a form, by way of the variable with the largest share in it.
func (s *space) raise(l linear) {
	up, down := -1, -1
	for v, k := range l.times {
		if k < 0 {
			down = v
		} else if k > 0 && (up < 0 || number{}.plus(l.times[up], s.values[up]).less(number{}.plus(k, s.values[v]))) {
			up = v
		}
	}
	switch {
	case up < 0 && (down < 0 || s.values[down].big != nil):
		s.failed = true
	case up < 0: // it only has an upper bound
		s.change(down, linear{constant: s.values[down].small}, number{})
		s.live[down] = false
	case down >= 0:
		var by linear
		by.times[up], by.times[down] = 1, ceiling(-l.times[down], l.times[up])
		s.change(up, by, s.values[up].plus(-by.times[down], s.values[down]))
	default:
		by := ceiling(-l.constant, l.times[up])
		if s.values[up].less(small(by)) {
			by = s.values[up].small
		}
		s.slide(up, 1, by)
	}
}

func ceiling(a, b int64) int64 { return (a + b - 1) / b }

func abs(n int64) int64 { return max(n, -n) }

func gcd(a, b int64) int64 {
	for a = abs(a); a != 0; {
		a, b = b%a, a
	}
	return b
}
