package way

import (
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

const (
	maxSteps = 1 << 22
	// atEachEnd is how many steps of a long way are shown at its start and at its end. As many swaps are shown between.
	atEachEnd = 20
)

// Edge is one of the DFA.
type Edge struct {
	From dfaenum.State
	On   tm.Symbol
	To   dfaenum.State
}

func (e Edge) String() string { return fmt.Sprintf("%d -%d-> %d", e.From, e.On, e.To) }

// Step is a rule, and the edge that it takes: onwards as the DFA gains a cell, or back as it loses one.
type Step struct {
	tm.Slot
	Edge
	Back bool
	// Came is the edge that the way had come by, before it went back. The two differ at a swap.
	Came Edge
}

func (s Step) isSwap() bool { return s.Back && s.Came != s.Edge }

// Find returns the steps to a halt that a valid DFA cannot rule out.
// It returns none if it finds no way, and only the first of a very long one.
func Find(m tm.Machine, c far.Certificate) []Step {
	m = c.Direction.Orient(m)
	halt := findHalt(m, c.DFA)
	if halt == nil {
		return nil
	}
	spots := spotsTo(halt, maxSteps+1)
	var steps []Step
	var behind []Edge
	isReal := true
	for i, at := range spots[:min(len(spots), maxSteps)] {
		step := Step{Slot: at.Slot}
		switch rule := m.Rule(at.State, at.Read); rule.Move {
		case tm.Right:
			step.Edge = Edge{at.behind, rule.Write, c.DFA.Step(at.behind, rule.Write)}
			behind = append(behind, step.Edge)
		case tm.Left:
			step.Edge, step.Back = Edge{spots[i+1].behind, spots[i+1].Read, at.behind}, true
			step.Came = step.Edge
			if last := len(behind) - 1; last >= 0 {
				step.Came, behind = behind[last], behind[:last]
			} else if isReal {
				step.Came = Edge{}
			}
			if step.isSwap() {
				behind, isReal = nil, false // what lies further is no longer known
			}
		}
		steps = append(steps, step)
	}
	return steps
}

// Explain words the way, in indented lines.
func Explain(m tm.Machine, c far.Certificate) string {
	steps := Find(m, c)
	if steps == nil {
		return ""
	}
	side := map[far.Direction]string{far.Rightward: "left", far.Leftward: "right"}[c.Direction]
	var text strings.Builder
	fmt.Fprintf(&text, "  The DFA reads the tape to the %s of the head, and allows this way to a halt:\n", side)
	swaps, next := 0, 0
	for i, step := range steps {
		if step.isSwap() {
			swaps++
		}
		if atAnEnd := i < atEachEnd || i >= len(steps)-atEachEnd; !atAnEnd && (!step.isSwap() || swaps > atEachEnd) {
			continue
		}
		if i > next {
			text.WriteString("  ...\n")
		}
		fmt.Fprintf(&text, "  %6d  %v %v  %s\n", i+1, step.Slot, m.Rule(step.State, step.Read), step.words(m))
		next = i + 1
	}
	last := steps[len(steps)-1]
	switch {
	case m.Rule(last.State, last.Read).Move != tm.Halt:
		text.WriteString("  It goes on for longer than is shown.\n")
	case swaps == 0:
		return text.String() + "  That is the real run, so the machine halts, and no DFA can be a proof.\n"
	}
	return text.String() + "  Up to the first swap this is the real run. " +
		"To block the way, lead the two edges of a swap to different states.\n"
}

func (s Step) words(m tm.Machine) string {
	switch {
	case m.Rule(s.State, s.Read).Move == tm.Halt:
		return "halts"
	case s.isSwap():
		return fmt.Sprintf("back over %v, a swap: it had come by %v", s.Edge, s.Came)
	case s.Back:
		return "back over " + s.Edge.String()
	}
	return "on by " + s.Edge.String()
}
