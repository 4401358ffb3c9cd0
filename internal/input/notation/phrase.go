package notation

// Putting the readings of one line together: which are machines, which are
// notes, and which are the pieces of one broken machine.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// Finding is all that a line holds.
type Finding struct {
	// Text is what was looked at.
	Text     string
	Machines []tm.Machine
	// Noted are machines that stand in a note on another, and are not of the list.
	Noted    []tm.Machine
	Warnings []error
	Errors   []error
	// Before and After are the words around the first machine, or around the row.
	Before, After []Word
	Prefix        string // the text before it
	// Row is set if the line's only rules stand evenly. Then it may be a row of a table.
	Row    []string
	Packed bool // the row is one word
}

// Empty reports whether nothing like a machine was found.
func (f *Finding) Empty() bool { return len(f.Machines)+len(f.Errors)+len(f.Row) == 0 }

func (f *Finding) isSound() bool { return len(f.Errors) == 0 && Whole(f.Machines...) }

func (f *Finding) add(r reading) {
	if r.fit == unclear {
		f.Errors = append(f.Errors, r.doubt)
		return
	}
	f.Machines = append(f.Machines, r.machines...)
	if r.doubt != nil {
		f.Warnings = append(f.Warnings, r.doubt)
	}
}

// Failure returns a finding that is only an error.
func Failure(text string, err error) Finding { return Finding{Text: text, Errors: []error{err}} }

// scope says which phrases of a line count.
type scope uint8

const (
	anyNotation scope = iota
	onlyStandard
)

// Find reads a line that has no markup left, or one cell.
func Find(line string) Finding { return anyNotation.find(line) }

// FindStandard is [Find], but passes over rules without "_", which in a program are likely to be names.
func FindStandard(line string) Finding { return onlyStandard.find(line) }

func (s scope) find(line string) Finding {
	// A # that comes before any machine is part of a name, as in "Skelet #17".
	if before, comment := CutComment(line); comment != "" {
		if f := s.findSpelled(before); !f.Empty() {
			return f
		}
	}
	return s.findSpelled(line)
}

// findSpelled takes the one spelling of the line's long dashes that gives machines.
func (s scope) findSpelled(line string) Finding {
	var best Finding
	for i, spelling := range dashSpellings(line) {
		f := s.combine(spelling)
		switch {
		case i == 0 || f.isSound() && !best.isSound():
			best = f
		case f.isSound() && len(f.Machines) > 0 && len(best.Machines) > 0 && !slices.Equal(f.Machines, best.Machines):
			return Failure(line, twoReadings(join(best.Machines), join(f.Machines)))
		}
	}
	if !best.isSound() {
		if err := PastLimit(line); err != nil {
			return Failure(line, err)
		}
	}
	return best
}

func join(machines []tm.Machine) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(machines), "[]"), " ", " and ")
}

// phrase is a reading, and its place among the words.
type phrase struct {
	reading
	at       int
	text     string
	link     bool
	notation *notation
}

func (p phrase) end() int { return p.at + p.words }

func (s scope) phrases(words []Word) []phrase {
	var all []phrase
	for at := 0; at < len(words); {
		p := phrase{at: at, link: words[at].link}
		for i := 0; i < len(notations) && p.fit == notMine; i++ {
			p.notation = &notations[i]
			p.reading = p.notation.read(words[at:])
		}
		p.text = textOf(words[at:p.end()])
		if p.fit != notMine && (s == anyNotation || strings.Contains(words[at].Text, "_")) {
			all = append(all, p)
		}
		at += max(1, p.words)
	}
	return all
}

func (s scope) combine(line string) Finding {
	words := Words(line)
	all := s.phrases(words)
	for i := 1; i < len(all); i++ {
		if err := brokenApart(all[i-1], all[i]); err != nil {
			return Failure(line, err)
		}
	}
	hasStrayRule := slices.ContainsFunc(all, func(p phrase) bool { return p.isOneRule() && p.row[0] != Halt })
	all = withoutAsides(all)
	if len(all) == 0 {
		return Finding{Text: line}
	}
	first := all[max(0, slices.IndexFunc(all, func(p phrase) bool { return p.fit == mine }))]
	if hasStrayRule && first.fit == mine && first.machines[0].States() == 1 {
		return Failure(line, errors.New("the rules on this line are broken up by other words"))
	}
	f := Finding{Text: line, Before: words[:first.at], After: words[first.end():], Prefix: line[:words[first.at].start]}
	if len(all) == 1 {
		f.Row = first.row
		f.Packed = first.words == 1
	}
	note := first.end() + f.noteStart()
	for _, p := range all {
		f.take(p, first, p.at > note)
	}
	return f
}

// withoutAsides drops the phrases that mean nothing beside a machine. With no machine, they may be a row of a table.
func withoutAsides(all []phrase) []phrase {
	if some := slices.DeleteFunc(slices.Clone(all), phrase.isAside); len(some) > 0 {
		return some
	}
	return slices.DeleteFunc(all, phrase.isOneRule)
}

// noteStart returns the place in After of the word that begins a note. On a
// line that opens with its machine, that is the first word of prose.
func (f *Finding) noteStart() int {
	opensWithMachine := CountProse(f.Before) == 0 || strings.ContainsAny(f.Prefix, ",;\t")
	if at := slices.IndexFunc(f.After, opensNote); at >= 0 && opensWithMachine {
		return at
	}
	return len(f.After)
}

func opensNote(w Word) bool {
	joins := slices.Contains([]string{"and", "or", "vs", "vs.", "then", "also", "plus"}, strings.ToLower(w.Text))
	return w.IsProse() && !joins && !w.link
}

// take adds a phrase to the finding, as a machine or a note.
func (f *Finding) take(p, first phrase, inNote bool) {
	const fewestRules = 4
	later := p.at != first.at
	mayRepeat := later && (p.link || first.link || p.notation != first.notation)
	isFragment := later && p.row != nil && len(p.row) < fewestRules && !p.isSound()
	switch {
	case p.fit == mine && p.isRuling() && (later || p.machines[0].States() > 1):
	case p.fit == mine && mayRepeat && slices.ContainsFunc(f.Machines, func(m tm.Machine) bool { return Same(m, p.machines[0]) }):
	case inNote && p.isSound():
		f.Noted = append(f.Noted, p.machines...)
	case first.fit == mine && (inNote || isFragment):
		f.Warnings = append(f.Warnings, fmt.Errorf("the rules %.40q are no whole machine, and are taken for a note", p.text))
	default:
		f.add(p.reading)
	}
}

func (p phrase) isOneRule() bool { return len(p.row) == 1 }

// isRuling reports whether a phrase is only dashes. The one machine that looks so has a "_" between its rows.
func (p phrase) isRuling() bool { return IsDashes(p.text) }

// isAside reports whether a phrase means nothing beside a machine: one rule, a line of dashes, or a link to an ID.
func (p phrase) isAside() bool {
	_, isID := errors.AsType[SeedLink](p.doubt)
	return isID || p.isOneRule() || p.isRuling()
}

// brokenApart returns an error if two phrases side by side may be one machine with a wrong mark in it.
func brokenApart(a, b phrase) error {
	if a.end() != b.at || a.link || b.link {
		return nil
	}
	bothStandAlone := b.isSound() && a.row == nil && b.row == nil
	if a.isSound() && (bothStandAlone || b.isAside()) {
		return nil
	}
	if m, ok := Underscored(strings.TrimSuffix(a.text, "_") + "_" + strings.TrimPrefix(b.text, "_")); ok && Whole(m) {
		return twoReadings(m.String(), fmt.Sprintf("%.80s and %.80s", a.text, b.text))
	}
	touching := strings.HasSuffix(a.text, "_") || strings.HasPrefix(b.text, "_")
	switch {
	case a.isFault() && (touching || !b.isSound()):
		return a.doubt
	case b.isFault() && (touching || !Whole(a.machines...)):
		return fmt.Errorf("%.80s goes on with %.80q, which does not fit it", a.text, b.text)
	}
	return nil
}

func (p phrase) isFault() bool { return p.fit == unclear && !p.isAside() }
