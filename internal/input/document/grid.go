package document

// Transition tables: a machine with a line for each state, or for each symbol.
// Rows wait until their block ends, since a row with no label may also be a
// whole machine, and only its neighbours can tell.

import (
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/tm"
)

type gridRow struct {
	notation.Finding
	spot  spot
	label byte // a capital, a digit if the table is turned, or 0
}

// alone reports whether the row is a whole machine by itself.
func (r gridRow) alone() bool { return len(r.Machines) == 1 && notation.Whole(r.Machines...) }

func (r gridRow) allHalt() bool { return notation.AllHalt(r.Row) }

type grid struct {
	*output
	rows   []gridRow
	header string // "01" above a table, or "ABC" above one that is turned
	label  string // that stood on a line of its own, as in a wiki's table
	// ruling is a line of dashes that came before any machine, and spells one of a single state.
	ruling *gridRow
}

func (g *grid) isOpen() bool { return len(g.rows) > 0 || g.header != "" }

func (g *grid) turned() bool { return strings.HasPrefix(g.header, "A") }

var (
	labelled = pattern.Lazy(`^\W*(?:(?i:state|symbol|read)\s+)?([A-Za-z\d])\W*$`)
	rowStart = pattern.Lazy(`^\W*(?:(?i:state)\s+)?[A-Z\d]\W`)
	haltCell = pattern.Lazy(`(^|[\s,;|])(?i:halt|undef(?:ined)?|none|stop|[-hz?]|--|\?\?\?)([\s,;|]|$)`)
)

// take reports whether a line is a header, a label or a row. It is given what the line holds by itself.
func (g *grid) take(f notation.Finding, at spot) bool {
	if f.Empty() && g.takeHeading(f.Text) {
		return true
	}
	next, ok := g.rowOf(f, at)
	if !ok {
		return false
	}
	continues := g.continuesWith(next)
	if !continues && g.isUnderline(next) {
		return true
	}
	if !continues {
		g.endBlock()
	}
	g.rows = append(g.rows, next)
	if len(g.rows) > 2*tm.MaxStates { // so the first can no longer be part of a table with the last
		n := max(1, firstTable(g.rows))
		g.reportTogether(g.rows[:n])
		g.rows = slices.Delete(g.rows, 0, n)
	}
	return true
}

func (g *grid) takeHeading(text string) bool {
	if header := gridHeader(text); header != "" {
		g.endBlock()
		g.header = header
		return true
	}
	if label := labelled().FindStringSubmatch(text); label != nil && g.header != "" {
		g.label = label[1] + " "
		return true
	}
	return false
}

// rowOf returns a line as a row of a table, if it can be one.
func (g *grid) rowOf(f notation.Finding, at spot) (gridRow, bool) {
	if g.label != "" && f.Row != nil {
		f = notation.Find(g.label + f.Text)
		g.label = ""
	}
	if spelled, ok := g.withHaltWords(f.Text); ok {
		f = spelled
	}
	next := gridRow{Finding: f, spot: at}
	if label := labelled().FindStringSubmatch(f.Prefix); label != nil && notation.IsDigits(label[1]) == g.turned() {
		next.label = strings.ToUpper(label[1])[0]
	}
	tooWide := len(f.Row) > tm.MaxSymbols && !g.turned()
	return next, f.Row != nil && !tooWide && (next.label != 0 || len(f.Before) == 0)
}

// continuesWith reports whether a row belongs to the open block.
func (g *grid) continuesWith(next gridRow) bool {
	if len(g.rows) == 0 || (next.label == 0) != (g.rows[0].label == 0) {
		return false
	}
	if next.label != 0 {
		return !slices.ContainsFunc(g.rows, func(r gridRow) bool { return r.label == next.label })
	}
	first := g.rows[0]
	alike := len(next.Row) == len(first.Row) && next.Packed == first.Packed
	return alike || !next.alone() && !first.alone() && !next.allHalt()
}

// isUnderline reports whether a row of dashes is the line under a header.
func (g *grid) isUnderline(next gridRow) bool {
	if next.label != 0 || !next.allHalt() {
		return false
	}
	if next.Packed && g.header != "" {
		return true
	}
	return strings.ContainsAny(next.Text, "|+")
}

// spansBlank reports whether a blank line leaves the block open: between labelled rows, or rows that all have one after them.
func (g *grid) spansBlank(line int64) bool {
	if len(g.rows) == 0 {
		return true
	}
	doubleSpaced := line-g.rows[0].spot.line == int64(2*len(g.rows)-1)
	return firstTable(g.rows) == 0 && (g.rows[0].label != 0 || doubleSpaced)
}

// gridHeader returns the names of the columns, if a line is the symbols or the states in order.
func gridHeader(text string) string {
	header := ""
	for _, w := range notation.Words(text) {
		switch {
		case len(w.Text) == 1:
			header += w.Text
		case !w.IsProse() && !notation.IsDashes(w.Text) && w.Text != "STATE":
			return ""
		}
	}
	if len(header) > 1 && (strings.HasPrefix("0123456789", header) || strings.HasPrefix("ABCDEFGHIJKLMNOPQRSTUVWXYZ", header)) {
		return header
	}
	return ""
}

// withHaltWords reads a labelled row in which a halt is a word, or a short dash.
func (g *grid) withHaltWords(text string) (notation.Finding, bool) {
	start := rowStart().FindString(text)
	rest := text[len(start):]
	if start == "" || !haltCell().MatchString(rest) {
		return notation.Finding{}, false
	}
	for range 2 { // neighbours share a gap
		rest = haltCell().ReplaceAllString(rest, "${1}"+notation.Halt+"$2")
	}
	f := notation.Find(start + rest)
	width := len(g.header)
	if len(g.rows) > 0 {
		width = len(g.rows[0].Row)
	}
	return f, len(f.After) == 0 && f.Row != nil && (width == 0 || width == len(f.Row))
}
