package recursion

// Counts, and the one equation that a proof may be given.

import (
	"slices"

	"github.com/farsearch/farsearch/work"
)

// affine is a constant, and then a multiple of each variable.
type affine [1 + MaxVariables]int64

// assignment has a count for each variable.
type assignment [MaxVariables]affine

func number(n int64) affine { return affine{n} }

func variable(v int) (a affine) {
	a[1+v] = 1
	return a
}

func unchanged() *assignment {
	var same assignment
	for v := range same {
		same[v] = variable(v)
	}
	return &same
}

// nonnegative reports whether a ≥ 0 for all values of the variables from 0 up.
func (a affine) nonnegative() bool { return slices.Min(a[:]) >= 0 }

func (a affine) isConstant() bool { return a == number(a[0]) }

// divide returns the quotient and remainder of a nonnegative count, if k divides the multiple of each variable.
func (a affine) divide(k int64) (quotient affine, remainder int64, ok bool) {
	for i, n := range a {
		if n < 0 || i > 0 && n%k != 0 {
			return affine{}, 0, false
		}
		quotient[i] = n / k
	}
	return quotient, a[0] % k, true
}

// plus returns a + k·b.
func (c *checker) plus(a affine, k int64, b affine) affine {
	c.Spend(2 * MaxVariables)
	for i := range a {
		a[i] += k * b[i]
		if max(a[i], -a[i], k, -k) > MaxNumber {
			c.pastLimit = work.NotChecked("a number is past the limit of %d", int64(MaxNumber))
			return affine{}
		}
	}
	return a
}

func (c *checker) add(a affine, n int64) affine { return c.plus(a, n, number(1)) }

func (c *checker) substitute(a affine, values *assignment) affine {
	c.Spend(MaxVariables)
	sum := number(a[0])
	for v, k := range a[1:] {
		if k != 0 {
			sum = c.plus(sum, k, values[v])
		}
	}
	return sum
}

// equation says that base^exponent = value.
type equation struct {
	base            int64
	exponent, value affine
}

// nothingGiven is always true.
var nothingGiven = equation{base: 1, value: number(1)}

func (c *checker) equationAt(e equation, values *assignment) equation {
	return equation{e.base, c.substitute(e.exponent, values), c.substitute(e.value, values)}
}

// follows reports whether an equation is true for a constant exponent, or is the given one with both sides times a power of the base.
func (c *checker) follows(e, given equation) bool {
	return c.scales(given, e) || c.scales(e, given) || c.scales(equation{base: e.base, value: number(1)}, e)
}

// scales reports whether high is low with both sides times a power of the base, so that each follows from the other.
func (c *checker) scales(low, high equation) bool {
	const mostDigits = 31
	gap := c.plus(high.exponent, -1, low.exponent)
	if low.base != high.base || !gap.isConstant() || gap[0] < 0 || gap[0] > mostDigits {
		return false
	}
	value := high.value
	for range gap[0] {
		c.Spend(2 * MaxVariables)
		quotient, remainder, ok := value.divide(low.base)
		if !ok || remainder != 0 {
			return false
		}
		value = quotient
	}
	return value == low.value
}

// size is what gets smaller as the rules of a group use each other.
type size [3]affine

func (c *checker) sizeAt(s size, values *assignment) size {
	for i := range s {
		s[i] = c.substitute(s[i], values)
	}
	return s
}

// smaller reports whether some count of a is less than that of b, and none before it is more.
func (c *checker) smaller(a, b size) bool {
	for i := range a {
		gap := c.plus(b[i], -1, a[i])
		if !gap.nonnegative() {
			return false
		}
		if gap[0] > 0 {
			return true
		}
	}
	return false
}
