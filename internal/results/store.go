// Package results is all that knows the layout of results files and census
// files. It merges them, counts them, says what they lack, and appends to them as a journal.
//
// Records stay on disk. What is held in memory is an index of about ten bytes a
// record, from each machine to its best record.
package results

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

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
	censuses   []*Joined
	unread     int64
	// ofList is what a [Selection] lacks, in place of what the positions would show.
	ofList *Gaps
}

// Open merges files. It passes each line that is not a record to problem, and
// goes on without it. Conflicts are passed there too, and keep the first verdict.
func Open(ctx context.Context, names []string, problem func(error)) (*Store, error) {
	s := new(Store)
	for _, name := range names {
		for f, err := range file.Open(name) {
			if err != nil {
				s.lose(err, problem)
			} else if err := s.AddFile(f, problem); err != nil {
				s.Close()
				return nil, err
			}
		}
	}
	if err := s.Load(ctx, problem); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Store) lose(err error, problem func(error)) {
	if file.Loses(err) {
		s.unread++
	}
	problem(err)
}

// AddFile is the first half of [Open], for a store that begins as the zero value.
func (s *Store) AddFile(f *file.File, problem func(error)) error {
	seg, err := openSegment(f, func(err error) { s.lose(err, problem) })
	switch {
	case err == nil:
		s.add(seg)
	case errors.Is(err, errStorage):
		return err
	default:
		s.lose(err, problem)
	}
	return nil
}

// Load is the second half of [Open].
func (s *Store) Load(ctx context.Context, problem func(error)) error {
	return s.load(ctx, func(seg *segment, line file.Line, err error) error {
		if isTorn(line) {
			err = file.Notice{Err: &file.Problem{File: seg.name, Line: line.Number, Err: ErrTorn}, Loses: true}
		} else if errors.Is(err, file.ErrZeros) {
			err = file.Notice{Err: err, Loses: true}
		}
		s.lose(err, problem)
		return nil
	})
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

// badLine hears of a line that cannot be taken in. If it returns an error, loading stops.
type badLine func(*segment, file.Line, error) error

// load builds the index. It first finds the censuses, since only the best copy of a shard is taken in.
func (s *Store) load(ctx context.Context, bad badLine) error {
	var records int64
	var runs []*ShardRun
	for _, seg := range s.segments {
		if err := seg.survey(ctx); err != nil {
			return err
		}
		records += seg.records
		runs = append(runs, seg.runs...)
	}
	s.censuses = join(runs)
	s.index = newIndex(records)
	s.joining = map[tm.Machine]*sweep.Record{}
	for _, seg := range slices.Clone(s.segments) {
		if err := s.loadSegment(ctx, seg, bad); err != nil {
			return err
		}
	}
	err := s.settleJoins()
	slices.Sort(s.superseded)
	return err
}

func (s *Store) loadSegment(ctx context.Context, seg *segment, bad badLine) error {
	for line := range seg.lines() {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := s.loadLine(seg, line)
		if errors.Is(err, errStorage) {
			return err
		}
		if err == nil {
			continue
		}
		if err := bad(seg, line, &file.Problem{File: seg.name, Line: line.Number, Err: err}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) loadLine(seg *segment, line file.Line) error {
	r, err := parseLine(line)
	at := seg.base + address(line.Offset)
	switch run := seg.runAt(line.Offset); {
	case err != nil:
		return err
	case r.Status == "":
		err = seg.faults[line.Offset]
	case run != nil && run.outdone:
		s.superseded = append(s.superseded, at)
	default:
		s.positions.add(r.Position)
		s.hasParts = s.hasParts || hasParts(&r)
		err = s.insert(&r, at)
	}
	if err == nil && line.Zeros > 0 {
		return file.ErrZeros
	}
	return err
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
	after, _ := slices.BinarySearchFunc(s.segments, at+1, func(seg *segment, end address) int { return cmp.Compare(seg.base, end) })
	return s.segments[after-1]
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

// Placed is a record, and where it stands.
type Placed struct {
	sweep.Record
	File string
	Line int64
	// Superseded says that the machine has a better record.
	Superseded bool
	// ShardRun is the census that it is a holdout of, if any.
	ShardRun *ShardRun

	at address
}

// All yields every record, in the order of the files. An error ends it. A record is good until the next.
func (s *Store) All() iter.Seq2[*Placed, error] {
	return func(yield func(*Placed, error) bool) {
		superseded := s.superseded
		var p Placed
		for _, seg := range s.segments {
			for line := range seg.lines() {
				r, err := parseLine(line)
				if errors.Is(err, errStorage) {
					yield(nil, err)
					return
				}
				if err != nil || r.Status == "" {
					continue // it was reported when it was loaded
				}
				p = Placed{Record: r, File: seg.name, Line: line.Number, ShardRun: seg.runAt(line.Offset), at: seg.base + address(line.Offset)}
				if len(superseded) > 0 && superseded[0] == p.at {
					p.Superseded = true
					superseded = superseded[1:]
				}
				if !yield(&p, nil) {
					return
				}
			}
		}
	}
}

// Each calls visit on the best record of each machine, in the order of the files.
func (s *Store) Each(visit func(*sweep.Record)) error {
	for p, err := range s.All() {
		if err != nil {
			return err
		}
		if !p.Superseded {
			visit(&p.Record)
		}
	}
	return nil
}
