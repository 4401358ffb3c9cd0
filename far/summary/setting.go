package summary

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/count"
)

// Family is a kind of summary.
type Family string

// The families.
const (
	// Runs keeps the Recent last runs of equal blocks, and the Oldest first
	// ones. A count is exact below Threshold, and by Modulus from there up.
	Runs Family = "runs"
	// Blocks keeps the Recent last blocks, then up to LRU older ones without
	// repeats, most recent first, and the Oldest first blocks ever pushed.
	Blocks Family = "blocks"
	// Cells keeps the Recent last blocks, and the count of all by Modulus.
	Cells Family = "cells"
	// NGrams keeps the Recent last blocks, and the set of all rows of Recent+1.
	NGrams Family = "ngrams"
	// Counts reads a cell at a time. It keeps the LRU last rows of Gram cells,
	// without repeats, and how often each has come, by Modulus. The Delay newest
	// rows wait outside that table. Each cell is first tagged with the History
	// last rules that the machine used on it.
	Counts Family = "counts"
)

// Setting fixes one DFA. Fields that its family does not use are 0.
type Setting struct {
	Direction far.Direction // empty for both
	Family    Family
	Block     int // cells in a block
	Threshold int
	Modulus   int
	Recent    int
	LRU       int
	Oldest    int
	Gram      int
	Delay     int
	History   int
	// Start is the step of the real run at which the summary takes over. The proof
	// remembers exactly each word that lies behind the head before then.
	Start int
}

// maxField bounds each number of a setting.
const maxField = 1000

// maxStart bounds Start.
const maxStart = 10_000_000

type field struct {
	name  string
	value *int
	least int
	usual int // if the text leaves it out
}

// fields returns the numbers that the setting's family uses.
func (s *Setting) fields() []field {
	var (
		block   = field{"block", &s.Block, 1, 1}
		modulus = field{"modulus", &s.Modulus, 1, 1}
		recent  = field{"recent", &s.Recent, 1, 1}
		oldest  = field{"oldest", &s.Oldest, 0, 0}
	)
	switch s.Family {
	case Runs:
		return []field{block, {"threshold", &s.Threshold, 1, 2}, modulus, recent, oldest}
	case Blocks:
		return []field{block, {"recent", &s.Recent, 0, 1}, {"lru", &s.LRU, 0, 0}, oldest}
	case Cells:
		return []field{block, modulus, recent}
	case NGrams:
		return []field{block, recent}
	case Counts:
		return []field{{"gram", &s.Gram, 1, 1}, modulus, {"delay", &s.Delay, 0, 0}, {"lru", &s.LRU, 0, 0}, {"history", &s.History, 0, 0}}
	}
	return nil
}

func (s Setting) validate() error {
	if s.Direction != "" && s.Direction != far.Rightward && s.Direction != far.Leftward {
		return fmt.Errorf("direction %q is neither R nor L", s.Direction)
	}
	if s.fields() == nil {
		return fmt.Errorf("family %q is not one of runs, blocks, cells, ngrams and counts", s.Family)
	}
	for _, f := range s.fields() {
		if *f.value < f.least || *f.value > maxField {
			return fmt.Errorf("%s=%d is not in %d to %d", f.name, *f.value, f.least, maxField)
		}
	}
	if s.Start < 0 || s.Start > maxStart {
		return fmt.Errorf("start=%d is not in 0 to %d", s.Start, maxStart)
	}
	if s.history() > maxHistory {
		return fmt.Errorf("history=%d is not in 0 to %d", s.History, maxHistory)
	}
	return nil
}

// block returns the cells in a block.
func (s Setting) block() int {
	if s.Family == Counts {
		return 1
	}
	return s.Block
}

// history returns the rules that a cell is tagged with.
func (s Setting) history() int {
	if s.Family == Counts {
		return s.History
	}
	return 0
}

// String returns the setting as [ParseSetting] reads it.
func (s Setting) String() string {
	text := "family=" + string(s.Family)
	for _, f := range s.fields() {
		text += "," + f.name + "=" + strconv.Itoa(*f.value)
	}
	if s.Start != 0 {
		text += ",start=" + strconv.Itoa(s.Start)
	}
	if s.Direction != "" {
		text += ",direction=" + string(s.Direction)
	}
	return text
}

// ParseSetting reads pairs such as "family=runs,block=8,modulus=2,recent=6,direction=L".
// The names are the fields of [Setting], in lower case. Left out, threshold is
// 2, lru, oldest, delay, history and start are 0, and the other numbers are 1. A value of "-" is left out.
func ParseSetting(text string) (Setting, error) {
	var s Setting
	var numbers [][2]string
	for pair := range strings.SplitSeq(text, ",") {
		name, value, ok := strings.Cut(strings.TrimSpace(pair), "=")
		switch {
		case !ok:
			return s, fmt.Errorf("%q is not NAME=VALUE, as in family=runs,block=8,recent=6", pair)
		case name == "family":
			s.Family = Family(value)
		case name == "direction":
			s.Direction = far.Direction(strings.ToUpper(value))
		case value != "-":
			numbers = append(numbers, [2]string{name, value})
		}
	}
	places := map[string]*int{"start": &s.Start}
	for _, f := range s.fields() {
		*f.value, places[f.name] = f.usual, f.value
	}
	if err := s.validate(); err != nil {
		return s, err
	}
	for _, pair := range numbers {
		place, used := places[pair[0]]
		if !used {
			return s, fmt.Errorf("family %s has no %q", s.Family, pair[0])
		}
		n, ok := count.Parse(pair[1])
		*place = int(n)
		if !ok || int64(*place) != n {
			return s, fmt.Errorf("%s=%s is not a number", pair[0], pair[1])
		}
	}
	return s, s.validate()
}
