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
	tally  results.Tally
	kindOf map[tm.Machine]behaviour.Kind
	first  []row
	proved map[sweep.Strategy]map[int]int64 // by strategy, then by DFA states
	packed bytes.Buffer
	packer *gzip.Writer
	line   []byte
}

// New returns an empty page, whose tally starts from the given one.
func New(tally results.Tally) *Page {
	p := &Page{tally: tally, proved: map[sweep.Strategy]map[int]int64{}}
	p.kindOf = map[tm.Machine]behaviour.Kind{}
	for _, g := range tally.Kinds.Groups {
		for _, m := range g.Machines {
			p.kindOf[m] = g.Kind
		}
	}
	p.packer = gzip.NewWriter(&p.packed)
	return p
}

// Add puts a record on the page.
func (p *Page) Add(r *sweep.Record) error {
	p.tally.Add(r)
	if states := r.Certificate.DFAStates(); states > 0 {
		if p.proved[r.By] == nil {
			p.proved[r.By] = map[int]int64{}
		}
		p.proved[r.By][states]++
	}
	p.line = r.AppendBrief(p.line[:0])
	if kind, ok := p.kindOf[r.Machine]; ok {
		p.line = fmt.Appendf(p.line[:len(p.line)-1], " [guess: %v]\n", kind)
	}
	if p.line[len(p.line)-1] = '\t'; r.HasID {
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
	if len(p.proved) > 0 {
		svg := picture.Plot("", "DFA states, at most", "machines proved", p.curves())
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
	return t.Execute(w, struct {
		Sources, Conclusion, Colours []string
		Rows                         []results.Row
		First                        []row
		Kinds                        results.Kinds
		PageSize                     int
		Plot, Packed                 template.HTML
		Script                       template.JS
		Style                        template.CSS
	}{
		sources, p.tally.Conclusion(), colours, p.tally.Rows(), p.first, p.tally.Kinds, pageSize,
		template.HTML(plot), template.HTML(base64.StdEncoding.EncodeToString(p.packed.Bytes())), template.JS(script), template.CSS(style),
	})
}

func (p *Page) curves() []picture.Curve {
	var curves []picture.Curve
	for _, by := range slices.Sorted(maps.Keys(p.proved)) {
		curve, total := picture.Curve{Name: string(by)}, int64(0)
		for _, states := range slices.Sorted(maps.Keys(p.proved[by])) {
			total += p.proved[by][states]
			curve.Points = append(curve.Points, picture.Point{X: float64(states), Y: float64(total)})
		}
		curves = append(curves, curve)
	}
	return curves
}
