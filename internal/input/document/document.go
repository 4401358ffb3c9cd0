// Package document reads the machines out of a text: a list, a table, a post, a Coq file or JSON.
//
// A text passes through these steps, each in a file of its own:
//
//	rows.go       joins the lines that make one row
//	comments.go   takes out the comments
//	states.go     reads a row, by where it stands: before the list, in it, in a table or in Coq
//	grid.go       gathers the rows of a transition table, and cases.go rules that each have a name
//	ledger.go     names each machine in the standard form that those have not read
//	doubts.go     says whether a row that is no machine is an error, by the genre of the text
//	ids.go        says whether the numbers before machines are IDs
package document

import (
	"bytes"
	"iter"
	"path"
	"strings"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Options says how to read.
type Options struct {
	// NumbersAreIDs takes a number before a machine for its ID, even if it comes twice.
	NumbersAreIDs bool
	// Lines, unless it is nil, stands in place of those of the text.
	Lines iter.Seq[file.Line]
	// Records may be shared by several texts. It must not be nil.
	Records Records
}

// Records knows the lines of far's own files.
type Records interface {
	// Add reads a JSON object, and returns the machines that are now ready. It reports whether the line is one of those.
	Add(line []byte) (ready []sweep.Entry, ours bool, err error)
	// AddClaim hears what a row of a table says of a machine.
	AddClaim(m tm.Machine, status, steps string)
	// Torn returns a warning if a line is the beginning of one of those, and no more.
	Torn(file.Line) error
	// EndFile returns any machine that was still waiting.
	EndFile() []sweep.Entry
}

// Machines yields the machines of a text, with its problems in their places.
func Machines(f *file.File, o Options) iter.Seq2[sweep.Entry, error] {
	return func(yield func(sweep.Entry, error) bool) {
		r := newReader(f, o, yield)
		switch {
		case o.Lines != nil:
			r.readLines(o.Lines, 0)
		case isJSON(f):
			r.readJSON()
		default:
			r.readLines(file.Lines(f.Reader), 0)
		}
	}
}

// reader reads one text.
type reader struct {
	*output
	records Records

	state    state
	heading  heading
	joiner   joiner
	comments comments
	grid     grid
	cases    cases

	// waiting says that some layout may need more lines, so that the fast path must not take the next.
	waiting bool
	block   strings.Builder
}

func newReader(f *file.File, o Options, yield func(sweep.Entry, error) bool) *reader {
	r := &reader{output: newOutput(f, o.NumbersAreIDs, yield), records: o.Records}
	r.grid.output, r.cases.output = r.output, r.output
	switch strings.ToLower(path.Ext(f.Name)) {
	case ".v":
		r.enterCoq()
	case ".md", ".markdown", ".wiki", ".mediawiki":
		r.comments.hashIsMarkup = true
		r.show(markup)
	case ".html", ".htm", ".tex":
		r.show(markup)
	}
	return r
}

// readLines takes some lines, the first of which follows the given number of others.
func (r *reader) readLines(lines iter.Seq[file.Line], before int64) {
	for line := range lines {
		line.Number += before
		if r.waiting || line.Err != nil || !r.readBare(line.Text, line.Number) {
			r.takeLine(line)
			r.waiting = r.joiner.isOpen() || r.comments.isOpen() || r.grid.isOpen() || r.cases.isOpen() || r.state == inDiagram
			r.passOnIfIdle()
		}
		if r.stopped {
			return
		}
	}
	r.end()
}

// readBare is the fast path, for a machine in the standard form with nothing else, or only an ID and a comma before it.
func (r *reader) readBare(text []byte, line int64) bool {
	at := spot{line: line}
	if len(text) > len(notation.Halt) && text[1] != 'L' && text[1] != 'R' && text[1] != '-' {
		id, rest, _ := bytes.Cut(text, []byte{','})
		text = rest
		at.id = string(id)
		at.guessed = r.state != inTable
		if !notation.IsDigits(at.id) || !r.heading.allowsLeadingID() {
			return false
		}
	}
	spelled := r.keep(text)
	m, err := tm.Parse(spelled)
	if err != nil || m.States() == 1 || m.String() != spelled {
		return false
	}
	r.emit(m, at)
	return true
}

// keep returns text as a string. Many share one block, which costs less than one allocation each.
func (r *reader) keep(text []byte) string {
	const blockBytes = 1 << 12
	if r.block.Cap()-r.block.Len() < len(text) {
		r.block.Reset()
		r.block.Grow(blockBytes)
	}
	r.block.Write(text)
	return r.block.String()[r.block.Len()-len(text):]
}

// readRecord reads a row that is one JSON object.
func (r *reader) readRecord(text string, line int64) {
	entries, ours, err := r.records.Add([]byte(text))
	switch {
	case !ours:
		r.readJSONLine(text, line)
	case err != nil:
		r.fail(line, err)
	}
	r.isList = r.isList || ours
	r.emitListed(entries)
}

func (r *reader) emitListed(entries []sweep.Entry) {
	for _, entry := range entries {
		r.send(item{entry: entry})
	}
}

// closeBlocks ends whatever takes several rows.
func (r *reader) closeBlocks() {
	r.cases.close()
	r.grid.close()
}

func (r *reader) end() {
	r.endRows()
	r.closeBlocks()
	r.endComments()
	r.emitListed(r.records.EndFile())
	// A line of dashes is an ornament, unless the text has nothing else.
	if only := r.grid.ruling; only != nil && !r.began() && r.heading.firstLine == 0 {
		r.emit(only.Machines[0], only.spot)
	}
	r.finish(r.heading.firstLine)
}
