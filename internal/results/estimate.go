package results

// The closing lines of a sample.

import (
	"fmt"
	"math"
	"strconv"

	"github.com/farsearch/farsearch/census"
)

// estimates scales a sample up: to the whole tree, or to the part that was walked.
func (c *Census) estimates(joined bool) []string {
	of := "this part of " + c.space()
	if joined {
		of = "the whole of " + c.space()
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
	mid, low, high := rough(in.Estimate/seconds), rough(in.Low/seconds), rough(in.High/seconds)
	return append(lines, fmt.Sprintf("  CPU time  %s %s (%s to %s)", mid, unit, low, high))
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
