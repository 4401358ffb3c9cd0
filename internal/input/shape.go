package input

// Finding the shape of rules that come with no rows.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

func parseRows(rows [][]string) (tm.Machine, error) {
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = strings.Join(row, "")
	}
	return tm.Parse(strings.Join(texts, "_"))
}

func build(rules []string, symbols int) (tm.Machine, error) {
	return parseRows(slices.Collect(slices.Chunk(rules, symbols)))
}

// isHaltLetter reports whether a letter is one that people give the halt state.
func isHaltLetter(letter byte) bool { return letter == 'H' || letter == 'Z' }

// named returns the least shape that has every state and symbol that the rules
// name. H and Z count as states only if the shape has as many as the given states.
func named(rules []string, states int) tm.Shape {
	shape := tm.Shape{States: 1, Symbols: tm.MinSymbols}
	for _, rule := range rules {
		if rule == haltRule {
			continue
		}
		shape.Symbols = max(shape.Symbols, int(rule[0]-'0')+1)
		if state := int(rule[2] - 'A'); state < states || !isHaltLetter(rule[2]) {
			shape.States = max(shape.States, state+1)
		}
	}
	return shape
}

// exactShape returns the machine whose shape is given by the highest state and symbol, if the rules fill it.
func exactShape(rules []string) (tm.Machine, bool) {
	symbols := named(rules, 0).Symbols
	if len(rules)%symbols != 0 || named(rules, len(rules)/symbols).States != len(rules)/symbols {
		return tm.Machine{}, false
	}
	m, err := build(rules, symbols)
	return m, err == nil
}

// readFlat reads rules that stand in one run.
func readFlat(rules []string) reading {
	if m, exact := exactShape(rules); exact {
		return found(0, m)
	}
	least := named(rules, 0)
	var fitting []tm.Machine
	for symbols := least.Symbols; symbols <= tm.MaxSymbols; symbols++ {
		if len(rules)%symbols == 0 && len(rules)/symbols >= least.States {
			if m, err := build(rules, symbols); err == nil {
				fitting = append(fitting, m)
			}
		}
	}
	switch last := len(fitting) - 1; {
	case last >= 0 && fitting[last].States() == 1: // that is its standard form
		return found(0, fitting[last])
	case last == 0:
		r := found(0, fitting[0])
		r.doubt = fmt.Errorf("the rules do not name every state and symbol; they are read as %v, the only shape that fits", fitting[0].Shape())
		return r
	case last > 0:
		return doubted(0, twoReadings(fitting[0].String(), fitting[1].String()))
	case len(rules) == least.Symbols:
		if m, err := build(rules, len(rules)); err == nil {
			return found(0, m)
		}
	}
	return doubted(0, fmt.Errorf("the highest state and symbol make a %v machine, of %d rules, but there are %d",
		least, least.States*least.Symbols, len(rules)))
}

func twoReadings(one, other string) error {
	return fmt.Errorf("this can be read as %s, or as %s; write it in the standard form, one machine a line", one, other)
}

// lostRow returns a warning if a machine names a state that it has no row for,
// by a letter that is not the usual one for a halt.
func lostRow(m tm.Machine) error {
	text, last := m.String(), byte('A'+m.States()-1)
	for row, width := 0, ruleWidth*m.Symbols(); row < len(text); row += width + 1 {
		for at := row + 2; at < row+width; at += ruleWidth {
			// H just past the last row is in doubt only if there is another halt.
			if letter := text[at]; letter > last && (!isHaltLetter(letter) || letter == last+1 && strings.Contains(text, haltRule)) {
				return fmt.Errorf("state %c has no row, and is read as a halt in %v", letter, m)
			}
		}
	}
	return nil
}

func isWhole(machines []tm.Machine) bool {
	return !slices.ContainsFunc(machines, func(m tm.Machine) bool { return lostRow(m) != nil })
}
