package recursion

import (
	"math"
	"slices"
)

// Choosing the families that are worth a proof. The records of one turn of the machine give several that are as good as each other.

// mostStride is the most records of a class that one turn may make.
const mostStride = 24

// fitEach returns the first few families that a way of fitting finds, from the classes with the shortest skeletons.
func fitEach(all []*class, most int, fit func(c *class, stride int) (family, bool)) (found []family) {
	all = slices.DeleteFunc(slices.Clone(all), func(c *class) bool { return len(c.members) < 3 })
	slices.SortStableFunc(all, func(a, b *class) int { return len(a.skeleton.key()) - len(b.skeleton.key()) })
	for _, c := range all {
		for stride := 1; stride <= mostStride && len(found) < most; stride++ {
			if f, fits := fit(c, stride); fits {
				found = append(found, f)
				break
			}
		}
	}
	return found
}

func fitLine(c *class, stride int) (family, bool) {
	if picked := c.every(stride, 4); picked != nil {
		return c.line(picked)
	}
	if picked := c.every(stride, 3); picked != nil && stride <= 2 {
		return c.line(picked)
	}
	return family{}, false
}

func (counter *counter) fitGeometric(c *class, stride int) (family, bool) {
	const mostDigitsEach = 4
	picked := c.every(stride, 4)
	if picked == nil {
		picked = c.every(stride, 3)
	}
	for digits := 1; picked != nil && digits <= mostDigitsEach; digits++ {
		if f, fits := c.geometric(picked, counter, digits); fits {
			return f, true
		}
	}
	return family{}, false
}

func fitFree(c *class, stride int) (family, bool) {
	if picked := c.every(stride, 4); picked != nil {
		return c.free(picked)
	}
	return family{}, false
}

func (s *searcher) plainFamilies(records []record) []family {
	cs := &s.byMemo
	if len(s.watcher.records) > len(records) {
		cs, records = &s.bySteps, s.watcher.records
	}
	all := cs.update(records, s.effort)
	return slices.Concat(fitEach(all, 3, fitLine), fitEach(all, 1, fitFree))
}

// geometricFamilies returns how many to try for a counter in a round. A proof that is otherwise
// right fails if one of its rules passes over the family's tape, so later rounds try more moments of the turn.
func geometricFamilies(round int) int {
	const earlyRounds, atFirst, eachRound = 3, 2, 3
	if round < earlyRounds {
		return atFirst
	}
	return eachRound * round
}

func (s *searcher) counterFamilies(round int) (found []family) {
	const mostCounters = 3
	counters := s.watcher.counters()
	if len(counters) == 0 {
		return nil
	}
	all := s.bySteps.update(s.watcher.records, s.effort)
	for _, counter := range counters[:min(len(counters), mostCounters)] {
		found = append(found, fitEach(all, geometricFamilies(round), counter.fitGeometric)...)
		endless := fitEach(classifyEndless(s.watcher.records, counter, s.effort), math.MaxInt, fitLine)
		slices.SortStableFunc(endless, func(a, b family) int { return b.attested - a.attested })
		found = append(found, endless[:min(len(endless), 3)]...)
	}
	return found
}

func (f family) String() string {
	if f.counter == nil {
		return f.rule.from.String()
	}
	return f.rule.from.String() + f.counter.numeral.text(f.counter.side)
}
