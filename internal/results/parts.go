package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/sweep"
)

func isPart(a sweep.Attempt) bool { return a.Part != sweep.Part{} }

func hasParts(r *sweep.Record) bool { return slices.ContainsFunc(r.Tried, isPart) }

// joinAbove is how many attempts make a record too long to write out again for
// each line that adds to it, as the lines of many parts do.
const joinAbove = 100

// settleJoins writes out the long records that were held in memory while the files were read.
func (s *Store) settleJoins() error {
	inOrder := func(a, b *sweep.Record) int {
		return cmp.Or(cmp.Compare(a.Position, b.Position), cmp.Compare(a.Machine.String(), b.Machine.String()))
	}
	for _, r := range slices.SortedFunc(maps.Values(s.joining), inOrder) {
		slot, _, err := s.find(r.Machine)
		if err != nil {
			return err
		}
		at, err := s.appendMerged(r)
		if err != nil {
			return err
		}
		s.superseded = append(s.superseded, slot.address())
		slot.set(at)
	}
	s.joining = nil
	return nil
}

// noteMissingParts names the parts that unknown machines lack, a line for each search.
func (s *Store) noteMissingParts(gaps *Gaps) error {
	const mostNamed = 10
	if !s.hasParts {
		return nil
	}
	var count int64
	err := s.Each(func(r *sweep.Record) {
		for _, line := range unjoined(r) {
			count++
			if count <= mostNamed {
				gaps.Addf("%s", line)
			}
		}
	})
	if count > mostNamed {
		gaps.Addf("and %d more that lack parts", count-mostNamed)
	}
	return err
}

// unjoined gives one line to a run of sizes that lack the same parts.
func unjoined(r *sweep.Record) (lines []string) {
	if !hasParts(r) {
		return nil
	}
	by := r.Tried[slices.IndexFunc(r.Tried, isPart)].By
	for all := r.Unjoined(); len(all) > 0; {
		first, n := all[0], 1
		lacksAlike := func(u sweep.Unjoined) bool { return u.Parts == first.Parts && slices.Equal(u.Missing, first.Missing) }
		for n < len(all) && all[n].Size == all[n-1].Size+1 && lacksAlike(all[n]) {
			n++
		}
		noun := "part"
		if len(first.Missing) > 1 {
			noun = "parts"
		}
		lines = append(lines, fmt.Sprintf("%s:%s on %v lacks %s %s of %d",
			by, span(int64(first.Size), int64(all[n-1].Size)), r.Machine, noun, spans(first.Missing), first.Parts))
		all = all[n:]
	}
	return lines
}

// spans writes rising numbers as Slurm's --array takes them: 1,4-6.
func spans(numbers []int64) string {
	var texts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[n-1]+1 {
			n++
		}
		texts = append(texts, span(numbers[0], numbers[n-1]))
		numbers = numbers[n:]
	}
	return strings.Join(texts, ",")
}

func span(lo, hi int64) string {
	if lo == hi {
		return strconv.FormatInt(lo, 10)
	}
	return fmt.Sprintf("%d-%d", lo, hi)
}
