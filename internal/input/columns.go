package input

// Rows of cells: headers, quoting, and which number on a line is its ID.

import (
	"encoding/csv"
	"slices"
	"strings"
)

const idNames = `^((bbchallenge|seed|machine|tm|db)[ _-]?)?(id|index)$|^seed$`

var (
	idName      = pattern(`(?i)` + idNames)
	machineName = pattern(`(?i)^((turing[ _-]?)?machines?|tm|program)([ _-]?(code|text|description|string|str))?$|^(code|standard[ _-]?(form|format|text))$`)
	columnName  = pattern(`(?i)^(machine|tm$|program$)|` + idNames)
	countName   = pattern(`(?i)^(#|n|x|×|count|freq\w*|times|total|steps?|score|sigma|ones|runtime|period|size|length|machines|holdouts|states)$`)
)

// columns is what a header says.
type columns struct {
	comma       string // "" if there is no header
	cells       int
	id, machine int // -1 for none
	// counted says that the heading of the first column names a count.
	counted bool
}

// header returns the columns that a line with no machine names, and whether any name is a known one.
func header(line string) (c columns, known bool) {
	comma := delimiter(line)
	if strings.Contains(line, "!!") {
		line, comma = strings.Replace(strings.ReplaceAll(line, "!!", "||"), "!", "|", 1), "||"
	}
	cells := splitCells(line, comma)
	for i := range cells {
		cells[i] = strings.Trim(cells[i], "*`' ")
	}
	known = slices.ContainsFunc(cells, columnName().MatchString)
	// With no known name, tell a header from a title that has a comma in it.
	if filled := slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" }); len(filled) > 1 && (known || !strings.Contains(line, ", ")) {
		return columns{comma: comma, cells: len(cells),
			id: slices.IndexFunc(cells, idName().MatchString), machine: slices.IndexFunc(cells, machineName().MatchString)}, known
	}
	return columns{counted: namesACount(line)}, known
}

// namesACount reports whether a heading such as "steps machine" puts a count first.
func namesACount(line string) bool {
	words := splitWords(strings.TrimLeft(line, "# "))
	return len(words) > 1 && len(words) <= 4 && countName().MatchString(words[0].text) &&
		slices.ContainsFunc(words[1:], func(w word) bool { return machineName().MatchString(w.text) })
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
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = rune(comma[0]), true, comma != "\t"
		if quoted, err := r.Read(); err == nil {
			cells = quoted
		}
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

// quoting is how a row's text ends.
type quoting uint8

const (
	closed    quoting = iota
	open              // inside a quoted cell
	malformed         // a closing quote has more than a delimiter after it
)

// quotingOf follows the quotes in one line, which may begin inside a cell.
func quotingOf(line string, inside bool) quoting {
	const delimiters = ",;\t"
	for at := 0; at < len(line); at++ {
		switch {
		case line[at] != '"':
		case !inside:
			before := strings.TrimRight(line[:at], " ")
			inside = before == "" || strings.IndexByte(delimiters, before[len(before)-1]) >= 0
		case strings.HasPrefix(line[at:], `""`):
			at++
		default:
			if after := strings.TrimLeft(line[at+1:], " \r"); after != "" && strings.IndexByte(delimiters, after[0]) < 0 {
				return malformed
			}
			inside = false
		}
	}
	if inside {
		return open
	}
	return closed
}

// uniqWidth is how wide "uniq -c" prints its counts.
const uniqWidth = 7

// guessID returns the ID on a line with no header: a number that comes first, or
// the other of two cells. It is "" if there is none, or if the number may be a count.
func guessID(line string, f *finding) (id string, counted bool) {
	before := strings.FieldsFunc(f.prefix, func(c rune) bool { return c != ':' && c != '/' && c != '*' && isSeparator(c) })
	if len(before) == 0 {
		if comma := delimiter(line); comma != "" && comma != "|" {
			if cells := splitCells(line, comma); len(cells) == 2 && isDigits(cells[1]) {
				return cells[1], false
			}
		}
		return "", false
	}
	if id = before[0]; !isDigits(id) {
		return "", false
	}
	inCell := delimiter(f.prefix) != ""
	if len(line) > uniqWidth && line[0] == ' ' && line[uniqWidth-1] != ' ' && strings.TrimLeft(f.prefix, " ") == id+" " && len(f.prefix) == uniqWidth+1 {
		return "", true
	}
	for i, other := range before[1:] {
		if isDigits(strings.ReplaceAll(other, ".", "")) || i == 0 && !inCell && countName().MatchString(strings.TrimSuffix(other, ":")) || i == 2 && !inCell {
			return "", true
		}
	}
	return id, false
}
