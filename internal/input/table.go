package input

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// maxHeadings is how many lines with no machine may come first: titles, and a header.
const maxHeadings = 3

const idNames = `^((bbchallenge|seed|machine|tm|db)[ _-]?)?(id|index)$|^seed$`

var (
	idColumn   = regexp.MustCompile(`(?i)` + idNames)
	columnName = regexp.MustCompile(`(?i)^(machine|tm$|program$)|` + idNames)
)

// list reads the lines of a list or a table.
type list struct {
	headings []string
	began    bool  // a machine has been seen
	comma    rune  // of the header; 0 if there is none
	column   int   // of the IDs, or -1
	notice   error // about the last line, which was read all the same
	noticed  bool
}

// parse returns the entry on a line, or false for a line that is meant to have none.
func (l *list) parse(raw []byte) (sweep.Entry, bool, error) {
	raw = bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff")))
	if len(raw) == 0 || raw[0] == '#' {
		return sweep.Entry{}, false, nil
	}
	if raw[0] == '{' {
		l.began = true
		r, err := sweep.ParseRecord(raw)
		return r.Entry, err == nil, err
	}
	line := string(raw)
	if m, ok := bare(line); ok {
		l.began = true
		return sweep.Entry{Machine: m}, true, nil
	}
	m, start, err := findMachine(line)
	if errors.Is(err, errNoMachine) && l.heading(line) {
		return sweep.Entry{}, false, nil
	}
	if l.began = true; err != nil {
		return sweep.Entry{}, false, err
	}
	entry := sweep.Entry{Machine: m}
	if cell := l.idCell(line, start); cell != "" {
		id, err := strconv.ParseUint(strings.TrimSuffix(cell, ".0"), 10, 32)
		if entry.ID, entry.HasID = sweep.SeedID(id), err == nil; err != nil && !l.noticed {
			l.notice, l.noticed = fmt.Errorf("the ID %.30q is not a whole number below 2^32; such IDs are left out", cell), true
		}
	}
	return entry, true, nil
}

// bare is the fast path, for a line that is a machine and nothing else.
func bare(line string) (tm.Machine, bool) {
	if strings.IndexByte(line, '_') < 0 || strings.IndexByte(line, ',') >= 0 || strings.IndexByte(line, ' ') >= 0 || strings.IndexByte(line, '\t') >= 0 {
		return tm.Machine{}, false
	}
	m, err := tm.Parse(line)
	return m, err == nil
}

// heading reports whether a line with no machine is in order, and notes a header's columns.
func (l *list) heading(line string) bool {
	if strings.Trim(line, ",;|-: \t\"") == "" || slices.Contains(l.headings, line) || strings.HasPrefix(line, `"#`) || strings.HasPrefix(line, "sep=") {
		return true
	}
	comma, cells := delimiter(line), []string{line}
	if comma != 0 {
		cells = splitCells(line, comma)
	}
	// A damaged first row must not pass for a heading.
	named := slices.ContainsFunc(cells, columnName.MatchString)
	numbered := slices.ContainsFunc(cells, func(c string) bool { return c != "" && isDigits(c) })
	if l.began || len(l.headings) == maxHeadings || !named && (l.comma != 0 || numbered && !strings.Contains(line, ", ")) {
		return false
	}
	l.headings = append(l.headings, line)
	// With no known column name, tell a header from a title that has a comma in it.
	filled := slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
	if len(filled) > 1 && (named || !strings.Contains(line, ", ")) {
		l.comma, l.column = comma, slices.IndexFunc(cells, idColumn.MatchString)
	}
	return true
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// idCell returns the text of a line's ID, or "". With no header, the ID is a
// number that comes first, or the other of two cells.
func (l *list) idCell(line string, machineStart int) string {
	if l.comma != 0 {
		if cells := splitCells(line, l.comma); l.column >= 0 && l.column < len(cells) {
			return cells[l.column]
		}
		return ""
	}
	cell := ""
	if before := splitWords(line[:machineStart]); len(before) > 0 {
		cell = before[0].text
	} else if comma := delimiter(line); comma != 0 && comma != '|' {
		if cells := splitCells(line, comma); len(cells) == 2 {
			cell = cells[1]
		}
	}
	if !isDigits(cell) {
		return ""
	}
	return cell
}

func delimiter(line string) rune {
	for _, c := range "\t,;|" {
		if strings.ContainsRune(line, c) {
			return c
		}
	}
	return 0
}

func splitCells(line string, comma rune) []string {
	cells := strings.Split(line, string(comma))
	if strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = comma, true, comma != '\t'
		if quoted, err := r.Read(); err == nil {
			cells = quoted
		}
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}
