package bouncer

// The checker's formula tapes, as the paper defines them. Symbols are digits.

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// group is a repeater, and the wall on the side of it that is nearer the head.
type group struct {
	repeater, wall []byte
}

// half is one side of a formula tape, read from the blank end towards the
// head. Its first group has no repeater. Reading the right side backwards lets
// one function serve for both.
type half []group

type formula struct {
	left, right half
	state       tm.State
	facing      tm.Move
	stepped     bool // a usual step was taken; a shift rule may stand for no step at all
	allowed     *work.Allowance
}

var formulaText = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\.((?:\d|\(\d+\))*)(<[A-Z]|[A-Z]>)((?:\d|\(\d+\))*)\.$`)
})

func parseFormula(text string, m tm.Machine) (formula, error) {
	if len(text) > MaxFormula {
		return formula{}, work.NotChecked("the formula has %d characters, past the limit of %d", len(text), MaxFormula)
	}
	parts := formulaText().FindSubmatch([]byte(text))
	if parts == nil {
		return formula{}, fmt.Errorf("%.60q is not a formula tape like %q", text, ".1(01)0D>.")
	}
	f := formula{state: tm.State(parts[2][0] - 'A'), facing: tm.Right}
	if parts[2][0] == '<' {
		f.state, f.facing = tm.State(parts[2][1]-'A'), tm.Left
	}
	highest := slices.Max(slices.Concat(parts[1], parts[3], []byte{0})) // brackets come before the digits
	if int(f.state) >= m.States() || highest >= byte('0'+m.Symbols()) {
		return formula{}, errors.New("the formula has a state or a symbol that the machine lacks")
	}
	slices.Reverse(parts[3])
	f.left, f.right = parseHalf(parts[1]), parseHalf(parts[3])
	return f, nil
}

func parseHalf(text []byte) half {
	h := append(make(half, 0, 4), group{wall: make([]byte, 0, 32)})
	inRepeater := false
	for _, c := range text {
		last := &h[len(h)-1]
		switch {
		case c == '(' || c == ')':
			inRepeater = !inRepeater
			if inRepeater {
				h = append(h, group{})
			}
		case inRepeater:
			last.repeater = append(last.repeater, c)
		default:
			last.wall = append(last.wall, c)
		}
	}
	return h
}

// align moves each repeater as far from the head as it will go: v(r) becomes
// (r')v whenever v·r = r'·v.
func (h half) align(allowed *work.Allowance) {
	for i := 1; i < len(h); i++ {
		outer, r := h[i-1].wall, h[i].repeater
		n := 0
		for n < len(outer) && outer[len(outer)-1-n] == r[len(r)-1-n%len(r)] {
			n++
		}
		allowed.Spend(1 + n)
		if n > 0 {
			allowed.Spend(len(r) + len(h[i].wall)/copiedPerUnit)
			cut := len(r) - n%len(r)
			h[i] = group{slices.Concat(r[cut:], r[:cut]), slices.Concat(outer[len(outer)-n:], h[i].wall)}
			h[i-1].wall = outer[:len(outer)-n]
		}
	}
}
