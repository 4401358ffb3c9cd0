package recursion

// Counters as items of the tape, and the rules that add one to them.

import (
	"strings"
)

// addCounter gives a rule the variables of a counter that gains so much. It returns the counter before and after.
func (r *rule) addCounter(n *numeral, beyond *half, gain count) (before, after *half, fact power) {
	fresh := func() count {
		r.variables++
		return variable(r.variables - 1).count()
	}
	var length count
	if !n.endless {
		length, beyond = fresh(), nil
	}
	value := fresh()
	raised := value.plus(1, gain)
	if !n.endless {
		fact = power{n.base(), length, raised.plus(1, fresh()).add(1)}
	}
	return beyond.withCounter(n, length, value), beyond.withCounter(n, length, raised), fact
}

// counter is what the search knows of a machine's counter.
type counter struct {
	numeral *numeral
	side    side
	// top is what lies beyond an endless one, up to the blank end.
	top word
	// carries holds a rule, or nil, for each way in that has been met.
	carries map[entry]*rule
}

// entry is a head that faces a counter, and the cells behind it.
type entry struct {
	head    head
	carried word
}

// longestCarried is the most cells behind the head that an increment may touch.
const longestCarried = 16

// carryFor returns a rule that adds one to a counter that the head faces, if there is one.
func (p *prover) carryFor(t *tape) *rule {
	c := p.counter
	if c == nil || t.facing != c.side || t.ahead().firstItem().isEnd() {
		return nil
	}
	p.effort.spend(8)
	if _, _, found := c.numeral.read(t.ahead(), &t.fact); !found {
		return nil
	}
	behind, _ := t.behind().popCells(longestCarried, &t.fact)
	p.effort.spend(4 * longestCarried)
	for length := range len(behind) + 1 {
		e := entry{t.head, behind[:length]}
		r, known := c.carries[e]
		if !known {
			r = p.learnCarry(e)
		}
		if r != nil || p.effort.left() {
			c.carries[e] = r
		}
		if r != nil {
			return r
		}
	}
	return nil
}

// increment runs the machine from an entry. It returns the head as it leaves, and the cells that are then between it and the digits.
func (p *prover) increment(e entry, digits, want word) (entry, bool) {
	back := e.head.facing.other()
	cells := make([]byte, len(digits)+len(e.carried))
	first := len(e.carried)
	if back == right {
		first = len(digits) - 1
	}
	write(cells, first, e.head.facing, digits)
	write(cells, first+back.step(), back, e.carried)
	h, at := e.head, first
	for steps := 50 * len(cells); 0 <= at && at < len(cells); steps-- {
		action := p.table[h.state][cells[at]]
		if action.halts || steps == 0 || !p.effort.spend(1) {
			return entry{}, false
		}
		cells[at], h = action.write, action.head
		at += h.facing.step()
	}
	if h.facing != back || read(cells, first, e.head.facing, len(digits)) != want {
		return entry{}, false
	}
	return entry{h, read(cells, at-back.step(), e.head.facing, len(e.carried))}, true
}

// learnCarry tries some increments, and then proves that they work after any number of highest digits.
func (p *prover) learnCarry(e entry) *rule {
	n := p.counter.numeral
	leaves, _ := p.increment(e, n.digits[0], n.digits[1])
	for carries := range 5 {
		for digit := range n.base() - 1 {
			before := strings.Repeat(n.lastDigit(), carries) + n.digits[digit]
			after := strings.Repeat(n.digits[0], carries) + n.digits[digit+1]
			if got, works := p.increment(e, before, after); !works || got != leaves {
				return nil
			}
		}
	}
	top := blankEnd.withCells(p.counter.top)
	r := &rule{kind: carrying, proof: new(proof)}
	before, after, fact := r.addCounter(n, top, constant(1))
	r.from = newTape(e.head, unknown.withCells(e.carried), before)
	r.from.fact = fact
	r.to = newTape(leaves.head, after.withCells(leaves.carried), nil)

	// The cases lean on no rule that is half proved, since they are of any length.
	apart := p.apart()
	carries := variable(0).count()
	for digit := range n.base() {
		switch {
		case digit < n.base()-1:
			before, after = unknown.withCells(n.digits[digit]), unknown.withCells(n.digits[digit+1])
		case n.endless:
			before, after = top, top.withCells(n.digits[0])
		default:
			return r
		}
		g := goal{
			now: newTape(e.head, r.from.behind(), before.withRun(n.lastDigit(), carries)),
			to:  newTape(leaves.head, after.withRun(n.digits[0], carries).withCells(leaves.carried), nil),
		}
		found := apart.prove(g)
		if found == nil {
			return nil
		}
		r.proof.cases = append(r.proof.cases, found)
	}
	return r
}

// apart returns a prover that knows no rules and no counter.
func (p *prover) apart() *prover { return newProver(p.table, p.effort, p.memo) }
