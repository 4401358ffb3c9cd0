package verify

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/format/dvf"
	"github.com/farsearch/farsearch/internal/format/proofjson"
	"github.com/farsearch/farsearch/internal/format/wfar"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// reader turns files into claims.
type reader struct {
	emit     func(c claim, size int) bool
	machines string
	lookup   *input.Lookup

	store results.Store
	// What the results files lack, and how many machines their censuses have decided.
	gaps        results.Gaps
	uncertified int64
}

func (r *reader) close() {
	r.store.Close()
	if r.lookup != nil {
		r.lookup.Close()
	}
}

func (r *reader) report(err error) { r.emit(claim{err: err}, 0) }

// openLookup opens the list that IDs refer to, if one was given, and reports whether all is well.
func (r *reader) openLookup() bool {
	if r.lookup == nil && r.machines != "" {
		var err error
		if r.lookup, err = input.OpenLookup(r.machines, r.report); err != nil {
			r.report(err)
			return false
		}
	}
	return true
}

func (r *reader) machine(id sweep.SeedID) (tm.Machine, error) {
	if r.machines == "" {
		return tm.Machine{}, fmt.Errorf("%d is an ID; give the list or seed database with --machines", id)
	}
	return r.lookup.Machine(id)
}

// read checks files of proofs as they come, and keeps results files for the end.
func (r *reader) read(ctx context.Context, names []string) error {
	for _, name := range names {
		for f, err := range file.Open(name) {
			if err != nil {
				r.report(err)
			} else if err := cmp.Or(ctx.Err(), r.readFile(f)); err != nil {
				return err
			}
		}
	}
	return r.readRecords(ctx)
}

func (r *reader) readFile(f *file.File) error {
	head, _ := f.Peek(wfar.HeadBytes)
	isArray := bytes.HasPrefix(bytes.TrimSpace(head), []byte("["))
	isWeighted := wfar.Begins(head)
	switch {
	case f.Binary:
		r.readDVF(f)
	case isArray && !results.IsReflowed(f):
		r.readProofs(f)
	case isWeighted:
		r.readWeighted(f)
	default:
		return r.store.AddFile(f, r.report)
	}
	return nil
}

// Failure words the error of a checker.
func Failure(m tm.Machine, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%v: not checked: %w", m, work.NotChecked("it takes longer than --timeout"))
	case stoppedShort(err):
		return fmt.Errorf("%v: not checked: %w", m, err)
	}
	return fmt.Errorf("%v: rejected: %w", m, err)
}

// FalseDFA is the failure of a FAR proof that accepts the blank tape.
type FalseDFA struct {
	error
	Machine     tm.Machine
	Certificate far.Certificate
}

// failureOfDFA is [Failure] for a FAR proof.
func failureOfDFA(m tm.Machine, c far.Certificate, err error) error {
	if errors.Is(err, far.ErrStartAccepted) {
		return FalseDFA{Failure(m, err), m, c}
	}
	return Failure(m, err)
}

func (r *reader) readWeighted(f *file.File) {
	for entry := range wfar.Split(f.Reader) {
		c := claim{file: f.Name, place: place{line: entry.Line}, check: func(ctx context.Context) error {
			m, c, err := entry.Parse()
			if errors.Is(err, wfar.ErrSigns) {
				return Failure(m, err)
			} else if err != nil {
				return misread(err)
			}
			return Failure(m, c.Check(ctx, m))
		}}
		if !r.emit(c, entry.Bytes()) {
			return
		}
	}
}

func (r *reader) readProofs(f *file.File) {
	if !r.openLookup() {
		return
	}
	n := 0
	for text, err := range proofjson.Split(f) {
		n++
		c := claim{file: f.Name, place: place{entry: fmt.Sprintf("proof %d", n)}}
		if err != nil {
			c.err = misread(err)
		} else {
			c.check = func(ctx context.Context) error {
				m, p, err := proofjson.Parse(ctx, text, r.machine)
				if err != nil {
					return misread(err)
				}
				return failureOfDFA(m, p.Certificate, far.Verify(ctx, m, p))
			}
		}
		if !r.emit(c, len(text)) {
			return
		}
	}
}

func (r *reader) readDVF(f *file.File) {
	if r.machines == "" {
		r.report(f.Problem(0, errors.New("a DVF names its machines by ID; give their list or seed database with --machines")))
		return
	}
	if !r.openLookup() {
		return
	}
	entries, err := dvf.NewReader(f)
	if err != nil {
		r.report(f.Problem(0, err))
		return
	}
	for n := int64(1); ; n++ {
		entry, err := entries.Next()
		if errors.Is(err, io.EOF) {
			if n-1 != int64(entries.Count) {
				r.report(file.Notice{Err: f.Problem(0, fmt.Errorf("the header counts %d entries, and there are %d", entries.Count, n-1))})
			}
			return
		}
		c := claim{file: f.Name, place: place{entry: fmt.Sprintf("entry %d (ID %d)", n, entry.ID)}}
		if err != nil {
			c.err = misread(err)
		} else {
			c.check = func(ctx context.Context) error { return r.checkEntry(ctx, entry) }
		}
		if !r.emit(c, len(entry.Data)) || err != nil {
			return
		}
	}
}

func (r *reader) checkEntry(ctx context.Context, entry dvf.Entry) error {
	p, err := entry.Decode()
	if err != nil {
		return misread(err)
	}
	m, err := r.machine(entry.ID)
	switch {
	case err != nil:
		return misread(err)
	case entry.Type == dvf.DFAOnly:
		return failureOfDFA(m, p.Certificate, p.Check(ctx, m))
	}
	return failureOfDFA(m, p.Certificate, far.Verify(ctx, m, p))
}
