package results

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Row counts the machines that one stage decided.
type Row struct {
	By       sweep.Strategy
	Size     sweep.Size
	Status   sweep.Status
	Machines int64
}

// Kinds sorts the unknown machines.
type Kinds struct {
	Title  string
	Groups []behaviour.Group
}

// Tally counts records. The zero value is ready.
type Tally struct {
	Halt, NonHalt, Unknown int64
	// CutShort counts the unknown machines on which some search was cut short.
	CutShort int64
	// Champion is the halting machine with the most steps.
	Champion tm.Machine
	Steps    sweep.Count

	// Gaps says what the sweep lacks, a line each.
	Gaps  []string
	Kinds Kinds

	census  *Census
	rows    []Row
	atLeast tm.Steps // Steps, or as much of it as fits
}

// Total returns the number of records counted.
func (t *Tally) Total() int64 { return t.Halt + t.NonHalt + t.Unknown }

// Add counts a record.
func (t *Tally) Add(r *sweep.Record) {
	switch r.Status {
	case sweep.Unknown:
		t.Unknown++
		if slices.ContainsFunc(r.Tried, func(a sweep.Attempt) bool { return a.Outcome != sweep.Exhausted }) {
			t.CutShort++
		}
		return
	case sweep.NonHalt:
		t.NonHalt++
	case sweep.Halt:
		t.Halt++
		if r.Steps >= t.atLeast && cmp.Or(r.ExactSteps().Compare(t.Steps), cmp.Compare(t.Champion.String(), r.Machine.String())) > 0 {
			t.Champion, t.Steps, t.atLeast = r.Machine, r.ExactSteps(), r.Steps
		}
	}
	for i := range t.rows {
		if row := &t.rows[i]; row.Size == r.Size && row.By == r.By && row.Status == r.Status {
			row.Machines++
			return
		}
	}
	t.rows = append(t.rows, Row{r.By, r.Size, r.Status, 1})
}

// Rows returns the counts by strategy and size.
func (t *Tally) Rows() []Row {
	order := sweep.Strategies()
	return slices.SortedFunc(slices.Values(t.rows), func(a, b Row) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a.By), slices.Index(order, b.By)),
			cmp.Compare(a.By, b.By), cmp.Compare(a.Size, b.Size), cmp.Compare(a.Status, b.Status))
	})
}

// Conclusion returns the lines that follow the table.
func (t *Tally) Conclusion() []string {
	lines := []string{fmt.Sprintf("%s: %d halt, %d nonhalt, %d unknown", Count(t.Total(), "machine"), t.Halt, t.NonHalt, t.Unknown)}
	if t.Halt > 0 {
		lines = append(lines, fmt.Sprintf("longest run: %s steps, by %v", t.Steps.Rounded(), t.Champion))
		if t.census != nil {
			lines = append(lines, t.census.busiest())
		}
	}
	if t.Unknown > 0 {
		lines = append(lines, fmt.Sprintf("still unknown: %s; a search was cut short on %d", Count(t.Unknown, "machine"), t.CutShort))
		if t.census != nil {
			lines = append(lines, t.census.hidden())
		}
	} else if len(t.Gaps) == 0 && (t.census == nil || t.census.Sample <= 1) {
		lines = append(lines, "no machine is unknown")
	}
	if t.census != nil {
		lines = append(lines, t.census.estimates(len(t.Gaps) > 0)...)
	}
	return append(lines, t.Gaps...)
}

// Count returns a number and a noun, in the plural if need be.
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// WriteTable writes the table by strategy and size, and the conclusion.
func (t *Tally) WriteTable(w io.Writer) error {
	var text strings.Builder
	if len(t.rows) > 0 {
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintln(table, "strategy\tsize\tstatus\tmachines")
		for _, row := range t.Rows() {
			name := string(row.By)
			if strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsPrint(c) }) {
				name = strconv.Quote(name)
			}
			_, _ = fmt.Fprintf(table, "%s\t%d\t%s\t%d\n", cmp.Or(name, "-"), row.Size, row.Status, row.Machines)
		}
		_ = table.Flush() // a Builder takes everything
	}
	if len(t.Kinds.Groups) > 0 {
		text.WriteString("\n"[:min(text.Len(), 1)] + t.Kinds.Title + ":\n")
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintln(table, "kind\tmachines\tsuch as")
		for _, g := range t.Kinds.Groups {
			_, _ = fmt.Fprintf(table, "%v\t%d\t%v\n", g.Kind, len(g.Machines), g.Machines[0])
		}
		_ = table.Flush()
		text.WriteByte('\n')
	}
	_, err := io.WriteString(w, text.String()+strings.Join(t.Conclusion(), "\n")+"\n")
	return err
}
