package respell

// Certificates that spell out tapes.

import (
	"slices"
	"strings"

	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/recursion"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
)

// renamed takes a text whose digits are all symbols, and whose capitals are all states.
func (by *Change) renamed(text string) string {
	return strings.Map(func(c rune) rune {
		switch {
		case '0' <= c && c <= '9':
			return '0' + rune(by.Symbol(tm.Symbol(c-'0')))
		case 'A' <= c && c <= 'Z':
			return 'A' + rune(by.State(tm.State(c-'A')))
		}
		return c
	}, text)
}

var turned = strings.NewReplacer("<", ">", ">", "<", "(", ")", ")", "(")

// cells is renamed, and reads the other way in a mirror image.
func (by *Change) cells(text string) string {
	characters := []byte(by.renamed(text))
	if !by.Mirrored {
		return string(characters)
	}
	slices.Reverse(characters)
	return turned.Replace(string(characters))
}

// tape takes words such as 011, 01^a+2, A> and [00,01]^a:b.
func (by *Change) tape(text string) string {
	words := strings.Fields(text)
	for i, word := range words {
		end := strings.IndexAny(word+"^", "^:")
		list, isCounter := strings.CutPrefix(strings.TrimSuffix(word[:end], "]"), "[")
		digits := strings.Split(list, ",")
		for j := range digits {
			digits[j] = by.cells(digits[j])
		}
		list = strings.Join(digits, ",")
		if isCounter {
			list = "[" + list + "]"
		}
		words[i] = list + word[end:]
	}
	if by.Mirrored {
		slices.Reverse(words)
	}
	return strings.Join(words, " ")
}

// run has a run begin facing the other way in a mirror image. That can go unsaid if it begins with a step on one cell.
func (by *Change) run(moves string, byCells bool) string {
	if !by.Mirrored {
		return moves
	}
	if rest, facesLeft := strings.CutPrefix(moves, rules.FacingLeft); facesLeft {
		return strings.TrimSpace(rest)
	}
	if byCells && moves != "" && '1' <= moves[0] && moves[0] <= '9' {
		return moves
	}
	return rules.FacingLeft + " " + moves
}

// Bouncer has one formula.
func Bouncer(c *bouncer.Certificate, by *Change) { c.Formula = by.cells(c.Formula) }

// Rules keeps its moves, which name no state, symbol or side.
func Rules(c *rules.Certificate, by *Change) {
	for i := range c.Rules {
		r := &c.Rules[i]
		r.From, r.To = rules.Tape(by.tape(string(r.From))), rules.Tape(by.tape(string(r.To)))
	}
	c.Run = rules.Script(by.run(string(c.Run), c.Block == 1))
	c.Halts = by.renamed(c.Halts)
}

// Recursion does the same.
func Recursion(c *recursion.Certificate, by *Change) {
	respell := func(tape *recursion.Tape) { *tape = recursion.Tape(by.tape(string(*tape))) }
	for _, group := range c.Groups {
		for i := range group {
			respell(&group[i].From)
			respell(&group[i].To)
		}
	}
	for i := range c.Families {
		respell(&c.Families[i].Tape)
	}
	c.Run.Moves = recursion.Moves(by.run(string(c.Run.Moves), true))
}
