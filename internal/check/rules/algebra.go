package rules

// The checker's algebra: counts, which are affine in the variables, and step
// counts, which are polynomials. Values are never changed once they are made.

import (
	"slices"

	"github.com/farsearch/farsearch/work"
)

// affine is a constant, plus a multiple of each variable. The last multiple is not 0.
type affine struct {
	constant integer
	times    []integer
}

var once = affine{constant: one}

// variable returns variable v, from 0.
func variable(v int) affine { return affine{zero, append(make([]integer, v), one)} }

// nonnegative reports whether a ≥ 0 for all values of the variables from 0 up.
func (a affine) nonnegative() bool {
	return a.constant.sign() >= 0 && !slices.ContainsFunc(a.times, func(n integer) bool { return n.sign() < 0 })
}

func (a affine) isConstant() bool { return len(a.times) == 0 }

func (a affine) is(n integer) bool { return a.isConstant() && a.constant == n }

// copyWork is the cost of a multiple in a new count, which has to be allocated and collected.
const copyWork = 4

// plus returns a + k·b.
func (x *arithmetic) plus(a affine, k integer, b affine) affine {
	x.Spend(4 + 4*len(b.times))
	a.constant = x.sum(a.constant, x.times(k, b.constant))
	if b.isConstant() {
		return a
	}
	x.Spend(copyWork * len(a.times))
	times := make([]integer, max(len(a.times), len(b.times)))
	copy(times, a.times)
	for v, n := range b.times {
		times[v] = x.sum(times[v], x.times(k, n))
	}
	for len(times) > 0 && times[len(times)-1] == zero {
		times = times[:len(times)-1]
	}
	return affine{a.constant, times}
}

// divide returns the floor of a/k for k > 0, if k divides the multiple of each variable.
func (x *arithmetic) divide(a affine, k integer) (q affine, ok bool) {
	for _, n := range a.times {
		if n, ok = x.quotient(n, k); !ok {
			return affine{}, false
		}
		q.times = append(q.times, n)
	}
	q.constant, _ = x.quotient(a.constant, k)
	return q, true
}

// substitute puts values for the first of a's variables, and 0 for any others.
func (x *arithmetic) substitute(a affine, values []affine) affine {
	x.Spend(runWork / 2)
	sum := affine{constant: a.constant}
	for v, k := range a.times[:min(len(a.times), len(values))] {
		if k != zero {
			sum = x.plus(sum, k, values[v])
		}
	}
	return sum
}

// powers is the power of each variable in a term. The last is for the number of times that a rule is applied.
type powers [MaxVariables + 1]uint8

func (p powers) degree() (sum int) {
	for _, power := range p {
		sum += int(power)
	}
	return sum
}

type term struct {
	powers
	times integer
}

// polynomial is the sum of some terms, divided by a whole number.
type polynomial struct {
	terms []term
	over  integer
}

func (a affine) polynomial() polynomial {
	p := polynomial{over: one}
	if a.constant != zero {
		p.terms = append(p.terms, term{times: a.constant})
	}
	for v, n := range a.times {
		if t := (term{times: n}); n != zero {
			t.powers[v] = 1
			p.terms = append(p.terms, t)
		}
	}
	return p
}

func (p polynomial) degree() (most int) {
	for _, t := range p.terms {
		most = max(most, t.degree())
	}
	return most
}

// gather adds a term to a list that is still being made.
func (x *arithmetic) gather(terms []term, t term) []term {
	const maxTerms = 1 << 12
	x.Spend(16 + len(terms))
	i := slices.IndexFunc(terms, func(other term) bool { return other.powers == t.powers })
	switch {
	case t.degree() > MaxDegree || len(terms) == maxTerms:
		x.tooLarge = work.NotChecked("a step count is past the limit of degree %d, or %d terms", MaxDegree, maxTerms)
		return nil
	case i < 0:
		x.noteTerm(t)
		return append(terms, t)
	}
	terms[i].times = x.sum(terms[i].times, t.times)
	if terms[i].times == zero {
		return slices.Delete(terms, i, i+1)
	}
	return terms
}

// noteTerm holds a new term to the limit on memory. The terms of a sum in hand
// are all counted, even those that it has finished with, until [arithmetic.forgetTerms].
func (x *arithmetic) noteTerm(t term) {
	x.terms += sizeOf(t.times)
	x.Hold(x.held+x.terms, maxMemory)
}

// forgetTerms says that the only polynomials left, beside those of the theorems, are these.
func (x *arithmetic) forgetTerms(left ...polynomial) {
	x.terms = 0
	for _, p := range left {
		x.terms += p.size()
	}
	x.Hold(x.held+x.terms, maxMemory)
}

func (p polynomial) size() (bytes work.Bytes) {
	for _, t := range p.terms {
		bytes += sizeOf(t.times)
	}
	return bytes
}

// add returns p + k·q.
func (x *arithmetic) add(p polynomial, k integer, q polynomial) polynomial {
	sum := polynomial{slices.Clone(p.terms), p.over}
	x.Spend(16 + 2*len(p.terms))
	if p.over != q.over {
		common := x.divisor(p.over, q.over)
		stretchP, _ := x.quotient(q.over, common)
		stretchQ, _ := x.quotient(p.over, common)
		for i, t := range sum.terms {
			sum.terms[i].times = x.times(stretchP, t.times)
		}
		k = x.times(k, stretchQ)
		sum.over = x.times(stretchP, p.over)
	}
	for i := 0; i < len(q.terms) && x.ok(); i++ {
		sum.terms = x.gather(sum.terms, term{q.terms[i].powers, x.times(k, q.terms[i].times)})
	}
	return sum
}

func (x *arithmetic) multiply(p, q polynomial) polynomial {
	product := polynomial{over: x.times(p.over, q.over)}
	for _, a := range p.terms {
		for i := 0; i < len(q.terms) && x.ok(); i++ {
			t := term{a.powers, x.times(a.times, q.terms[i].times)}
			for v, power := range q.terms[i].powers {
				t.powers[v] += power
			}
			product.terms = x.gather(product.terms, t)
		}
	}
	return product
}

// valueAt puts a constant for each variable of a step count, which makes it a whole number.
func (x *arithmetic) valueAt(p polynomial, values []affine) integer {
	var sum integer
	for _, t := range p.terms {
		for v, value := range values {
			for range t.powers[v] {
				t.times = x.times(t.times, value.constant)
			}
		}
		sum = x.sum(sum, t.times)
	}
	x.Spend(len(p.terms) * (8 + len(values)))
	sum, _ = x.quotient(sum, p.over)
	return sum
}

// evaluate puts a value for each variable that p has.
func (x *arithmetic) evaluate(p polynomial, values []affine) polynomial {
	sum := polynomial{over: one}
	factors := make([]polynomial, len(values))
	for v, value := range values {
		factors[v] = value.polynomial()
	}
	before := x.terms
	for _, t := range p.terms {
		product := affine{constant: t.times}.polynomial()
		for v, power := range t.powers {
			for range power {
				product = x.multiply(product, factors[v])
			}
		}
		sum = x.add(sum, one, product)
		x.terms = before + sum.size() // the product is gone
	}
	sum.over = p.over
	return sum
}

// sumOver returns the sum of p(v + i·by) for i from 0 to k-1, where k is the variable after those of by.
// By Newton's formula that is the sum of C(k, j+1) times the jth difference at i = 0.
func (x *arithmetic) sumOver(p polynomial, by []integer) polynomial {
	var differences []polynomial
	for i := range p.degree() + 1 {
		values := make([]affine, len(by))
		for v, d := range by {
			values[v] = x.plus(variable(v), word(i), affine{constant: d})
		}
		differences = append(differences, x.evaluate(p, values))
	}
	sum, choose := polynomial{over: one}, once.polynomial()
	for j := range differences {
		factor := x.plus(variable(len(by)), word(-j), once).polynomial()
		factor.over = word(j + 1)
		choose = x.multiply(choose, factor)
		sum = x.add(sum, one, x.multiply(choose, differences[0]))
		for i := range len(differences) - 1 - j {
			differences[i] = x.add(differences[i+1], minusOne, differences[i])
		}
		x.forgetTerms(append(differences, p, sum)...)
	}
	return x.reduce(sum)
}

// reduce cancels what the terms have in common with the divisor.
func (x *arithmetic) reduce(p polynomial) polynomial {
	common := p.over
	for i := 0; i < len(p.terms) && common != one; i++ {
		common = x.divisor(common, p.terms[i].times)
	}
	reduced := polynomial{terms: slices.Clone(p.terms)}
	reduced.over, _ = x.quotient(p.over, common)
	for i, t := range p.terms {
		reduced.terms[i].times, _ = x.quotient(t.times, common)
	}
	return reduced
}
