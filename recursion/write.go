package recursion

// Writing what the search has found as a certificate.

import (
	"fmt"
	"slices"
	"strings"
)

// text writes a word from left to right.
func text(w word, on side) string {
	digits := []byte(w)
	for i := range digits {
		digits[i] += '0'
	}
	if on == left {
		slices.Reverse(digits)
	}
	return string(digits)
}

func (n *numeral) text(on side) string {
	digits := make([]string, n.base())
	for i, d := range n.digits {
		digits[i] = text(d, on)
	}
	return "[" + strings.Join(digits, ",") + "]"
}

// words returns the items of a half from the head outwards. Each run takes in the copies that follow it.
func (h *half) words(on side) (all []string) {
	for !h.isEnd() {
		it := h.item
		switch {
		case it == nil:
			var cells []byte
			for ; !h.isEnd() && h.item == nil; h = h.next {
				cells = append(cells, h.cell)
			}
			all = append(all, text(word(cells), on))
		case h.isRun():
			var n count
			n, h = h.wholeRun()
			all = append(all, text(it.word, on)+"^"+n.String())
		case it.numeral.endless:
			all, h = append(all, it.numeral.text(on)+":"+it.value.String()), h.next
		default:
			all, h = append(all, it.numeral.text(on)+"^"+it.count.String()+":"+it.value.String()), h.next
		}
	}
	if h == blankEnd {
		all = append(all, ".")
	}
	return all
}

// wholeRun takes the run that h begins with, and the copies that are spelt out after it.
func (h *half) wholeRun() (n count, rest *half) {
	for n, rest = h.item.count, h.next; ; n.constant++ {
		further, more := rest.withoutCells(h.item.word)
		if !more {
			return n, rest
		}
		rest = further
	}
}

func (t *tape) text() Tape {
	words := t.halves[left].words(left)
	slices.Reverse(words)
	if t.facing == left {
		words = append(words, fmt.Sprintf("<%c", 'A'+t.state))
	} else {
		words = append(words, fmt.Sprintf("%c>", 'A'+t.state))
	}
	return Tape(strings.Join(append(words, t.halves[right].words(right)...), " "))
}

func (p power) text() Power {
	if p.base == 0 {
		return ""
	}
	return Power(fmt.Sprintf("%d^%v=%v", p.base, p.exponent, p.value))
}

func (t *tape) String() string { return string(t.text()) + " " + string(t.fact.text()) }

func (s split) String() string {
	switch s.kind {
	case byZero:
		return fmt.Sprintf("%v=0", s.v)
	case byRemainder:
		return fmt.Sprintf("%v%%%d", s.v, s.modulus)
	case byOrder:
		return fmt.Sprintf("%v>=%v", s.v, s.w)
	}
	return ""
}

// uses lists the moves of a proof that use a rule.
func (p *proof) uses() (all []move) {
	for _, m := range p.moves {
		if m.rule != nil && m.rule.kind != forever {
			all = append(all, m)
		}
	}
	for _, c := range p.cases {
		all = append(all, c.uses()...)
	}
	return all
}

// reach lists the rules that a proof rests on, by the uses that pass a test. Where there is no cycle, each comes after those that it uses.
func (p *proof) reach(follow func(move) bool) (all []*rule) {
	seen := map[*rule]bool{}
	var visit func(*proof)
	visit = func(p *proof) {
		for _, m := range p.uses() {
			if follow(m) && !seen[m.rule] {
				seen[m.rule] = true
				visit(m.rule.proof)
				all = append(all, m.rule)
			}
		}
	}
	visit(p)
	return all
}

func anyUse(move) bool { return true }

// groups gathers the rules that rest on each other. A group comes after those that it uses.
func groups(rules []*rule) (all [][]*rule) {
	restsOn := map[*rule][]*rule{}
	for _, r := range rules {
		restsOn[r] = append(r.proof.reach(anyUse), r)
	}
	weight := func(r *rule) int {
		if slices.Contains(restsOn[r][:len(restsOn[r])-1], r) {
			return len(restsOn[r]) - 1
		}
		return len(restsOn[r])
	}
	slices.SortStableFunc(rules, func(a, b *rule) int { return weight(a) - weight(b) })
	for len(rules) > 0 {
		first := rules[0]
		var group, others []*rule
		for _, r := range rules {
			if slices.Contains(restsOn[first], r) {
				group = append(group, r)
			} else {
				others = append(others, r)
			}
		}
		all, rules = append(all, group), others
	}
	return all
}

// ranks puts each rule of a group above those that it uses on a tape as long as its own. It fails if such uses form a cycle.
func ranks(group []*rule) (map[*rule]int, bool) {
	asLarge := func(m move) bool { return m.asLarge && slices.Contains(group, m.rule) }
	rank := map[*rule]int{}
	for _, r := range group {
		below := r.proof.reach(asLarge)
		if slices.Contains(below, r) {
			return nil, false
		}
		rank[r] = len(below)
	}
	return rank, true
}

// newCertificate returns nil if some rules lean on each other with no tape getting shorter.
func newCertificate(loop *rule, start *proof) *Certificate {
	whole := proof{cases: []*proof{loop.proof, start}}
	sorted := groups(whole.reach(anyUse))
	numbers := slices.Concat(sorted...)
	c := &Certificate{
		Families: []Family{{Given: loop.from.fact.text(), Tape: loop.from.text(), Proof: loop.proof.text(numbers)}},
		Run:      start.text(numbers),
		Groups:   [][]Rule{},
	}
	for _, group := range sorted {
		rank, wellFounded := ranks(group)
		if !wellFounded {
			return nil
		}
		var written []Rule
		for _, r := range group {
			w := Rule{Given: r.from.fact.text(), From: r.from.text(), To: r.to.text(), Proof: r.proof.text(numbers)}
			if r.kind == carrying {
				w.Proof.Split = Carry
			} else if slices.Contains(r.proof.reach(anyUse), r) {
				w.Size = Size(r.size(rank[r], len(group) > 1))
			}
			written = append(written, w)
		}
		c.Groups = append(c.Groups, written)
	}
	return c
}

func (p *proof) text(numbers []*rule) Proof {
	moves := make([]string, len(p.moves))
	for i, m := range p.moves {
		given := make([]string, len(m.given))
		for v, c := range m.given {
			given[v] = c.String()
		}
		switch {
		case m.rule == nil:
			moves[i] = fmt.Sprint(m.steps)
		case m.rule.kind == forever:
			moves[i] = fmt.Sprintf("f0(%s)", strings.Join(given, ","))
		default:
			moves[i] = fmt.Sprintf("r%d(%s)", slices.Index(numbers, m.rule), strings.Join(given, ","))
		}
	}
	written := Proof{Moves: Moves(strings.Join(moves, " ")), Split: Split(p.split.String())}
	for _, c := range p.cases {
		written.Cases = append(written.Cases, c.text(numbers))
	}
	return written
}

// size is what gets smaller as rules use each other: the tape, or else the rank, or else the turns of a loop.
func (r *rule) size(rank int, hasCompany bool) string {
	induction := variable(0)
	if !hasCompany {
		return induction.String()
	}
	return fmt.Sprintf("%v,%d,%v", r.from.cells(), rank, induction)
}
