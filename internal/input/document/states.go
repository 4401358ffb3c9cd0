package document

// Reading one row, by where it stands.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// state is where the reader stands.
type state uint8

const (
	// inList takes machines wherever they stand in a row. Before the first, it takes titles and headers too.
	inList state = iota
	// inTable follows a header, which may name the column of the machines and that of the IDs.
	inTable
	// inCoq takes definitions and strings. Other words there that look like rules are names.
	inCoq
	// inDiagram passes over the picture that far show prints, which ends at a blank line.
	inDiagram
)

var diagramCaption = pattern.Lazy(`^Steps 0 to \d+.*:$`)

// takeRow sets aside the rows that are not for the states.
func (r *reader) takeRow(next row) {
	next = r.unwrap(next)
	text := strings.TrimSpace(next.text)
	switch {
	case r.comments.isOpen():
		r.readRow(next)
	case r.state == inDiagram || diagramCaption().MatchString(text):
		r.readDiagram(text, next.line)
	case isObject(text) && (r.genre < markup || r.comments.fenced):
		r.closeBlocks()
		r.readRecord(strings.TrimPrefix(text, "\ufeff"), next.line)
	case len(text) > 2*file.MaxLine:
		r.fail(next.line, fmt.Errorf("%w of %d bytes", file.ErrLongLine, file.MaxLine))
	case r.isHeading(text):
		r.show(markup)
		r.readRow(row{strings.TrimLeft(text, "#"), next.line})
	case r.isCommentRow(text):
		r.readComment(text, next.line)
	case isWrapped(text):
		r.joiner.wrapped = row{text, next.line}
	default:
		r.readRow(next)
	}
}

func (r *reader) readDiagram(text string, line int64) {
	r.closeBlocks()
	r.show(prose)
	r.nameUnread(notation.Standard(text), line, elsewhere)
	r.state = inDiagram
	if text == "" {
		r.leave()
	}
}

// leave goes back to the plain state.
func (r *reader) leave() {
	r.state = inList
	r.heading.columns = columns{}
}

func (r *reader) enterCoq() {
	r.leave()
	r.state = inCoq
	r.show(prose)
}

var coqSentence = pattern.Lazy(`^\s*(?:(?:From \S+ )?Require |(?:Definition|Fixpoint|Notation) \S.*:=|` +
	`(?:Lemma|Theorem) [\w']+.*:|Module \w+\.|Proof\.|Qed\.)`)

// readRow has the state read a row, and then sees that no machine in it was lost.
func (r *reader) readRow(next row) {
	next.text = r.stripBlocks(next.text, next.line)
	switch {
	case fence().MatchString(strings.TrimSpace(next.text)):
		r.comments.fenced = !r.comments.fenced
		r.leave()
	case coqSentence().MatchString(next.text):
		r.enterCoq()
	}
	r.openAccount()
	why := elsewhere
	switch {
	case r.cases.take(next, r.state == inCoq):
		if strings.Contains(next.text, "makeTM") {
			r.enterCoq()
		}
	case r.state == inCoq:
		r.readCoq(next)
	case r.state == inTable:
		why = r.readTable(next)
	default:
		r.readList(next, spot{line: next.line})
	}
	r.closeAccount(next, why, r.isCode())
}

func (r *reader) readCoq(next row) {
	r.closeBlocks()
	text := notation.Plain(next.text)
	f := notation.FindStandard(text)
	r.report(f, spot{line: next.line})
	if f.Empty() && strings.TrimSpace(text) != "" {
		r.heading.note(next.line)
	}
}

// readTable reads the machine's cell if it has one, and otherwise the whole row. It says why any other machine is not read.
func (r *reader) readTable(next row) reason {
	text := notation.Plain(next.text)
	at := spot{line: next.line, id: r.heading.idIn(text)}
	f, ok := r.heading.machineIn(text)
	if !ok || isRuled(text) {
		r.warnOfOtherColumn(text, next.line)
		r.readList(next, at)
		return elsewhere
	}
	r.closeBlocks()
	r.learnGenre(next.text, f)
	r.report(f, at)
	if len(f.Machines) == 1 {
		r.readBeside(f.Machines[0], text)
	}
	return inAnotherColumn
}

var errOtherColumn = errors.New("the column of the machines has something else in this row, so the machine is taken from another column")

// warnOfOtherColumn does so once for a table, since that column may hold the machines' names.
func (r *reader) warnOfOtherColumn(text string, line int64) {
	h := &r.heading
	isWholeRow := h.machine >= 0 && len(splitCells(text, h.comma)) == h.cells
	if isWholeRow && !h.warnedOfOther && len(notation.Standard(text)) > 0 && len(notation.Standard(h.cellIn(text, h.machine+1))) == 0 {
		h.warnedOfOther = true
		r.warn(line, errOtherColumn)
	}
}

// readBeside reads what far's own tables say of a machine: its verdict, or the spelling that it is the normal form of.
func (r *reader) readBeside(m tm.Machine, text string) {
	if status := r.heading.cellIn(text, r.heading.status); status != "" {
		r.records.AddClaim(m, status, r.heading.cellIn(text, r.heading.steps))
	}
	for _, original := range notation.Standard(r.heading.cellIn(text, r.heading.original)) {
		if original.Normal() == m {
			r.account(original)
		}
	}
}

// isRuled reports whether a row is blank, or is a line drawn across the page or a table.
func isRuled(text string) bool {
	return strings.Trim(text, ",;|-=+:_*.~ \t\"–—─│┼") == "" && len(notation.Standard(text)) == 0
}

func (r *reader) readList(next row, at spot) {
	text := notation.Plain(next.text)
	f := notation.Find(text)
	if r.state != inTable && len(f.Machines) > 0 {
		at = r.withGuessedID(at, f)
	}
	if r.grid.take(f, at) {
		return
	}
	if isRuled(text) {
		// One dash may be what is left of a row of a table.
		drawn := strings.TrimSpace(text) != "" && text != notation.Halt
		if !drawn && !r.grid.spansBlank(next.line) {
			r.closeBlocks()
		}
		return
	}
	r.closeBlocks()
	switch {
	case f.Empty():
		r.readOther(next, text)
	case f.Row != nil && notation.AllHalt(f.Row):
		r.heading.note(next.line)
	case f.Row != nil && len(f.Before) > 0 && !notation.Whole(f.Machines...):
		r.report(notation.Failure(text, errLoneRow), at)
	default:
		r.learnGenre(next.text, f)
		r.report(f, at)
	}
}

var errLoneRow = errors.New("this is one row of a table, and no whole machine; a table's rows are labelled A, B, ... or not at all")

func (r *reader) withGuessedID(at spot, f notation.Finding) spot {
	id, counted := GuessID(f)
	if counted || r.heading.counted {
		r.ids.counted = true
	}
	at.id, at.guessed = id, true
	return at
}

var errSummary = errors.New("this row has no machine, and is taken for one of totals")

// summaryRow is one that a spreadsheet has below its data.
var summaryRow = pattern.Lazy(`(?i)^[\W\d]*(?:grand |sub-?)?(?:totals?|sum|count|average|mean|median|min(?:imum)?|max(?:imum)?)\b`)

// readOther reads a row with no machine: a title, a header, prose or a fault.
func (r *reader) readOther(next row, text string) {
	title := strings.TrimSpace(text)
	if slices.Contains(r.heading.titles, title) || strings.HasPrefix(title, "sep=") {
		return
	}
	r.heading.note(next.line)
	r.suspect(title)
	if markedUp().MatchString(next.text) {
		r.show(markup)
	} else if sentence().MatchString(next.text) && (r.began() || strings.HasSuffix(title, "?")) {
		r.show(prose)
	}
	if before, _ := notation.CutComment(title); notation.LooksLikeMachine(before) {
		why := fmt.Errorf("%.60q looks like a machine, but is in no known form; write it like 1RB1LB_1LA---", before)
		r.report(notation.Failure(before, why), spot{line: next.line})
		return
	}
	if r.readHeading(strings.TrimRight(text, " ")) {
		return
	}
	if r.began() && r.genre == plainList && (summaryRow().MatchString(title) || r.heading.hasOnlyFigures(text)) {
		r.warn(next.line, errSummary)
		return
	}
	r.doubt(doubt{line: next.line, err: errNoMachine, likeness: notation.Nothing})
	if r.state == inTable && r.genre > plainList && !strings.Contains(title, r.heading.comma) {
		r.leave()
	}
}

// readHeading reports whether a row is a header, or a title before the list. A header begins a table.
func (r *reader) readHeading(text string) bool {
	const mostTitles = 8
	title := strings.TrimSpace(text)
	c, known := parseHeader(text)
	// A damaged first row must not pass for a heading.
	hasNumber := slices.ContainsFunc(splitCells(title, delimiter(title)), notation.IsDigits)
	isHeader := known && c.comma != "" && !hasNumber
	isTitle := r.state != inTable && (!hasNumber || strings.Contains(title, ", "))
	if !isHeader && (r.began() || !known && !isTitle) {
		return false
	}
	switch {
	case c.counted:
		r.leave()
		r.heading.counted = true
	case c.comma != "" && (known || r.genre == plainList):
		r.heading.columns = c
		r.state = inTable
	}
	if len(r.heading.titles) < mostTitles {
		r.heading.titles = append(r.heading.titles, title)
	}
	return true
}

// noRecords is for a text that can hold none.
type noRecords struct{}

func (noRecords) AddClaim(tm.Machine, string, string)     {}
func (noRecords) Torn(file.Line) error                    { return nil }
func (noRecords) EndFile() []sweep.Entry                  { return nil }
func (noRecords) Add([]byte) ([]sweep.Entry, bool, error) { return nil, false, nil }

// findInLines reads a text that may hold a table, such as a cell of several lines.
// Quotes and brackets are blanked, so that it nests no further.
func findInLines(text string) notation.Finding {
	f := notation.Finding{Text: text}
	flat := strings.NewReplacer(`"`, " ", "{", " ", "[", " ").Replace(text)
	for entry, err := range Machines(file.New("", strings.NewReader(flat)), Options{Records: noRecords{}}) {
		problem, failed := errors.AsType[*file.Problem](err)
		switch {
		case err == nil:
			f.Machines = append(f.Machines, entry.Machine)
		case failed && !errors.Is(err, errNoMachine):
			f.Errors = append(f.Errors, problem.Err)
		}
	}
	return f
}
