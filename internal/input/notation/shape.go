package notation

// Finding the shape of rules that come with no rows.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// FromRows returns the machine that has some rows of rules.
func FromRows(rows [][]string) (tm.Machine, error) {
	texts := make([]string, len(rows))
	for i, row := range rows {
		for _, rule := range row {
			texts[i] += withHaltLetter(rule, len(rows))
		}
	}
	return tm.Parse(strings.Join(texts, "_"))
}

// withHaltLetter spells 1R_ as 1RZ, unless Z is a state.
func withHaltLetter(rule string, states int) string {
	switch {
	case len(rule) != ruleWidth || rule[2] != noState:
		return rule
	case states == tm.MaxStates:
		return Halt
	}
	return rule[:2] + "Z"
}

// FromRules returns the machine that has some rules, so many to a row.
func FromRules(rules []string, symbols int) (tm.Machine, error) {
	return FromRows(slices.Collect(slices.Chunk(rules, symbols)))
}

// isHaltLetter reports whether a letter is one that people give the halt state.
func isHaltLetter(letter byte) bool { return letter == 'H' || letter == 'Z' || letter == noState }

// Named returns the least shape that has every state and symbol that the rules
// name. H and Z count as states only if the shape has as many as the given states.
func Named(rules []string, states int) tm.Shape {
	shape := tm.Shape{States: 1, Symbols: tm.MinSymbols}
	for _, rule := range rules {
		if rule == Halt {
			continue
		}
		shape.Symbols = max(shape.Symbols, int(rule[0]-'0')+1)
		if state := int(rule[2] - 'A'); state < min(states, tm.MaxStates) || !isHaltLetter(rule[2]) {
			shape.States = max(shape.States, state+1)
		}
	}
	return shape
}

// exactShape returns the machine whose shape is given by the highest state and symbol, if the rules fill it.
func exactShape(rules []string) (tm.Machine, bool) {
	symbols := Named(rules, 0).Symbols
	states := len(rules) / symbols
	if len(rules)%symbols != 0 || Named(rules, states).States != states {
		return tm.Machine{}, false
	}
	m, err := FromRules(rules, symbols)
	return m, err == nil
}

// readFlat reads rules that stand in one run.
func readFlat(rules []string) reading {
	if m, exact := exactShape(rules); exact {
		return found(0, m)
	}
	least := Named(rules, 0)
	var fitting []tm.Machine
	for symbols := least.Symbols; symbols <= tm.MaxSymbols; symbols++ {
		if len(rules)%symbols == 0 && len(rules)/symbols >= least.States {
			if m, err := FromRules(rules, symbols); err == nil {
				fitting = append(fitting, m)
			}
		}
	}
	switch last := len(fitting) - 1; {
	case last >= 0 && fitting[last].States() == 1: // that is its standard form
		return found(0, fitting[last])
	case last == 0:
		r := found(0, fitting[0])
		r.doubt = fmt.Errorf("the rules do not name every state and symbol; they are read as %v, the only shape that fits",
			fitting[0].Shape())
		return r
	case last > 0:
		return doubted(0, twoReadings(fitting[0].String(), fitting[1].String()))
	case len(rules) == least.Symbols:
		if m, err := FromRules(rules, len(rules)); err == nil {
			return found(0, m)
		}
	case len(rules) > tm.MaxStates*least.Symbols:
		return doubted(0, fmt.Errorf("%d rules of %d symbols are past the limit of %d states", len(rules), least.Symbols, tm.MaxStates))
	}
	return doubted(0, fmt.Errorf("the highest state and symbol make a %v machine, of %d rules, but there are %d",
		least, least.States*least.Symbols, len(rules)))
}

func twoReadings(one, other string) error {
	return fmt.Errorf("this can be read as %s, or as %s; write it in the standard form, one machine a line", one, other)
}

// LostRow returns a warning if a machine names a state that it has no row for,
// by a letter that is not the usual one for a halt.
func LostRow(m tm.Machine) error {
	text := m.String()
	last := byte('A' + m.States() - 1)
	width := ruleWidth * m.Symbols()
	for row := 0; row < len(text); row += width + 1 {
		for at := row + 2; at < row+width; at += ruleWidth {
			letter := text[at]
			if letter <= last {
				continue
			}
			// H just past the last row is in doubt only if there is another halt.
			if !isHaltLetter(letter) || letter == last+1 && strings.Contains(text, Halt) {
				return fmt.Errorf("state %c has no row, and is read as a halt in %v", letter, m)
			}
		}
	}
	return nil
}

// Whole reports whether none of some machines seems to have lost a row.
func Whole(machines ...tm.Machine) bool {
	return !slices.ContainsFunc(machines, func(m tm.Machine) bool { return LostRow(m) != nil })
}
