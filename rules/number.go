package rules

// The search's integers, which cost nothing to make until they outgrow a word.

import "math/big"

type number struct {
	small int64
	big   *big.Int // if the value is past maxSmall
}

// maxSmall leaves room to add two, or to multiply one by a coefficient.
const (
	maxSmall       = 1 << 40
	maxCoefficient = 1 << 20
)

func small(n int64) number {
	if n > maxSmall || n < -maxSmall {
		return number{big: big.NewInt(n)}
	}
	return number{small: n}
}

func fromBig(n *big.Int) number {
	if n.BitLen() <= 40 {
		return number{small: n.Int64()}
	}
	return number{big: n}
}

func (n number) toBig() *big.Int {
	if n.big == nil {
		return big.NewInt(n.small)
	}
	return n.big
}

func (n number) is(value int64) bool { return n.big == nil && n.small == value }

func (n number) sign() int {
	if n.big != nil {
		return n.big.Sign()
	}
	return int(min(max(n.small, -1), 1))
}

func (n number) words() int {
	if n.big == nil {
		return 0
	}
	return (n.big.BitLen() + 63) / 64
}

// plus returns n + k·m.
func (n number) plus(k int64, m number) number {
	switch {
	case k == 0:
		return n
	case n.big == nil && m.big == nil && uint64(k+maxCoefficient) <= 2*maxCoefficient:
		return small(n.small + k*m.small)
	case k == 1:
		return fromBig(new(big.Int).Add(n.toBig(), m.toBig()))
	}
	product := new(big.Int).Mul(big.NewInt(k), m.toBig())
	return fromBig(product.Add(product, n.toBig()))
}

// sum is plus for the runner's inner loop.
func (n number) sum(m number) number {
	if total := n.small + m.small; n.big == nil && m.big == nil && uint64(total) <= maxSmall {
		return number{small: total}
	}
	return n.plus(1, m)
}

func (n number) add(k int64) number { return n.plus(k, number{small: 1}) }

// divide returns the floor of n/k for k > 0, and what is left.
func (n number) divide(k int64) (number, int64) {
	if k == 1 {
		return n, 0
	}
	if n.big == nil {
		rest := (n.small%k + k) % k
		return number{small: (n.small - rest) / k}, rest
	}
	quotient, rest := new(big.Int).DivMod(n.big, big.NewInt(k), new(big.Int))
	return fromBig(quotient), rest.Int64()
}

func (n number) less(m number) bool {
	if n.big == nil && m.big == nil {
		return n.small < m.small
	}
	return n.toBig().Cmp(m.toBig()) < 0
}
