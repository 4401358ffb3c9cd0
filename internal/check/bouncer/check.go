// Package bouncer checks that a machine is a bouncer: its tape matches a formula of
// walls and repeaters, which the machine turns into a special case of itself.
package bouncer

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The limits on a certificate.
const (
	MaxFormula    = 1 << 16     // characters
	MaxMacroSteps = 10_000_000  // macro steps
	maxShiftSteps = 1 << 20     // machine steps in one shift rule
	maxOverrun    = 1_000       // macro steps past the count
	maxWork       = 500_000_000 // cells and places that are read
	copiedPerUnit = 8
)

// Certificate is the paper's. At step Steps the tape matches Formula, which
// MacroSteps macro steps then turn into a special case of itself.
//
// In a formula such as ".(111)1110(11)00D>.", a dot is the blank rest of the
// tape, brackets hold a word repeated any number of times, and "D>" or "<D" is
// the head, in state D, about to read the cell that it points at.
type Certificate struct {
	Formula    string   `json:"formula"`
	Steps      tm.Steps `json:"steps"`
	MacroSteps int      `json:"macro_steps"`
}

var errNoShiftRule = errors.New("no shift rule applies")

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	if err := c.Steps.Validate("steps", 0); err != nil {
		return err
	}
	if c.MacroSteps > MaxMacroSteps {
		return work.NotChecked("macro_steps is %d, which is not in 1 to %d", c.MacroSteps, MaxMacroSteps)
	}
	if c.MacroSteps < 1 {
		return fmt.Errorf("macro_steps is %d, which is not in 1 to %d", c.MacroSteps, MaxMacroSteps)
	}
	start, err := parseFormula(c.Formula, m)
	if err != nil {
		return err
	}
	allowed := work.NewAllowance(ctx, maxWork)
	start.allowed = &allowed
	general := newLanguage(start)
	reached, err := tapeAt(ctx, m, c.Steps, start.facing)
	if err != nil {
		return err
	}
	if !general.includes(reached) {
		err = fmt.Errorf("the tape at step %d does not match the formula", c.Steps)
	} else {
		err = c.recurs(m, start, general)
	}
	return cmp.Or(allowed.Err(), err)
}

// recurs runs the machine on the formula, and tests that it comes to a special case.
func (c Certificate) recurs(m tm.Machine, f formula, general language) error {
	f.left.align(f.allowed)
	f.right.align(f.allowed)
	for step := 1; step <= c.MacroSteps+maxOverrun && f.allowed.Spend(1); step++ {
		if err := f.macroStep(m); err != nil {
			return fmt.Errorf("macro step %d: %w", step, err)
		}
		if step >= c.MacroSteps && f.stepped && general.includes(f) {
			return nil
		}
		// Some published counts stop where the head is as it began, but has a
		// repeater still to cross. Only then does the run go on past the count.
		if ahead, _ := f.halves(); step == c.MacroSteps && (!general.sameHead(f) || len(*ahead) == 1) {
			break
		}
	}
	return fmt.Errorf("after %d macro steps the formula is not a special case of itself", c.MacroSteps)
}

// tapeAt returns the configuration at a step, as a formula with no repeaters.
func tapeAt(ctx context.Context, m tm.Machine, step tm.Steps, facing tm.Move) (formula, error) {
	sim := tm.BorrowSim(m)
	defer sim.Release()
	if err := sim.Advance(ctx, step); err != nil {
		return formula{}, err
	}
	lo, hi := sim.Extent()
	tape := make([]byte, 0, hi-lo+1)
	for _, symbol := range sim.Tape(lo, hi) {
		tape = append(tape, '0'+byte(symbol))
	}
	cut := sim.Head() - lo
	if facing == tm.Left {
		cut++
	}
	slices.Reverse(tape[cut:])
	return formula{left: half{{wall: tape[:cut]}}, right: half{{wall: tape[cut:]}}, state: sim.State(), facing: facing}, nil
}

// halves returns the half that the head faces, and the one behind it.
func (f *formula) halves() (ahead, behind *half) {
	if f.facing == tm.Right {
		return &f.right, &f.left
	}
	return &f.left, &f.right
}

// macroStep takes an aligned formula to the next. Only a shift rule can spoil
// the alignment, since that depends on the walls beyond the repeaters alone.
func (f *formula) macroStep(m tm.Machine) error {
	ahead, _ := f.halves()
	near, read := &(*ahead)[len(*ahead)-1], byte('0')
	if n := len(near.wall); n > 0 {
		read, near.wall = near.wall[n-1], near.wall[:n-1]
	} else if len(*ahead) > 1 {
		return f.shift(m)
	}
	rule := m.Rule(f.state, tm.Symbol(read-'0'))
	if rule.Move == tm.Halt {
		return tm.ErrHalted
	}
	f.state, f.facing, f.stepped = rule.Next, rule.Move, true
	_, behind := f.halves()
	near = &(*behind)[len(*behind)-1]
	near.wall = append(near.wall, '0'+byte(rule.Write))
	return nil
}

// shift turns u s>(r) into (r')u s>, for the shortest u, if the machine turns
// u s>r into r'u s> without leaving those cells.
func (f *formula) shift(m tm.Machine) error {
	ahead, behind := f.halves()
	near, repeater := &(*behind)[len(*behind)-1], (*ahead)[len(*ahead)-1].repeater
	wall := near.wall
	window := append(append(make([]byte, 0, 64), wall...), repeater...)
	slices.Reverse(window[len(wall):])
	f.allowed.Spend(len(repeater) + len(wall)/copiedPerUnit)
	at := len(wall)
	back := len(wall)
	state := f.state
	for steps := 0; at < len(window); steps++ {
		if at < 0 || !f.allowed.Spend(1) {
			return errNoShiftRule
		}
		if steps == maxShiftSteps {
			return work.NotChecked("a shift rule is past the limit of %d steps", maxShiftSteps)
		}
		rule := m.Rule(state, tm.Symbol(window[at]-'0'))
		if rule.Move == tm.Halt {
			return tm.ErrHalted
		}
		window[at], back = '0'+byte(rule.Write), min(back, at)
		at, state = at+int(rule.Move*f.facing), rule.Next
	}
	u := wall[back:]
	if state != f.state || !bytes.HasSuffix(window, u) {
		return errNoShiftRule
	}
	near.wall, *ahead = wall[:back], (*ahead)[:len(*ahead)-1]
	*behind = append(*behind, newGroup(window[back:][:len(repeater)], nil, u, nil))
	behind.align(f.allowed)
	return nil
}
