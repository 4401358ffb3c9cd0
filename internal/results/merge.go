package results

// Choosing between two records of one machine.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/sweep"
)

// ErrConflict is the error for two verdicts on one machine that cannot both be true.
var ErrConflict = errors.New("CONFLICTING VERDICTS")

// Conflict reports whether two records of one machine have verdicts that cannot both be true.
func Conflict(a, b *sweep.Record) bool {
	if a.Status == sweep.Unknown || b.Status == sweep.Unknown {
		return false
	}
	return a.Status != b.Status || a.Steps != b.Steps || a.LongSteps != b.LongSteps
}

// Verdict words a record's verdict.
func Verdict(r *sweep.Record) string {
	if r.Status == sweep.Halt {
		return fmt.Sprintf("halt (%s steps)", r.ExactSteps().Rounded())
	}
	return string(r.Status)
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
	oldAt := slot.address()
	best := oldAt
	switch {
	case old.Status == sweep.Unknown && r.Status == sweep.Unknown:
		best, err = s.mergeUnknown(old, oldAt, r, at)
	case Conflict(old, r):
		err = fmt.Errorf("%w: %v is %s here, but %s at %s", ErrConflict, r.Machine, Verdict(r), Verdict(old), s.place(oldAt))
	default:
		best, err = s.mergeDecided(old, oldAt, r, at)
	}
	slot.set(best)
	for _, other := range [...]address{oldAt, at} {
		if other != best {
			s.superseded = append(s.superseded, other)
		}
	}
	return err
}

// isBetter compares two records of which at least one has a verdict.
func isBetter(r, old *sweep.Record) bool {
	switch {
	case r.Status == sweep.Unknown || old.Status == sweep.Unknown:
		return old.Status == sweep.Unknown
	case r.Sizes != nil && r.IsSmallerThan(old), old.Sizes != nil && old.IsSmallerThan(r):
		return r.IsSmallerThan(old)
	case r.Position != old.Position:
		return r.Position < old.Position
	}
	// A part of a search that has no proof goes on to larger sizes, so the smaller is what one process finds.
	return r.By == old.By && r.By.InParts() && r.Size < old.Size
}

// mergeDecided returns the address of the better record, with all that the two know of smaller DFAs.
func (s *Store) mergeDecided(old *sweep.Record, oldAt address, r *sweep.Record, at address) (address, error) {
	key := r.Machine.Canonical()
	held := s.joining[key]
	best, bestAt, other := cmp.Or(held, old), oldAt, r
	if isBetter(r, best) {
		best, bestAt, other = r, at, best
		held = nil
		delete(s.joining, key)
	}
	sizes := best.SizesOf(sweep.MergeTried(other.Attempts(), best.Sizes))
	bound := best.Bound
	if best.Status == sweep.NonHalt && other.Status == sweep.NonHalt {
		bound = sweep.MergeBounds(bound, other.Bound)
	}
	if sizes == nil {
		sizes = best.Sizes
	}
	if slices.Equal(sizes, best.Sizes) && bound == best.Bound {
		return bestAt, nil
	}
	best.Sizes, best.Bound = sizes, bound
	if held != nil || len(sizes) > joinAbove {
		s.joining[key] = new(*best)
		return bestAt, nil
	}
	return s.appendMerged(best)
}

// mergeUnknown returns the address of a record with all that two have tried.
func (s *Store) mergeUnknown(old *sweep.Record, oldAt address, r *sweep.Record, at address) (address, error) {
	if held := s.joining[r.Machine.Canonical()]; held != nil {
		held.Tried = sweep.MergeTried(held.Tried, r.Tried)
		held.Bound = sweep.MergeBounds(held.Bound, r.Bound)
		return oldAt, nil
	}
	tried := sweep.MergeTried(old.Tried, r.Tried)
	switch {
	case slices.Equal(tried, r.Tried) && hasBoundOf(r, old) && r.Position <= old.Position:
		return at, nil
	case slices.Equal(tried, old.Tried) && hasBoundOf(old, r):
		return oldAt, nil
	}
	old.Tried, old.Bound = tried, sweep.MergeBounds(old.Bound, r.Bound)
	if len(tried) > joinAbove && s.hasParts {
		s.joining[r.Machine.Canonical()] = old
		return oldAt, nil
	}
	return s.appendMerged(old)
}

// hasBoundOf reports whether another record has nothing to add to a record's bound.
func hasBoundOf(r, other *sweep.Record) bool {
	return sweep.MergeBounds(r.Bound, other.Bound) == r.Bound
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

func (s *Store) place(at address) string {
	seg := s.segmentAt(at)
	for line := range seg.lines() {
		if seg.base+address(line.Offset) == at {
			return fmt.Sprintf("%s:%d", seg.name, line.Number)
		}
	}
	return seg.name
}
