package recursion

// The search's tapes. A half is an immutable list that reads from the head outwards.
//
// A run's count has no constant: those copies are cells. Each run is rolled as near to the
// head as it will go. So two halves without counters that are equal are also spelt alike.

import (
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// word is cells, each a byte from 0 to 9, from the head outwards.
type word = string

const blankWord word = "\x00"

// side is a half of the tape.
type side uint8

const (
	left side = iota
	right
)

func (s side) other() side { return 1 - s }

// step is the change in a cell's number on going one cell that way.
func (s side) step() int { return 2*int(s) - 1 }

type head struct {
	state  tm.State
	facing side
}

// half is a cell or an item, and what lies beyond. It is nil where the tape is unknown.
type half struct {
	cell byte
	item *item
	next *half
}

// blankEnd is the blank rest of the tape. It is never changed.
var blankEnd = &half{}

// unknown is the rest of a tape that must not be read.
var unknown *half

// item is a run, or a counter if it has a numeral.
type item struct {
	word word
	// count is the copies of the word, or the digits of a counter that is not endless.
	count   count
	numeral *numeral
	value   count
}

func (h *half) isRun() bool     { return h != nil && h.item != nil && h.item.numeral == nil }
func (h *half) isCounter() bool { return h != nil && h.item != nil && h.item.numeral != nil }
func (h *half) isEnd() bool     { return h == nil || h == blankEnd }

func (h *half) withCell(cell byte) *half {
	if h == blankEnd && cell == 0 {
		return h
	}
	if h.isRun() {
		w := h.item.word
		if last := len(w) - 1; w[last] == cell {
			return h.next.withCell(cell).withCopies(w[last:]+w[:last], h.item.count)
		}
	}
	return &half{cell: cell, next: h}
}

func (h *half) withCells(cells word) *half {
	for i := len(cells) - 1; i >= 0; i-- {
		h = h.withCell(cells[i])
	}
	return h
}

// withCopies takes a primitive word, and a count with no constant.
func (h *half) withCopies(w word, n count) *half {
	if n.isZero() || h == blankEnd && w == blankWord {
		return h
	}
	if h.isRun() && h.item.word == w {
		n, h = n.plus(1, h.item.count), h.next
	}
	return &half{item: &item{word: w, count: n}, next: h}
}

func (h *half) withRun(w word, n count) *half {
	root := primitive(w)
	for range n.constant {
		h = h.withCells(w)
	}
	return h.withCopies(root, n.varying().scaled(len(w)/len(root)))
}

func (h *half) withCounter(n *numeral, digits, value count) *half {
	return &half{item: &item{numeral: n, count: digits, value: value}, next: h}
}

// primitive returns the shortest word that w is copies of.
func primitive(w word) word { return w[:1+strings.Index((w + w)[1:], w)] }

// pop takes the nearest cell, if that is the same for all values of the variables.
func (h *half) pop(fact *power) (cell byte, rest *half, ok bool) {
	switch {
	case h == nil:
		return 0, nil, false
	case h == blankEnd:
		return 0, h, true
	case h.item == nil:
		return h.cell, h.next, true
	case h.isCounter():
		opened, ok := h.open(fact)
		if !ok {
			return 0, nil, false
		}
		return opened.pop(fact)
	}
	w := h.item.word
	cell, rest, ok = h.next.pop(fact)
	if !ok || cell != w[0] {
		return 0, nil, false
	}
	return cell, rest.withCopies(w[1:]+w[:1], h.item.count), true
}

// popCells takes up to n cells.
func (h *half) popCells(n int, fact *power) (word, *half) {
	cells := make([]byte, 0, n)
	for len(cells) < n {
		cell, rest, ok := h.pop(fact)
		if !ok {
			break
		}
		cells, h = append(cells, cell), rest
	}
	return word(cells), h
}

// open spells out the counter that h begins with, or at least its lowest digit.
func (h *half) open(fact *power) (*half, bool) {
	n, digits, value := h.item.numeral, h.item.count, h.item.value
	if value.isZero() {
		return h.next.withRun(n.digits[0], digits), true
	}
	if n.endless {
		value = value.add(-1)
	} else if h.item.isFull(fact) {
		return h.next.withRun(n.lastDigit(), digits), true
	} else {
		digits = digits.add(-1)
	}
	if _, uneven := value.indivisible(n.base()); uneven || value.constant < 0 || digits.constant < 0 {
		return nil, false
	}
	return h.next.withCounter(n, digits, value.over(n.base())).withCells(n.digits[value.constant%n.base()]), true
}

// onto returns a pattern at some values, with rest in place of an unknown end.
func (h *half) onto(rest *half, given *values) *half {
	switch h {
	case nil:
		return rest
	case blankEnd:
		return h
	}
	beyond := h.next.onto(rest, given)
	switch {
	case h.item == nil:
		return beyond.withCell(h.cell)
	case h.isRun():
		return beyond.withRun(h.item.word, h.item.count.at(given))
	}
	return beyond.withCounter(h.item.numeral, h.item.count.at(given), h.item.value.at(given))
}

// without returns what is left of h past a pattern that it begins with.
func (h *half) without(pattern *half, fact *power) (rest *half, ok bool) {
	for ok = true; ok && !pattern.isEnd(); {
		switch {
		case pattern.item == nil:
			var cell byte
			cell, h, ok = h.pop(fact)
			ok = ok && cell == pattern.cell
			pattern = pattern.next
		case pattern.isRun() && h.isCounter():
			h, ok = h.open(fact)
		case pattern.isRun():
			h, ok = h.withoutRun(pattern.item)
			pattern = pattern.next
		case h.isCounter() && h.item.count == pattern.item.count && h.item.value == pattern.item.value:
			h, pattern = h.next, pattern.next
		default:
			pattern, ok = pattern.open(fact)
		}
	}
	return h, ok && (pattern == nil || h == blankEnd)
}

func (h *half) withoutRun(run *item) (*half, bool) {
	if h == blankEnd {
		return h, run.word == blankWord
	}
	if !h.isRun() || h.item.word != run.word {
		return nil, false
	}
	spare := h.item.count.plus(-1, run.count)
	return h.next.withCopies(run.word, spare), spare.nonnegative()
}

// cells returns the length of a half. An endless counter counts for its value.
func (h *half) cells() (total count) {
	for ; !h.isEnd(); h = h.next {
		switch {
		case h.item == nil:
			total.constant++
		case h.isRun():
			total = total.plus(len(h.item.word), h.item.count)
		default:
			total = total.plus(len(h.item.numeral.digits[0]), h.item.count)
		}
	}
	return total
}

func (h *half) pastRuns() *half {
	for h.isRun() {
		h = h.next
	}
	return h
}

// firstItem skips cells.
func (h *half) firstItem() *half {
	for !h.isEnd() && h.item == nil {
		h = h.next
	}
	return h
}

// tape is a configuration, or a family of them.
type tape struct {
	head
	halves [2]*half
	fact   power
}

func (t *tape) ahead() *half  { return t.halves[t.facing] }
func (t *tape) behind() *half { return t.halves[t.facing.other()] }

func newTape(h head, behind, ahead *half) tape {
	t := tape{head: h}
	t.halves[h.facing], t.halves[h.facing.other()] = ahead, behind
	return t
}

func (t *tape) at(given *values) tape {
	halves := [2]*half{t.halves[left].onto(nil, given), t.halves[right].onto(nil, given)}
	return tape{t.head, halves, t.fact.at(given)}
}

func (t *tape) cells() count { return t.halves[left].cells().plus(1, t.halves[right].cells()) }

// openFullCounters spells out each counter that is at its highest value.
func (t *tape) openFullCounters() {
	for s, h := range t.halves {
		if t.fact.base != 0 {
			t.halves[s] = h.withFullCounterOpen(&t.fact)
		}
	}
}

func (h *half) withFullCounterOpen(fact *power) *half {
	var nearer []*half
	at := h
	for ; !at.isEnd() && !at.isCounter(); at = at.next {
		nearer = append(nearer, at)
	}
	if at.isEnd() || !at.item.isFull(fact) {
		return h
	}
	h, _ = at.open(fact)
	for _, piece := range slices.Backward(nearer) {
		if piece.isRun() {
			h = h.withCopies(piece.item.word, piece.item.count)
		} else {
			h = h.withCell(piece.cell)
		}
	}
	return h
}

func (it *item) isFull(fact *power) bool {
	size, known := fact.raise(it.numeral.base(), it.count)
	return known && !it.numeral.endless && size == it.value.add(1)
}

// without returns what is left of each half past a pattern.
func (t *tape) without(pattern *tape) (rest [2]*half, ok bool) {
	for s, h := range t.halves {
		if rest[s], ok = h.without(pattern.halves[s], &t.fact); !ok {
			return rest, false
		}
	}
	return rest, t.head == pattern.head
}

// equals reports whether t is the pattern, with nothing more.
func (t *tape) equals(pattern *tape) bool {
	rest, ok := t.without(pattern)
	return ok && rest[left] == pattern.halves[left].end() && rest[right] == pattern.halves[right].end()
}

func (h *half) end() *half {
	for !h.isEnd() {
		h = h.next
	}
	return h
}

// advance takes one step, if the cell ahead is known and the machine does not halt on it.
func (t *tape) advance(table *table) bool {
	cell, rest, ok := t.ahead().pop(&t.fact)
	action := table[t.state][cell]
	if !ok || action.halts {
		return false
	}
	t.halves[t.facing] = rest
	t.head = action.head
	t.halves[t.facing.other()] = t.behind().withCell(action.write)
	return true
}

// action is a rule of the machine.
type action struct {
	head  head
	write byte
	halts bool
}

type table [tm.MaxStates][tm.MaxSymbols]action

func newTable(m tm.Machine) *table {
	t := new(table)
	for slot, rule := range m.Rules {
		t[slot.State][slot.Read] = action{head{rule.Next, side((rule.Move + 1) / 2)}, byte(rule.Write), rule.Move == tm.Halt}
	}
	return t
}
