package summary

// A level does all that those below it do, and a plan may run several on one machine. So a search
// keeps its place from before the first run that its level cut short, and a higher level goes on from there.

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// place is where a search stands, beside its schedule.
type place struct {
	machines *machineCache
	// dropped says why some ladder was given up without being refuted.
	dropped error
}

type pause struct {
	place
	machine           tm.Machine
	level             int
	memory            work.Bytes
	schedule          schedule
	spent, converting work.Units
}

// keep notes the place. The search goes on with new block machines, since using the old would change the work that they charge.
func (s *Searcher) keep(m tm.Machine, level int, p *place) {
	schedule := s.schedule
	schedule.ladders = append(s.paused.schedule.ladders[:0], s.schedule.ladders...)
	schedule.queue = slices.Clone(s.schedule.queue)
	s.paused = pause{*p, m, level, s.options.Memory, schedule, s.spent, s.converting}
	p.machines = new(machineCache)
}

// resume reports whether a lower level has left a place for this search. The work up to there counts as done again.
func (s *Searcher) resume(m tm.Machine, level int, p *place) bool {
	kept := &s.paused
	usable := kept.level > 0 && kept.level < level && kept.machine == m && kept.memory == s.options.Memory
	if usable {
		*p, s.spent, s.converting = kept.place, kept.spent, kept.converting
		s.schedule, kept.schedule = kept.schedule, s.schedule
	}
	kept.level, kept.place = 0, place{}
	return usable
}
