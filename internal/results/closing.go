package results

// The one meaning of complete. Every command that sums up ends with the lines of [Closing].

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/sweep"
)

// Gaps is what is missing from some machines. The zero value is nothing.
type Gaps struct {
	// Unread counts the problems of the input that may have kept a machine from being read.
	Unread int64
	// Orphaning counts the holdouts of a census that have since halted, and have children.
	Orphaning int64
	// Sampled says that the machines are only a sample of a tree.
	Sampled bool

	others []string
}

// Addf adds a gap, in words.
func (g *Gaps) Addf(format string, args ...any) {
	g.others = append(g.others, fmt.Sprintf(format, args...))
}

// AddWithDetails adds a gap, and some lines to stand below it.
func (g *Gaps) AddWithDetails(gap string, details []string) {
	g.others = append(g.others, gap)
	for _, detail := range details {
		g.others = append(g.others, indent+detail)
	}
}

// AddMissing adds the machines of a list that have no record.
func (g *Gaps) AddMissing(missing, listed int64, details []string) {
	g.AddWithDetails(fmt.Sprintf("%s missing, with no record, of the %d in the list", Count(missing, "machine"), listed), details)
}

const indent = "  "

// Add takes in other gaps.
func (g *Gaps) Add(other Gaps) {
	g.Unread += other.Unread
	g.Orphaning += other.Orphaning
	g.Sampled = g.Sampled || other.Sampled
	g.others = slices.Concat(g.others, other.others)
}

// Note counts a record if it leaves a gap.
func (g *Gaps) Note(r *sweep.Record) {
	if r.Hiding && r.Status == sweep.Halt {
		g.Orphaning++
	}
}

// None reports whether nothing is missing.
func (g Gaps) None() bool { return len(g.lines()) == 0 }

func (g Gaps) lines() []string {
	lines := slices.Clone(g.others)
	if g.Sampled {
		lines = append(lines, "the census is only a sample")
	}
	if g.Unread > 0 {
		lines = append(lines, fmt.Sprintf("the input was not read whole; see %s above", Count(g.Unread, "message")))
	}
	if g.Orphaning > 0 {
		lines = append(lines, fmt.Sprintf("the children of %s of a census are in no list; far census --from walks them",
			Count(g.Orphaning, "halted holdout")))
	}
	return lines
}

// Lines words each gap.
func (g Gaps) Lines() []string {
	lines := g.lines()
	for i, line := range lines {
		if !strings.HasPrefix(line, indent) {
			lines[i] = "INCOMPLETE: " + line
		}
	}
	return lines
}

// Standing is how some machines stand.
type Standing struct {
	Machines, Unknown int64
	Gaps              Gaps
	// CountsSuffice leaves it unsaid that no machine is unknown, for a command whose counts say so.
	CountsSuffice bool
}

// Closing returns the lines that follow a command's counts. It says that
// no machine is unknown only if there were machines, and nothing is missing.
func Closing(s Standing) []string {
	switch {
	case !s.Gaps.None():
		return s.Gaps.Lines()
	case s.Machines == 0:
		return []string{"the input is empty: no machine was found"}
	case s.Unknown == 0 && !s.CountsSuffice:
		return []string{"no machine is unknown"}
	}
	return nil
}

// Gaps says what the files lack, bar what only a look at each record shows, which is for [Gaps.Note].
// The positions are left aside if a list is going to tell what is missing.
func (s *Store) Gaps(byPosition bool) (Gaps, error) {
	gaps := Gaps{Unread: s.unread}
	if s.ofList != nil {
		gaps.Add(*s.ofList)
	} else if byPosition {
		s.positions.noteGaps(&gaps)
	}
	if err := s.noteMissingParts(&gaps); err != nil {
		return gaps, err
	}
	for _, joined := range s.censuses {
		gaps.Add(joined.Gaps)
	}
	return gaps, s.noteHaltedHoldouts(&gaps)
}

// noteHaltedHoldouts finds those whose new records do not say where they came from.
func (s *Store) noteHaltedHoldouts(gaps *Gaps) error {
	if len(s.censuses) == 0 || len(s.superseded) == 0 {
		return nil
	}
	// A census that carries another on has walked those children.
	if slices.ContainsFunc(s.censuses, func(w *Joined) bool { return w.From != nil }) {
		return nil
	}
	for p, err := range s.All() {
		if err != nil {
			return err
		}
		if p.ShardRun == nil || p.ShardRun.outdone || !p.Superseded || p.Machine.Undefined() < 2 {
			continue
		}
		best, err := s.Lookup(p.Machine)
		if err != nil {
			return err
		}
		if best.Status == sweep.Halt && !best.Hiding {
			gaps.Orphaning++
		}
	}
	return nil
}
