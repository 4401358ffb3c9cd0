package lazy

// The wide closure is the general path: any number of nodes, a copy for each
// choice, and no look-ahead. A node is (q, f, r): the left half in DFA state q,
// the machine in state f, reading r. Its exits are the (q', f') in which the
// head can first step off that cell to the right.

import (
	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/tm"
)

type wideLevel struct {
	exits    []*bitmatrix.Dense // by symbol read
	demanded []bitmatrix.Vector // by symbol read
	tail     bitmatrix.Vector   // the nodes on the blank tail
}

type wide struct {
	problem
	levels  []wideLevel // by the number of choices
	choices []choice
	middle  bitmatrix.Vector
}

func newWide(p problem) *wide {
	c := &wide{problem: p, middle: bitmatrix.NewVector(p.states * p.m.States())}
	c.addLevel()
	c.levels[0].tail.Set(0)
	return c
}

func (c *wide) addLevel() {
	size := c.middle.Len()
	level := wideLevel{tail: bitmatrix.NewVector(size)}
	for range c.m.Symbols() {
		level.exits = append(level.exits, bitmatrix.NewDense(size))
		level.demanded = append(level.demanded, bitmatrix.NewVector(size))
	}
	c.levels = append(c.levels, level)
}

func (c *wide) node(q int, f tm.State) bitmatrix.Index {
	return bitmatrix.Index(q*c.m.States() + int(f))
}

func (c *wide) choose(e edge, to target) bool {
	c.choices = append(c.choices, choice{e, to})
	if len(c.choices) == len(c.levels) {
		c.addLevel()
	}
	level, parent := c.levels[len(c.choices)], c.levels[len(c.choices)-1]
	level.tail.CopyFrom(parent.tail)
	for r := range level.exits {
		level.exits[r].CopyFrom(parent.exits[r])
		level.demanded[r].CopyFrom(parent.demanded[r])
	}
	for grew := true; grew; {
		grew = level.tail.AddProduct(level.tail, level.exits[0])
		grew = level.demanded[0].Add(level.tail) || grew
		for r, demanded := range level.demanded {
			for i := range demanded.All {
				rule := c.m.Rule(tm.State(int(i)%c.m.States()), tm.Symbol(r))
				if rule.Move == tm.Halt {
					return false
				}
				grew = c.apply(level, int(i)/c.m.States(), rule, level.exits[r].Row(i)) || grew
			}
		}
	}
	return true
}

// apply brings the exits of one node up to date, and reports whether anything grew.
func (c *wide) apply(level wideLevel, q int, rule tm.Rule, exits bitmatrix.Vector) bool {
	grew := false
	c.middle.Clear()
	for _, chosen := range c.choices {
		p := int(chosen.edge) / c.m.Symbols()
		b := int(chosen.edge) % c.m.Symbols()
		switch {
		case rule.Move == tm.Right && p == q && b == int(rule.Write):
			c.middle.Set(c.node(int(chosen.to), rule.Next))
			return exits.Add(c.middle)
		case rule.Move == tm.Left && int(chosen.to) == q:
			below := c.node(p, rule.Next)
			grew = grew || !level.demanded[b].Has(below)
			level.demanded[b].Set(below)
			c.middle.Add(level.exits[b].Row(below))
		}
	}
	grew = level.demanded[rule.Write].Add(c.middle) || grew
	return exits.AddProduct(c.middle, level.exits[rule.Write]) || grew
}

func (c *wide) undo() { c.choices = c.choices[:len(c.choices)-1] }

func (c *wide) waiting(e edge) bool {
	q, b := int(e)/c.m.Symbols(), int(e)%c.m.Symbols()
	for slot, rule := range c.m.Rules {
		if rule.Move == tm.Right && int(rule.Write) == b && c.levels[len(c.choices)].demanded[slot.Read].Has(c.node(q, slot.State)) {
			return true
		}
	}
	return false
}
