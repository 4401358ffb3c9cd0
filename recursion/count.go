package recursion

// Counts: affine sums of variables that range from 0 up.

import (
	"fmt"
	"strings"
)

// variable numbers a variable of a rule, from 0.
type variable int

const (
	// mostVariables is the most that the search gives one rule.
	mostVariables = 9
	// repeats stands for the copies of a run that a rule is about to cross, until that is settled.
	repeats variable = mostVariables
)

func (v variable) String() string { return string(rune('a' + v)) }

type count struct {
	constant int
	times    [mostVariables + 1]int
}

// values holds a count for each variable.
type values [mostVariables + 1]count

func constant(n int) count { return count{constant: n} }

func (v variable) count() (c count) {
	c.times[v] = 1
	return c
}

// plus returns c + k·d.
func (c count) plus(k int, d count) count {
	c.constant += k * d.constant
	for v, n := range &d.times {
		c.times[v] += k * n
	}
	return c
}

func (c count) add(n int) count {
	c.constant += n
	return c
}

func (c count) scaled(k int) count { return count{}.plus(k, c) }

// varying returns c without its constant.
func (c count) varying() count { return count{times: c.times} }

func (c count) isConstant() bool { return c.times == count{}.times }
func (c count) isZero() bool     { return c == count{} }

// find returns the first variable whose multiple passes a test.
func (c count) find(test func(multiple int) bool) (variable, bool) {
	for v, n := range &c.times {
		if test(n) {
			return variable(v), true
		}
	}
	return 0, false
}

func isPositive(n int) bool { return n > 0 }
func isNegative(n int) bool { return n < 0 }

func (c count) nonnegative() bool {
	_, falls := c.find(isNegative)
	return c.constant >= 0 && !falls
}

// indivisible returns a variable whose multiple k does not divide.
func (c count) indivisible(k int) (variable, bool) {
	return c.find(func(n int) bool { return n%k != 0 })
}

// over returns the floor of c/k, where k > 0 divides each multiple.
func (c count) over(k int) count {
	c.constant = floor(c.constant, k)
	for v := range c.times {
		c.times[v] /= k
	}
	return c
}

// exactlyOver returns c/k, if that is whole.
func (c count) exactlyOver(k int) (count, bool) {
	_, uneven := c.indivisible(k)
	return c.over(k), !uneven && c.constant%k == 0
}

func (c count) at(given *values) count {
	sum := constant(c.constant)
	for v, n := range &c.times {
		if n != 0 {
			sum = sum.plus(n, given[v])
		}
	}
	return sum
}

// replacing returns the values that change only v.
func replacing(v variable, by count) *values {
	var all values
	for w := range all {
		all[w] = variable(w).count()
	}
	all[v] = by
	return &all
}

func (c count) String() string {
	var terms []string
	for v, n := range &c.times {
		if n == 1 {
			terms = append(terms, variable(v).String())
		} else if n != 0 {
			terms = append(terms, fmt.Sprint(n, variable(v).String()))
		}
	}
	if c.constant != 0 || len(terms) == 0 {
		terms = append(terms, fmt.Sprint(c.constant))
	}
	return strings.Join(terms, "+")
}

func floor(n, k int) int {
	if n < 0 {
		return -((k - 1 - n) / k)
	}
	return n / k
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// power is the fact that base^exponent = value. The zero value is no fact.
type power struct {
	base            int
	exponent, value count
}

// largestPower keeps the search's numbers well within a word.
const largestPower = 1 << 32

func (p power) at(given *values) power {
	return power{p.base, p.exponent.at(given), p.value.at(given)}
}

// raise returns base^exponent, if that follows from the fact or is a constant.
func (p power) raise(base int, exponent count) (count, bool) {
	if p.base != base || p.exponent.times != exponent.times {
		p = power{base, constant(0), constant(1)}
	}
	gap := exponent.plus(-1, p.exponent)
	factor := 1
	for range max(gap.constant, -gap.constant) {
		factor *= base
		if factor > largestPower {
			return count{}, false
		}
	}
	switch {
	case !gap.isConstant():
		return count{}, false
	case gap.constant < 0:
		return p.value.exactlyOver(factor)
	}
	return p.value.scaled(factor), true
}
