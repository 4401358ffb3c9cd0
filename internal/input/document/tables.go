package document

// Making machines of a block of rows: one table, several, or a machine for each row.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/tm"
)

// firstTable returns how many rows make the first machine: as many as the states that they name. It is 0 if they never do.
func firstTable(rows []gridRow) int {
	if rows[0].alone() {
		return 1
	}
	var rules []string
	for n, row := range rows {
		rules = append(rules, row.Row...)
		if n > 0 && notation.Named(rules, len(rows)).States <= n+1 {
			return n + 1
		}
	}
	return 0
}

func rulesIn(rows []gridRow) (rules []string) {
	for _, row := range rows {
		rules = append(rules, row.Row...)
	}
	return rules
}

// close ends the block, and forgets a header that has no rows.
func (g *grid) close() {
	g.endBlock()
	g.header, g.label = "", ""
}

func (g *grid) endBlock() {
	rows := g.rows
	if len(rows) == 0 {
		return
	}
	g.rows = nil
	shape := notation.Named(rulesIn(rows), len(rows))
	whole := 0
	for _, row := range rows {
		if row.alone() && (row.Machines[0].States() > 1 || shape.States == 1) {
			whole++
		}
	}
	switch {
	case g.isOneTable(rows, shape, whole):
		g.reportTable(rows)
	case whole > 0 || len(rows) == 1 || notation.AllHalt(rulesIn(rows)):
		g.reportEach(rows)
	default:
		g.reportTables(rows)
	}
	g.header = ""
}

// isOneTable is given the shape that the rows name, and how many are a whole machine each.
func (g *grid) isOneTable(rows []gridRow, shape tm.Shape, whole int) bool {
	width := len(rows[0].Row)
	switch {
	case rows[0].label == 0 && notation.AllHalt(rulesIn(rows)):
		return false
	case len(g.header) == width:
		return true
	case rows[0].label != 0 && (whole < len(rows) || shape.States == 1):
		return true
	}
	return whole < len(rows) && len(rows) > 1 && shape.States == len(rows) && (whole == 0 || shape.Symbols == width)
}

// reportEach takes each row for a machine. One of dashes is a ruled line, except in a list of machines of one state.
func (g *grid) reportEach(rows []gridRow) {
	rules := rulesIn(rows)
	oneStateList := notation.Named(rules, 0).States == 1 && !notation.AllHalt(rules)
	for _, row := range rows {
		switch {
		case !row.allHalt() || oneStateList && row.Packed:
			g.report(row.Finding, row.spot)
		case len(rows) == 1 && row.Packed && len(row.Machines) == 1 && row.Text == row.Machines[0].String():
			g.ruling = &row
		}
	}
}

// reportTables takes the rows for tables with nothing between them.
func (g *grid) reportTables(rows []gridRow) {
	for len(rows) > 0 {
		n := firstTable(rows)
		if n < 2 || n+2 > len(rows) || firstTable(rows[n:]) < 2 || rows[n].allHalt() {
			n = len(rows)
		}
		g.reportTable(rows[:n])
		rows = rows[n:]
	}
}

func (g *grid) reportTogether(rows []gridRow) {
	switch {
	case len(rows) > 1:
		g.reportTable(rows)
	case !notation.AllHalt(rulesIn(g.rows)):
		g.report(rows[0].Finding, rows[0].spot)
	}
}

// reportTable takes the rows for one machine.
func (g *grid) reportTable(rows []gridRow) {
	const nearby = 4
	line, rules := rows[0].spot.line, rulesIn(rows)
	g.show(captioned)
	m, err := g.machine(rows)
	if err != nil {
		g.reportBlock(m, fmt.Errorf("the table of lines %d to %d: %w", line, rows[len(rows)-1].spot.line, err), rules, line)
		return
	}
	// far show, and the wiki, put the table under the standard form.
	repeats := g.lastLine > 0 && line-g.lastLine <= nearby && notation.Same(m, g.last)
	if !repeats {
		if rows[0].label == 0 && g.header == "" && notation.Named(rules, m.States()).States < m.States() {
			g.warn(line, fmt.Errorf("the rules name fewer states than there are rows; all %d are read as one machine, %v", len(rows), m))
		}
		g.reportBlock(m, nil, rules, line)
	}
	g.lastLine = 0
}

func (g *grid) machine(rows []gridRow) (tm.Machine, error) {
	first := byte('A')
	if g.turned() {
		first = '0'
	}
	var table [][]string
	for i, row := range slices.SortedStableFunc(slices.Values(rows), func(a, b gridRow) int { return cmp.Compare(a.label, b.label) }) {
		if want := first + byte(i); row.label != 0 && row.label != want {
			return tm.Machine{}, fmt.Errorf("row %c is missing", want)
		}
		if g.header != "" && len(row.Row) != len(g.header) {
			return tm.Machine{}, fmt.Errorf("line %d has %d rules, but the header has %d columns", row.spot.line, len(row.Row), len(g.header))
		}
		table = append(table, row.Row)
	}
	if g.turned() {
		table = transposed(table)
	}
	return notation.FromRows(table)
}

func transposed(table [][]string) [][]string {
	turned := make([][]string, len(table[0]))
	for _, row := range table {
		for i, rule := range row {
			turned[i] = append(turned[i], rule)
		}
	}
	return turned
}
