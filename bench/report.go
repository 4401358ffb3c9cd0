package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/view/picture"
)

// rows returns a header, and a row for each contender. speed is relative to the first.
func (r Report) rows() [][]string {
	rows := [][]string{{"plan", "proved", "alone", "unknown", "cpu_s", "wall_s", "speed", "work", "median_unshrunk", "median_states"}}
	for _, s := range r.Scores {
		rows = append(rows, []string{
			s.Plan, strconv.Itoa(s.Proved), strconv.Itoa(s.Alone), strconv.Itoa(s.Unknown),
			fmt.Sprintf("%.3f", s.CPU.Seconds()), fmt.Sprintf("%.3f", s.Wall.Seconds()),
			fmt.Sprintf("%.2f", float64(max(1, r.Scores[0].CPU))/float64(max(1, s.CPU))),
			fmt.Sprint(s.Work), strconv.Itoa(s.MedianUnshrunk), strconv.Itoa(s.MedianStates),
		})
	}
	return rows
}

// WriteTable writes the report for people.
func (r Report) WriteTable(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range r.rows() {
		if _, err := fmt.Fprintln(table, strings.Join(row, "\t")); err != nil {
			return err
		}
	}
	return table.Flush()
}

// WriteCSV writes the report for a spreadsheet. Text that one would take for a
// formula gets an apostrophe in front.
func (r Report) WriteCSV(w io.Writer) error {
	rows := r.rows()
	rows[0] = append(rows[0], "list")
	for i := 1; i < len(rows); i++ {
		rows[i] = append(rows[i], inert(r.List))
		rows[i][0] = inert(r.Scores[i-1].Plan)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func inert(text string) string {
	if start := strings.TrimLeft(text, " \t\r\n"); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}

// WriteJSON writes the report for programs.
func (r Report) WriteJSON(w io.Writer) error {
	_, err := w.Write(strictjson.Indented(r))
	return err
}

// WritePlot writes an SVG of how many machines each plan decides within a given time each.
func (r Report) WritePlot(w io.Writer) error {
	const mostPoints = 500
	var curves []picture.Curve
	for _, s := range r.Scores {
		curve := picture.Curve{Name: s.Plan}
		for i, t := range s.times {
			if i%(len(s.times)/mostPoints+1) == 0 || i == len(s.times)-1 {
				curve.Points = append(curve.Points, picture.Point{X: max(t.Seconds()*1e3, 1e-4), Y: float64(i + 1)})
			}
		}
		curves = append(curves, curve)
	}
	svg := picture.Plot(fmt.Sprintf("%s (%d machines)", r.List, r.Machines), "time for one machine, at most (ms)", "machines proved", curves)
	_, err := w.Write(svg)
	return err
}
