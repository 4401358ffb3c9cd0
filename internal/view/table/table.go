// Package table writes a tally as text.
package table

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/behaviour"
)

// Write writes the table by strategy and size, any table by DFA size, any kinds of unknown machine, and the conclusion.
func Write(w io.Writer, tally *results.Tally, kinds behaviour.Kinds) error {
	var stages []string
	for _, row := range tally.Rows() {
		stages = append(stages, fmt.Sprintf("%s\t%d\t%s\t%d", printable(string(row.By)), row.Size, row.Status, row.Machines))
	}
	text := columns("strategy\tsize\tstatus\tmachines", stages)
	var sizes []string
	for _, row := range tally.BySize() {
		sizes = append(sizes, fmt.Sprintf("%s:%d\t%d\t%d\t%d", printable(string(row.By)), row.Size, row.Proved, row.Exhausted, row.CutShort))
	}
	if text != "" && sizes != nil {
		text += "\n"
	}
	text += columns("by DFA size\tproved\texhausted\tcut short", sizes)
	var groups []string
	for _, g := range kinds.Groups {
		groups = append(groups, fmt.Sprintf("%v\t%d\t%v", g.Kind, len(g.Machines), g.Machines[0]))
	}
	if text != "" && groups != nil {
		text += "\n"
	}
	if groups != nil {
		text += kinds.Title + ":\n" + columns("kind\tmachines\tsuch as", groups) + "\n"
	}
	for _, line := range tally.Conclusion() {
		text += printable(line) + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// printable keeps text that came from a file from driving a terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsPrint(c) }) {
		return strconv.Quote(text)
	}
	return cmp.Or(text, "-")
}

// columns lines up some rows, and gives nothing if there are none.
func columns(header string, rows []string) string {
	if len(rows) == 0 {
		return ""
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(table, "%s\n%s\n", header, strings.Join(rows, "\n"))
	_ = table.Flush() // a Builder takes everything
	return text.String()
}
