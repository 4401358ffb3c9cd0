package input

// Transition tables: a machine with a line for each state, or for each symbol.
// Rows wait until their block ends, since a row with no label may also be a
// whole machine, and only its neighbours can tell.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

type gridRow struct {
	finding
	spot  spot
	label byte // a capital, a digit if the table is turned, or 0
}

// alone reports whether the row is a whole machine by itself.
func (r gridRow) alone() bool { return len(r.machines) == 1 && isWhole(r.machines) }

type grid struct {
	*list
	rows   []gridRow
	header string // "01" above a table, or "ABC" above one that is turned
	label  string // that stood on a line of its own, as in a wiki's table
}

var (
	labelled = pattern(`^\W*(?:(?i:state|symbol|read)\s+)?([A-Za-z\d])\W*$`)
	rowStart = pattern(`^\W*(?:(?i:state)\s+)?[A-Z\d]\W`)
	haltCell = pattern(`(^|[\s,;|])(?i:halt|undef(?:ined)?|none|stop|[-hz?]|--|\?\?\?)([\s,;|]|$)`)
)

// take takes a header or a row. It is given what the line holds by itself.
func (g *grid) take(text string, f finding, at spot) bool {
	if header := gridHeader(text); header != "" && f.empty() {
		g.flush()
		g.header = header
		return true
	}
	if label := labelled().FindStringSubmatch(text); label != nil && g.header != "" && f.empty() {
		g.label = label[1] + " "
		return true
	}
	if g.label != "" && f.row != nil {
		text, g.label = g.label+text, ""
		f = find(text, false)
	}
	if spelled, ok := g.withHaltWords(text); ok {
		f = spelled
	}
	row := gridRow{finding: f, spot: at}
	if label := labelled().FindStringSubmatch(f.prefix); label != nil && isDigits(label[1]) == g.turned() {
		row.label = strings.ToUpper(label[1])[0]
	}
	if f.row == nil || len(f.row) > tm.MaxSymbols && !g.turned() || row.label == 0 && len(f.before) > 0 {
		return false
	}
	continues := len(g.rows) > 0 && (row.label == 0) == (g.rows[0].label == 0) &&
		!slices.ContainsFunc(g.rows, func(r gridRow) bool { return r.label != 0 && r.label == row.label }) &&
		(row.label != 0 || len(f.row) == len(g.rows[0].row) && f.packed == g.rows[0].packed || !row.alone() && !g.rows[0].alone() && !isDashes(strings.Join(f.row, "")))
	if row.label == 0 && !continues && isDashes(strings.Join(f.row, "")) && (!f.packed || g.header != "") && (strings.Contains(text, "|") || f.packed) {
		return true // the line under a header
	}
	if !continues && len(g.rows) > 0 {
		g.flush()
	}
	if g.rows = append(g.rows, row); len(g.rows) > 2*tm.MaxStates {
		n := max(1, firstTable(g.rows))
		g.settle(g.rows[:n])
		g.rows = slices.Delete(g.rows, 0, n)
	}
	return true
}

// spansBlank reports whether a blank line leaves the block open: between labelled rows, or rows that all have one after them.
func (g *grid) spansBlank(line int64) bool {
	n := len(g.rows)
	return n == 0 || firstTable(g.rows) == 0 && (g.rows[0].label != 0 || line-g.rows[0].spot.line == int64(2*n-1))
}

func (g *grid) turned() bool { return strings.HasPrefix(g.header, "A") }

// gridHeader returns the names of the columns, if a line is the symbols or the states in order.
func gridHeader(text string) string {
	header := ""
	for _, w := range splitWords(text) {
		switch {
		case len(w.text) == 1:
			header += w.text
		case !w.isProse() && !isDashes(w.text) && w.text != "STATE":
			return ""
		}
	}
	if len(header) > 1 && (strings.HasPrefix("0123456789", header) || strings.HasPrefix("ABCDEFGHIJKLMNOPQRSTUVWXYZ", header)) {
		return header
	}
	return ""
}

// withHaltWords reads a labelled row in which a halt is a word, or a short dash.
func (g *grid) withHaltWords(text string) (finding, bool) {
	start := rowStart().FindString(text)
	if start == "" || !haltCell().MatchString(text[len(start):]) {
		return finding{}, false
	}
	rest := text[len(start):]
	for range 2 { // neighbours share a gap
		rest = haltCell().ReplaceAllString(rest, "${1}"+haltRule+"$2")
	}
	f, want := find(start+rest, false), len(g.header)
	if len(g.rows) > 0 {
		want = len(g.rows[0].row)
	}
	return f, len(f.after) == 0 && f.row != nil && (want == 0 || want == len(f.row))
}

// firstTable returns how many rows make the first machine: as many as the states that they name. It is 0 if they never do.
func firstTable(rows []gridRow) int {
	var rules []string
	if rows[0].alone() {
		return 1
	}
	for n, row := range rows {
		if rules = append(rules, row.row...); n > 0 && named(rules, len(rows)).States <= n+1 {
			return n + 1
		}
	}
	return 0
}

func rulesIn(rows []gridRow) (rules [][]string) {
	for _, row := range rows {
		rules = append(rules, row.row)
	}
	return rules
}

// flush ends the block.
func (g *grid) flush() {
	rows, header := g.rows, g.header
	if len(rows) == 0 {
		return
	}
	defer func() { g.header = "" }()
	g.rows = nil
	all := slices.Concat(rulesIn(rows)...)
	shape, whole := named(all, len(rows)), 0
	for _, row := range rows {
		if row.alone() && (row.machines[0].States() > 1 || shape.States == 1) {
			whole++
		}
	}
	switch {
	case header != "" && len(header) == len(rows[0].row), rows[0].label != 0 && (whole < len(rows) || shape.States == 1):
		g.table(rows)
	case whole < len(rows) && len(rows) > 1 && shape.States == len(rows) && (whole == 0 || shape.Symbols == len(rows[0].row)):
		g.table(rows)
	case whole > 0 || len(rows) == 1:
		for i := range rows {
			if isDashes(strings.Join(rows[i].row, "")) && (len(rows) == 1 || named(all, 0).States > 1) {
				g.rule(rows[i])
			} else {
				g.report(rows[i].finding, rows[i].spot)
			}
		}
	default:
		for len(rows) > 0 {
			n := firstTable(rows)
			if n < 2 || n+2 > len(rows) || firstTable(rows[n:]) < 2 || isDashes(strings.Join(rows[n].row, "")) {
				n = len(rows)
			}
			g.table(rows[:n])
			rows = rows[n:]
		}
	}
}

// rule notes a line of dashes by itself. It is an ornament, unless the input has nothing else.
func (g *grid) rule(row gridRow) {
	if !g.began && len(row.machines) == 1 {
		g.onlyDashes = &row
	}
}

func (g *grid) settle(rows []gridRow) {
	if len(rows) == 1 {
		g.report(rows[0].finding, rows[0].spot)
	} else {
		g.table(rows)
	}
}

// table reports rows as one machine.
func (g *grid) table(rows []gridRow) {
	at := spot{line: rows[0].spot.line}
	g.document = true // tables have captions
	m, err := g.machine(rows)
	if err != nil {
		g.fail(at.line, fmt.Errorf("the table of lines %d to %d: %w", at.line, rows[len(rows)-1].spot.line, err))
		return
	}
	// far show, and the wiki, put the table under the standard form.
	const nearby = 4
	if at.line-g.lastLine <= nearby && g.lastLine > 0 && sameAs(m)(g.last) {
		g.lastLine = 0
		return
	}
	f := finding{machines: []tm.Machine{m}}
	if rows[0].label == 0 && g.header == "" && named(slices.Concat(rulesIn(rows)...), m.States()).States < m.States() {
		f.warnings = append(f.warnings, fmt.Errorf("the rules name fewer states than there are rows; all %d are read as one machine, %v", len(rows), m))
	}
	g.report(f, at)
	g.lastLine = 0
}

func (g *grid) machine(rows []gridRow) (tm.Machine, error) {
	first := byte('A')
	if g.turned() {
		first = '0'
	}
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b gridRow) int { return int(a.label) - int(b.label) })
	for i, row := range rows {
		if want := first + byte(i); row.label != 0 && row.label != want {
			return tm.Machine{}, fmt.Errorf("row %c is missing", want)
		}
		if g.header != "" && len(row.row) != len(g.header) {
			return tm.Machine{}, fmt.Errorf("line %d has %d rules, but the header has %d columns", row.spot.line, len(row.row), len(g.header))
		}
	}
	rules := rulesIn(rows)
	if g.turned() {
		rules = make([][]string, len(g.header))
		for _, row := range rows {
			for state, rule := range row.row {
				rules[state] = append(rules[state], rule)
			}
		}
	}
	return parseRows(rules)
}
