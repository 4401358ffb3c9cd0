package results

// Records as the rows of a table.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/internal/base/suggest"
	"github.com/farsearch/farsearch/sweep"
)

type column struct {
	name string
	// cell is empty where there is no value. A count has plain digits, however many.
	cell func(*sweep.Record) string
}

// Columns are those of a table, in order.
type Columns []column

var allColumns = Columns{
	{"id", func(r *sweep.Record) string { return onlyIf(r.HasID, strconv.FormatUint(uint64(r.ID), 10)) }},
	{"machine", func(r *sweep.Record) string { return r.Machine.String() }},
	{"status", func(r *sweep.Record) string { return string(r.Status) }},
	{"stage", func(r *sweep.Record) string { return onlyIf(r.By != "", fmt.Sprintf("%s:%d", r.By, r.Size)) }},
	{"steps", func(r *sweep.Record) string { return onlyIf(r.Status == sweep.Halt, string(r.ExactSteps())) }},
	{"score", func(r *sweep.Record) string { return string(r.Score) }},
	{"direction", func(r *sweep.Record) string { return string(r.Certificate.Direction()) }},
	{"dfa_states", func(r *sweep.Record) string { return unlessZero(r.Certificate.DFAStates()) }},
	{"nfa_states", nfaStates},
	{"exhausted", func(r *sweep.Record) string { return unlessZero(int(r.Exhausted())) }},
	{"bound", lowerBound},
	{"smallest", func(r *sweep.Record) string { return unlessZero(int(r.Smallest())) }},
}

// UsualColumns are those of a CSV, unless others are chosen.
var UsualColumns = allColumns[:6]

func onlyIf(applies bool, cell string) string {
	if !applies {
		return ""
	}
	return cell
}

func unlessZero(n int) string { return onlyIf(n > 0, strconv.Itoa(n)) }

// nfaStates counts one for each pair of a DFA state and a machine state, and the halt.
func nfaStates(r *sweep.Record) string {
	states := r.Certificate.DFAStates()
	return onlyIf(states > 0, strconv.Itoa(states*r.Machine.States()+1))
}

func lowerBound(r *sweep.Record) string {
	if r.Bound == nil {
		return ""
	}
	return unlessZero(r.Bound.States())
}

// ColumnNames returns the name of each column that there is.
func ColumnNames() []string { return allColumns.names() }

func (c Columns) names() []string {
	names := make([]string, len(c))
	for i := range c {
		names[i] = c[i].name
	}
	return names
}

// ParseColumns reads names joined by commas.
func ParseColumns(text string) (chosen Columns, err error) {
	names := ColumnNames()
	for name := range strings.SplitSeq(text, ",") {
		i := slices.Index(names, strings.TrimSpace(name))
		if i < 0 {
			return nil, fmt.Errorf("there is no column %.30q, only %s%s", name, strings.Join(names, ", "), suggest.Name(name, names))
		}
		chosen = append(chosen, allColumns[i])
	}
	return chosen, nil
}

func (c Columns) cells(r *sweep.Record) []string {
	cells := make([]string, len(c))
	for i := range c {
		cells[i] = c[i].cell(r)
	}
	return cells
}

// Header returns the first line of a CSV.
func (c Columns) Header() string { return strings.Join(c.names(), ",") + "\n" }

// AppendCSV appends a record as one row.
func (c Columns) AppendCSV(r *sweep.Record, out []byte) []byte {
	cells := c.cells(r)
	if len(cells) == 1 && cells[0] == "" {
		return append(out, "\"\"\n"...) // a reader would pass over an empty line
	}
	return AppendRow(out, cells...)
}

// AppendText appends a record as cells split by tabs.
func (c Columns) AppendText(r *sweep.Record, out []byte) []byte {
	cells := c.cells(r)
	for i := range cells {
		cells[i] = strings.Map(blankIfUnprintable, cells[i])
	}
	return append(append(out, strings.Join(cells, "\t")...), '\n')
}
