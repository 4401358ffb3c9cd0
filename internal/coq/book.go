package coq

import (
	"cmp"
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// Book puts theorems in order, numbers them, and has a [Binding] write them.
//
// Others cite theorems by name, so a number must not move when the export learns a new kind of proof or shape.
// FAR, weighted and rules proofs of non-halting are numbered first, and for BusyCoq only those of 6x2.
type Book struct {
	dialect Dialect
	binding Binding
	later   []Theorem
	numbers map[tm.Fate]int64
	buffer  []byte
}

// Binding is the file or files that hold a book.
type Binding interface {
	add(shape tm.Shape, theorem []byte) error
	close() error
}

// NewBook returns a book with no theorems.
func NewBook(dialect Dialect, binding Binding) *Book {
	return &Book{dialect: dialect, binding: binding, numbers: map[tm.Fate]int64{}}
}

// Add writes a theorem, or keeps it until the book is closed.
func (b *Book) Add(t Theorem) error {
	if t.isLater || t.fate == tm.Halts || b.section(t) > 0 {
		b.later = append(b.later, t)
		return nil
	}
	return b.write(t)
}

// Close writes what is left. A book with no theorems writes nothing.
func (b *Book) Close() error {
	slices.SortStableFunc(b.later, func(s, t Theorem) int { return cmp.Compare(b.section(s), b.section(t)) })
	for _, t := range b.later {
		if err := b.write(t); err != nil {
			return err
		}
	}
	if len(b.numbers) == 0 {
		return nil
	}
	return b.binding.close()
}

// section keeps the theorems of each of BusyCoq's contexts together.
func (b *Book) section(t Theorem) int {
	if b.dialect == Standalone {
		return 0
	}
	return slices.Index(contexts, t.machine.Shape())
}

func (b *Book) write(t Theorem) error {
	b.numbers[t.fate]++
	b.buffer = t.appendTo(b.buffer[:0], b.dialect, b.numbers[t.fate])
	return b.binding.add(t.machine.Shape(), b.buffer)
}
