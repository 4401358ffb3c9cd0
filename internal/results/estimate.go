package results

// The closing lines that only a census has.

import (
	"fmt"
	"math"
	"strconv"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// AddCensus counts the machines that a census decided. Its holdouts are left to [Tally.Add].
func (t *Tally) AddCensus(c *Census) {
	for _, row := range c.Rows {
		t.rows = append(t.rows, Row(row))
	}
	t.Halt, t.NonHalt = t.Halt+c.Count(sweep.Halt), t.NonHalt+c.Count(sweep.NonHalt)
	if m, err := tm.Parse(c.Longest.Machine); err == nil {
		t.Champion, t.Steps = m, c.Longest.Steps
	}
	t.census = c
}

func (c *Census) busiest() string {
	return fmt.Sprintf("highest score: %s, by %s", c.Busiest.Score.Rounded(), c.Busiest.Machine)
}

func (c *Census) hidden() string {
	return fmt.Sprintf("an unknown machine may hide a subtree, which is not counted: %d of these would have children if they halted", c.Hiding)
}

// estimates scales a sample up. With gaps, that is to the part of the tree that was walked.
func (c *Census) estimates(gaps bool) []string {
	if c.Sample <= 1 {
		return nil
	}
	of := "the whole of " + c.Shape
	if gaps || c.At != "" && c.Shards > 1 {
		of = "this part of " + c.Shape
	}
	if c.First != "" {
		of += ", beginning " + c.First
	}
	lines := []string{fmt.Sprintf("that is a sample of about 1 in %d; estimates for %s, with 95%% intervals:", c.Sample, of)}
	for _, figure := range []struct {
		name string
		of   func(census.Totals) float64
	}{
		{"machines", census.Totals.Machines},
		{"halt", func(t census.Totals) float64 { return t.Halt }},
		{"nonhalt", func(t census.Totals) float64 { return t.NonHalt }},
		{"unknown", func(t census.Totals) float64 { return t.Unknown }},
	} {
		in := c.Estimate(figure.of, float64(c.Sample))
		lines = append(lines, fmt.Sprintf("  %-9s %.0f (%.0f to %.0f)", figure.name, in.Estimate, math.Floor(in.Low), math.Ceil(in.High)))
	}
	in := c.Estimate(func(t census.Totals) float64 { return t.Seconds }, 0)
	unit, seconds := timeUnit(in.Estimate)
	return append(lines, fmt.Sprintf("  CPU time  %s %s (%s to %s)", rough(in.Estimate/seconds), unit, rough(in.Low/seconds), rough(in.High/seconds)))
}

func timeUnit(seconds float64) (name string, length float64) {
	const minute, hour, day, year = 60, 3600, 86400, 365.25 * 86400
	switch {
	case seconds >= 2*year:
		return "years", year
	case seconds >= 2*day:
		return "days", day
	case seconds >= 2*hour:
		return "hours", hour
	case seconds >= 2*minute:
		return "minutes", minute
	}
	return "seconds", 1
}

func rough(x float64) string {
	if x >= 10 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 2, 64)
}
