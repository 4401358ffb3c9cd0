package rules

// The checker's integers: exact, of any size up to the limit, and counted as work.

import (
	"math/big"
	"math/bits"

	"github.com/farsearch/farsearch/work"
)

// integer is small if that has at most smallBits, and otherwise large, so each value has one form. It is never changed.
type integer struct {
	small int64
	large *big.Int
}

// smallBits is such that the sum of two small integers cannot overflow.
const smallBits = 62

var zero, one, minusOne = integer{}, integer{small: 1}, integer{small: -1}

func integerOf(n *big.Int) integer {
	if n.BitLen() <= smallBits {
		return integer{small: n.Int64()}
	}
	return integer{large: n}
}

// word returns n, which has at most smallBits.
func word[N int | int64](n N) integer { return integer{small: int64(n)} }

func (n integer) big() *big.Int {
	if n.large == nil {
		return big.NewInt(n.small)
	}
	return n.large
}

func (n integer) bits() int {
	if n.large == nil {
		return bits.Len64(uint64(max(n.small, -n.small)))
	}
	return n.large.BitLen()
}

func (n integer) sign() int {
	if n.large == nil {
		return int(min(max(n.small, -1), 1))
	}
	return n.large.Sign()
}

// arithmetic does sums within the limits. Once one is passed, its results are meaningless, but small.
type arithmetic struct {
	work.Allowance
	tooLarge error
	// held is the memory of the theorems, and terms that of the polynomials in hand.
	held, terms work.Bytes
}

func (x *arithmetic) ok() bool { return x.tooLarge == nil && x.Err() == nil }

// counted charges for a result, and holds it to the limit.
func (x *arithmetic) counted(n *big.Int, cost int) integer {
	const newNumber = 24
	x.Spend(newNumber + cost)
	if n.BitLen() > MaxBits {
		x.tooLarge = work.NotChecked("a number is past the limit of %d bits", MaxBits)
	}
	if !x.ok() {
		return zero
	}
	return integerOf(n)
}

func (x *arithmetic) sum(a, b integer) integer {
	if n := (integer{small: a.small + b.small}); a.large == nil && b.large == nil && n.bits() <= smallBits {
		return n
	}
	return x.counted(new(big.Int).Add(a.big(), b.big()), (a.bits()+b.bits())/64)
}

func productCost(a, b integer) int { return (1 + a.bits()/64) * (1 + b.bits()/64) / 2 }

func (x *arithmetic) times(a, b integer) integer {
	switch {
	case a == zero || b == zero:
		return zero
	case a == one:
		return b
	case a.bits()+b.bits() <= smallBits:
		return integer{small: a.small * b.small}
	}
	return x.counted(new(big.Int).Mul(a.big(), b.big()), productCost(a, b))
}

// quotient returns the floor of a/b, and whether that is exact. It never is unless b > 0.
func (x *arithmetic) quotient(a, b integer) (integer, bool) {
	switch {
	case b.sign() <= 0:
		return zero, false
	case a.large == nil && b.large == nil && a.small >= 0:
		return integer{small: a.small / b.small}, a.small%b.small == 0
	}
	q, rest := new(big.Int).DivMod(a.big(), b.big(), new(big.Int))
	return x.counted(q, 2*productCost(a, b)), rest.Sign() == 0
}

func (x *arithmetic) divisor(a, b integer) integer {
	return x.counted(new(big.Int).GCD(nil, nil, a.big(), b.big()), 8*productCost(a, b))
}
