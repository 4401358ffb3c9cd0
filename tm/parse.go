package tm

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// maxText is far more than the longest machine takes, however it is spaced.
const maxText = 1 << 13

var rowBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s*[;_]\s*|\s{2,}`) })

// Parse reads a machine in the standard form, "1RB1LB_1LA---", or the spaced
// form, "1RB 1LB  1LA 1RZ", whose rows are split by two spaces or by ";".
// Either case will do. A halt is "---", "..." or a state past the last.
func Parse(text string) (Machine, error) {
	if m, ok := parseStandard(text); ok {
		return m, nil
	}
	if len(text) > maxText {
		return Machine{}, fmt.Errorf("%d characters is too long for a machine of at most %d states and %d symbols",
			len(text), MaxStates, MaxSymbols)
	}
	text = strings.TrimSuffix(strings.TrimSpace(text), ";")
	if text == "" {
		return Machine{}, errors.New("no machine")
	}
	rows := rowBreak().Split(text, -1)
	for i, row := range rows {
		rows[i] = strings.Map(standardRune, row)
	}
	if m, ok := parseStandard(strings.Join(rows, "_")); ok {
		return m, nil
	}
	return Machine{}, diagnose(rows)
}

func standardRune(c rune) rune {
	switch {
	case c == ' ' || c == '\t':
		return -1
	case c == '.':
		return '-'
	case 'a' <= c && c <= 'z':
		return c - 'a' + 'A'
	}
	return c
}

// parseStandard takes only the exact text that String returns, and allocates nothing.
func parseStandard(text string) (Machine, bool) {
	width := strings.IndexByte(text, '_')
	if width < 0 {
		width = len(text)
	}
	shape := Shape{(len(text) + 1) / (width + 1), width / ruleWidth}
	evenRows := width%ruleWidth == 0 && shape.States*(width+1) == len(text)+1
	if !evenRows || shape.States > MaxStates || shape.Symbols < MinSymbols || shape.Symbols > MaxSymbols {
		return Machine{}, false
	}
	for row := 0; row < len(text); row += width + 1 {
		if row > 0 && text[row-1] != '_' {
			return Machine{}, false
		}
		for rules := text[row : row+width]; len(rules) >= ruleWidth; rules = rules[ruleWidth:] {
			if !isRule(rules[:ruleWidth], shape.Symbols) {
				return Machine{}, false
			}
		}
	}
	return Machine{text, uint8(shape.States), uint8(shape.Symbols)}, true
}

// isMove is a table because a branch on L or R is a toss of a coin.
var isMove = [256]bool{'L': true, 'R': true}

func isRule(text string, symbols int) bool {
	return int(text[0]-'0') < symbols && text[2]-'A' < MaxStates && isMove[text[1]] || text == "---"
}

// diagnose says why rows are not a machine.
func diagnose(rows []string) error {
	shape := Shape{len(rows), len(rows[0]) / ruleWidth}
	if shape.States > MaxStates {
		return shape.validate()
	}
	for f, row := range rows {
		if len(row)%ruleWidth != 0 || row == "" {
			return fmt.Errorf("row %v (%.40q) is not a list of rules like 1RB or ---", State(f), row)
		}
		if len(row) != len(rows[0]) {
			return fmt.Errorf("row %v has %d rules, but row A has %d", State(f), len(row)/ruleWidth, shape.Symbols)
		}
	}
	if err := shape.validate(); err != nil {
		return err
	}
	for f, row := range rows {
		for r := range shape.Symbols {
			rule, slot := row[r*ruleWidth:][:ruleWidth], Slot{State(f), Symbol(r)}
			if !isRule(rule, MaxSymbols) {
				return fmt.Errorf("rule %v is %q, not a symbol, L or R, and a state", slot, rule)
			}
			if !isRule(rule, shape.Symbols) {
				return fmt.Errorf("rule %v writes %c, but the machine has %d symbols", slot, rule[0], shape.Symbols)
			}
		}
	}
	return errors.New("not a machine")
}

// MustParse is [Parse] for text known to be good. It panics on an error.
func MustParse(text string) Machine {
	m, err := Parse(text)
	if err != nil {
		panic(fmt.Sprintf("tm: %q: %v", text, err))
	}
	return m
}

// ParseShape reads a shape such as "4x2": states, then symbols.
func ParseShape(text string) (Shape, error) {
	states, symbols, _ := strings.Cut(strings.ToLower(text), "x")
	s, errStates := strconv.Atoi(states)
	k, errSymbols := strconv.Atoi(symbols)
	if errStates != nil || errSymbols != nil {
		return Shape{}, fmt.Errorf("%q is not a shape like 4x2 (states, then symbols)", text)
	}
	shape := Shape{s, k}
	return shape, shape.validate()
}
