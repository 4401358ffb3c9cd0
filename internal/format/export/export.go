// Package export writes the proofs in records in the formats of other tools.
package export

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"slices"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/coq"
	"github.com/farsearch/farsearch/internal/format/dvf"
	"github.com/farsearch/farsearch/internal/format/fst"
	"github.com/farsearch/farsearch/internal/format/proofjson"
	"github.com/farsearch/farsearch/internal/format/wfar"
	"github.com/farsearch/farsearch/internal/view/picture"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// Format is an export format.
type Format string

// The formats that hold verdicts.
const (
	DVF10     Format = "dvf10"
	DVF11     Format = "dvf11"
	JSON      Format = "json"
	Reference Format = "bbchallenge-json"
	MITMWFAR  Format = "mitmwfar"
	Coq       Format = "coq"
	BusyCoq   Format = "busycoq"
	Dot       Format = "dot"
	Index     Format = "index"
	FST       Format = "fst"
)

// Formats returns them all.
func Formats() []Format {
	return []Format{Coq, BusyCoq, DVF10, DVF11, JSON, Reference, FST, MITMWFAR, Dot, Index}
}

// ErrOneProof is the error for a second proof, or for none, in a format that holds just one.
var ErrOneProof = errors.New("the format holds just one FAR proof")

// Misfit is the error for a true verdict that a format cannot hold.
type Misfit struct{ error }

// Rejected is the error for a record whose certificate does not hold.
type Rejected struct{ error }

func (r Rejected) Unwrap() error { return r.error }

// ErrRepeatedID is the error for a format that names machines by ID, when one ID has two.
var ErrRepeatedID = errors.New("names two machines; export the results of one list at a time")

// Writer writes one export.
type Writer struct {
	format Format
	out    io.Writer
	buffer []byte
	book   *coq.Book
	// automaton writes the one proof of the format fst.
	automaton func() error
	// Written counts the verdicts exported.
	Written int64
	// Doubt is set by Close if two machines have one position, and that serves as their ID.
	Doubt error

	// An entry's ID is settled last: only then is it known if records have positions.
	held       []held
	entries    [][]byte
	seen       int64
	positioned bool
	seed       maphash.Seed
}

type held struct {
	id, ordinal sweep.SeedID
	entry       uint32 // in Writer.entries
	machine     uint64 // a hash
	hasID       bool
}

// NewWriter returns a writer of one of the formats.
func NewWriter(out io.Writer, format Format) *Writer {
	book := coq.NewBook(format.dialect(), coq.OneFile(format.dialect(), out))
	return &Writer{format: format, out: out, book: book, seed: maphash.MakeSeed()}
}

// Format returns the format that it writes.
func (w *Writer) Format() Format { return w.format }

// Add checks a record and exports it. One that is unknown only counts as a place in the list.
func (w *Writer) Add(ctx context.Context, r *sweep.Record) error {
	w.seen++
	w.positioned = w.positioned || r.Position > 0
	if r.Status == sweep.Unknown {
		return nil
	}
	if w.format == Index {
		if err := r.Check(ctx); err != nil {
			return Rejected{err}
		}
		w.hold(r, nil)
		return nil
	}
	if w.format == MITMWFAR {
		return w.addWeighted(ctx, r)
	}
	if w.format.HoldsTheorems() {
		return w.addTheorem(ctx, r)
	}
	p, err := w.proof(ctx, r)
	if err != nil {
		return err
	}
	switch w.format {
	case DVF10, DVF11:
		w.hold(r, dvf.Encode(0, w.dvfType(), p).Data)
		return nil
	case FST:
		return w.holdAutomaton(r.Machine, p)
	case Dot:
		if p.Accepted.Len() > picture.MaxDotNFA {
			w.buffer = picture.AppendDFA(w.buffer[:0], r.Machine, p.Certificate)
		} else {
			w.buffer = picture.AppendDot(w.buffer[:0], r.Machine, p)
		}
	case JSON:
		w.buffer = proofjson.Append(w.opening(), r.Entry, p)
		if len(w.buffer) > proofjson.MaxProofBytes {
			return Misfit{fmt.Errorf("the format takes %d bytes a proof, and this one has %d", proofjson.MaxProofBytes, len(w.buffer))}
		}
	default:
		w.buffer = proofjson.AppendReference(w.opening(), r.Entry, p)
	}
	w.Written++
	_, err = w.out.Write(w.buffer)
	return err
}

// holdAutomaton writes nothing yet, since a second may follow.
func (w *Writer) holdAutomaton(m tm.Machine, p far.Proof) error {
	if w.Written > 0 {
		return fmt.Errorf("%w, and there are more", ErrOneProof)
	}
	w.Written++
	w.automaton = func() error { return fst.Write(w.out, m, p) }
	return nil
}

func (w *Writer) addWeighted(ctx context.Context, r *sweep.Record) error {
	if kind := r.Certificate.Kind(); kind != sweep.Kind(sweep.Weighted) {
		return Misfit{fmt.Errorf("the format holds weighted proofs, and this is a %s certificate", cmp.Or(string(kind), "halt"))}
	}
	if err := r.Check(ctx); err != nil {
		return Rejected{err}
	}
	checker, _ := r.Certificate.Decode() // it has been checked
	text, err := wfar.Append(w.buffer[:0], r.Machine, checker.(*weighted.Certificate))
	if err != nil {
		return Misfit{err}
	}
	w.buffer, w.Written = text, w.Written+1
	_, err = w.out.Write(text)
	return err
}

func (w *Writer) opening() []byte {
	if w.Written == 0 {
		return append(w.buffer[:0], "[\n"...)
	}
	return append(w.buffer[:0], ",\n"...)
}

func (w *Writer) dvfType() dvf.Type {
	if w.format == DVF10 {
		return dvf.DFAOnly
	}
	return dvf.WithNFA
}

// proof returns the record's whole proof, verified, if it fits the format.
func (w *Writer) proof(ctx context.Context, r *sweep.Record) (far.Proof, error) {
	if r.Certificate.Kind() != sweep.FAR || r.Status != sweep.NonHalt {
		kind := cmp.Or(string(r.Certificate.Kind()), "halt")
		return far.Proof{}, Misfit{fmt.Errorf("the format holds FAR proofs, and this is a %s certificate", kind)}
	}
	checker, err := r.Certificate.Decode()
	if err != nil {
		return far.Proof{}, Rejected{err}
	}
	c := *checker.(*far.Certificate)
	size := r.Machine.States()*c.DFA.States() + 1
	if err := w.fits(c, size); err != nil {
		return far.Proof{}, Misfit{err}
	}
	// Other checkers expect the paper's least NFA. Only our own layout has a sparse form.
	complete := far.CompleteDense
	if (w.format == JSON || w.format == Dot || w.format == FST) && size > denseJSON {
		complete = far.CompleteSparse
	}
	p, err := complete(ctx, r.Machine, c)
	if err == nil {
		err = far.Verify(ctx, r.Machine, p)
	}
	if err != nil {
		return p, Rejected{err}
	}
	return p, nil
}

// denseJSON is the most NFA states for which the json format lists every row.
const denseJSON = 256

func (w *Writer) fits(c far.Certificate, size int) error {
	switch {
	case w.format == DVF10 || w.format == DVF11:
		return dvf.Fits(c.DFA)
	case w.format == JSON && size > proofjson.MaxStates:
		return fmt.Errorf("the format has up to %d NFA states, and the proof has %d", proofjson.MaxStates, size)
	case w.format == Dot:
		return picture.FitsDot(c.DFA)
	case w.format == Reference && c.DFA.Symbols != 2:
		return fmt.Errorf("the format has 2 symbols, and the machine has %d", c.DFA.Symbols)
	case w.format == Reference && size > proofjson.MaxReferenceStates:
		return fmt.Errorf("the format has up to %d NFA states, and the proof has %d", proofjson.MaxReferenceStates, size)
	}
	return nil
}

func (w *Writer) hold(r *sweep.Record, data []byte) {
	h := held{r.ID, sweep.SeedID(w.seen - 1), uint32(len(w.entries)), maphash.String(w.seed, r.Machine.Canonical().String()), r.HasID}
	if data != nil {
		w.entries = append(w.entries, data)
	}
	if !r.HasID {
		h.id = sweep.SeedID(r.Position)
	}
	w.held, w.Written = append(w.held, h), w.Written+1
}

// Close ends the export.
func (w *Writer) Close() error {
	for i := range w.held {
		if h := &w.held[i]; !h.hasID && !w.positioned {
			h.id = h.ordinal
		}
	}
	slices.SortStableFunc(w.held, func(a, b held) int { return cmp.Compare(a.id, b.id) })
	for i := 1; i < len(w.held); i++ {
		if a, b := w.held[i-1], w.held[i]; a.id == b.id && a.machine != b.machine {
			w.Doubt = fmt.Errorf("ID %d %w", a.id, ErrRepeatedID)
			if a.hasID && b.hasID {
				return w.Doubt
			}
		}
	}
	var ending []byte
	switch w.format {
	case DVF10, DVF11:
		entries := make([]dvf.Entry, len(w.held))
		for i, h := range w.held {
			entries[i] = dvf.Entry{ID: h.id, Type: w.dvfType(), Data: w.entries[h.entry]}
		}
		return dvf.Write(w.out, entries)
	case Index:
		for _, h := range slices.CompactFunc(w.held, func(a, b held) bool { return a.id == b.id }) {
			ending = binary.BigEndian.AppendUint32(ending, uint32(h.id))
		}
	case FST:
		if w.automaton == nil {
			return fmt.Errorf("%w, and there is none", ErrOneProof)
		}
		return w.automaton()
	case Coq, BusyCoq:
		return w.book.Close()
	case JSON, Reference:
		ending = []byte("\n]\n")
		if w.Written == 0 {
			ending = []byte("[]\n")
		}
	}
	_, err := w.out.Write(ending)
	return err
}
