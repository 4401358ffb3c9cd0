package recursion

// The ways to split a proof into cases, and which of them helps.

// splitKind is a way to split a proof into cases.
type splitKind uint8

const (
	noSplit splitKind = iota
	// byZero has the cases v := 0 and v := v + 1.
	byZero
	// byRemainder has the cases v := modulus·v + i.
	byRemainder
	// byOrder has the cases v := v + w and w := w + v + 1.
	byOrder
)

type split struct {
	kind    splitKind
	v, w    variable
	modulus int
}

func (s split) cases() (all []*values) {
	v, w := s.v.count(), s.w.count()
	switch s.kind {
	case byZero:
		return []*values{replacing(s.v, constant(0)), replacing(s.v, v.add(1))}
	case byOrder:
		return []*values{replacing(s.v, v.plus(1, w)), replacing(s.w, w.plus(1, v).add(1))}
	}
	for i := range s.modulus {
		all = append(all, replacing(s.v, v.scaled(s.modulus).add(i)))
	}
	return all
}

// toSettleSign returns a split that helps to tell whether c is negative. There is none if it always is.
func toSettleSign(c count) split {
	rising, rises := c.find(isPositive)
	falling, falls := c.find(isNegative)
	switch {
	case rises && falls:
		return split{kind: byOrder, v: rising, w: falling}
	case rises:
		return split{kind: byZero, v: rising}
	}
	return split{}
}

// toDivide returns a split that helps to divide c by k, if one is needed.
func toDivide(c count, k int) (split, bool) {
	v, uneven := c.indivisible(k)
	return split{kind: byRemainder, v: v, modulus: k / gcd(k, c.times[v])}, uneven
}

// toRead returns a split that helps to tell the cell ahead.
func toRead(t *tape) split {
	h := t.ahead()
	if h.isRun() {
		return toSettleSign(h.item.count)
	}
	if !h.isCounter() {
		return split{} // the machine halts
	}
	// A longer stretch of cells behind the head may show that this is an increment.
	if cells, rest := t.behind().popCells(longestCarried, &t.fact); len(cells) < longestCarried && rest.isRun() {
		return toSettleSign(rest.item.count)
	}
	if s, needed := toDivide(h.item.value, h.item.numeral.base()); needed {
		return s
	}
	return toSettleSign(h.item.value)
}
