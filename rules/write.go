package rules

// Writing a runner's work as a certificate.

import (
	"slices"
	"strconv"
	"strings"
)

// certificate keeps only the loops that the verdict rests on.
func (r *runner) certificate() *Certificate {
	r.flush()
	c := &Certificate{Block: r.size, Rules: []Rule{}}
	used := make([]bool, len(r.loops))
	use := func(script []move) {
		for _, m := range script {
			if m.kind == loopMove {
				used[m.n] = true
			}
		}
	}
	use(r.script)
	switch r.verdict {
	case halted:
		c.Halts = r.slot.String()
	case endless:
		used[len(used)-1] = true
	}
	for i, l := range slices.Backward(r.loops) {
		if used[i] {
			use(l.script)
		}
	}
	names := make([]int, len(r.loops))
	for i, l := range r.loops {
		names[i] = len(c.Rules)
		if used[i] {
			from, to := r.tapeText(l.head, l.from, l.blank), r.tapeText(l.head, l.to, l.blank)
			c.Rules = append(c.Rules, Rule{From: from, To: to, Proof: scriptText(l.script, names)})
		}
	}
	c.Run = scriptText(r.script, names)
	return c
}

func scriptText(script []move, names []int) Script {
	var text []byte
	for i := 0; i < len(script); i++ {
		switch m := script[i]; m.kind {
		case stepMove:
			blocks := int64(m.n)
			for ; i+1 < len(script) && script[i+1].kind == stepMove; i++ {
				blocks += int64(script[i+1].n)
			}
			text = strconv.AppendInt(text, blocks, 10)
		case shiftMove:
			text = append(text, 's')
		case carryMove:
			text = append(text, 'S')
		case useMove:
			text = strconv.AppendInt(append(text, 'u'), int64(names[m.n]), 10)
		case loopMove:
			text = append(strconv.AppendInt(append(text, 'r'), int64(names[m.n]), 10), 'a'+m.variable)
		}
		text = append(text, ' ')
	}
	return Script(text[:max(len(text)-1, 0)])
}

// blankEnd is the word for the blank rest of a side.
const blankEnd = "."

func (b *blocks) tapeText(h head, runs [2][]pattern, blank [2]bool) Tape {
	var sides [2][]string
	for side := range sides {
		for _, p := range runs[side] {
			sides[side] = append(sides[side], b.runText(p.block, p.count.text()))
		}
		if blank[side] {
			sides[side] = append(sides[side], blankEnd)
		}
	}
	return joinTape(h, sides)
}

func (b *blocks) runText(block blockID, count string) string {
	word := []byte(b.cells[block])
	for i := range word {
		word[i] += '0'
	}
	if count == "1" {
		return string(word)
	}
	return string(word) + "^" + count
}

// joinTape takes the words of each side from the head outwards.
func joinTape(h head, sides [2][]string) Tape {
	slices.Reverse(sides[0])
	head := [...]string{"<" + h.state().String(), h.state().String() + ">"}[h.facing()]
	return Tape(strings.Join(slices.Concat(sides[0], []string{head}, sides[1]), " "))
}

func (l *linear) text() string {
	var terms []string
	for v, k := range l.times {
		if name := string(rune('a' + v)); k == 1 {
			terms = append(terms, name)
		} else if k != 0 {
			terms = append(terms, strconv.FormatInt(k, 10)+name)
		}
	}
	if l.constant != 0 || terms == nil {
		terms = append(terms, strconv.FormatInt(l.constant, 10))
	}
	return strings.Join(terms, "+")
}
