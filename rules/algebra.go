package rules

// The checker's arithmetic: counts, which are affine in the variables, and step
// counts, which are polynomials. Values are never changed once they are made.

import (
	"math/big"
	"slices"

	"github.com/farsearch/farsearch/work"
)

// affine is a constant, and then the coefficient of each variable. It may stop early.
type affine []*big.Int

var zero, one, minusOne = big.NewInt(0), big.NewInt(1), big.NewInt(-1)

func (a affine) at(i int) *big.Int {
	if i < len(a) {
		return a[i]
	}
	return zero
}

// nonnegative reports whether a ≥ 0 for all values of the variables from 0 up.
func (a affine) nonnegative() bool {
	return !slices.ContainsFunc(a, func(n *big.Int) bool { return n.Sign() < 0 })
}

func (a affine) isZero() bool {
	return !slices.ContainsFunc(a, func(n *big.Int) bool { return n.Sign() != 0 })
}

func (a affine) isConstant() bool { return len(a) < 2 || a[1:].isZero() }

// variable returns variable v, from 0.
func variable(v int) affine { return append(slices.Repeat(affine{zero}, v+1), one) }

// arithmetic does sums within the limits. Once one is passed, its results are meaningless, but small.
type arithmetic struct {
	work.Allowance
	tooLarge error
}

func (x *arithmetic) ok() bool { return x.tooLarge == nil && x.Err() == nil }

// counted charges for a new number, and holds it to the limit.
func (x *arithmetic) counted(n *big.Int) *big.Int {
	const numberCost = 16
	if x.Spend(numberCost + len(n.Bits())); n.BitLen() > MaxBits {
		x.tooLarge = work.NotChecked("a number is past the limit of %d bits", MaxBits)
	}
	if !x.ok() {
		return zero
	}
	return n
}

func (x *arithmetic) times(a, b *big.Int) *big.Int {
	x.Spend(len(a.Bits()) * len(b.Bits()) / 4)
	return x.counted(new(big.Int).Mul(a, b))
}

// plus returns a + k·b.
func (x *arithmetic) plus(a affine, k *big.Int, b affine) affine {
	sum := make(affine, max(len(a), len(b)))
	for i := range sum {
		switch term := b.at(i); {
		case term.Sign() == 0:
			sum[i] = a.at(i)
		case k == one:
			sum[i] = x.counted(new(big.Int).Add(a.at(i), term))
		default:
			sum[i] = x.counted(new(big.Int).Add(a.at(i), x.times(k, term)))
		}
	}
	x.Spend(4 + len(sum))
	return sum
}

// divide returns the floor of a/k for k > 0, if k divides each coefficient.
func (x *arithmetic) divide(a affine, k *big.Int) (quotient affine, ok bool) {
	for i, n := range a {
		x.Spend(len(n.Bits()) * len(k.Bits()))
		q, rest := new(big.Int).DivMod(n, k, new(big.Int))
		if quotient = append(quotient, x.counted(q)); i > 0 && rest.Sign() != 0 {
			return nil, false
		}
	}
	return quotient, true
}

// substitute puts values for a's variables. A nil value counts as 0.
func (x *arithmetic) substitute(a affine, values []affine) affine {
	sum := affine{a.at(0)}
	for v, value := range values {
		if k := a.at(v + 1); k.Sign() != 0 {
			sum = x.plus(sum, k, value)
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
	times *big.Int
}

// polynomial is the sum of some terms, divided by a whole number.
type polynomial struct {
	terms []term
	over  *big.Int
}

func (a affine) polynomial() polynomial {
	p := polynomial{over: one}
	for i, n := range a {
		if t := (term{times: n}); n.Sign() != 0 {
			if i > 0 {
				t.powers[i-1] = 1
			}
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
	x.Spend(len(terms))
	i := slices.IndexFunc(terms, func(other term) bool { return other.powers == t.powers })
	switch {
	case t.degree() > MaxDegree || len(terms) == maxTerms:
		x.tooLarge = work.NotChecked("a step count is past the limit of degree %d, or %d terms", MaxDegree, maxTerms)
		return nil
	case i < 0:
		return append(terms, t)
	}
	if terms[i].times = x.counted(new(big.Int).Add(terms[i].times, t.times)); terms[i].times.Sign() == 0 {
		return slices.Delete(terms, i, i+1)
	}
	return terms
}

// add returns p + k·q.
func (x *arithmetic) add(p polynomial, k *big.Int, q polynomial) polynomial {
	sum := polynomial{slices.Clone(p.terms), p.over}
	if x.Spend(len(p.terms)); p.over.Cmp(q.over) != 0 && x.ok() {
		common := new(big.Int).GCD(nil, nil, p.over, q.over)
		stretch := new(big.Int).Quo(q.over, common)
		for i, t := range sum.terms {
			sum.terms[i].times = x.times(t.times, stretch)
		}
		k, sum.over = x.times(k, common.Quo(p.over, common)), x.times(p.over, stretch)
	}
	for i := 0; i < len(q.terms) && x.ok(); i++ {
		sum.terms = x.gather(sum.terms, term{q.terms[i].powers, x.times(k, q.terms[i].times)})
	}
	return sum
}

func (x *arithmetic) multiply(p, q polynomial) polynomial {
	product := polynomial{over: p.over}
	if q.over != one {
		product.over = x.times(p.over, q.over)
	}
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

// constant returns the value of a polynomial that has no variables, and is a whole number.
func (x *arithmetic) constant(p polynomial) *big.Int {
	if len(p.terms) == 0 || !x.ok() {
		return zero
	}
	return new(big.Int).Quo(p.terms[0].times, p.over)
}

// valueAt is evaluate for constants, which is most of a long run.
func (x *arithmetic) valueAt(p polynomial, values []affine) polynomial {
	sum, product := new(big.Int), new(big.Int)
	for _, t := range p.terms {
		product.Set(t.times)
		for v, value := range values {
			for range t.powers[v] {
				x.Spend(len(product.Bits()) * len(value.at(0).Bits()) / 4)
				product.Set(x.counted(product.Mul(product, value.at(0))))
			}
		}
		sum.Add(sum, product)
	}
	q := affine{x.counted(sum)}.polynomial()
	q.over = p.over
	return q
}

// evaluate puts a value for each variable that p has.
func (x *arithmetic) evaluate(p polynomial, values []affine) polynomial {
	if !slices.ContainsFunc(values, func(a affine) bool { return !a.isConstant() }) {
		return x.valueAt(p, values)
	}
	sum, factors := polynomial{over: one}, make([]polynomial, len(values))
	for v, value := range values {
		factors[v] = value.polynomial()
	}
	for _, t := range p.terms {
		product := affine{t.times}.polynomial()
		for v, power := range t.powers {
			for range power {
				product = x.multiply(product, factors[v])
			}
		}
		sum = x.add(sum, one, product)
	}
	sum.over = p.over
	return sum
}

// sumOver returns the sum of p(v + i·by) for i from 0 to k-1, where k is the variable after those of by.
// By Newton's formula that is the sum of C(k, j+1) times the jth difference at i = 0.
func (x *arithmetic) sumOver(p polynomial, by []*big.Int) polynomial {
	var differences []polynomial
	for i := range p.degree() + 1 {
		values := make([]affine, len(by))
		for v, d := range by {
			values[v] = x.plus(variable(v), big.NewInt(int64(i)), affine{d})
		}
		differences = append(differences, x.evaluate(p, values))
	}
	sum, choose := polynomial{over: one}, affine{one}.polynomial()
	for j := range differences {
		factor := x.plus(variable(len(by)), big.NewInt(int64(j)), affine{minusOne}).polynomial()
		factor.over = big.NewInt(int64(j + 1))
		choose = x.multiply(choose, factor)
		sum = x.add(sum, one, x.multiply(choose, differences[0]))
		for i := range len(differences) - 1 - j {
			differences[i] = x.add(differences[i+1], minusOne, differences[i])
		}
	}
	return x.reduce(sum)
}

// reduce cancels what the terms have in common with the divisor.
func (x *arithmetic) reduce(p polynomial) polynomial {
	common := new(big.Int).Set(p.over)
	for i := 0; i < len(p.terms) && x.ok(); i++ {
		x.Spend(len(common.Bits()) * len(p.terms[i].times.Bits()))
		common.GCD(nil, nil, common, p.terms[i].times)
	}
	if !x.ok() {
		return polynomial{over: one}
	}
	reduced := polynomial{over: new(big.Int).Quo(p.over, common)}
	for _, t := range p.terms {
		reduced.terms = append(reduced.terms, term{t.powers, x.counted(new(big.Int).Quo(t.times, common))})
	}
	return reduced
}
