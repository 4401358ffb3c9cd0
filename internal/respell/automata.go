// Package respell carries a certificate over to a renamed or mirrored copy of its machine.
// Each function changes one that has been checked, in place. What it gives is checked again, so it needs no trust.
package respell

import (
	"slices"

	"github.com/farsearch/farsearch/bound"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/rename"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// Change is how a machine is spelt anew.
type Change struct {
	From, To tm.Machine
	rename.Renaming
}

// columns moves each entry of a table by edges to the column of its new symbol.
func columns[T any](by *Change, table []T) []T {
	symbols := by.From.Symbols()
	moved := make([]T, len(table))
	for edge, entry := range table {
		moved[edge-edge%symbols+int(by.Symbol(tm.Symbol(edge%symbols)))] = entry
	}
	return moved
}

// FAR reads a mirror image from the other side.
func FAR(c *far.Certificate, by *Change) {
	c.DFA.Next = columns(by, c.DFA.Next)
	if by.Mirrored {
		c.Direction = map[far.Direction]far.Direction{far.Rightward: far.Leftward, far.Leftward: far.Rightward}[c.Direction]
	}
}

// Weighted swaps its two halves for a mirror image.
func Weighted(c *weighted.Certificate, by *Change) {
	c.Left.Next, c.Right.Next = columns(by, c.Left.Next), columns(by, c.Right.Next)
	swapIf(by.Mirrored, &c.Left, &c.Right)
	for i := range c.Classes {
		class := &c.Classes[i]
		class.State, class.Read = by.State(class.State), by.Symbol(class.Read)
		swapIf(by.Mirrored, &class.Left, &class.Right)
	}
	for i := range c.Weightings {
		w := &c.Weightings[i]
		w.Left, w.Right = columns(by, w.Left), columns(by, w.Right)
		swapIf(by.Mirrored, &w.Left, &w.Right)
	}
}

// Bound swaps its two directions for a mirror image.
func Bound(c *bound.Certificate, by *Change) {
	for _, words := range [][]string{c.R.Words, c.L.Words} {
		for i, word := range words {
			words[i] = by.renamed(word)
		}
	}
	swapIf(by.Mirrored, &c.R, &c.L)
}

// Translated drifts the other way in a mirror image.
func Translated(c *translated.Certificate, by *Change) {
	if by.Mirrored {
		c.Shift = -c.Shift
	}
}

// Segment lists its positions in the new order of the halting rules.
func Segment(c *segment.Certificate, by *Change) {
	was, order := slices.Clone(c.Uncovered), haltingSlots(by.To)
	for i, slot := range haltingSlots(by.From) {
		if by.Mirrored {
			was[i] = c.Size - 1 - was[i]
		}
		c.Uncovered[slices.Index(order, by.Slot(slot))] = was[i]
	}
}

func haltingSlots(m tm.Machine) (slots []tm.Slot) {
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt {
			slots = append(slots, slot)
		}
	}
	return slots
}

func swapIf[T any](swaps bool, a, b *T) {
	if swaps {
		*a, *b = *b, *a
	}
}
