package export

import (
	"context"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/internal/coq"
	"github.com/farsearch/farsearch/sweep"
)

// HoldsTheorems reports whether a format is one of Coq's.
func (f Format) HoldsTheorems() bool { return f == Coq || f == BusyCoq }

func (f Format) dialect() coq.Dialect {
	if f == BusyCoq {
		return coq.BusyCoq
	}
	return coq.Standalone
}

// NewSplitWriter returns a writer of one of Coq's formats, as files of some theorems each.
func NewSplitWriter(format Format, perFile int64, save coq.Saver) *Writer {
	w := NewWriter(io.Discard, format)
	w.book = coq.NewBook(format.dialect(), coq.Folder(format.dialect(), perFile, save))
	return w
}

// IsOneCoqFile reports whether it writes theorems, and does not split them.
func (w *Writer) IsOneCoqFile() bool { return w.format.HoldsTheorems() && w.out != io.Discard }

func (w *Writer) addTheorem(ctx context.Context, r *sweep.Record) error {
	if err := w.format.dialect().Fits(r.Machine); err != nil {
		return Misfit{err}
	}
	if err := r.Check(ctx); err != nil {
		return Rejected{err}
	}
	theorem, err := r.Theorem(ctx)
	if err != nil {
		return Misfit{fmt.Errorf("its %.20s certificate cannot be put in a form that Coq checks: %w", r.Certificate.Kind(), err)}
	}
	w.Written++
	return w.book.Add(theorem)
}
