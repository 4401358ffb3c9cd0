package recursion

import (
	"slices"
	"strings"
)

// The digits of a counter, and reading one off a tape.

// numeral is a way to write numbers, with the lowest digit nearest the head.
type numeral struct {
	digits []word
	// An endless counter has as many digits as it needs: after the highest number of some
	// length comes the lowest of the next. Any other has a length, and overflows.
	endless bool
}

func (n *numeral) base() int       { return len(n.digits) }
func (n *numeral) width() int      { return len(n.digits[0]) }
func (n *numeral) lastDigit() word { return n.digits[n.base()-1] }

// spell writes a value with a fixed length.
func (n *numeral) spell(value, length int) word {
	var cells strings.Builder
	for range length {
		cells.WriteString(n.digits[value%n.base()])
		value /= n.base()
	}
	return cells.String()
}

// valueOf is the reverse of spell.
func (n *numeral) valueOf(cells word) (value int, ok bool) {
	for at := len(cells) - n.width(); at >= 0; at -= n.width() {
		digit := slices.Index(n.digits, cells[at:at+n.width()])
		if digit < 0 {
			return 0, false
		}
		value = value*n.base() + digit
	}
	return value, true
}

// mostLowDigits is the most plain digits that are taken into a counter.
const mostLowDigits = 12

// read takes a counter off a half: some plain digits, and then a counter or a run of zero digits.
func (n *numeral) read(h *half, fact *power) (counter item, rest *half, ok bool) {
	var low []int
	for {
		if counter, rest, ok = n.readWhole(h, fact); ok {
			break
		}
		var cells word
		cells, h = h.popCells(n.width(), fact)
		digit := slices.Index(n.digits, cells)
		if digit < 0 || len(low) == mostLowDigits {
			return item{}, nil, false
		}
		low = append(low, digit)
	}
	for _, digit := range slices.Backward(low) {
		counter.value = counter.value.scaled(n.base()).add(digit)
		if n.endless {
			counter.value.constant++
		} else {
			counter.count.constant++
		}
	}
	return counter, rest, true
}

func (n *numeral) readWhole(h *half, fact *power) (counter item, rest *half, ok bool) {
	if h.isCounter() {
		return *h.item, h.next, true
	}
	zero := n.digits[0]
	if n.endless || !h.isRun() || h.item.word != primitive(zero) {
		return item{}, nil, false
	}
	length, whole := h.item.count.exactlyOver(len(zero) / len(h.item.word))
	if !whole || length.times != fact.exponent.times {
		return item{}, nil, false
	}
	for rest = h.next; ; length.constant++ {
		further, more := rest.withoutCells(zero)
		if !more {
			return item{numeral: n, count: length}, rest, true
		}
		rest = further
	}
}
