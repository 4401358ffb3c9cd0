package recursion

// Finding runs in plain cells.

import "strings"

// piece is some cells, and then a run. The last piece of a skeleton has no run.
type piece struct{ wall, word word }

// skeleton is a half without its counts.
type skeleton []piece

const (
	// leastCopies makes a run.
	leastCopies = 4
	// longestWord is the longest that is looked for.
	longestWord = 36
)

// newSkeleton takes the longest run at each place, going outwards, and returns the counts too.
func newSkeleton(cells word, e *effort) (s skeleton, counts []int) {
	wall := 0
	for at := 0; at < len(cells); {
		period, copies := longestRun(cells[at:])
		e.spend(longestWord/2 + copies*period/8)
		if copies == 0 {
			at++
			continue
		}
		s = append(s, piece{cells[wall:at], cells[at : at+period]})
		counts = append(counts, copies)
		at += copies * period
		wall = at
	}
	return append(s, piece{wall: cells[wall:]}), counts
}

func longestRun(cells word) (period, copies int) {
	reach := 0
	for p := 1; p <= longestWord && p*leastCopies <= len(cells); p++ {
		// Two periods that both hold for their sum are multiples of one.
		if reach >= p+period {
			continue
		}
		if length := periodicLength(cells, p); length >= p*leastCopies && length > reach {
			period, copies, reach = p, length/p, length
		}
	}
	return period, copies
}

// periodicLength returns how far cells go on with a period.
func periodicLength(cells word, period int) int {
	length := period
	for length < len(cells) && cells[length] == cells[length-period] {
		length++
	}
	return length
}

// parse appends the counts that make the skeleton spell some cells.
func (s skeleton) parse(cells word, counts []int) ([]int, bool) {
	for _, b := range s {
		var fits bool
		if cells, fits = strings.CutPrefix(cells, b.wall); !fits {
			return nil, false
		}
		if b.word == "" {
			break
		}
		copies := 0
		for ; strings.HasPrefix(cells, b.word); copies++ {
			cells = cells[len(b.word):]
		}
		counts = append(counts, copies)
	}
	return counts, cells == ""
}

func (s skeleton) runs() int { return len(s) - 1 }

// onto spells the skeleton, with the first of some counts.
func (s skeleton) onto(h *half, counts []count) *half {
	for i := len(s) - 1; i >= 0; i-- {
		if s[i].word != "" {
			h = h.withRun(s[i].word, counts[i])
		}
		h = h.withCells(s[i].wall)
	}
	return h
}

func (s skeleton) key() string {
	var text strings.Builder
	for _, b := range s {
		text.WriteString(b.wall + "(" + b.word + ")")
	}
	return text.String()
}

// spell returns the cells, with the first of some counts.
func (s skeleton) spell(counts []int) word {
	var cells strings.Builder
	for i, b := range s {
		cells.WriteString(b.wall)
		if b.word != "" {
			cells.WriteString(strings.Repeat(b.word, counts[i]))
		}
	}
	return cells.String()
}
