package bouncer

// The checker's formula tapes, as the paper defines them. Symbols are digits.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// group is a repeater, and the wall on the side of it that is nearer the head.
type group struct {
	repeater, wall []byte
}

// newGroup copies a repeater and a wall, each from two parts. It leaves the wall room to grow.
func newGroup(repeaterStart, repeaterEnd, wallStart, wallEnd []byte) group {
	const room = 16
	size := len(repeaterStart) + len(repeaterEnd)
	cells := make([]byte, 0, size+len(wallStart)+len(wallEnd)+room)
	for _, part := range [...][]byte{repeaterStart, repeaterEnd, wallStart, wallEnd} {
		cells = append(cells, part...)
	}
	return group{cells[:size:size], cells[size:]}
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

func parseFormula(text string, m tm.Machine) (formula, error) {
	if len(text) > MaxFormula {
		return formula{}, work.NotChecked("the formula has %d characters, past the limit of %d", len(text), MaxFormula)
	}
	f, ok := parseParts(text)
	if !ok {
		return formula{}, fmt.Errorf("%.60q is not a formula tape like %q", text, ".1(01)0D>.")
	}
	lacked := func(c rune) bool { return c >= '0'+rune(m.Symbols()) && c <= '9' }
	if int(f.state) >= m.States() || strings.ContainsFunc(text, lacked) {
		return formula{}, errors.New("the formula has a state or a symbol that the machine lacks")
	}
	return f, nil
}

// parseParts reads a dot, a half, the head, another half and a dot.
func parseParts(text string) (f formula, ok bool) {
	letter := strings.IndexFunc(text, func(c rune) bool { return 'A' <= c && c <= 'Z' })
	if letter < 1 || text[0] != '.' || !strings.HasSuffix(text, ".") {
		return f, false
	}
	f.state = tm.State(text[letter] - 'A')
	before, after := text[1:letter], text[letter+1:len(text)-1]
	switch {
	case strings.HasSuffix(before, "<"):
		f.facing, before = tm.Left, before[:len(before)-1]
	case strings.HasPrefix(after, ">"):
		f.facing, after = tm.Right, after[1:]
	default:
		return f, false
	}
	backwards := []byte(after)
	slices.Reverse(backwards)
	f.left = parseHalf([]byte(before), '(', ')')
	f.right = parseHalf(backwards, ')', '(')
	return f, f.left != nil && f.right != nil
}

// parseHalf returns nil unless the text is walls, and repeaters between brackets. The half shares the text.
func parseHalf(text []byte, opening, closing byte) half {
	h := append(make(half, 0, 3), group{wall: digits(text)})
	for text = text[len(h[0].wall):]; len(text) > 0; {
		repeater := digits(text[1:])
		rest := text[1+len(repeater):]
		if text[0] != opening || len(repeater) == 0 || len(rest) == 0 || rest[0] != closing {
			return nil
		}
		wall := digits(rest[1:])
		h = append(h, group{repeater, wall})
		text = rest[1+len(wall):]
	}
	return h
}

// digits returns those that the text begins with. Appending to them leaves the text as it is.
func digits(text []byte) []byte {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n:n]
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
			h[i] = newGroup(r[cut:], r[:cut], outer[len(outer)-n:], h[i].wall)
			h[i-1].wall = outer[:len(outer)-n]
		}
	}
}
