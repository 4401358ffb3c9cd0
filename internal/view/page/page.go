// Package page writes a report as one HTML page that needs no other file.
package page

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/internal/view/picture"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.js
	script string
	//go:embed page.css
	style string
)

// pageSize is the number of machines shown at once. The first page is in the
// HTML itself, for readers with no scripts.
const pageSize = 50

type row struct {
	Machine, Status, Stage, Details, ID string
}

// Page gathers records. The whole list is kept compressed, which makes a page
// of a million records a few megabytes.
type Page struct {
	tally  *results.Tally
	kinds  behaviour.Kinds
	kindOf map[tm.Machine]behaviour.Kind
	first  []row
	proved map[sweep.Strategy]map[int]int64 // by strategy, then by DFA states
	bounds map[int]int64                    // by the fewest DFA states
	packed bytes.Buffer
	packer *gzip.Writer
	line   []byte
}

// New returns a page with no machine listed yet.
func New(tally *results.Tally, kinds behaviour.Kinds) *Page {
	p := &Page{tally: tally, kinds: kinds, proved: map[sweep.Strategy]map[int]int64{}}
	p.bounds = map[int]int64{}
	p.kindOf = map[tm.Machine]behaviour.Kind{}
	for _, g := range kinds.Groups {
		for _, m := range g.Machines {
			p.kindOf[m] = g.Kind
		}
	}
	p.packer = gzip.NewWriter(&p.packed)
	return p
}

// Add puts a record on the page.
func (p *Page) Add(r *sweep.Record) error {
	if states := r.Certificate.DFAStates(); states > 0 {
		if p.proved[r.By] == nil {
			p.proved[r.By] = map[int]int64{}
		}
		p.proved[r.By][states]++
	}
	if r.Bound != nil {
		p.bounds[r.Bound.States()]++
	}
	p.line = bytes.TrimSuffix(r.AppendBrief(p.line[:0]), []byte{'\n'})
	if r.Status == sweep.Halt && r.Score != "" {
		p.line = fmt.Appendf(p.line, ", score %s", r.Score.Rounded())
	}
	if kind, ok := p.kindOf[r.Machine]; ok {
		p.line = fmt.Appendf(p.line, " [guess: %v]", kind)
	}
	p.line = append(p.line, '\t')
	if r.HasID {
		p.line = strconv.AppendInt(p.line, int64(r.ID), 10)
	}
	if len(p.first) < pageSize {
		cells := strings.Split(string(p.line), "\t")
		p.first = append(p.first, row{cells[0], cells[1], cells[2], cells[3], cells[4]})
	}
	_, err := p.packer.Write(append(p.line, '\n'))
	return err
}

// Write writes the page, naming the files that it is made from.
func (p *Page) Write(w io.Writer, sources []string) error {
	if err := p.packer.Close(); err != nil {
		return err
	}
	var plot []byte
	if curves := p.curves(); curves != nil {
		svg := picture.Plot("", picture.Axis{Label: "DFA states, at most", Scale: p.scale()}, picture.Axis{Label: "machines"}, curves)
		plot = svg[bytes.Index(svg, []byte("<svg")):]
	}
	var colours []string
	for f := range tm.State(tm.MaxStates) {
		colours = append(colours, picture.Hex(picture.StateColour(f)))
	}
	t, err := template.New("page").Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, filling{
		Sources:    sources,
		Conclusion: p.tally.Conclusion(),
		Colours:    colours,
		IsCensus:   p.tally.Census() != nil,
		Rows:       p.tally.Rows(),
		Sizes:      p.tally.BySize(),
		First:      p.first,
		Kinds:      p.kinds,
		PageSize:   pageSize,
		Plot:       template.HTML(plot),
		Packed:     template.HTML(base64.StdEncoding.EncodeToString(p.packed.Bytes())),
		Script:     template.JS(script),
		Style:      template.CSS(style),
	})
}

// filling is what the layout is given.
type filling struct {
	Sources, Conclusion, Colours []string
	IsCensus                     bool
	Rows                         []census.Row
	Sizes                        []results.SizeRow
	First                        []row
	Kinds                        behaviour.Kinds
	PageSize                     int
	Plot, Packed                 template.HTML
	Script                       template.JS
	Style                        template.CSS
}

func (p *Page) curves() []picture.Curve {
	var curves []picture.Curve
	for _, by := range slices.Sorted(maps.Keys(p.proved)) {
		curves = append(curves, runningTotal("proved by "+string(by), p.proved[by]))
	}
	if len(p.bounds) > 0 {
		curves = append(curves, runningTotal("not ruled out, of those with a lower bound", p.bounds))
	}
	return curves
}

// scale has a mark for each size, unless some DFAs are very large.
func (p *Page) scale() picture.Scale {
	const mostMarks = 40
	for _, curve := range p.curves() {
		if curve.Points[len(curve.Points)-1].X > mostMarks {
			return picture.Logarithmic
		}
	}
	return picture.Linear
}

func runningTotal(name string, byStates map[int]int64) picture.Curve {
	curve := picture.Curve{Name: name, Steps: true}
	var total int64
	for _, states := range slices.Sorted(maps.Keys(byStates)) {
		total += byStates[states]
		curve.Points = append(curve.Points, picture.Point{X: float64(states), Y: float64(total)})
	}
	return curve
}
