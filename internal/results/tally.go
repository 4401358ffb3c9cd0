package results

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Tally counts records. The zero value is ready.
type Tally struct {
	Halt, NonHalt, Unknown int64
	Gaps                   Gaps

	// cutShort counts the unknown machines on which some search was cut short.
	cutShort int64
	// bounds has the fewest states of a FAR proof, for each unknown machine with a bound.
	bounds []int
	// champion is the halting machine with the most steps.
	champion tm.Machine
	steps    sweep.Count
	atLeast  tm.Steps // steps, or as much of it as fits

	census *Joined
	rows   []census.Row
	sizes  sizeTally
}

// Total returns the number of records counted.
func (t *Tally) Total() int64 { return t.Halt + t.NonHalt + t.Unknown }

// Census returns the census that was counted, or nil.
func (t *Tally) Census() *Joined { return t.census }

// Add counts a record.
func (t *Tally) Add(r *sweep.Record) {
	t.sizes.add(r)
	switch r.Status {
	case sweep.Unknown:
		t.Unknown++
		if r.WasCutShort() {
			t.cutShort++
		}
		if r.Bound != nil {
			t.bounds = append(t.bounds, r.Bound.States())
		}
		return
	case sweep.NonHalt:
		t.NonHalt++
	case sweep.Halt:
		t.Halt++
		t.Gaps.Note(r)
		t.challenge(r)
	}
	for i := range t.rows {
		if row := &t.rows[i]; row.Size == r.Size && row.By == r.By && row.Status == r.Status {
			row.Machines++
			return
		}
	}
	t.rows = append(t.rows, census.Row{By: r.By, Size: r.Size, Status: r.Status, Machines: 1})
}

// challenge gives a tie to the machine that is first in the alphabet.
func (t *Tally) challenge(r *sweep.Record) {
	if r.Steps < t.atLeast {
		return
	}
	if cmp.Or(r.ExactSteps().Compare(t.steps), cmp.Compare(t.champion.String(), r.Machine.String())) > 0 {
		t.champion, t.steps, t.atLeast = r.Machine, r.ExactSteps(), r.Steps
	}
}

// AddCensus counts the machines that a census decided. Its holdouts are left to [Tally.Add], and its gaps to the caller.
func (t *Tally) AddCensus(w *Joined) {
	t.rows = append(t.rows, w.Rows...)
	t.Halt += w.Count(sweep.Halt)
	t.NonHalt += w.Count(sweep.NonHalt)
	if m, err := tm.Parse(w.Longest.Machine); err == nil {
		t.champion, t.steps = m, w.Longest.Steps
	}
	t.census = w
}

// Rows returns the counts by strategy and size.
func (t *Tally) Rows() []census.Row {
	order := sweep.Strategies()
	return slices.SortedFunc(slices.Values(t.rows), func(a, b census.Row) int {
		return cmp.Or(
			cmp.Compare(slices.Index(order, a.By), slices.Index(order, b.By)),
			cmp.Compare(a.By, b.By),
			cmp.Compare(a.Size, b.Size),
			cmp.Compare(a.Status, b.Status))
	})
}

// Conclusion returns the counts, the champions and the closing lines.
func (t *Tally) Conclusion() (lines []string) {
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	c := t.census
	if c != nil {
		lines = c.history()
	}
	say("%s: %d halt, %d nonhalt, %d unknown", Count(t.Total(), "machine"), t.Halt, t.NonHalt, t.Unknown)
	if t.Halt > 0 {
		say("longest run: %s steps, by %v", t.steps.Rounded(), t.champion)
	}
	if t.Halt > 0 && c != nil {
		say("highest score: %s, by %s", c.Busiest.Score.Rounded(), c.Busiest.Machine)
	}
	if t.Unknown > 0 {
		say("still unknown: %s; a search was cut short on %d", Count(t.Unknown, "machine"), t.cutShort)
	}
	if len(t.bounds) > 0 {
		say("%s", t.boundsLine())
	}
	if t.Unknown > 0 && c != nil && c.Hiding > 0 {
		say("an unknown machine may hide a subtree, which is not counted: %d of these would have children if they halted", c.Hiding)
	}
	if c != nil && c.Sample > 1 {
		// The estimates say that it is a sample, and no more need be said of that.
		others := t.Gaps
		others.Sampled = false
		return slices.Concat(lines, c.estimates(others.None()), others.Lines())
	}
	return append(lines, Closing(Standing{Machines: t.Total(), Unknown: t.Unknown, Gaps: t.Gaps})...)
}

func (t *Tally) boundsLine() string {
	slices.Sort(t.bounds)
	lowest, middle, highest := t.bounds[0], t.bounds[len(t.bounds)/2], t.bounds[len(t.bounds)-1]
	line := fmt.Sprintf("lower bounds on %d of them: a FAR proof needs at least %s", len(t.bounds), Count(int64(lowest), "state"))
	if lowest == highest {
		return line
	}
	return fmt.Sprintf("%s for each, %d for half, and %d for one", line, middle, highest)
}

// Count returns a number and a noun, in the plural if need be.
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
