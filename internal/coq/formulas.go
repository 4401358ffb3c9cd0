package coq

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/tm"
)

// byCycle returns the theorem for a machine that repeats itself from some step on, in one place or as it drifts.
func byCycle(m tm.Machine, start, period tm.Steps) Theorem {
	// After one period the head faces the way that it will after every other.
	return neverHalts(m, func(*definitions) string {
		return fmt.Sprintf("Formulas.cycler_sound _ %d %d", start+period, period)
	})
}

// byBouncer returns the theorem that a certificate from [bouncer.Searcher] proves.
// Coq's checker takes no other: the head must face the blank end, and every visited cell must be written out.
func byBouncer(m tm.Machine, c *bouncer.Certificate) Theorem {
	return neverHalts(m, func(d *definitions) string {
		var lines []string
		for line := range slices.Chunk(behindTheHead(c.Formula), lineBytes) {
			lines = append(lines, string(line))
		}
		return fmt.Sprintf("Formulas.bouncer_sound _ %s %d %d", d.defineLines("formula", lines), c.Steps, c.MacroSteps)
	})
}

// behindTheHead lists the cells of a formula from its far end to the head, with a star for each bracket.
func behindTheHead(formula string) []byte {
	var half []byte
	for _, c := range []byte(formula) {
		switch {
		case c == '(' || c == ')':
			half = append(half, '*')
		case '0' <= c && c <= '9':
			half = append(half, c)
		}
	}
	if strings.Contains(formula, "<") {
		slices.Reverse(half)
	}
	return half
}
