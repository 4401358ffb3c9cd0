package input

// Putting the readings of one line together: which are machines, which are
// notes, and which are the pieces of one broken machine.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// phrase is a reading, and its place among the words.
type phrase struct {
	reading
	at       int
	notation *notation
}

func (p phrase) end() int { return p.at + p.words }

// finding is all that a line holds.
type finding struct {
	machines []tm.Machine
	warnings []error
	errors   []error
	// before and after are the words around the first machine, or around the row.
	before, after []word
	prefix        string // the text before it
	// row is set if the line's only rules stand evenly. Then it may be a row of a table.
	row    []string
	packed bool // the row is one word
}

func (r reading) finding() finding {
	switch {
	case r.fit == unclear:
		return finding{errors: []error{r.doubt}}
	case r.doubt != nil:
		return finding{machines: r.machines, warnings: []error{r.doubt}}
	}
	return finding{machines: r.machines}
}

func (f *finding) empty() bool { return len(f.machines)+len(f.errors)+len(f.row) == 0 }

// find reads a line that has no markup left, or one cell. With standardOnly, rules without "_" are passed over.
func find(line string, standardOnly bool) finding {
	// A # that comes before any machine is part of a name, as in "Skelet #17".
	if before, cut := cutComment(line); cut {
		if f := findSpelled(before, standardOnly); !f.empty() {
			return f
		}
	}
	return findSpelled(line, standardOnly)
}

// findSpelled takes the one spelling of the line's long dashes that gives machines.
func findSpelled(line string, standardOnly bool) finding {
	var best finding
	for i, spelling := range dashSpellings(line) {
		f := combine(spelling, standardOnly)
		switch good := len(f.errors) == 0 && isWhole(f.machines); {
		case i == 0 || good && (len(best.errors) > 0 || !isWhole(best.machines)):
			best = f
		case good && len(f.machines) > 0 && len(best.machines) > 0 && !slices.Equal(f.machines, best.machines):
			return finding{errors: []error{twoReadings(join(best.machines), join(f.machines))}}
		}
	}
	return best
}

func join(machines []tm.Machine) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(machines), "[]"), " ", " and ")
}

func phrases(words []word, standardOnly bool) []phrase {
	var all []phrase
	for at := 0; at < len(words); {
		p := phrase{at: at}
		for i := 0; i < len(notations) && p.fit == notMine; i++ {
			p.reading, p.notation = notations[i].read(words[at:]), &notations[i]
		}
		if p.fit != notMine && (!standardOnly || strings.Contains(words[at].text, "_")) {
			all = append(all, p)
		}
		at += max(1, p.words)
	}
	return all
}

func combine(line string, standardOnly bool) (f finding) {
	words := splitWords(line)
	all := phrases(words, standardOnly)
	for i := 1; i < len(all); i++ {
		if err := brokenApart(words, all[i-1], all[i]); err != nil {
			return finding{errors: []error{err}}
		}
	}
	stray := slices.ContainsFunc(all, func(p phrase) bool { return len(p.row) == 1 && p.row[0] != haltRule })
	if some := slices.DeleteFunc(slices.Clone(all), phrase.isAside); len(some) > 0 {
		all = some
	} else if all = slices.DeleteFunc(all, func(p phrase) bool { return len(p.row) == 1 }); len(all) == 0 {
		return f
	}
	first := all[max(0, slices.IndexFunc(all, func(p phrase) bool { return p.fit == mine }))]
	f.before, f.after, f.prefix = words[:first.at], words[first.end():], line[:words[first.at].start]
	if stray && first.fit == mine && first.machines[0].States() == 1 {
		return finding{errors: []error{errors.New("the rules on this line are broken up by other words")}}
	}
	if len(all) == 1 {
		f.row, f.packed = first.row, first.words == 1
	}
	// On a line that opens with its machine, the first other word begins a note.
	note := len(words)
	if !slices.ContainsFunc(f.before, word.isProse) || strings.ContainsAny(f.prefix, ",;\t") {
		if at := slices.IndexFunc(f.after, opensNote); at >= 0 {
			note = first.end() + at
		}
	}
	for _, p := range all {
		switch again := p.at != first.at && (words[p.at].link || words[first.at].link || p.notation != first.notation); {
		case again && p.fit == mine && slices.ContainsFunc(f.machines, sameAs(p.machines[0])):
		case p.at > note && p.fit == mine && isWhole(p.machines):
			f.warnings = append(f.warnings, fmt.Errorf("%s stands in a note, and is not read; give it a line of its own", join(p.machines)))
		case first.fit == mine && (p.at > note || p.row != nil && len(p.row) < 4 && p.at != first.at && (p.fit == unclear || !isWhole(p.machines))):
			f.warnings = append(f.warnings, fmt.Errorf("the rules from %.40q on are no whole machine, and are taken for a note", words[p.at].text))
		case p.fit == unclear:
			f.errors = append(f.errors, p.doubt)
		default:
			if f.machines = append(f.machines, p.machines...); p.doubt != nil {
				f.warnings = append(f.warnings, p.doubt)
			}
		}
	}
	return f
}

func sameAs(m tm.Machine) func(tm.Machine) bool {
	return func(other tm.Machine) bool { return m.Canonical() == other.Canonical() }
}

func opensNote(w word) bool {
	return w.isProse() && !slices.Contains([]string{"and", "or", "vs", "vs.", "then", "also", "plus"}, strings.ToLower(w.text)) && !w.link
}

// isAside reports whether a phrase means nothing beside a machine: one rule, a line of dashes, or a link to an ID.
func (p phrase) isAside() bool {
	_, isID := errors.AsType[seedLink](p.doubt)
	return isID || len(p.row) == 1 || p.row != nil && isDashes(strings.Join(p.row, ""))
}

// brokenApart returns an error if two phrases side by side may be one machine with a wrong mark in it.
func brokenApart(words []word, a, b phrase) error {
	if a.end() != b.at || words[b.at].link || words[a.at].link {
		return nil
	}
	left, right := textOf(words[a.at:a.end()]), textOf(words[b.at:b.end()])
	if a.fit == mine && b.fit == mine && isWhole(a.machines) && isWhole(b.machines) && a.row == nil && b.row == nil ||
		a.fit == mine && b.isAside() && isWhole(a.machines) {
		return nil
	}
	if m, ok := underscored(strings.TrimSuffix(left, "_") + "_" + strings.TrimPrefix(right, "_")); ok && lostRow(m) == nil {
		return twoReadings(m.String(), fmt.Sprintf("%.80s and %.80s", left, right))
	}
	switch touching := strings.HasSuffix(left, "_") || strings.HasPrefix(right, "_"); {
	case a.fit == unclear && !a.isAside() && (touching || b.fit == unclear || !isWhole(b.machines)):
		return a.doubt
	case b.fit == unclear && !b.isAside() && (touching || !isWhole(a.machines)):
		return fmt.Errorf("%.80s goes on with %.80q, which does not fit it", left, right)
	}
	return nil
}

func textOf(words []word) string {
	var text strings.Builder
	for _, w := range words {
		text.WriteString(w.text)
	}
	return text.String()
}
