package recursion

import (
	"cmp"
	"maps"
	"slices"
)

// Finding the digits of a counter, in what the machine changes near an edge of its tape.

// digitChange is a digit that became another, while those below it went from the highest to zero.
type digitChange struct {
	side                     side
	highest, zero, was, then word
}

// longestDigit is the most cells in a digit.
const longestDigit = 12

// vote reads a change as a carry through three digits or more, in each way that it can.
func (w *watcher) vote(way side, before, after word) {
	const carries = 3
	deepest := len(before) - 1
	for deepest >= 0 && before[deepest] == after[deepest] {
		deepest--
	}
	for width := 1; width <= longestDigit; width++ {
		for at := max(carries*width, deepest-width+1); at <= min(deepest, len(before)-width); at++ {
			w.effort.spend(1)
			low, high := at-carries*width, at+width
			periodic := before[low:at-width] == before[low+width:at] && after[low:at-width] == after[low+width:at]
			c := digitChange{way, before[at-width : at], after[at-width : at], before[at:high], after[at:high]}
			if periodic && c.highest != c.zero {
				w.votes[c]++
			}
		}
	}
}

// mostBase is the most digits that a numeral may have.
const mostBase = 5

// counters returns those whose digits lead from zero to the highest, the best attested first.
func (w *watcher) counters() []*counter {
	changes := slices.SortedFunc(maps.Keys(w.votes), func(a, b digitChange) int {
		return cmp.Or(w.votes[b]-w.votes[a], len(a.zero)-len(b.zero), int(a.side)-int(b.side),
			cmp.Compare(a.zero+a.highest+a.was+a.then, b.zero+b.highest+b.was+b.then))
	})
	var found []*counter
	for _, first := range changes {
		if first.was != first.zero || w.votes[first] < 2 {
			continue
		}
		digits := []word{first.zero, first.then}
		for digits[len(digits)-1] != first.highest && len(digits) < mostBase {
			next := slices.IndexFunc(changes, func(c digitChange) bool {
				return c == digitChange{first.side, first.highest, first.zero, digits[len(digits)-1], c.then}
			})
			if next < 0 || slices.Contains(digits, changes[next].then) {
				break
			}
			digits = append(digits, changes[next].then)
		}
		// Digits that all begin alike are better cut where they differ, so that a look at that cell is no look at the counter.
		differ := slices.ContainsFunc(digits, func(d word) bool { return d[0] != first.zero[0] })
		isPower := func(c *counter) bool {
			return c.side == first.side && len(first.zero) > c.numeral.width() && c.numeral.digitsIn(first.then) > 1
		}
		if digits[len(digits)-1] == first.highest && differ && !slices.ContainsFunc(found, isPower) {
			found = append(found, &counter{numeral: &numeral{digits: digits}, side: first.side})
		}
	}
	return found
}
