package export

import (
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/format/coq"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/weighted"
)

func (w *Writer) dialect() coq.Dialect {
	if w.format == BusyCoq {
		return coq.BusyCoq
	}
	return coq.Standalone
}

// prelude returns what must be written before the next theorem.
func (w *Writer) prelude() []byte {
	if w.Written > 0 {
		return w.buffer[:0]
	}
	return append(w.buffer[:0], w.dialect().Prelude()...)
}

func (w *Writer) addTheorem(ctx context.Context, r *sweep.Record) error {
	if r.Status == sweep.Halt {
		return Misfit{errors.New("the format holds proofs that a machine never halts, and this one halts")}
	}
	if err := w.dialect().Fits(r.Machine); err != nil {
		return Misfit{err}
	}
	if kind := r.Certificate.Kind(); kind != sweep.FAR && kind != sweep.Kind(sweep.Weighted) && kind != sweep.Kind(sweep.Rules) {
		w.OtherKinds[kind]++
		return Misfit{fmt.Errorf("the format holds FAR, weighted and rules proofs, and this is a %.20s certificate", kind)}
	}
	if err := r.Check(ctx); err != nil {
		return Rejected{err}
	}
	theorem := coq.Theorem{Dialect: w.dialect(), Number: w.Written + 1, Machine: r.Machine}
	switch checker, _ := r.Certificate.Decode(); c := checker.(type) { // it has been checked
	case *far.Certificate:
		w.buffer = theorem.AppendFAR(w.prelude(), c)
	case *weighted.Certificate:
		w.buffer = theorem.AppendWeighted(w.prelude(), c)
	case *rules.Certificate:
		w.buffer = theorem.AppendRules(w.prelude(), c)
	}
	w.Written++
	_, err := w.out.Write(w.buffer)
	return err
}
