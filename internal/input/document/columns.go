package document

// Rows of cells: headers, and which number in a row is its ID.

import (
	"encoding/csv"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/notation"
)

const idNames = `^((bbchallenge|seed|machine|tm|db)[ _-]?)?(id|index)$|^seed$`

var (
	idName      = pattern.Lazy(`(?i)` + idNames)
	machineName = pattern.Lazy(`(?i)^((turing[ _-]?)?machines?|tm|program)([ _-]?(code|text|description|string|str))?$|` +
		`^(code|standard[ _-]?(form|format|text))$`)
	columnName = pattern.Lazy(`(?i)^(machine|tm$|program$)|` + idNames)
	countName  = pattern.Lazy(`(?i)^(#|n|x|×|count|freq\w*|times|total|steps?|score|sigma|ones|runtime|period|` +
		`size|length|machines|holdouts|states)$`)
)

// heading is what the rows with no machine have said.
type heading struct {
	columns
	// titles are the first few, which may come again, as on each page of a printout.
	titles    []string
	firstLine int64
}

func (h *heading) note(line int64) {
	if h.firstLine == 0 {
		h.firstLine = line
	}
}

// columns is what a header says.
type columns struct {
	comma       string // "" if there is no header
	cells       int
	id, machine int // -1 for none
	// status, steps and original are those of the tables that far writes. They count from 1, and are 0 for none.
	status, steps, original int
	warnedOfOther           bool
	// counted says that the heading of the first column names a count.
	counted bool
}

// allowsLeadingID reports whether a row of a number, a comma and a machine has an ID.
func (c columns) allowsLeadingID() bool {
	return c == columns{} || c == columns{comma: ",", cells: 2, machine: 1}
}

func (c columns) idIn(text string) string {
	if cells := splitCells(text, c.comma); len(cells) > 1 && 0 <= c.id && c.id < len(cells) {
		return strings.Trim(cells[c.id], "*`")
	}
	return ""
}

// cellIn returns a cell, from 1, or "".
func (c columns) cellIn(text string, column int) string {
	if column == 0 {
		return ""
	}
	if cells := splitCells(text, c.comma); column <= len(cells) {
		return cells[column-1]
	}
	return ""
}

// hasOnlyFigures reports whether a row has nothing under the machines, and no ID, as one of totals has in any language.
func (c columns) hasOnlyFigures(text string) bool {
	return c.comma != "" && c.machine >= 0 && c.cellIn(text, c.machine+1) == "" &&
		len(splitCells(text, c.comma)) > max(c.machine, 1) && !isWholeNumber(c.idIn(text))
}

// machineIn reads the cell that the header names for the machines, and reports whether that settles the row.
func (c columns) machineIn(text string) (notation.Finding, bool) {
	cells := splitCells(text, c.comma)
	extra := len(cells) > c.cells
	if c.machine < 0 || c.machine >= len(cells) || len(cells) == 1 || extra && c.comma != "," {
		return notation.Finding{}, false
	}
	cell := cells[c.machine]
	f := notation.Find(cell)
	if strings.Contains(cell, "\n") {
		f = findInLines(cell)
	}
	cutByComma := extra && len(f.Machines) == 1 && !notation.Whole(f.Machines...)
	isDamaged := len(f.Errors) > 0 && f.Row == nil && len(cells) == c.cells
	isEmptyMark := f.Row != nil && notation.AllHalt(f.Row)
	return f, len(f.Machines) > 0 && !cutByComma && !isEmptyMark || isDamaged
}

// parseHeader returns the columns that a line with no machine names, and whether any name is a known one.
func parseHeader(line string) (c columns, known bool) {
	comma := delimiter(line)
	if strings.Contains(line, "!!") { // a wiki's table
		line = strings.Replace(strings.ReplaceAll(line, "!!", "||"), "!", "|", 1)
		comma = "||"
	}
	cells := splitCells(line, comma)
	filled := 0
	for i := range cells {
		cells[i] = strings.Trim(cells[i], "*`' ")
		if cells[i] != "" {
			filled++
		}
	}
	known = slices.ContainsFunc(cells, columnName().MatchString)
	// With no known name, tell a header from a title that has a comma in it.
	if filled < 2 || !known && strings.Contains(line, ", ") {
		return columns{counted: namesACount(line)}, known
	}
	return columns{
		comma:   comma,
		cells:   len(cells),
		id:      slices.IndexFunc(cells, idName().MatchString),
		machine: slices.IndexFunc(cells, machineName().MatchString),

		status:   1 + slices.Index(cells, "status"),
		steps:    1 + slices.Index(cells, "steps"),
		original: 1 + slices.Index(cells, "original"),
	}, known
}

// IDColumn returns a function that picks the ID out of each row under a header, or nil if the line names no such column.
func IDColumn(header string) func(row string) string {
	if c, _ := parseHeader(header); c.comma != "" && c.id >= 0 {
		return c.idIn
	}
	return nil
}

// namesACount reports whether a heading such as "steps machine" puts a count first.
func namesACount(line string) bool {
	words := notation.Words(strings.TrimLeft(line, "# "))
	return len(words) > 1 && len(words) <= 4 && countName().MatchString(words[0].Text) &&
		slices.ContainsFunc(words[1:], func(w notation.Word) bool { return machineName().MatchString(w.Text) })
}

func delimiter(line string) string {
	for _, comma := range []string{"\t", ",", ";", "|"} {
		if strings.Contains(line, comma) && (comma == "|" || !strings.HasPrefix(line, "|")) {
			return comma
		}
	}
	return ""
}

func splitCells(line, comma string) []string {
	if comma == "" {
		return []string{strings.TrimSpace(line)}
	}
	if comma[0] == '|' {
		line = strings.TrimPrefix(strings.TrimSpace(line), "|")
	}
	cells := strings.Split(line, comma)
	if strings.Contains(line, `"`) && len(comma) == 1 {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma = rune(comma[0])
		r.LazyQuotes = true
		r.TrimLeadingSpace = comma != "\t"
		if quoted, err := r.Read(); err == nil {
			cells = quoted
		}
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

// GuessID returns the ID in a row with no header: a number that comes first, or
// the other of two cells. It is "" if there is none, or if the number may be a count.
func GuessID(f notation.Finding) (id string, counted bool) {
	before := strings.FieldsFunc(f.Prefix, func(c rune) bool { return !strings.ContainsRune(":/*", c) && notation.IsSeparator(c) })
	if len(before) == 0 {
		comma := delimiter(f.Text)
		if cells := splitCells(f.Text, comma); comma != "|" && len(cells) == 2 && isWholeNumber(cells[1]) {
			return cells[1], false
		}
		return "", false
	}
	id = before[0]
	inCell := delimiter(f.Prefix) != ""
	if !notation.IsDigits(id) && (!inCell || !isWholeNumber(id)) {
		return "", false
	}
	if isUniqCount(f.Prefix, id) || followedAsACount(before[1:], inCell) {
		return "", true
	}
	return id, false
}

// isUniqCount reports whether a number stands as "uniq -c" prints it.
func isUniqCount(prefix, number string) bool {
	const width = 7
	return len(prefix) == width+1 && prefix[0] == ' ' && strings.TrimLeft(prefix, " ") == number+" "
}

// followedAsACount reports whether what is between a number and its machine is another number, a unit or a sentence.
func followedAsACount(words []string, inCell bool) bool {
	const shortestSentence = 3
	if slices.ContainsFunc(words, func(w string) bool { return notation.IsDigits(strings.ReplaceAll(w, ".", "")) }) {
		return true
	}
	if inCell || len(words) == 0 {
		return false
	}
	return len(words) >= shortestSentence || countName().MatchString(strings.TrimSuffix(words[0], ":"))
}
