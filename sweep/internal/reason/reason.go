// Package reason puts each kind of certificate into words. It is given only those that have been checked.
package reason

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/recursion"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
)

// Text is an explanation.
type Text struct {
	// Why is a few sentences on why the machine never halts.
	Why string
	// Details are whole lines, to follow those.
	Details string
}

func why(format string, args ...any) Text { return Text{Why: fmt.Sprintf(format, args...)} }

// Cycler explains a cycler.
func Cycler(_ tm.Machine, c *cycler.Certificate) Text {
	return why("The machine is a cycler: its configuration at step %d comes back every %d steps, so it never halts.", c.Start, c.Period)
}

// Translated explains a translated cycler.
func Translated(m tm.Machine, c *translated.Certificate) Text {
	side := "left"
	switch {
	case c.Shift == 0:
		return Cycler(m, &cycler.Certificate{Start: c.Start, Period: c.Period})
	case c.Shift > 0:
		side = "right"
	}
	return why("The machine is a translated cycler: from step %d on it repeats one pattern with a period of %d, "+
		"moving it to the %s by %d each time, so it never halts.", c.Start, c.Period, side, max(c.Shift, -c.Shift))
}

// Backward explains backward reasoning.
func Backward(_ tm.Machine, c *backward.Certificate) Text {
	return why("Every way of stepping back from a halting rule contradicts itself after a depth of %d. "+
		"The machine runs longer than that, so it never halts.", c.Depth)
}

// Segment explains a halting segment.
func Segment(_ tm.Machine, c *segment.Certificate) Text {
	return why("Watch a segment of the tape of size %d, and allow the head anything outside it. Each halting rule "+
		"is then out of reach in some position, so the machine never halts.", c.Size)
}

// Bouncer explains a bouncer.
func Bouncer(_ tm.Machine, c *bouncer.Certificate) Text {
	return why("The machine is a bouncer. At step %d its tape matches %s where each bracket may repeat. "+
		"Any such tape leads to a longer one of the same form, so it never halts.", c.Steps, c.Formula)
}

// FAR explains a FAR proof, and shows its DFA if that is small.
func FAR(_ tm.Machine, c *far.Certificate) Text {
	const shownStates = 32
	half := "left"
	if c.Direction == far.Leftward {
		half = "right"
	}
	text := why("A %d-state DFA reads the tape to the %s of the head, and an NFA reads the rest. Together they accept "+
		"every configuration that leads to a halt, but not the blank tape, so the machine never halts.", c.DFA.States(), half)
	if c.DFA.States() <= shownStates {
		text.Details = fmt.Sprintf("DFA: %v\n", c.DFA)
	}
	return text
}

// Rules lists the last rules of a proof, since they use the others.
func Rules(_ tm.Machine, c *rules.Certificate) Text {
	const shown = 12
	var list strings.Builder
	if c.Halts != "" {
		fmt.Fprintf(&list, "It halts on rule %s.\n", c.Halts)
	}
	if len(c.Rules) > 0 {
		list.WriteString("\nThese hold for all values of their variables, from 0 up. $ is the blank rest of the tape.\n")
	}
	from := max(0, len(c.Rules)-shown)
	if from > 0 {
		fmt.Fprintf(&list, "  (%d more come first)\n", from)
	}
	for _, rule := range c.Rules[from:] {
		fmt.Fprintf(&list, "  %s\n", rules.Readable(rule))
	}
	return Text{
		Why: "The run comes to a tape that the last rule below applies to. " +
			"That rule always leaves a tape that it applies to again, so the machine never halts.",
		Details: list.String(),
	}
}

// Recursion lists the last rules of a proof, and its families.
func Recursion(_ tm.Machine, c *recursion.Certificate) Text {
	const shown = 24
	var list strings.Builder
	list.WriteString("\nThese hold for all values of their variables, from 0 up. $ is the blank rest of the tape.\n")
	all := slices.Concat(c.Groups...)
	if slices.ContainsFunc(all, func(r recursion.Rule) bool { return r.Proof.Split == recursion.Carry }) {
		list.WriteString("[d0,d1]^k:n is a counter at n, with k of those digits, or with as many as it needs if there is no k.\n")
	}
	from := max(0, len(all)-shown)
	if from > 0 {
		fmt.Fprintf(&list, "  (%d more come first)\n", from)
	}
	for _, rule := range all[from:] {
		fmt.Fprintf(&list, "  %s\n", recursion.Readable(rule))
	}
	list.WriteString("The tapes that it comes back to:\n")
	for _, f := range c.Families[:min(len(c.Families), shown)] {
		fmt.Fprintf(&list, "  %s\n", recursion.Readable(recursion.Rule{Given: f.Given, From: f.Tape}))
	}
	return Text{
		Why: "The run comes to one of the tapes at the end of this list. By the rules before them, which are proved by induction, " +
			"each of those leads to another, so the machine never halts.",
		Details: list.String(),
	}
}
