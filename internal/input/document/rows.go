package document

// Joining lines into rows: a quoted cell may have several, and a machine may be wrapped after a "_".

import (
	"bytes"
	"strings"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
)

// row is one or more lines that are read together.
type row struct {
	text string
	line int64 // the first
}

type joiner struct {
	quoted  []file.Line // a row whose quoted cell is still open
	wrapped row         // a row that ends with "_"
}

func (j *joiner) isOpen() bool { return len(j.quoted) > 0 || j.wrapped.text != "" }

func (j *joiner) hold(line file.Line) {
	line.Text = bytes.Clone(line.Text)
	j.quoted = append(j.quoted, line)
}

func (r *reader) takeLine(line file.Line) {
	torn := r.records.Torn(line)
	switch text := string(line.Text); {
	case line.Err != nil:
		r.endRows()
		r.closeBlocks()
		r.fail(line.Number, line.Err)
	case r.state != inCoq && torn != nil && (r.isList || !r.began()):
		r.isList = true
		r.send(item{err: file.Notice{Err: r.file.Problem(line.Number, torn), Loses: true}})
	case line.Zeros > 0:
		if text != "" {
			r.takeLine(file.Line{Number: line.Number, Offset: line.Offset, Text: line.Text})
		}
		r.warn(line.Number, file.ErrZeros)
	case len(r.joiner.quoted) > 0:
		r.continueCell(line)
	case r.opensCell(text):
		r.joiner.hold(line)
	default:
		r.takeRow(row{text, line.Number})
	}
}

func (r *reader) opensCell(text string) bool {
	mayBeCSV := r.state != inCoq && !r.comments.isOpen() && !isComment(text) && !isObject(text) && len(text) <= file.MaxLine
	return mayBeCSV && quotingOf(text, closed) == open
}

func (r *reader) continueCell(line file.Line) {
	r.joiner.hold(line)
	first := r.joiner.quoted[0]
	switch ending := quotingOf(string(line.Text), open); {
	case ending == closed && r.genre < markup:
		var parts []string
		for _, part := range r.joiner.quoted {
			parts = append(parts, string(part.Text))
		}
		r.joiner.quoted = nil
		r.takeRow(row{strings.Join(parts, "\n"), first.Number})
	case ending != open || line.Offset-first.Offset > file.MaxLine:
		r.unquote()
	}
}

// unquote reads the lines after a quote that began no cell as the lines that they are.
func (r *reader) unquote() {
	lines := r.joiner.quoted
	r.joiner.quoted = nil
	for _, line := range lines {
		r.takeRow(row{string(line.Text), line.Number})
	}
}

// unwrap returns a row with the wrapped one before it, if the two make a machine.
func (r *reader) unwrap(next row) row {
	held := r.joiner.wrapped
	if held.text == "" {
		return next
	}
	r.joiner.wrapped = row{}
	joined := held.text + strings.TrimSpace(next.text)
	if len(next.text) < notation.LongestText && len(notation.FindStandard(joined).Errors) == 0 {
		return row{joined, held.line}
	}
	r.readRow(held)
	return next
}

func isWrapped(text string) bool {
	return strings.HasSuffix(text, "_") && len(text) < notation.LongestText &&
		len(notation.FindStandard(notation.Plain(text)).Errors) > 0
}

func (r *reader) endRows() {
	r.unquote()
	if held := r.joiner.wrapped; held.text != "" {
		r.joiner.wrapped = row{}
		r.readRow(held)
	}
}

// quoting is how a row's text ends.
type quoting uint8

const (
	closed    quoting = iota
	open              // inside a quoted cell
	malformed         // a closing quote has more than a delimiter after it
)

// quotingOf follows the quotes in one line, from how the line before it ended.
func quotingOf(line string, now quoting) quoting {
	const delimiters = ",;\t"
	for at := 0; at < len(line); at++ {
		switch {
		case line[at] != '"':
		case now == closed:
			before := strings.TrimRight(line[:at], " ")
			if before == "" || strings.IndexByte(delimiters, before[len(before)-1]) >= 0 {
				now = open
			}
		case strings.HasPrefix(line[at:], `""`):
			at++
		default:
			after := strings.TrimLeft(line[at+1:], " \r")
			if after != "" && strings.IndexByte(delimiters, after[0]) < 0 {
				return malformed
			}
			now = closed
		}
	}
	return now
}
