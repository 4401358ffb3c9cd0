package recursion

// One side of the head. Each function here keeps the cells that it stands for, at all values of the variables.
// That it also keeps runs near the head, and joins them, only helps equal tapes to be seen as equal.

import (
	"slices"
	"strings"

	"github.com/farsearch/farsearch/work"
)

// What some things cost, in units of work. The dear ones allocate.
const (
	cellWork    = 3
	stepWork    = 8
	stretchWork = 48
)

// cells are digits, from the head outwards.
type cells = string

// stretch is a run, or a counter if it has digits. Its counts are nonnegative.
type stretch struct {
	word cells
	// count is the copies of a run, or the length of a counter that is not endless.
	count   affine
	digits  []cells
	endless bool
	value   affine
}

// item is a cell, unless it has a stretch.
type item struct {
	cell byte
	*stretch
}

func (it item) isRun() bool     { return it.stretch != nil && it.digits == nil }
func (it item) isCounter() bool { return it.stretch != nil && it.digits != nil }

// half has the nearest item last. Beyond them the tape is blank, or else unknown.
type half struct {
	items []item
	blank bool
}

// top returns the nearest item, or a cell that is no symbol.
func (h *half) top() item {
	if len(h.items) == 0 {
		return item{}
	}
	return h.items[len(h.items)-1]
}

func (h *half) drop() { h.items = h.items[:len(h.items)-1] }

func (h *half) isBlank() bool { return h.blank && len(h.items) == 0 }

func (c *checker) put(h *half, it item) {
	c.Spend(cellWork)
	if len(h.items) == MaxItems {
		c.pastLimit = work.NotChecked("a side of the tape is past the limit of %d items", MaxItems)
		return
	}
	h.items = append(h.items, it)
}

// pushCell uses x (wx)ⁿ = (xw)ⁿ x.
func (c *checker) pushCell(h *half, cell byte) {
	c.Spend(cellWork)
	var passed []stretch
	for run := h.top(); run.isRun() && run.word[len(run.word)-1] == cell; run = h.top() {
		passed = c.pass(h, passed, string(cell)+run.word[:len(run.word)-1])
	}
	if cell != '0' || !h.isBlank() {
		c.put(h, item{cell: cell})
	}
	c.pushBack(h, passed)
}

// pass takes off the nearest item, a run, and adds it to a list with its word turned.
func (c *checker) pass(h *half, passed []stretch, turned cells) []stretch {
	c.Spend(2 * stretchWork)
	passed = append(passed, stretch{word: turned, count: h.top().count})
	h.drop()
	return passed
}

func (c *checker) pushBack(h *half, passed []stretch) {
	for _, run := range slices.Backward(passed) {
		c.pushCopies(h, run.word, run.count)
	}
}

func (c *checker) pushCells(h *half, word cells) {
	for i := len(word) - 1; i >= 0 && c.Spend(1); i-- {
		c.pushCell(h, word[i])
	}
}

func (c *checker) pushCopies(h *half, word cells, count affine) {
	c.Spend(stretchWork + len(word)/4)
	if count == (affine{}) || h.isBlank() && word == "0" {
		return
	}
	if run := h.top(); run.isRun() && run.word == word {
		count = c.plus(count, 1, run.count)
		h.drop()
	}
	c.put(h, item{stretch: &stretch{word: word, count: count}})
}

// pushRun spells out the constant, and writes the rest with the shortest word that it can.
func (c *checker) pushRun(h *half, word cells, count affine) {
	for ; count[0] > 0 && c.ok(); count[0]-- {
		c.pushCells(h, word)
	}
	count[0] = 0
	c.Spend(stretchWork + 2*len(word))
	root := word[:1+strings.Index((word + word)[1:], word)]
	c.pushCopies(h, root, c.plus(affine{}, int64(len(word)/len(root)), count))
}

// pushCounter spells one out if it is at its highest value.
func (c *checker) pushCounter(h *half, counter stretch, given equation) {
	c.Spend(stretchWork)
	base := len(counter.digits)
	full := equation{int64(base), counter.count, c.add(counter.value, 1)}
	if !counter.endless && c.follows(full, given) {
		c.pushRun(h, counter.digits[base-1], counter.count)
	} else {
		c.put(h, item{stretch: &counter})
	}
}

// open spells out the nearest item, a counter, if it is 0. Otherwise it takes off the lowest digit, if that is known.
func (c *checker) open(h *half, given equation) bool {
	c.Spend(2 * stretchWork)
	counter := *h.top().stretch
	if counter.value == (affine{}) {
		h.drop()
		c.pushRun(h, counter.digits[0], counter.count)
		return true
	}
	if counter.endless {
		counter.value[0]--
	} else {
		counter.count[0]--
	}
	higher, digit, known := counter.value.divide(int64(len(counter.digits)))
	if !known || counter.count[0] < 0 {
		return false
	}
	counter.value = higher
	h.drop()
	c.pushCounter(h, counter, given)
	c.pushCells(h, counter.digits[digit])
	return true
}

// pop takes the nearest cell, if it is the same at all values. It uses (xw)ⁿ x = x (wx)ⁿ. If it fails, the half is spoilt.
func (c *checker) pop(h *half, given equation) (cell byte, ok bool) {
	var passed []stretch
	for it := h.top(); it.stretch != nil; it = h.top() {
		if it.isRun() {
			passed = c.pass(h, passed, it.word[1:]+it.word[:1])
		} else if !c.open(h, given) || !c.ok() {
			return 0, false
		}
	}
	switch {
	case len(h.items) > 0:
		cell = h.top().cell
		h.drop()
	case h.blank:
		cell = '0'
	default:
		return 0, false
	}
	c.pushBack(h, passed)
	beganOtherwise := func(run stretch) bool { return run.word[len(run.word)-1] != cell }
	return cell, !slices.ContainsFunc(passed, beganOtherwise)
}

// strip takes from h all that is in front, which it uses up. If it fails, h is spoilt.
func (c *checker) strip(h, front *half, given equation) bool {
	for len(front.items) > 0 {
		if !c.Spend(2*cellWork) || !c.stripSome(h, front, given) || !c.ok() {
			return false
		}
	}
	return !front.blank || h.isBlank()
}

func (c *checker) stripSome(h, front *half, given equation) bool {
	want, have := front.top(), h.top()
	switch {
	case want.stretch == nil:
		front.drop()
		cell, ok := c.pop(h, given)
		return ok && cell == want.cell
	case want.isRun() && have.isCounter():
		return c.open(h, given)
	case want.isRun():
		front.drop()
		return c.stripRun(h, want.stretch)
	case have.isCounter() && c.sameCounter(want.stretch, have.stretch):
		front.drop()
		h.drop()
		return true
	}
	return c.open(front, given)
}

func (c *checker) stripRun(h *half, want *stretch) bool {
	have := h.top()
	if !have.isRun() || have.word != want.word {
		return h.isBlank() && want.word == "0"
	}
	spare := c.plus(have.count, -1, want.count)
	h.drop()
	c.pushCopies(h, want.word, spare)
	return spare.nonnegative()
}

func (c *checker) sameCounter(a, b *stretch) bool {
	for _, digit := range a.digits {
		c.Spend(1 + len(digit))
	}
	return slices.Equal(a.digits, b.digits) && a.endless == b.endless && a.count == b.count && a.value == b.value
}

// pushAll pushes a half's items, at some values.
func (c *checker) pushAll(h *half, items []item, values *assignment, given equation) {
	for i := 0; i < len(items) && c.ok(); i++ {
		c.Spend(cellWork)
		it := items[i]
		switch {
		case it.isRun():
			c.pushRun(h, it.word, c.substitute(it.count, values))
		case it.isCounter():
			counter := *it.stretch
			counter.count, counter.value = c.substitute(it.count, values), c.substitute(it.value, values)
			c.pushCounter(h, counter, given)
		default:
			c.pushCell(h, it.cell)
		}
	}
}
