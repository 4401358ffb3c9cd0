package coq

// Certificates of recursion as terms of Recursion.v.
// Each is written afresh from what its text means, so that none of that text reaches Coq.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/recursion"
	"github.com/farsearch/farsearch/tm"
)

// byRecursion returns the theorem that a certificate of recursion proves, once it has been checked.
func byRecursion(m tm.Machine, c *recursion.Certificate) Theorem {
	return neverHalts(m, func(d *definitions) string {
		w := recursionWriter{definitions: d}
		var parts, families []string
		for _, group := range c.Groups {
			parts = append(parts, w.defineTerm("part", w.part(group)))
		}
		for _, f := range c.Families {
			families = append(families, w.defineTerm("family", w.claim(recursion.Rule{Given: f.Given, From: f.Tape, To: f.Tape, Proof: f.Proof})))
		}
		return fmt.Sprintf("Recursion.recursion_sound _ %s %s %s", listOf(parts), listOf(families), w.defineTerm("run", w.proof(c.Run)))
	})
}

type recursionWriter struct {
	*definitions
	names int
}

func (w *recursionWriter) newName(kind string) string {
	w.names++
	return fmt.Sprintf("%s_%d", kind, w.names)
}

func (w *recursionWriter) defineTerm(kind, term string) string {
	name := w.newName(kind) + "_" + w.suffix
	w.text = fmt.Appendf(w.text, "Definition %s := %s.\n", name, term)
	return name
}

func listOf(terms []string) string { return "[" + strings.Join(terms, "; ") + "]" }

func (w *recursionWriter) part(group []recursion.Rule) string {
	if len(group) == 1 && group[0].Proof.Split == recursion.Carry {
		return fmt.Sprintf("Recursion.Counter %s %s", carryTerm(group[0]), listOf(w.proofs(group[0].Proof.Cases)))
	}
	claims := make([]string, len(group))
	for i, rule := range group {
		claims[i] = w.claim(rule)
	}
	return "Recursion.Group " + listOf(claims)
}

func (w *recursionWriter) claim(rule recursion.Rule) string {
	given := "Recursion.nothing_given"
	if base, rest, isGiven := strings.Cut(string(rule.Given), "^"); isGiven {
		exponent, value, _ := strings.Cut(rest, "=")
		given = fmt.Sprintf("(Recursion.Equation %d %s %s)", wholeNumber(base), countList(exponent), countList(value))
	}
	size := append(countLists(string(rule.Size)), "[]", "[]", "[]")
	return fmt.Sprintf("(Recursion.Claim %s\n  %s\n  %s\n  (%s),\n  %s)",
		given, splitTape(rule.From).term(), splitTape(rule.To).term(), strings.Join(size[:3], ", "), w.proof(rule.Proof))
}

func wholeNumber(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return n
}

func countList(count string) string { return "[" + countTerm(count) + "]%Z" }

func countLists(counts string) (lists []string) {
	for count := range strings.SplitSeq(counts, ",") {
		if count != "" {
			lists = append(lists, countList(count))
		}
	}
	return lists
}

func (w *recursionWriter) proofs(proofs []recursion.Proof) []string {
	terms := make([]string, len(proofs))
	for i, p := range proofs {
		terms[i] = w.proof(p)
	}
	return terms
}

func (w *recursionWriter) proof(p recursion.Proof) string {
	moves := strings.Fields(string(p.Moves))
	ending := "Recursion.Done"
	if last := len(moves) - 1; p.Split != "" {
		ending = w.split(p)
	} else if last >= 0 && moves[last][0] == 'f' {
		family, values := splitCall(moves[last])
		ending = fmt.Sprintf("(Recursion.Arrive %d %s)", family, listOf(countLists(values)))
		moves = moves[:last]
	}
	if len(moves) == 0 {
		return ending
	}
	rows := w.define(w.newName("moves"), len(moves), func(r row, i int) row { return moveRow(r, moves[i]) })
	return fmt.Sprintf("(Recursion.Moves %s %s)", rows, ending)
}

func (w *recursionWriter) split(p recursion.Proof) string {
	v, cases := p.Split[0]-'a', w.proofs(p.Cases)
	switch p.Split[1] {
	case '=':
		return fmt.Sprintf("(Recursion.ByZero %d %s %s)", v, cases[0], cases[1])
	case '>':
		return fmt.Sprintf("(Recursion.ByOrder %d %d %s %s)", v, p.Split[3]-'a', cases[0], cases[1])
	}
	return fmt.Sprintf("(Recursion.ByRemainder %d %d (fun i => nth i %s Recursion.Done))", v, len(cases), listOf(cases))
}

// splitCall takes apart a move such as r3(a+1,2).
func splitCall(move string) (number int64, values string) {
	name, values, _ := strings.Cut(move[1:len(move)-1], "(")
	return wholeNumber(name), values
}

func moveRow(r row, move string) row {
	const steps, use = 0, 1 // as in make_move
	if move[0] != 'r' {
		return r.number(steps).number(wholeNumber(move))
	}
	rule, values := splitCall(move)
	var counts [][]string
	width := 0
	for count := range strings.SplitSeq(values, ",") {
		if count != "" {
			counts = append(counts, strings.Split(countTerm(count), ";"))
			width = max(width, len(counts[len(counts)-1]))
		}
	}
	r = r.number(use).number(rule).number(int64(width))
	for _, numbers := range counts {
		for _, n := range append(numbers, make([]string, width-len(numbers))...) {
			r = r.number(wholeNumber(n))
		}
	}
	return r
}

// halfText is the words of one side, from the head outwards.
type halfText struct {
	words  []string
	onLeft bool
}

type tapeText struct {
	state       byte
	facesLeft   bool
	left, right halfText
}

func splitTape(tape recursion.Tape) tapeText {
	words := strings.Fields(string(tape))
	at := slices.IndexFunc(words, func(w string) bool { return strings.ContainsAny(w, "<>") })
	slices.Reverse(words[:at])
	return tapeText{strings.Trim(words[at], "<>")[0] - 'A', words[at][0] == '<', halfText{words[:at], true}, halfText{words[at+1:], false}}
}

func (t tapeText) facing() string {
	if t.facesLeft {
		return "Leftward"
	}
	return "Rightward"
}

// towards returns one side, and then the other.
func (t tapeText) towards(left bool) (this, other halfText) {
	if left {
		return t.left, t.right
	}
	return t.right, t.left
}

func (t tapeText) term() string {
	return fmt.Sprintf("(Recursion.Tape %d %s %s %s)", t.state, t.facing(), t.left.term(), t.right.term())
}

func (h halfText) term() string {
	term := "[]"
	for _, word := range slices.Backward(h.words) {
		form, value, isCounter := strings.Cut(word, ":")
		cells, count, isCounted := strings.Cut(form, "^")
		switch {
		case word == ".":
			term = "[Recursion.Blank]"
		case isCounter && isCounted:
			term = fmt.Sprintf("(Recursion.Fixed %s %s %s :: %s)", h.numeral(cells), countList(count), countList(value), term)
		case isCounter:
			term = fmt.Sprintf("(Recursion.Endless %s %s :: %s)", h.numeral(cells), countList(value), term)
		case isCounted:
			term = fmt.Sprintf("(Recursion.Run %s %s :: %s)", h.cells(cells), countList(count), term)
		default:
			term = fmt.Sprintf("(Recursion.wall %s %s)", h.cells(cells), term)
		}
	}
	return term
}

// cells lists some words of this side, from the head outwards.
func (h halfText) cells(words ...string) string {
	var all []string
	for _, word := range words {
		from := len(all)
		for _, cell := range []byte(word) {
			all = append(all, strconv.Itoa(int(cell-'0')))
		}
		if h.onLeft {
			slices.Reverse(all[from:])
		}
	}
	return "[" + strings.Join(all, ";") + "]"
}

func (h halfText) numeral(list string) string {
	digits := strings.Split(strings.Trim(list, "[]"), ",")
	for i, digit := range digits {
		digits[i] = h.cells(digit)
	}
	return fmt.Sprintf("(Recursion.Numeral %s %s %s)", digits[0], digits[1], listOf(digits[2:]))
}

// plain returns the cells from some word on, and whether the blank end follows.
func (h halfText) plain(from int) string {
	words := h.words[from:]
	blank := slices.Contains(words, ".")
	if blank {
		words = words[:len(words)-1]
	}
	return fmt.Sprintf("(%s, %t)", h.cells(words...), blank)
}

func carryTerm(rule recursion.Rule) string {
	from, to := splitTape(rule.From), splitTape(rule.To)
	before, behindBefore := from.towards(from.facesLeft)
	after, behindAfter := to.towards(from.facesLeft)
	form, _, _ := strings.Cut(before.words[0], ":")
	digits, _, hasLength := strings.Cut(form, "^")
	front := after.words[:slices.IndexFunc(after.words, func(w string) bool { return w[0] == '[' })]
	return fmt.Sprintf("(Recursion.Carry %s %t %s %d %d %s %s %s %s %s)", before.numeral(digits), !hasLength, from.facing(),
		from.state, to.state, to.facing(), behindBefore.plain(0), behindAfter.plain(0), after.cells(front...), before.plain(1))
}
