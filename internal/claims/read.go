package claims

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/dvf"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/proofjson"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// reader turns files into claims.
type reader struct {
	emit     func(c claim, size int) bool
	machines string
	lookup   *input.Lookup
}

func (r *reader) close() {
	if r.lookup != nil {
		r.lookup.Close()
	}
}

func (r *reader) report(err error) { r.emit(claim{err: err}, 0) }

func (r *reader) read(name string) {
	f, err := input.Open(name)
	if err != nil {
		r.report(err)
		return
	}
	defer f.Close()
	head, _ := f.Peek(64)
	switch {
	case f.Binary:
		r.readDVF(f)
	case bytes.HasPrefix(bytes.TrimSpace(head), []byte("[")):
		r.readProofs(f)
	default:
		r.readRecords(f)
	}
}

func rejected(m tm.Machine, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%v: rejected: %w", m, err)
}

func (r *reader) readRecords(f *input.File) {
	for line := range input.Lines(f.Reader) {
		text, c := bytes.Clone(line.Text), claim{file: f.Name, place: place{line: line.Number}}
		if line.Err != nil {
			c.err = unreadable{line.Err}
		} else if len(bytes.TrimSpace(text)) == 0 {
			continue
		} else {
			c.check = func(ctx context.Context) error { return checkRecord(ctx, text) }
		}
		if !r.emit(c, len(text)) {
			return
		}
	}
}

func checkRecord(ctx context.Context, text []byte) error {
	record, err := sweep.ParseRecord(text)
	switch {
	case err != nil:
		return unreadable{err}
	case record.Status == sweep.Unknown:
		return errNoClaim
	}
	return rejected(record.Machine, record.Check(ctx))
}

func (r *reader) readProofs(f *input.File) {
	n := 0
	for text, err := range proofjson.Split(f) {
		n++
		c := claim{file: f.Name, place: place{entry: fmt.Sprintf("proof %d", n)}}
		if err != nil {
			c.err = unreadable{err}
		} else {
			c.check = func(ctx context.Context) error {
				m, p, err := proofjson.Parse(text)
				if err != nil {
					return unreadable{err}
				}
				return rejected(m, far.Verify(ctx, m, p))
			}
		}
		if !r.emit(c, len(text)) {
			return
		}
	}
}

func (r *reader) readDVF(f *input.File) {
	if r.machines == "" {
		r.report(f.Problem(0, errors.New("a DVF names its machines by ID; give their list or seed database with --machines")))
		return
	}
	var err error
	if r.lookup == nil {
		if r.lookup, err = input.OpenLookup(r.machines, r.report); err != nil {
			r.report(err)
			return
		}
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
				r.report(input.Notice{Err: f.Problem(0, fmt.Errorf("the header counts %d entries, and there are %d", entries.Count, n-1))})
			}
			return
		}
		c := claim{file: f.Name, place: place{entry: fmt.Sprintf("entry %d (ID %d)", n, entry.ID)}}
		if err != nil {
			c.err = unreadable{err}
		} else {
			c.check = func(ctx context.Context) error { return r.checkEntry(ctx, entry) }
		}
		if !r.emit(c, len(entry.Data)) || err != nil {
			return
		}
	}
}

func (r *reader) checkEntry(ctx context.Context, entry dvf.Entry) error {
	m, err := r.lookup.Machine(entry.ID)
	if err != nil {
		return unreadable{err}
	}
	p, err := entry.Decode()
	switch {
	case err != nil:
		return unreadable{err}
	case entry.Type == dvf.DFAOnly:
		return rejected(m, p.Check(ctx, m))
	}
	return rejected(m, far.Verify(ctx, m, p))
}
