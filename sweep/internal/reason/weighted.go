package reason

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/internal/base/wrap"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// shownEdges is the most weighted edges that are listed for one half, and shownCounts the most weightings.
const shownEdges, shownCounts = 8, 3

// Weighted explains a proof by weighted automata.
func Weighted(m tm.Machine, c *weighted.Certificate) Text {
	text := why("A DFA of %d states reads the tape to the left of the head, and one of %d that to the right, each from the blank end. "+
		"With the state and the symbol under the head, they sort the configurations of the run into %d classes, and none of those halts. "+
		"What keeps the run within them is a count.", c.Left.States(), c.Right.States(), len(c.Classes))
	text.Details = weightings(m, c)
	return text
}

// weightings says what each weighting of a checked certificate counts, and a step that it rules out.
func weightings(m tm.Machine, c *weighted.Certificate) string {
	words := [2][]string{shortestWords(c.Left), shortestWords(c.Right)}
	var text strings.Builder
	for n, w := range c.Weightings[:min(len(c.Weightings), shownCounts)] {
		name := "W"
		if len(c.Weightings) > 1 {
			name = fmt.Sprint("W", n+1)
		}
		if !slices.ContainsFunc(slices.Concat(w.Left, w.Right), func(w weighted.Weight) bool { return w != 0 }) {
			return "Here every weight is 0, so the DFAs are a proof by themselves.\n"
		}
		fmt.Fprintf(&text, "\n%s adds up these weights, for each cell that a DFA reads:\n", name)
		text.WriteString(edges(c.Left, w.Left, words[0], false) + edges(c.Right, w.Right, words[1], true))
		text.WriteString(wrap.Paragraph(ruledOut(m, c, w, name, words)))
	}
	if more := len(c.Weightings) - shownCounts; more > 0 {
		fmt.Fprintf(&text, "\nThe certificate has %d more such counts.\n", more)
	}
	return text.String() + wrap.Paragraph("Every step that is not ruled out so stays within the classes and their bounds, "+
		"so the machine never halts.")
}

// shortestWords returns a shortest half of a tape that leads to each state, from the blank end.
func shortestWords(dfa dfaenum.DFA) []string {
	words := make([]string, dfa.States())
	seen := make([]bool, dfa.States())
	seen[0] = true
	for queue := []dfaenum.State{0}; len(queue) > 0; queue = queue[1:] {
		for b := range tm.Symbol(dfa.Symbols) {
			if to := dfa.Step(queue[0], b); !seen[to] {
				seen[to], words[to], queue = true, fmt.Sprint(words[queue[0]], b), append(queue, to)
			}
		}
	}
	return words
}

func reversed(word string) string {
	cells := []byte(word)
	slices.Reverse(cells)
	return string(cells)
}

func edges(dfa dfaenum.DFA, weights []weighted.Weight, words []string, isRight bool) string {
	var text strings.Builder
	listed := 0
	for e, w := range weights {
		if w == 0 {
			continue
		}
		q, b := e/dfa.Symbols, e%dfa.Symbols
		side, example := "left ", fmt.Sprintf(".%s[%d]", words[q], b)
		if isRight {
			side = "right"
			example = fmt.Sprintf("[%d]%s.", b, reversed(words[q]))
		}
		listed++
		if listed <= shownEdges {
			fmt.Fprintf(&text, "  %+3d  %s  a %d read in DFA state %d, as in %s\n", w, side, b, q, example)
		}
	}
	if listed > shownEdges {
		fmt.Fprintf(&text, "       and %d more on that side\n", listed-shownEdges)
	}
	return text.String()
}

// ruledOut words one step that a weighting refuses: into a halt if there is such, and otherwise out of the classes.
func ruledOut(m tm.Machine, c *weighted.Certificate, w weighted.Weighting, name string, words [2][]string) string {
	dfas, weights := [2]dfaenum.DFA{c.Left, c.Right}, [2][]weighted.Weight{w.Left, w.Right}
	signs := [2][]weighted.Signs{weighted.SignsOf(c.Left, w.Left), weighted.SignsOf(c.Right, w.Right)}
	listed := map[weighted.Class]bool{}
	for _, class := range c.Classes {
		listed[class] = true
	}
	found := ""
	for i, from := range c.Classes {
		rule := m.Rule(from.State, from.Read)
		at := [2]dfaenum.State{from.Left, from.Right}
		ahead := (rule.Move + 1) / 2
		pushed := int(at[1-ahead])*m.Symbols() + int(rule.Write)
		for popped, q := range dfas[ahead].Next {
			if q != at[ahead] {
				continue
			}
			var to [2]dfaenum.State
			to[1-ahead], to[ahead] = dfas[1-ahead].Next[pushed], dfaenum.State(popped/m.Symbols())
			read := tm.Symbol(popped % m.Symbols())
			change := weights[1-ahead][pushed] - weights[ahead][popped]
			relation, bound, sign := objection(w.Intervals[i], change, signs[0][to[0]]|signs[1][to[1]])
			if relation == "" {
				continue
			}
			halts := m.Rule(rule.Next, read).Move == tm.Halt
			if !halts && (found != "" || listed[weighted.Class{State: rule.Next, Read: read, Left: to[0], Right: to[1]}]) {
				continue
			}
			tape := fmt.Sprintf(".%s[%v%d]%s.", words[0][to[0]], rule.Next, read, reversed(words[1][to[1]]))
			found = fmt.Sprintf("In class %v, %s %s %d. A step from there to a tape like %s would leave %s %s %d, "+
				"but such a tape has no cell of %s weight. So that step never happens",
				from, name, relation, bound, tape, name, relation, bound+change, sign)
			if halts {
				return found + ", and the machine would halt there."
			}
			found += "."
		}
	}
	return found
}

// objection returns the bound of an interval that a change would carry to a sign that a tape lacks, if there is one.
func objection(in weighted.Interval, change weighted.Weight, has weighted.Signs) (relation string, bound weighted.Weight, sign string) {
	switch {
	case in.Low != weighted.NoLow && in.Low+change > 0 && has&weighted.Positive == 0:
		return "≥", in.Low, "positive"
	case in.High != weighted.NoHigh && in.High+change < 0 && has&weighted.Negative == 0:
		return "≤", in.High, "negative"
	}
	return "", 0, ""
}
