package notation

// Rules with no "_": rows split by wider gaps than rules are, or no rows at all.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

func readSpaced(words []Word) reading {
	n := spacedLength(words)
	if n == 0 {
		return reading{}
	}
	r := readRules(words[:n])
	// A dash at either end may be punctuation, or an empty cell.
	if r.fit != mine && n > 1 {
		r = r.orWithout(words[n-1], words[:n-1])
	}
	if r.fit != mine && n > 1 {
		r = r.orWithout(words[0], words[1:n])
	}
	r.words = n
	return r
}

// orWithout returns the reading of the rest, if an edge is only a dash and the rest are plainly a machine.
func (r reading) orWithout(edge Word, rest []Word) reading {
	if !IsDashes(edge.Text) {
		return r
	}
	other := readRules(rest)
	if !other.isSound() || other.doubt != nil || other.machines[0].States() == 1 {
		return r
	}
	other.row = r.row
	return other
}

// spacedLength returns how many words are rules, counting damaged ones among and just after them.
func spacedLength(words []Word) int {
	const mostDamaged = 2
	n := 0
	for i, w := range words {
		beginsAnother := w.link || i > 0 && strings.Contains(w.Text, "_") && readStandard(words[i:]).fit == mine
		switch {
		case i > n+mostDamaged || beginsAnother:
			return n
		case i > n && w.rules != nil && IsDashes(w.Text) && IsDigits(textOf(words[n:i])):
			return n // a count, and then a dash
		case w.rules != nil, i == n && i > 0 && w.isBroken():
			n = i + 1
		case i == 0 && beginsBroken(words):
		case n == 0 || w.IsProse() || len(w.Text) > ruleWidth*tm.MaxSymbols:
			return n
		}
	}
	return n
}

func (w Word) isBroken() bool { return w.isPiece() || w.isDamaged() }

func beginsBroken(words []Word) bool {
	return words[0].isPiece() && len(words) > 1 && strings.TrimSpace(words[1].gap) == ""
}

// layout is some words cut into rows, which end at any gap that is not like the first.
type layout struct {
	rows   [][]string
	breaks []string // the gap before each row
}

func layOut(words []Word) (l layout) {
	inner := ""
	if len(words) > 1 && len(words[0].rules) <= 1 {
		inner = words[1].gap
	}
	for i, w := range words {
		if i == 0 || w.gap != inner {
			l.rows = append(l.rows, nil)
			l.breaks = append(l.breaks, w.gap)
		}
		row := &l.rows[len(l.rows)-1]
		if w.rules == nil {
			*row = append(*row, w.Text)
		}
		*row = append(*row, w.rules...)
	}
	return l
}

func readRules(words []Word) reading {
	l := layOut(words)
	all := slices.Concat(l.rows...)
	if at := slices.IndexFunc(words, func(w Word) bool { return w.rules == nil }); at >= 0 {
		if _, err := FromRows(l.rows); err != nil && len(l.rows) > 1 {
			return doubted(0, err)
		}
		return doubted(0, fmt.Errorf("%.40q stands among rules, and is not one like 1RB or ---", words[at].Text))
	}
	if len(l.rows) == 1 {
		r := readFlat(all)
		r.row = all
		return r
	}
	if several := l.machines(); several != nil {
		return found(0, several...)
	}
	m, err := FromRows(l.rows)
	if err == nil {
		return found(0, m)
	}
	if m, exact := exactShape(all); exact { // the gaps are only uneven
		return found(0, m)
	}
	r := doubted(0, err)
	if len(all) == len(words) {
		r.row = all
	}
	return r
}

// machines returns the machines if the rows make several whole ones: split
// by a second kind of break, or each a machine by itself.
func (l layout) machines() []tm.Machine {
	if machines := l.splitAtOtherBreaks(); len(machines) > 1 {
		return machines
	}
	ownBreaks := l.breaks[1] == "  " || strings.TrimSpace(l.breaks[1]) == ";"
	if _, err := FromRows(l.rows); err == nil && ownBreaks {
		return nil
	}
	var machines []tm.Machine
	for _, row := range l.rows {
		m, exact := exactShape(row)
		if !exact || m.States() < 2 {
			return nil
		}
		machines = append(machines, m)
	}
	return machines
}

func (l layout) splitAtOtherBreaks() (machines []tm.Machine) {
	for from := 0; from < len(l.rows); {
		to := from + 1
		for to < len(l.rows) && l.breaks[to] == l.breaks[1] {
			to++
		}
		m, err := FromRows(l.rows[from:to])
		if err != nil || m.States() < 2 || !Whole(m) {
			return nil
		}
		machines = append(machines, m)
		from = to
	}
	return machines
}

// FindRules reads a text that is known to be rules and nothing else.
func FindRules(text string) Finding {
	f := Finding{Text: text}
	if words := Words(strings.Join(strings.Fields(text), " ")); len(words) > 0 {
		f.add(readRules(words))
	}
	return f
}
