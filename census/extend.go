package census

// Whether one machine has all the rules of another, under some renaming.

import (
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

type renaming struct{ states, symbols pairing }

type placedRule struct {
	tm.Slot
	tm.Rule
}

// match extends the renaming, if it can, so that it takes one rule to another.
func (r *renaming) match(from, to placedRule) bool {
	return from.Move == to.Move &&
		r.states.pair(uint8(from.State), uint8(to.State)) &&
		r.symbols.pair(uint8(from.Read), uint8(to.Read)) &&
		r.states.pair(uint8(from.Next), uint8(to.Next)) &&
		r.symbols.pair(uint8(from.Write), uint8(to.Write))
}

func (r *renaming) places(rule placedRule) bool {
	return r.states.image[rule.State] != 0 && r.symbols.image[rule.Read] != 0
}

// rulesBeyond lists the rules of a machine that its core lacks.
func rulesBeyond(m, core tm.Machine) (rules []placedRule) {
	for slot, rule := range m.Rules {
		if rule.Move != tm.Halt && core.Rule(slot.State, slot.Read).Move == tm.Halt {
			rules = append(rules, placedRule{slot, rule})
		}
	}
	return rules
}

// extends reports whether m has all the rules of part. Both have those of core, under the same names.
func extends(m, part, core tm.Machine) bool {
	if part.Undefined() < m.Undefined() {
		return false
	}
	var same renaming
	used := usedBy(core)
	for state := range uint8(used.States) {
		same.states.pair(state, state)
	}
	for symbol := range uint8(used.Symbols) {
		same.symbols.pair(symbol, symbol)
	}
	e := embedding{among: rulesBeyond(m, core), tries: mostTries}
	return e.finds(same, rulesBeyond(part, core))
}

// mostTries bounds the search. Only many like rules, in states that nothing leads to, come near it.
const mostTries = 1 << 20

type embedding struct {
	among []placedRule
	tries int
}

// finds reports whether the renaming can be extended to take each wanted rule to one of the machine's.
func (e *embedding) finds(r renaming, wanted []placedRule) bool {
	if len(wanted) == 0 {
		return true
	}
	// A rule whose slot has its new name already leaves no choice.
	next := max(0, slices.IndexFunc(wanted, r.places))
	wanted[0], wanted[next] = wanted[next], wanted[0]
	for _, candidate := range e.among {
		e.tries--
		extended := r
		if e.tries > 0 && extended.match(wanted[0], candidate) && e.finds(extended, wanted[1:]) {
			return true
		}
	}
	return false
}
