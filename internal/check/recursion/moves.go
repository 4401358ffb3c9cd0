package recursion

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// play makes some moves, and reports whether the last came to a family.
func (c *checker) play(g *claim, moves Moves) (arrived bool, err error) {
	n := 0
	for move := range strings.FieldsSeq(string(moves)) {
		n++
		switch {
		case arrived:
			err = fmt.Errorf("%w: a family ends the proof", ErrMalformed)
		case move[0] == 'f' && g.endless:
			arrived, err = true, c.arrive(g, move[1:])
		case move[0] == 'r':
			err = c.use(g, move[1:])
		default:
			err = c.takeSteps(g, move)
		}
		if err != nil || !c.ok() {
			return false, fmt.Errorf("move %d (%.20s): %w", n, move, cmp.Or(err, work.ErrNotChecked))
		}
	}
	return arrived, nil
}

func (c *checker) takeSteps(g *claim, text string) error {
	steps, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return fmt.Errorf("%w: no such move", ErrMalformed)
	}
	for t := &g.from; steps > 0 && c.Spend(stepWork) && c.ok(); steps-- {
		cell, known := c.pop(&t.halves[t.facing], g.given)
		if !known {
			return ErrNoCell
		}
		rule := c.m.Rule(t.state, tm.Symbol(cell-'0'))
		if rule.Move == tm.Halt {
			return ErrHalts
		}
		t.state, t.facing = rule.Next, right
		if rule.Move == tm.Left {
			t.facing = left
		}
		c.pushCell(&t.halves[1-t.facing], '0'+byte(rule.Write))
		g.moved = true
	}
	return nil
}

// enter takes the first tape of a statement, at some values, off the claim's.
func (c *checker) enter(g *claim, s *statement, values *assignment) error {
	if !c.follows(c.equationAt(s.given, values), g.given) {
		return ErrNotGiven
	}
	front := c.instance(&s.from, values, g.given)
	if !c.stripTape(&g.from, &front, g.given) {
		return ErrNoMatch
	}
	return nil
}

func (c *checker) arrive(g *claim, text string) error {
	i, values, err := c.parseCall(text, len(c.families))
	if err != nil {
		return err
	}
	return c.enter(g, &c.families[i], values)
}

func (c *checker) use(g *claim, text string) error {
	i, values, err := c.parseCall(text, len(c.rules))
	if err != nil {
		return err
	}
	rule := &c.rules[i]
	if i >= c.proved && !c.smaller(c.sizeAt(rule.size, values), g.size) {
		return ErrNotSmaller
	}
	if err := c.enter(g, rule, values); err != nil {
		return err
	}
	g.from.state, g.from.facing = rule.to.state, rule.to.facing
	for side, h := range rule.to.halves {
		c.pushAll(&g.from.halves[side], h.items, values, g.given)
	}
	return nil
}
