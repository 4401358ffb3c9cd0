package coq

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
)

// byRules returns the theorem that a rules certificate proves, once it has been checked.
// If that is a halt, the theorem has no count of steps, and the run must have no move past it.
func byRules(m tm.Machine, c *rules.Certificate) Theorem {
	fate, soundness := tm.NeverHalts, "Rules.rules_sound"
	if c.Halts != "" {
		fate, soundness = tm.Halts, "Rules.halting_sound"
	}
	argue := func(d *definitions) string {
		claims := make([]string, len(c.Rules))
		for i, rule := range c.Rules {
			claims[i] = d.defineRule(i, rule)
		}
		run := d.defineScript("run", c.Run)
		return fmt.Sprintf("%s _ %d [%s] %s", soundness, c.Block, strings.Join(claims, "; "), run)
	}
	return Theorem{machine: m, fate: fate, argue: argue}
}

func (d *definitions) defineRule(i int, rule rules.Rule) string {
	proof := d.defineScript(fmt.Sprintf("moves_%d", i), rule.Proof)
	name := fmt.Sprintf("rule_%d_%s", i, d.suffix)
	d.text = fmt.Appendf(d.text, "Definition %s := Rules.Claim\n  %s\n  %s %s.\n", name, tapeTerm(rule.From), tapeTerm(rule.To), proof)
	return name
}

func (d *definitions) defineScript(name string, script rules.Script) string {
	const blocks, shift, carry, repeat, use = 0, 1, 2, 3, 4 // as in make_move
	moves := strings.Fields(string(script))
	return d.define(name, len(moves), func(r row, i int) row {
		switch move, last := moves[i], len(moves[i])-1; move[0] {
		case 's':
			return r.number(shift)
		case 'S':
			return r.number(carry)
		case 'u':
			return r.number(use).number(wholeNumber(move[1:]))
		case 'r':
			return r.number(repeat).number(wholeNumber(move[1:last])).number(int64(move[last] - 'a'))
		default:
			return r.number(blocks).number(wholeNumber(move))
		}
	})
}

// tapeTerm writes a tape afresh from what its text means, so that none of that text reaches Coq.
func tapeTerm(tape rules.Tape) string {
	words := strings.Split(string(tape), " ")
	at := slices.IndexFunc(words, func(w string) bool { return strings.ContainsAny(w, "<>") })
	slices.Reverse(words[:at])
	left := halfTerm(words[:at], true)
	right := halfTerm(words[at+1:], false)
	if head := words[at]; head[0] == '<' {
		return fmt.Sprintf("(Rules.Tape %d Leftward %s %s)", head[1]-'A', left, right)
	}
	return fmt.Sprintf("(Rules.Tape %d Rightward %s %s)", words[at][0]-'A', right, left)
}

// halfTerm takes the runs from the head outwards.
func halfTerm(words []string, onLeft bool) string {
	blank := len(words) > 0 && words[len(words)-1] == "."
	if blank {
		words = words[:len(words)-1]
	}
	runs := make([]string, len(words))
	for i, word := range words {
		block, count, _ := strings.Cut(word, "^")
		cells := make([]string, len(block))
		for j := range cells {
			cells[j] = strconv.Itoa(int(block[j] - '0'))
		}
		if onLeft {
			slices.Reverse(cells)
		}
		runs[i] = fmt.Sprintf("([%s], [%s]%%Z)", strings.Join(cells, ";"), countTerm(cmp.Or(count, "1")))
	}
	return fmt.Sprintf("(Rules.Half [%s] %t)", strings.Join(runs, "; "), blank)
}

// countTerm lists the constant of a sum such as 2a+b+3, and then its multiple of each variable.
func countTerm(count string) string {
	var sums [1 + rules.MaxVariables]big.Int
	used := 1
	for term := range strings.SplitSeq(count, "+") {
		place := 0
		if last := len(term) - 1; term[last] >= 'a' {
			place = 1 + int(term[last]-'a')
			term = cmp.Or(term[:last], "1")
		}
		n, _ := new(big.Int).SetString(term, 10)
		sums[place].Add(&sums[place], n)
		used = max(used, place+1)
	}
	texts := make([]string, used)
	for i := range texts {
		texts[i] = sums[i].String()
	}
	return strings.Join(texts, ";")
}
