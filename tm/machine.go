// Package tm holds Turing machines: their text forms, the one simulator, and
// their enumeration in tree normal form.
//
// A machine has 1 to 26 states and 2 to 10 symbols. It starts in state A on a
// tape that is blank (symbol 0) in both directions, and halts on reaching a
// rule that is undefined or that names a state past its last.
package tm

import "fmt"

// The shapes that a machine may have.
const (
	MaxStates  = 26
	MinSymbols = 2
	MaxSymbols = 10
)

// State is a machine state. The start state, A, is 0.
type State uint8

// String returns the state's letter.
func (s State) String() string { return string(rune('A' + s)) }

// Symbol is the content of a cell. The blank is 0.
type Symbol uint8

// Move is the step that the head takes.
type Move int8

// The moves. Halt is the move of a halting rule.
const (
	Left  Move = -1
	Halt  Move = 0
	Right Move = 1
)

// Rule is one entry of a transition table. The zero Rule halts.
type Rule struct {
	Write Symbol
	Move  Move
	Next  State
}

// Slot names an entry of a transition table.
type Slot struct {
	State State
	Read  Symbol
}

// String returns the slot's usual name, such as "E0".
func (s Slot) String() string { return fmt.Sprintf("%v%d", s.State, s.Read) }

// Shape is the size of a transition table.
type Shape struct {
	States, Symbols int
}

// String returns the shape's usual name, such as "5x2".
func (s Shape) String() string { return fmt.Sprintf("%dx%d", s.States, s.Symbols) }

func (s Shape) validate() error {
	if s.States < 1 || s.States > MaxStates {
		return fmt.Errorf("%d states, but a machine has 1 to %d", s.States, MaxStates)
	}
	if s.Symbols < MinSymbols || s.Symbols > MaxSymbols {
		return fmt.Errorf("%d symbols, but a machine has %d to %d", s.Symbols, MinSymbols, MaxSymbols)
	}
	return nil
}

// Machine is an immutable Turing machine, made by [Parse] or [New]. It is held
// as its standard text, so it is cheap to copy, compare and print.
type Machine struct {
	text            string
	states, symbols uint8
}

// ruleWidth is the length of a rule in the standard text.
const ruleWidth = 3

// New returns the machine with the given rules, in the order A0, A1, ... B0.
func New(shape Shape, rules []Rule) (Machine, error) {
	if err := shape.validate(); err != nil {
		return Machine{}, err
	}
	if len(rules) != shape.States*shape.Symbols {
		return Machine{}, fmt.Errorf("%d rules for a %v machine", len(rules), shape)
	}
	var buffer [64]byte
	text := buffer[:0]
	for f := range shape.States {
		if f > 0 {
			text = append(text, '_')
		}
		for r, rule := range rules[f*shape.Symbols:][:shape.Symbols] {
			if int(rule.Write) >= shape.Symbols || int(rule.Next) >= shape.States || rule.Move < Left || rule.Move > Right {
				return Machine{}, fmt.Errorf("rule %v does not fit a %v machine", Slot{State(f), Symbol(r)}, shape)
			}
			text = rule.appendText(text)
		}
	}
	return Machine{string(text), uint8(shape.States), uint8(shape.Symbols)}, nil
}

func (r Rule) appendText(text []byte) []byte {
	if r.Move == Halt {
		return append(text, "---"...)
	}
	return append(text, '0'+byte(r.Write), "L-R"[r.Move+1], 'A'+byte(r.Next))
}

// String returns the rule as in the standard text, such as "1RB" or "---".
func (r Rule) String() string { return string(r.appendText(nil)) }

// States returns the number of states.
func (m Machine) States() int { return int(m.states) }

// Symbols returns the number of symbols.
func (m Machine) Symbols() int { return int(m.symbols) }

// Shape returns the numbers of states and symbols.
func (m Machine) Shape() Shape { return Shape{m.States(), m.Symbols()} }

// String returns the standard text. A halt written as "1RZ" stays so.
func (m Machine) String() string { return m.text }

func (m Machine) offset(f State, r Symbol) int {
	return int(f)*(ruleWidth*int(m.symbols)+1) + ruleWidth*int(r)
}

// Rule returns what the machine does in state f on reading r.
func (m Machine) Rule(f State, r Symbol) Rule { return m.parseRule(m.text[m.offset(f, r):]) }

// parseRule reads the rule that some of m's text begins with.
func (m Machine) parseRule(text string) Rule {
	next := text[2] - 'A' // '-' wraps to a value past any state
	// A mask, all ones unless the rule halts, spares a branch that a sweep cannot predict.
	defined := uint8((int(next) - int(m.states)) >> 8)
	// 'L' and 'R' differ in bit 1, which is set in 'R'.
	move := text[1]&2 - 1
	return Rule{Symbol((text[0] - '0') & defined), Move(move & defined), State(next & defined)}
}

// HaltWrites returns what a halting rule leaves in its cell: the symbol that it
// names, as in "0RZ", or 1 if it names none.
func (m Machine) HaltWrites(slot Slot) Symbol {
	if write := m.text[m.offset(slot.State, slot.Read)]; write != '-' {
		return Symbol(write - '0')
	}
	return 1
}

// Rules yields every entry of the table, in the order A0, A1, ... B0.
func (m Machine) Rules(yield func(Slot, Rule) bool) {
	for f := range State(m.states) {
		for r := range Symbol(m.symbols) {
			if !yield(Slot{f, r}, m.Rule(f, r)) {
				return
			}
		}
	}
}

// Undefined returns the number of halting rules.
func (m Machine) Undefined() (n int) {
	for _, rule := range m.Rules {
		if rule.Move == Halt {
			n++
		}
	}
	return n
}

// Mirror returns the machine with left and right swapped.
func (m Machine) Mirror() Machine {
	text := []byte(m.text)
	for slot := range m.Rules {
		if move := &text[m.offset(slot.State, slot.Read)+1]; *move != '-' {
			*move ^= 'L' ^ 'R'
		}
	}
	m.text = string(text)
	return m
}

// Canonical returns the machine with every halting rule spelled "---". Two
// machines have the same table exactly when their canonical forms are equal.
func (m Machine) Canonical() Machine {
	for slot, rule := range m.Rules {
		if rule.Move == Halt && m.text[m.offset(slot.State, slot.Read)] != '-' {
			m = m.with(slot, Rule{})
		}
	}
	return m
}

func (m Machine) with(slot Slot, rule Rule) Machine {
	var buffer [64]byte
	at := m.offset(slot.State, slot.Read)
	text := rule.appendText(append(buffer[:0], m.text[:at]...))
	m.text = string(append(text, m.text[at+ruleWidth:]...))
	return m
}
