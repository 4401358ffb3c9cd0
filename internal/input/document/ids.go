package document

// IDs. A number before a machine, under no header, may be a count instead. So
// the first machines wait until it is seen which they are.

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

var floating = pattern.Lazy(`^\d+\.0+$|^\d\.(\d+)[eE]\+?(\d+)$`)

// ParseID reads an ID, which a spreadsheet may have written as 3810716.0 or 1.2345678E7.
// One like 1.23457E+07 has lost digits, and is refused.
func ParseID(text string) (sweep.SeedID, bool) {
	if id, err := strconv.ParseUint(text, 10, 32); err == nil {
		return sweep.SeedID(id), true
	}
	parts := floating().FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	exponent, _ := strconv.Atoi(parts[2]) // 0 if there is none
	x, _ := strconv.ParseFloat(text, 64)
	if len(parts[1]) < exponent || x != math.Trunc(x) || x > math.MaxUint32 {
		return 0, false
	}
	return sweep.SeedID(x), true
}

func isWholeNumber(text string) bool {
	return notation.IsDigits(text) || strings.Contains(text, ".") && floating().MatchString(text)
}

type ids struct {
	pass func(item)
	// held waits from the first guessed ID on, and owners has the machine of each.
	held   []item
	owners map[sweep.SeedID]tm.Machine
	// settled says that the looking is over, and counted that the numbers are counts.
	settled, counted bool
	warnedOfBadID    bool
}

func (s *ids) isLooking() bool { return s.owners != nil }

// identify gives an entry its ID, or returns a warning.
func (s *ids) identify(entry *sweep.Entry, at spot) error {
	if at.guessed && s.counted {
		return nil
	}
	id, ok := ParseID(at.id)
	if !ok {
		if s.warnedOfBadID {
			return nil
		}
		s.warnedOfBadID = true
		return fmt.Errorf("the ID %.30q is not a whole number below 2^32, with all its digits; such IDs are left out", at.id)
	}
	if at.guessed && !s.settled {
		if owner, again := s.owners[id]; again && !notation.Same(owner, entry.Machine) {
			s.counted = true
			return fmt.Errorf("%d stands before two machines, so these numbers are taken for counts; name the column id if they are IDs", id)
		}
		if s.owners == nil {
			s.owners = map[sweep.SeedID]tm.Machine{}
		}
		s.owners[id] = entry.Machine
	}
	entry.ID, entry.HasID = id, true
	return nil
}

func (s *ids) send(next item) {
	if !s.isLooking() {
		s.pass(next)
		return
	}
	s.held = append(s.held, next)
	if len(s.held) == lookAhead {
		s.release()
	}
}

// release stops looking ahead.
func (s *ids) release() {
	if !s.isLooking() {
		return
	}
	s.counted = s.counted || areSteps(s.held)
	for _, next := range s.held {
		if s.counted {
			next.entry.ID, next.entry.HasID = 0, false
		}
		s.pass(next)
	}
	s.held, s.owners, s.settled = nil, nil, true
}

// areSteps reports whether the numbers before some machines are the steps that they halt after, beyond mere chance.
func areSteps(items []item) bool {
	const byChance = 20
	left := tm.Steps(1_000_000)
	matched, longest := 0, tm.Steps(0)
	for _, next := range items {
		steps := tm.Steps(next.entry.ID)
		if !next.entry.HasID || steps > left {
			continue
		}
		if sim := tm.NewSim(next.entry.Machine); sim.Run(steps) != tm.Halted || sim.Steps() != steps {
			return false
		}
		left -= steps
		matched++
		longest = max(longest, steps)
	}
	return matched > 1 || longest > byChance
}
