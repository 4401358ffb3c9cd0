// Package explain puts machines and verdicts into plain words.
package explain

import (
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

const (
	lineWidth = 78
	// shownDFA is the most states of a DFA that is printed.
	shownDFA = 32
)

// Table returns a machine's transition table.
func Table(m tm.Machine) string {
	var text strings.Builder
	for b := range m.Symbols() {
		fmt.Fprintf(&text, "    %d", b)
	}
	for f, row := range strings.Split(m.String(), "_") {
		fmt.Fprintf(&text, "\n%v", tm.State(f))
		for ; row != ""; row = row[3:] {
			text.WriteString("  " + row[:3])
		}
	}
	return text.String() + "\n"
}

// Verdict explains a verdict that has been checked, in a few sentences.
func Verdict(r *sweep.Record) string {
	if r.Status == sweep.Halt {
		text := fmt.Sprintf("halt: the machine halts after %s steps, counting the halting one.", r.ExactSteps().Rounded())
		if r.Score != "" {
			text += fmt.Sprintf(" Its score, the cells that are then not blank, is %s.", r.Score.Rounded())
		}
		if checker, _ := r.Certificate.Decode(); r.Certificate.Kind() == sweep.Kind(sweep.Rules) {
			return wrap(text) + ruleList(checker.(*rules.Certificate))
		}
		return wrap(text)
	}
	checker, _ := r.Certificate.Decode() // it has been checked
	text := wrap(fmt.Sprintf("nonhalt, by %s:%d. %s", r.By, r.Size, reason(checker)))
	if c, ok := checker.(*far.Certificate); ok && c.DFA.States() <= shownDFA {
		text += fmt.Sprintf("DFA: %v\n", c.DFA)
	}
	if c, ok := checker.(*weighted.Certificate); ok {
		text += weightings(r.Machine, c)
	}
	if c, ok := checker.(*rules.Certificate); ok {
		text += ruleList(c)
	}
	if r.Setting != "" {
		text += fmt.Sprintf("Setting: %s\n", r.Setting)
	}
	return text
}

func reason(checker sweep.Checker) string {
	switch c := checker.(type) {
	case *cycler.Certificate:
		return fmt.Sprintf("The machine is a cycler: its configuration at step %d comes back every %d steps, so it never halts.", c.Start, c.Period)
	case *translated.Certificate:
		if c.Shift == 0 {
			return reason(&cycler.Certificate{Start: c.Start, Period: c.Period})
		}
		side := map[bool]string{true: "right", false: "left"}[c.Shift > 0]
		return fmt.Sprintf("The machine is a translated cycler: from step %d on it repeats one pattern with a period of %d, "+
			"moving it to the %s by %d each time, so it never halts.", c.Start, c.Period, side, max(c.Shift, -c.Shift))
	case *backward.Certificate:
		return fmt.Sprintf("Every way of stepping back from a halting rule contradicts itself after a depth of %d. "+
			"The machine runs longer than that, so it never halts.", c.Depth)
	case *segment.Certificate:
		return fmt.Sprintf("Watch a segment of the tape of size %d, and allow the head anything outside it. Each halting rule "+
			"is then out of reach in some position, so the machine never halts.", c.Size)
	case *bouncer.Certificate:
		return fmt.Sprintf("The machine is a bouncer. At step %d its tape matches %s where each bracket may repeat. "+
			"Any such tape leads to a longer one of the same form, so it never halts.", c.Steps, c.Formula)
	case *rules.Certificate:
		return "The run comes to a tape that the last rule below applies to. That rule always leaves a tape that it applies to again, so the machine never halts."
	case *weighted.Certificate:
		return fmt.Sprintf("A DFA of %d states reads the tape to the left of the head, and one of %d that to the right, each from the blank end. "+
			"With the state and the symbol under the head, they sort the configurations of the run into %d classes, and none of those halts. "+
			"What keeps the run within them is a count.", c.Left.States(), c.Right.States(), len(c.Classes))
	case *far.Certificate:
		half := map[far.Direction]string{far.Rightward: "left", far.Leftward: "right"}[c.Direction]
		return fmt.Sprintf("A %d-state DFA reads the tape to the %s of the head, and an NFA reads the rest. Together they accept "+
			"every configuration that leads to a halt, but not the blank tape, so the machine never halts.", c.DFA.States(), half)
	}
	return ""
}

func wrap(text string) string {
	var out strings.Builder
	column := 0
	for word := range strings.FieldsSeq(text) {
		if column > 0 && column+1+len(word) > lineWidth {
			out.WriteByte('\n')
			column = 0
		} else if column > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += len(word)
	}
	return out.String() + "\n"
}
