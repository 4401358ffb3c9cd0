package input

// Reading a text a line at a time. The notations find what each line holds;
// this file joins the lines that belong together, and decides what to say of the rest.

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

var (
	errNoMachine = errors.New("no machine on this line")
	errNoList    = fmt.Errorf("%w, nor in the rest of the file", errNoMachine)
)

// spot is where a finding stands.
type spot struct {
	line int64
	id   string
	// guessed says that no header names the ID.
	guessed bool
}

type list struct {
	*output
	// The layouts that take several lines.
	grid     grid
	coq      coq
	comments blockComments
	quoted   []Line // a row whose quoted cell is still open
	wrapped  Line   // a line that ends with "_"
	diagram  bool   // inside the picture that far show prints

	columns    columns
	headings   []string
	firstTitle int64
	onlyDashes *gridRow
	// document says that the text is prose or a program, so that a line with no machine is no fault.
	document bool
	// busy says that some layout may be waiting for more lines.
	busy  bool
	block strings.Builder
}

func newList(out *output) *list {
	l := &list{output: out}
	l.grid.list, l.coq.list = l, l
	extension := strings.ToLower(path.Ext(out.file.Name))
	l.coq.inCoq = extension == ".v"
	l.document = slices.Contains([]string{".v", ".md", ".markdown", ".wiki", ".html", ".tex"}, extension)
	return l
}

// read takes the lines of a reader, the first of which follows the given number of lines.
func (l *list) read(lines func(func(Line) bool), before int64) {
	for line := range lines {
		line.Number += before
		if !l.busy && line.Err == nil && l.bare(line.Text, line.Number) {
			if l.stopped {
				return
			}
			continue
		}
		l.take(line)
		l.busy = len(l.grid.rows)+len(l.grid.header)+len(l.quoted)+len(l.wrapped.Text)+len(l.coq.call)+len(l.coq.arms)+l.comments.depth > 0 || l.diagram
		if l.idle(); l.stopped {
			return
		}
	}
	l.end()
}

// bare is the fast path, for a machine in the standard form with nothing else, or only an ID and a comma before it.
func (l *list) bare(text []byte, line int64) bool {
	at := spot{line: line}
	if len(text) > ruleWidth && text[1] != 'L' && text[1] != 'R' && text[1] != '-' {
		id, rest, ok := bytes.Cut(text, []byte{','})
		if text, at.id, at.guessed = rest, string(id), l.columns.comma == ""; !ok || !isDigits(at.id) ||
			l.columns.counted || !at.guessed && l.columns != (columns{comma: ",", cells: 2, machine: 1}) {
			return false
		}
	}
	spelled := l.keep(text)
	m, err := tm.Parse(spelled)
	if err != nil || m.States() == 1 || m.String() != spelled {
		return false
	}
	l.emit(m, at)
	return true
}

// keep returns text as a string. Many share one block, which costs less than one allocation each.
func (l *list) keep(text []byte) string {
	const blockBytes = 1 << 12
	if l.block.Cap()-l.block.Len() < len(text) {
		l.block.Reset()
		l.block.Grow(blockBytes)
	}
	l.block.Write(text)
	return l.block.String()[l.block.Len()-len(text):]
}

// take joins the lines of a quoted cell, and passes on each whole row.
func (l *list) take(line Line) {
	switch text := string(line.Text); {
	case line.Err != nil:
		l.unquote()
		l.flush()
		l.fail(line.Number, line.Err)
	case line.Zeros > 0:
		if line.Zeros, line.Unended = 0, false; text != "" {
			l.take(line)
		}
		l.warn(line.Number, ErrZeros)
	case len(l.quoted) > 0:
		line.Text = bytes.Clone(line.Text)
		l.quoted = append(l.quoted, line)
		if state := quotingOf(text, true); state == closed {
			var row []string
			for _, part := range l.quoted {
				row = append(row, string(part.Text))
			}
			number := l.quoted[0].Number
			l.quoted = nil
			l.row(strings.Join(row, "\n"), number)
		} else if state == malformed || line.Offset-l.quoted[0].Offset > MaxLine {
			l.unquote()
		}
	case !l.coq.inCoq && l.comments.depth == 0 && !isComment(text) && !isRecord(text) && len(text) <= MaxLine && quotingOf(text, false) == open:
		line.Text = bytes.Clone(line.Text)
		l.quoted = append(l.quoted, line)
	default:
		l.row(text, line.Number)
	}
}

// unquote reads the lines after a quote that was never closed as the lines that they are.
func (l *list) unquote() {
	lines := l.quoted
	l.quoted = nil
	for _, line := range lines {
		l.row(string(line.Text), line.Number)
	}
}

// ErrZeros is the warning for a file that ends as a power cut leaves one.
var ErrZeros = errors.New("the file ends in zero bytes, as after a power cut; they are dropped")

func isComment(text string) bool {
	text = strings.TrimLeft(text, " \t\"\ufeff")
	return strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//") || strings.HasPrefix(text, "% ")
}

func isRecord(text string) bool {
	rest, ok := strings.CutPrefix(strings.TrimLeft(text, " \t\ufeff"), "{")
	return ok && strings.HasPrefix(strings.TrimLeft(rest, " \t"), `"`)
}

var (
	caption  = pattern(`^Steps 0 to \d+.*:$`)
	numbered = pattern(`^\s*#\d+[.:)]?\s+\S+_`)
)

// row reads one whole row of text.
func (l *list) row(raw string, number int64) {
	if held := l.wrapped; len(held.Text) > 0 {
		if l.wrapped = (Line{}); len(raw) < longestText && len(find(string(held.Text)+strings.TrimSpace(raw), true).errors) == 0 {
			raw, number = string(held.Text)+strings.TrimSpace(raw), held.Number
		} else {
			l.machines(string(held.Text), held.Number)
		}
	}
	switch text := strings.TrimSpace(raw); {
	case l.diagram || caption().MatchString(text):
		l.flush()
		l.diagram, l.document = text != "", true
	case l.comments.depth == 0 && isRecord(text):
		l.flush()
		l.record(strings.TrimPrefix(text, "\ufeff"), number)
	case len(text) > MaxLine*2:
		l.fail(number, fmt.Errorf("%w of %d bytes", errLongLine, MaxLine))
	case l.comments.depth == 0 && isComment(text):
		if l.columns.counted = l.columns.counted || !l.began && namesACount(text); numbered().MatchString(text) {
			l.warn(number, errors.New("a line that begins with # is a comment, so its machine is not read"))
		}
	case l.comments.depth == 0 && strings.HasSuffix(text, "_") && len(text) < longestText && len(find(plain(text), true).errors) > 0:
		l.wrapped = Line{Number: number, Text: []byte(text)}
	default:
		if raw = l.comments.strip(raw, number); !l.coq.take(raw, number) {
			l.machines(raw, number)
		}
	}
}

// machines reads a row that has no block comment left in it.
func (l *list) machines(raw string, number int64) {
	text, at := plain(raw), spot{line: number}
	f, inColumn := l.machineCell(text, &at)
	if !inColumn {
		if f = find(text, l.coq.inCoq); !l.coq.inCoq && l.grid.take(text, f, l.withID(at, text, &f)) {
			return
		}
	}
	if f.empty() && strings.Trim(text, ",;|-=+:_*.~ \t\"–—─│┼") == "" && (l.grid.spansBlank(number) || strings.TrimSpace(text) != "" && text != haltRule) {
		return // a blank line, or one that is ruled, within a table or not
	}
	l.flush()
	switch {
	case strings.TrimSpace(text) == "":
	case f.empty():
		l.noMachine(raw, text, number)
	case !inColumn && f.row != nil && isDashes(strings.Join(f.row, "")):
	case !inColumn && f.row != nil && len(f.before) > 0 && !isWhole(f.machines):
		l.fail(number, errors.New("this is one row of a table, and no whole machine; a table's rows are labelled A, B, ... or not at all"))
	default:
		l.document = l.document || markedUp().MatchString(raw) || inSentence(text, f.before)
		l.report(f, l.withID(at, text, &f))
	}
}

// inSentence reports whether the words before a machine are those of a sentence, and not a name or a cell.
func inSentence(text string, before []word) bool {
	prose := len(slices.DeleteFunc(slices.Clone(before), func(w word) bool { return !w.isProse() }))
	return prose > 0 && sentence().MatchString(text) || prose > 1 && delimiter(text) == ""
}

// machineCell takes a row's ID and machines from the columns that the header names for them.
func (l *list) machineCell(text string, at *spot) (finding, bool) {
	c := l.columns
	if c.comma == "" {
		return finding{}, false
	}
	cells := splitCells(text, c.comma)
	if c.id >= 0 && c.id < len(cells) && len(cells) > 1 {
		at.id = strings.Trim(cells[c.id], "*`")
	}
	if c.machine < 0 || c.machine >= len(cells) || len(cells) == 1 || len(cells) > c.cells && c.comma != "," {
		return finding{}, false
	}
	f := find(cells[c.machine], false)
	if strings.Contains(cells[c.machine], "\n") {
		f = findInLines(cells[c.machine])
	}
	if len(f.machines) == 1 && !isWhole(f.machines) && len(cells) > c.cells || len(f.machines) > 0 && isDashes(strings.ReplaceAll(text, c.comma, "")) {
		return finding{}, false // a delimiter has cut the machine, or the line is ruled
	}
	return f, len(f.machines) > 0 || len(f.errors) > 0 && f.row == nil && len(cells) == c.cells
}

// findInLines reads a text that may hold a table, such as a cell of several lines.
// Quotes and brackets are blanked, so that it nests no further.
func findInLines(text string) (f finding) {
	newFile("", strings.NewReader(strings.NewReplacer(`"`, " ", "{", " ", "[", " ").Replace(text))).Machines(func(entry sweep.Entry, err error) bool {
		if problem, failed := errors.AsType[*Problem](err); failed && !errors.Is(err, errNoMachine) {
			f.errors = append(f.errors, problem.Err)
		} else if err == nil {
			f.machines = append(f.machines, entry.Machine)
		}
		return true
	})
	return f
}

func (l *list) withID(at spot, text string, f *finding) spot {
	if l.columns.comma == "" && len(f.machines) > 0 {
		id, counted := guessID(text, f)
		if l.counted = l.counted || counted || l.columns.counted; !l.counted {
			at.id, at.guessed = id, true
		}
	}
	return at
}

// noMachine passes over a title, a header or prose, and reports any other line.
func (l *list) noMachine(raw, text string, number int64) {
	const mostHeadings = 8
	line := strings.TrimSpace(text)
	if slices.Contains(l.headings, line) || strings.HasPrefix(line, "sep=") {
		return
	}
	if before, _ := cutComment(line); !l.coq.inCoq && looksLikeMachine(before) {
		l.fail(number, fmt.Errorf("%.60q looks like a machine, but is in no known form; write it like 1RB1LB_1LA---", before))
		return
	}
	c, known := header(strings.TrimRight(text, " "))
	l.document = l.document || isProse(raw) && (l.began || markedUp().MatchString(raw) || strings.HasSuffix(line, "?"))
	// A damaged first row must not pass for a heading.
	hasNumber := slices.ContainsFunc(splitCells(line, delimiter(line)), isDigits)
	switch {
	case known && (c.comma != "" || !l.began) && !hasNumber, !l.began && (known || l.columns.comma == "" && (!hasNumber || strings.Contains(line, ", "))):
		if c.comma != "" && (known || !l.document) || c.counted {
			l.columns = c
		}
		if len(l.headings) < mostHeadings {
			l.headings = append(l.headings, line)
		}
	case !l.document:
		l.fail(number, errNoMachine)
	case !strings.Contains(line, l.columns.comma):
		l.columns = columns{} // the table has ended
	}
	if l.firstTitle == 0 {
		l.firstTitle = number
	}
}

// flush ends whatever block of lines is open.
func (l *list) flush() {
	l.coq.flush()
	l.grid.flush()
	l.grid.header, l.grid.label = "", ""
}

func (l *list) end() {
	l.unquote()
	if held := l.wrapped; len(held.Text) > 0 {
		l.machines(string(held.Text), held.Number)
	}
	if l.flush(); l.comments.depth > 0 {
		l.fail(l.comments.since, fmt.Errorf("the comment that %s opens here is never closed, so the rest is not read", l.comments.opening))
	}
	switch {
	case l.began:
	case l.onlyDashes != nil && l.firstTitle == 0:
		l.report(l.onlyDashes.finding, l.onlyDashes.spot)
	case l.firstTitle > 0:
		l.fail(l.firstTitle, errNoList)
	}
	l.release()
}
