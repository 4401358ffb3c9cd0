package sweep

import (
	"fmt"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/internal/base/count"
	"github.com/farsearch/farsearch/tm"
)

// Part picks one part of every lazy search. The zero Part is the whole. As text it is I/N.
type Part tm.Shard

// ParsePart reads I/N.
func ParsePart(text string) (Part, error) {
	i, n, ok := count.ParseShare(text)
	if !ok {
		return Part{}, fmt.Errorf("part %.20q is not I/N, with I from 0 to N-1", text)
	}
	return Part{i, n}, lazy.CheckPart(tm.Shard{Index: i, Count: n})
}

func (p Part) String() string { return fmt.Sprintf("%d/%d", p.Index, p.Count) }

// MarshalText writes I/N.
func (p Part) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText is [ParsePart].
func (p *Part) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePart(string(text))
	return err
}

// finishedPart reports whether a is a part that was searched to its end, in the tree that this release builds.
func (a Attempt) finishedPart() bool {
	return a.Reason == OnlyAPart && a.Part.Count > 0 && a.Cut == lazy.Cut && a.By.InParts()
}

// place returns where a lazy search can go on from.
func (a Attempt) place() lazy.Place {
	if a.Cut != lazy.Cut {
		return ""
	}
	return a.Reached
}

// finishedParts returns the finished parts of the search that of is a part of.
func finishedParts(tried []Attempt, of Attempt) *bitset.BitSet {
	finished := bitset.New(uint(of.Part.Count))
	for _, a := range tried {
		if a.sameSearch(of) && a.Part.Count == of.Part.Count && a.finishedPart() {
			finished.Set(uint(a.Part.Index))
		}
	}
	return finished
}

// Unjoined is a lazy search of which a record has only some parts.
type Unjoined struct {
	Size  Size
	Parts int64
	// Missing lists the parts that are absent, or unfinished, or were cut by a release that cuts differently.
	Missing []int64
}

// Unjoined returns the searches that were begun in parts, and that nothing in the record has completed.
func (r *Record) Unjoined() []Unjoined {
	var all []Unjoined
	for _, a := range r.Tried {
		listed := func(u Unjoined) bool { return u.Size == a.Size && u.Parts == a.Part.Count }
		if a.Part.Count == 0 || slices.ContainsFunc(all, listed) || r.covers(&Attempt{By: a.By, Size: a.Size}) {
			continue
		}
		u := Unjoined{Size: a.Size, Parts: a.Part.Count}
		for i := range finishedParts(r.Tried, a).Complement().EachSet() {
			u.Missing = append(u.Missing, int64(i))
		}
		all = append(all, u)
	}
	return all
}
