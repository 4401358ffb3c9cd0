// Package rename finds how one machine is another, or a part of it, with other names for its states and symbols.
package rename

import (
	"math/bits"
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// pairing gives some of one machine's states, or symbols, a different one each of another machine's.
type pairing struct {
	image [tm.MaxStates]uint8 // plus 1, or 0 for none
	taken uint32
}

// pair reports whether from has been, or now is, paired with to.
func (p *pairing) pair(from, to uint8) bool {
	if p.image[from] == 0 && p.taken&(1<<to) == 0 {
		p.image[from] = to + 1
		p.taken |= 1 << to
	}
	return p.image[from] == to+1
}

// pairTheRest pairs those below a count that are left, in order.
func (p *pairing) pairTheRest(count int) {
	for from := range uint8(count) {
		p.pair(from, uint8(bits.TrailingZeros32(^p.taken)))
	}
}

// Renaming keeps state A and the blank.
type Renaming struct {
	states, symbols pairing
	// Mirrored says that left and right are swapped too.
	Mirrored bool
}

// State returns a state's new name.
func (r *Renaming) State(f tm.State) tm.State { return tm.State(r.states.image[f] - 1) }

// Symbol returns a symbol's new name.
func (r *Renaming) Symbol(b tm.Symbol) tm.Symbol { return tm.Symbol(r.symbols.image[b] - 1) }

// Slot returns where a rule comes to stand.
func (r *Renaming) Slot(s tm.Slot) tm.Slot {
	return tm.Slot{State: r.State(s.State), Read: r.Symbol(s.Read)}
}

// Between returns a renaming that makes one machine the other, if it finds one.
func Between(from, to tm.Machine) (Renaming, bool) {
	if from.Shape() != to.Shape() || from.Undefined() != to.Undefined() {
		return Renaming{}, false
	}
	for i, image := range []tm.Machine{from, from.Mirror()} {
		e := embedding{among: definedRules(to), tries: mostTries}
		if r, ok := e.find(keeping(tm.Shape{States: 1, Symbols: 1}), definedRules(image)); ok {
			r.Mirrored = i == 1
			r.states.pairTheRest(from.States())
			r.symbols.pairTheRest(from.Symbols())
			return r, true
		}
	}
	return Renaming{}, false
}

// Mirror returns the renaming that only swaps left and right.
func Mirror(shape tm.Shape) Renaming {
	r := keeping(shape)
	r.Mirrored = true
	return r
}

// keeping returns the renaming that leaves the first few states and symbols as they are.
func keeping(shape tm.Shape) (same Renaming) {
	same.states.pairTheRest(shape.States)
	same.symbols.pairTheRest(shape.Symbols)
	return same
}

type placedRule struct {
	tm.Slot
	tm.Rule
}

// match extends the renaming, if it can, so that it takes one rule to another.
func (r *Renaming) match(from, to placedRule) bool {
	return from.Move == to.Move &&
		r.states.pair(uint8(from.State), uint8(to.State)) &&
		r.symbols.pair(uint8(from.Read), uint8(to.Read)) &&
		r.states.pair(uint8(from.Next), uint8(to.Next)) &&
		r.symbols.pair(uint8(from.Write), uint8(to.Write))
}

func (r *Renaming) places(rule placedRule) bool {
	return r.states.image[rule.State] != 0 && r.symbols.image[rule.Read] != 0
}

func definedRules(m tm.Machine) (rules []placedRule) {
	for slot, rule := range m.Rules {
		if rule.Move != tm.Halt {
			rules = append(rules, placedRule{slot, rule})
		}
	}
	return rules
}

// Extends reports whether m has all the rules of part, under a renaming that keeps the states and symbols of some shape.
func Extends(m, part tm.Machine, kept tm.Shape) bool {
	if part.Undefined() < m.Undefined() {
		return false
	}
	e := embedding{among: definedRules(m), tries: mostTries}
	_, ok := e.find(keeping(kept), definedRules(part))
	return ok
}

// mostTries bounds the search. Only many like rules, in states that nothing leads to, come near it.
const mostTries = 1 << 20

type embedding struct {
	among []placedRule
	tries int
}

// find extends a renaming, if it can, so that it takes each wanted rule to one of the machine's.
func (e *embedding) find(r Renaming, wanted []placedRule) (Renaming, bool) {
	if len(wanted) == 0 {
		return r, true
	}
	// A rule whose slot has its new name already leaves no choice.
	next := max(0, slices.IndexFunc(wanted, r.places))
	wanted[0], wanted[next] = wanted[next], wanted[0]
	for _, candidate := range e.among {
		e.tries--
		extended := r
		if e.tries <= 0 || !extended.match(wanted[0], candidate) {
			continue
		}
		if whole, ok := e.find(extended, wanted[1:]); ok {
			return whole, true
		}
	}
	return r, false
}
