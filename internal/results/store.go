// Package results keeps results files: it merges them, counts them, and appends
// to them as a journal.
//
// Records stay on disk. What is held in memory is an index of about ten bytes a
// record, from each machine to its best record.
package results

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// ErrConflict is the error for two verdicts on one machine that cannot both be true.
var ErrConflict = errors.New("CONFLICTING VERDICTS")

// Store is the merger of some results files, with one record for each machine.
// It is for one goroutine at a time.
type Store struct {
	segments   []*segment
	merged     *segment // records that no one file has whole; always last
	index      index
	superseded []address
	positions  positions
	hasParts   bool
	joining    map[tm.Machine]*sweep.Record // by canonical machine; only while loading
}

// Open merges files. It passes each line that is not a record to problem, and
// goes on without it. Conflicts are passed there too, and keep the first verdict.
func Open(ctx context.Context, names []string, problem func(error)) (*Store, error) {
	s := new(Store)
	for _, name := range names {
		for f, err := range input.Files(name) {
			var seg *segment
			if err == nil {
				seg, err = openSegment(f, problem)
			}
			switch {
			case err == nil:
				s.add(seg)
			case errors.Is(err, errStorage):
				s.Close()
				return nil, err
			default:
				problem(err)
			}
		}
	}
	err := s.load(ctx, func(seg *segment, line input.Line, err error) error {
		if isTorn(line) {
			err = input.Notice{Err: &input.Problem{File: seg.name, Line: line.Number, Err: errTorn}}
		} else if errors.Is(err, input.ErrZeros) {
			err = input.Notice{Err: err}
		}
		problem(err)
		return nil
	})
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

var errTorn = errors.New("the last line is torn, as when a sweep is killed, and is dropped")

// isTorn reports whether a line is the beginning of a record and no more. After
// a power cut, zeros may follow it.
func isTorn(line input.Line) bool {
	text := line.Text
	if !line.Unended || len(text) == 0 {
		return false
	}
	begins := func(start string) bool {
		return bytes.HasPrefix(text, []byte(start)) || bytes.HasPrefix([]byte(start), text)
	}
	ours := line.Offset > 0 && text[0] == '{' || begins(`{"v":`) || begins(input.CensusStart)
	return ours && errors.Is(json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF)
}

func (s *Store) add(seg *segment) {
	if n := len(s.segments); n > 0 {
		seg.base = s.segments[n-1].base + address(s.segments[n-1].size)
	}
	s.segments = append(s.segments, seg)
}

// Close closes the files.
func (s *Store) Close() {
	for _, seg := range s.segments {
		seg.close()
	}
}

// load builds the index. It stops if bad returns an error.
func (s *Store) load(ctx context.Context, bad func(*segment, input.Line, error) error) error {
	var lines int64
	for _, seg := range s.segments {
		n, err := seg.countLines(seg.size)
		if err != nil {
			return err
		}
		lines += n
	}
	s.index, s.joining = newIndex(lines), map[tm.Machine]*sweep.Record{}
	for _, seg := range slices.Clone(s.segments) {
		for line := range seg.lines() {
			if err := ctx.Err(); err != nil {
				return err
			}
			r, err := parseLine(line)
			if err == nil && input.IsCensus(line.Text) {
				err = seg.noteCensus(line)
			} else if err == nil && r.Status != "" {
				seg.records++
				s.positions.add(r.Position)
				s.hasParts = s.hasParts || hasParts(&r)
				err = s.insert(&r, seg.base+address(line.Offset))
			}
			if err == nil && line.Zeros > 0 {
				err = input.ErrZeros
			}
			if errors.Is(err, errStorage) {
				return err
			}
			if err != nil {
				if err := bad(seg, line, &input.Problem{File: seg.name, Line: line.Number, Err: err}); err != nil {
					return err
				}
			}
		}
	}
	err := s.settleJoins()
	slices.Sort(s.superseded)
	return err
}

// parseLine returns the record on a line, or one with no status for a blank line or the state of a census.
func parseLine(line input.Line) (sweep.Record, error) {
	if line.Err != nil || len(bytes.TrimSpace(line.Text)) == 0 || input.IsCensus(line.Text) {
		return sweep.Record{}, line.Err
	}
	return sweep.ParseRecord(line.Text)
}

func (s *Store) insert(r *sweep.Record, at address) error {
	slot, old, err := s.find(r.Machine)
	if err != nil {
		return err
	}
	if old == nil {
		slot.set(at)
		return nil
	}
	keep, drop := slot.address(), at
	switch {
	case old.Status == sweep.Unknown && r.Status == sweep.Unknown:
		held := s.joining[r.Machine.Canonical()]
		if held != nil {
			held.Tried = sweep.MergeTried(held.Tried, r.Tried)
			break
		}
		switch tried := sweep.MergeTried(old.Tried, r.Tried); {
		case slices.Equal(tried, r.Tried) && r.Position <= old.Position:
			keep, drop = drop, keep
		case slices.Equal(tried, old.Tried):
		case len(tried) > joinAbove && s.hasParts:
			old.Tried, s.joining[r.Machine.Canonical()] = tried, old
		default:
			s.superseded, old.Tried = append(s.superseded, keep), tried
			keep, err = s.appendMerged(old)
		}
	case r.Status == sweep.Unknown:
	case old.Status == sweep.Unknown:
		keep, drop = drop, keep
		delete(s.joining, r.Machine.Canonical())
	case old.Status != r.Status || old.Steps != r.Steps || old.LongSteps != r.LongSteps:
		err = fmt.Errorf("%w: %v is %s here, but %s at %s", ErrConflict, r.Machine, verdict(r), verdict(old), s.place(keep))
	case r.Position < old.Position,
		// A part with no proof goes on to larger sizes.
		r.Position == old.Position && r.By == sweep.Lazy && old.By == sweep.Lazy && r.Size < old.Size:
		keep, drop = drop, keep
	}
	slot.set(keep)
	s.superseded = append(s.superseded, drop)
	return err
}

func verdict(r *sweep.Record) string {
	if r.Status == sweep.Halt {
		return fmt.Sprintf("halt (%s steps)", r.ExactSteps().Rounded())
	}
	return string(r.Status)
}

func (s *Store) appendMerged(r *sweep.Record) (address, error) {
	if s.merged == nil {
		seg, err := tempSegment("merged records")
		if err != nil {
			return 0, err
		}
		s.add(seg)
		s.merged = seg
	}
	at := s.merged.base + address(s.merged.size)
	_, err := s.merged.Write(r.AppendJSON(nil))
	return at, err
}

// find returns a machine's slot in the index, and its record if it has one.
func (s *Store) find(m tm.Machine) (slot, *sweep.Record, error) {
	m = m.Canonical()
	slot := s.index.probe(m)
	for ; slot.used(); slot = slot.next() {
		r, err := s.read(slot.address())
		if err != nil || r.Machine == m || r.Machine.Canonical() == m {
			return slot, &r, err
		}
	}
	return slot, nil, nil
}

// Lookup returns a machine's record, or nil.
func (s *Store) Lookup(m tm.Machine) (*sweep.Record, error) {
	if len(s.index.entries) <= 1 {
		return nil, nil
	}
	_, r, err := s.find(m)
	return r, err
}

func (s *Store) segmentAt(at address) *segment {
	i, _ := slices.BinarySearchFunc(s.segments, at+1, func(seg *segment, end address) int { return cmp.Compare(seg.base, end) })
	return s.segments[i-1]
}

func (s *Store) place(at address) string {
	seg := s.segmentAt(at)
	line, _ := seg.countLines(int64(at - seg.base))
	return fmt.Sprintf("%s:%d", seg.name, line+1)
}

func (s *Store) read(at address) (sweep.Record, error) {
	seg := s.segmentAt(at)
	line, err := seg.lineAt(int64(at - seg.base))
	if err != nil {
		return sweep.Record{}, err
	}
	r, err := sweep.ParseRecord(line)
	if err != nil {
		err = fmt.Errorf("%w: %s changed while it was being read", errStorage, seg.name)
	}
	return r, err
}

// Each calls visit on the record of each machine, in the order of the files.
func (s *Store) Each(visit func(*sweep.Record)) error {
	return s.each(func(r *sweep.Record, _ address) { visit(r) })
}

func (s *Store) each(visit func(*sweep.Record, address)) error {
	skip := s.superseded
	var r sweep.Record
	for _, seg := range s.segments {
		for line := range seg.lines() {
			at := seg.base + address(line.Offset)
			if len(skip) > 0 && skip[0] == at {
				skip = skip[1:]
				continue
			}
			var err error
			if r, err = parseLine(line); errors.Is(err, errStorage) {
				return err
			} else if err != nil || r.Status == "" {
				continue // Open has reported it
			}
			visit(&r, at)
		}
	}
	return nil
}

// InOrder calls visit on the records that keep accepts, in the order of the
// input that they were made from, however that was cut into shards.
func (s *Store) InOrder(keep func(*sweep.Record) bool, visit func(*sweep.Record) error) error {
	type placed struct {
		position int64
		at       address
	}
	var order []placed
	err := s.each(func(r *sweep.Record, at address) {
		if keep(r) {
			order = append(order, placed{r.Position, at})
		}
	})
	slices.SortFunc(order, func(a, b placed) int { return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.at, b.at)) })
	for i := 0; err == nil && i < len(order); i++ {
		var r sweep.Record
		if r, err = s.read(order[i].at); err == nil {
			err = visit(&r)
		}
	}
	return err
}
