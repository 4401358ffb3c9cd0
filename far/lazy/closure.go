package lazy

// edge is a place in the table: δ(q, b) is edge q·symbols + b.
type edge uint16

// target is a DFA state.
type target uint8

type choice struct {
	edge edge
	to   target
}

// closure is all that the machine can do under a partial table. It is narrow up
// to the choice that does not fit, and wide until that choice is taken back.
type closure struct {
	problem
	choices  []choice
	narrow   narrow
	wide     *wide
	wideFrom int // how many choices there were when the narrow closure filled, or 0
}

// reset takes back every choice, and begins a problem.
func (c *closure) reset(p problem) {
	for len(c.choices) > 0 {
		c.undo()
	}
	c.problem, c.wide = p, nil
	c.narrow.reset(p)
}

// choose adds an edge, and reports whether the machine still cannot halt. The
// first edge is δ(0, 0) = 0. Either way, undo takes it back.
func (c *closure) choose(e edge, to target) bool {
	c.choices = append(c.choices, choice{e, to})
	if c.wideFrom > 0 {
		return c.wide.choose(e, to)
	}
	ok := c.narrow.choose(e, to)
	if !ok || !c.narrow.full {
		return ok
	}
	if c.wide == nil {
		c.wide = newWide(c.problem)
	}
	c.wideFrom, c.wide.choices = len(c.choices), c.wide.choices[:0]
	for _, made := range c.choices {
		ok = c.wide.choose(made.edge, made.to)
	}
	return ok
}

func (c *closure) undo() {
	if c.wideFrom > 0 {
		c.wide.undo()
	}
	if c.wideFrom == 0 || c.wideFrom == len(c.choices) {
		c.narrow.undo(c.choices[len(c.choices)-1].edge)
		c.wideFrom = 0
	}
	c.choices = c.choices[:len(c.choices)-1]
}

// try weighs a choice without making it, and looks ahead with so many new states.
// It returns 0 only if no table with that choice is a proof.
func (c *closure) try(e edge, to target, effort int) weight {
	if c.wideFrom == 0 {
		return c.narrow.try(e, to, effort)
	}
	defer c.wide.undo()
	if c.wide.choose(e, to) {
		return fullWeight
	}
	return 0
}

// waiting reports whether some run needs an edge that is not chosen.
func (c *closure) waiting(e edge) bool {
	if c.wideFrom > 0 {
		return c.wide.waiting(e)
	}
	return c.narrow.waiting(e)
}

// lookAhead returns false only if no table that extends this one is a proof.
func (c *closure) lookAhead(effort int) bool { return c.wideFrom > 0 || c.narrow.lookAhead(effort) }
