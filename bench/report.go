package bench

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/view/picture"
	"github.com/farsearch/farsearch/sweep"
)

// texts returns a header, and the text of each row.
func texts(rows []row, text func(cell) string) (lines [][]string) {
	for i, r := range rows {
		var header, line []string
		for _, c := range r {
			header, line = append(header, c.heading), append(line, text(c))
		}
		if i == 0 {
			lines = append(lines, header)
		}
		lines = append(lines, line)
	}
	return lines
}

// WriteTable writes the report for people.
func (r Report) WriteTable(w io.Writer) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, line := range texts(r.rows(), func(c cell) string { return c.text }) {
		_, _ = fmt.Fprintln(table, strings.Join(line, "\t")) // a Builder takes everything
	}
	_ = table.Flush()
	repeats := fmt.Sprintf("the median of %d repeats", r.Repeats)
	if r.Repeats == 1 {
		repeats = "one run"
	}
	_, err := fmt.Fprintf(w, "%s\n%s on %s; %s\n", text.String(), strings.TrimSpace("far "+r.Version), r.Processor, repeats)
	return err
}

// WriteCSV writes the report for a spreadsheet. Text that one would take for a
// formula gets an apostrophe in front.
func (r Report) WriteCSV(w io.Writer) error {
	const listAt = 10 // where scripts expect it
	rows := r.rows()
	for i := range rows {
		rows[i] = append(slices.Insert(rows[i], listAt, word("list", r.List)), word("version", r.Version), word("processor", r.Processor))
	}
	return csv.NewWriter(w).WriteAll(texts(rows, func(c cell) string { return inert(c.text) }))
}

func inert(text string) string {
	if start := strings.TrimLeft(text, " \t\r\n"); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}

// WriteJSON writes the report for programs. By machine or by size, it also has the rows, in which an empty cell is null.
func (r Report) WriteJSON(w io.Writer) error {
	whole := struct {
		Report
		Rows []row `json:"rows,omitempty"`
	}{Report: r}
	if r.By == ByMachine || r.By == BySize {
		whole.Rows = r.rows()
	}
	_, err := w.Write(strictjson.Indented(whole))
	return err
}

// MarshalJSON keeps the cells in order.
func (r row) MarshalJSON() ([]byte, error) {
	members := make([]string, len(r))
	for i, c := range r {
		value := cmp.Or(c.text, "null")
		if !c.isNumber && c.text != "" {
			value = string(strictjson.Append(nil, c.text))
		}
		members[i] = fmt.Sprintf("%q:%s", c.heading, value)
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// WritePlot writes an SVG of how many machines each plan decides within a given time each.
// By size, it shows what a search of each size costs.
func (r Report) WritePlot(w io.Writer) error {
	curveOf := (*Score).provedInTime
	across := picture.Axis{Label: "time for one machine, at most (ms)", Scale: picture.Logarithmic}
	up := picture.Axis{Label: "machines proved"}
	if r.By == BySize {
		curveOf = (*Score).costBySize
		across = picture.Axis{Label: "size"}
		up = picture.Axis{Label: "mean CPU time for one machine (ms)", Scale: picture.Logarithmic}
	}
	var curves []picture.Curve
	for i := range r.Scores {
		curve := curveOf(&r.Scores[i])
		curves = append(curves, curve)
		const mostMarks = 100
		if slices.ContainsFunc(curve.Points, func(p picture.Point) bool { return p.X > mostMarks }) {
			across.Scale = picture.Logarithmic
		}
	}
	_, err := w.Write(picture.Plot(fmt.Sprintf("%s (%d machines)", r.List, r.Machines), across, up, curves))
	return err
}

// milliseconds is never 0, which a logarithmic axis has no place for.
func milliseconds(d time.Duration) float64 { return max(d.Seconds()*1e3, 1e-4) }

func (s *Score) provedInTime() picture.Curve {
	const mostPoints = 500
	var times []time.Duration
	for _, r := range s.runs {
		if r.status != sweep.Unknown {
			times = append(times, r.elapsed)
		}
	}
	slices.Sort(times)
	curve := picture.Curve{Name: s.Plan, Steps: true}
	for i, t := range times {
		if i%(len(times)/mostPoints+1) == 0 || i == len(times)-1 {
			curve.Points = append(curve.Points, picture.Point{X: milliseconds(t), Y: float64(i + 1)})
		}
	}
	return curve
}

func (s *Score) costBySize() picture.Curve {
	curve := picture.Curve{Name: s.Plan}
	for _, at := range s.sizes() {
		mean := s.cpuFor(at.elapsed) / time.Duration(at.machines)
		curve.Points = append(curve.Points, picture.Point{X: float64(at.size), Y: milliseconds(mean)})
	}
	return curve
}
