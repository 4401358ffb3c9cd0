package document

// What to say of a row that is no machine. In a plain list it is an error, and
// in a post it is to be expected. A text may show its genre late, so a doubt waits.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/tm"
)

// genre is what a text has shown itself to be. It only ever rises.
type genre uint8

const (
	plainList genre = iota
	captioned       // it has transition tables, which have captions
	prose           // sentences, or a program
	markup          // Markdown, wiki text, HTML or a chat
)

var (
	errNoMachine = errors.New("no machine on this line")
	// ErrNoList is the error for a text with no machine at all.
	ErrNoList = fmt.Errorf("%w, nor in the rest of the file", errNoMachine)

	markedUp = pattern.Lazy("^\\s*(?:```|~~~|[>*+•-] |={2,}|\\{\\||\\|[-}+]|!\\s|<[\\w@]+>|\\[?\\d?\\d:\\d\\d)|" +
		"`|\\*\\*|\\]\\(|\\{\\{|\\[\\[|'''|</\\w|\\s\\d?\\d:\\d\\d\\b")
	beginsAsProse = pattern.Lazy(`^\pL(?:\p{Ll}|$)`)
	sentence      = pattern.Lazy(`(?:\pL\W+\pL.*[.!?]|\pL.*:)\s*$`)
)

// show raises the genre.
func (o *output) show(g genre) {
	if g <= o.genre {
		return
	}
	o.genre = g
	if g >= prose {
		o.settleDoubts()
	}
	if g == markup {
		o.nameThosePassedOver()
	}
}

// learnGenre looks at what surrounds the machines of a row.
func (o *output) learnGenre(raw string, f notation.Finding) {
	words := notation.CountProse(f.Before)
	switch {
	case markedUp().MatchString(raw):
		o.show(markup)
	case words > 0 && sentence().MatchString(f.Text), words > 1 && delimiter(f.Text) == "":
		o.show(prose)
	}
}

// isTalk reports whether a row has so many words that any rules in it are being talked about.
// One that opens with a damaged machine is an entry with a note.
func isTalk(text string, likeness notation.Likeness) bool {
	const fewestWords = 2
	words := notation.Words(text)
	if len(words) == 0 || likeness != notation.Scrap && !beginsAsProse().MatchString(words[0].Text) {
		return false
	}
	return notation.CountProse(words) >= fewestWords && (delimiter(text) == "" || sentence().MatchString(text))
}

// isScrap reports whether something read from prose is too little to be meant as a machine.
func isScrap(m tm.Machine, f notation.Finding) bool {
	if m.States() == 1 {
		return !notation.Whole(m) || !f.Packed
	}
	return !notation.Whole(m) && !slices.Contains(notation.Standard(f.Text), m) && notation.CountProse(notation.Words(f.Text)) > 0
}

// doubt is a row that could not be read.
type doubt struct {
	line     int64
	err      error
	likeness notation.Likeness
	// isTalk says that its rules are being talked about, and hasWords that they may be.
	isTalk, hasWords bool
}

// severity is how much is said of a doubt.
type severity uint8

const (
	silent severity = iota
	warning
	failure
)

func (d doubt) severityIn(g genre) severity {
	_, isLink := errors.AsType[notation.SeedLink](d.err)
	switch {
	case d.likeness == notation.Nothing && g > plainList:
		return silent
	case !d.isTalk && (g < prose || d.likeness == notation.Damaged && !d.hasWords):
		return failure
	case d.likeness == notation.Scrap && !isLink:
		return silent
	}
	return warning
}

// doubt passes a doubt on, or holds it and all that follows if the genre may yet change it.
func (o *output) doubt(d doubt) {
	if len(o.waiting) == 0 && d.severityIn(o.genre) == d.severityIn(markup) {
		o.settle(d)
		return
	}
	o.wait(item{doubt: &d})
}

func (o *output) wait(next item) {
	o.waiting = append(o.waiting, next)
	if len(o.waiting) == lookAhead {
		o.settleDoubts()
	}
}

func (o *output) settleDoubts() {
	waiting := o.waiting
	o.waiting = nil
	for _, next := range waiting {
		if next.doubt != nil {
			o.settle(*next.doubt)
		} else {
			o.send(next)
		}
	}
}

func (o *output) settle(d doubt) {
	switch d.severityIn(o.genre) {
	case failure:
		if errors.Is(d.err, errNoMachine) && o.read == 0 && o.suspicion != "" {
			d.err = fmt.Errorf("%w: %s", errNoMachine, o.suspicion)
		}
		o.fail(d.line, d.err)
	case warning:
		o.send(item{err: file.Notice{Err: o.file.Problem(d.line, d.err), Loses: true}})
	}
}

// otherFiles are things that people take for lists, by a line that gives each away.
var otherFiles = []struct {
	line func(string) bool
	is   string
}{
	{notation.IsDigits, "it holds numbers; if they are IDs, give this file after --index, and the seed database or a list as the input"},
	{func(line string) bool { return simulatorLine().MatchString(line) },
		"it is a simulator's program, which is not read; write the machine in the standard form, like 1RB1LB_1LA---"},
}

// simulatorLine is one of the programs of morphett.info, turingmachine.io or turingmachinesimulator.com.
var simulatorLine = pattern.Lazy(`^\S+\s+\S\s+\S\s+[lrLR*]\s+\S+(?:\s*[;!].*)?$|^(?:start state|blank|init|accept):|^\w+,.,[<>-]$`)

// suspect notes if a row with no machine shows what else the file is.
func (o *output) suspect(line string) {
	if o.read > 0 {
		return
	}
	for _, other := range otherFiles {
		if other.line(line) {
			o.suspicion = other.is
		}
	}
}

// finish passes on all that waits. If that makes no list, it says so at the first line that had any text.
func (o *output) finish(firstLine int64) {
	noList := ErrNoList
	if o.read == 0 && o.suspicion != "" {
		noList = fmt.Errorf("%w: %s", ErrNoList, o.suspicion)
		o.waiting = slices.DeleteFunc(o.waiting, func(i item) bool { return i.doubt != nil && i.doubt.likeness <= notation.Scrap })
	}
	o.settleDoubts()
	firstLine = firstOf(firstLine, o.firstDoubt)
	if !o.began() && firstLine > 0 {
		o.fail(firstLine, noList)
	}
	o.ids.release()
}

// firstOf returns the earlier of two lines, where 0 is none.
func firstOf(a, b int64) int64 {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}
