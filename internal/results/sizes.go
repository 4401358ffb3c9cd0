package results

// How a sweep of DFA sizes went, size by size.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/farsearch/farsearch/sweep"
)

// SizeRow counts the machines that one strategy has searched at one size.
type SizeRow struct {
	By   sweep.Strategy
	Size sweep.Size
	// Exhausted also has those that it has exhausted at a larger size.
	Proved, Exhausted, CutShort int64
}

type stageKey struct {
	by   sweep.Strategy
	size sweep.Size
}

// sizeTally counts each machine as exhausted only at its largest size.
type sizeTally map[stageKey]*SizeRow

func (t *sizeTally) row(by sweep.Strategy, size sweep.Size) *SizeRow {
	if *t == nil {
		*t = sizeTally{}
	}
	key := stageKey{by, size}
	if (*t)[key] == nil {
		(*t)[key] = &SizeRow{By: by, Size: size}
	}
	return (*t)[key]
}

func (t *sizeTally) add(r *sweep.Record) {
	if r.Status == sweep.NonHalt && r.By.IsSweptBySize() && r.Certificate.Kind() == sweep.FAR {
		t.row(r.By, r.Size).Proved++
	}
	attempts := r.Attempts()
	if len(attempts) == 0 {
		return
	}
	largest, cut := map[sweep.Strategy]sweep.Size{}, map[stageKey]bool{}
	for _, a := range attempts {
		if !a.By.IsSweptBySize() {
			continue
		}
		t.row(a.By, a.Size)
		if a.Outcome == sweep.Exhausted {
			largest[a.By] = max(largest[a.By], a.Size)
		} else {
			cut[stageKey{a.By, a.Size}] = true // it may have many parts
		}
	}
	for by, size := range largest {
		t.row(by, size).Exhausted++
	}
	for key := range cut {
		if key.size > largest[key.by] {
			t.row(key.by, key.size).CutShort++
		}
	}
}

// BySize returns a row for each size of each search by size. A census has none, since it keeps no record of what it has proved.
func (t *Tally) BySize() (rows []SizeRow) {
	if t.census != nil {
		return nil
	}
	for row := range maps.Values(t.sizes) {
		rows = append(rows, *row)
	}
	slices.SortFunc(rows, func(a, b SizeRow) int { return cmp.Or(cmp.Compare(a.By, b.By), cmp.Compare(a.Size, b.Size)) })
	for i := len(rows) - 2; i >= 0; i-- {
		if rows[i].By == rows[i+1].By {
			rows[i].Exhausted += rows[i+1].Exhausted
		}
	}
	return rows
}
