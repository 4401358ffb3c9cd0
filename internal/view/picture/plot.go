package picture

import (
	"bytes"

	svg "github.com/ajstarks/svgo"
)

// Point is one of a curve.
type Point struct{ X, Y float64 }

// Curve has points whose X values rise.
type Curve struct {
	Name   string
	Points []Point
	// Steps says that it is a count which rises by steps. Otherwise its points are marked, and joined by lines.
	Steps bool
}

// curveColours can be told apart by readers who are colour-blind (Okabe and Ito).
var curveColours = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"}

// The plot's frame, in pixels. The legend goes below it.
const (
	plotWidth             = 680
	frameLeft, frameRight = 80, 660
	frameTop, frameBottom = 36, 320
	legendTop, legendLine = frameBottom + 62, 20
)

type plot struct {
	*svg.SVG
	across, up Axis
}

// Plot returns an SVG of some curves. Names stay text.
//
// It draws its own axes. A plotting library's fonts would make the program half
// as large again, and slow the start of every run.
func Plot(title string, across, up Axis, curves []Curve) []byte {
	var out bytes.Buffer
	p := plot{svg.New(&out), across, up}
	var xs, ys []float64
	for _, curve := range curves {
		for _, point := range curve.Points {
			xs, ys = append(xs, point.X), append(ys, point.Y)
		}
	}
	p.across.fit(xs)
	p.up.fit(ys)

	height := legendTop + legendLine*len(curves)
	p.Startview(plotWidth, height, 0, 0, plotWidth, height)
	p.Rect(0, 0, plotWidth, height, "fill:white")
	p.Gstyle("font-family:sans-serif;font-size:13px;text-anchor:middle")
	p.Text((frameLeft+frameRight)/2, frameTop-14, title, "font-weight:bold")
	p.Text((frameLeft+frameRight)/2, frameBottom+40, across.Label)
	p.Text(-(frameTop+frameBottom)/2, 18, up.Label, `transform="rotate(-90)"`)
	p.grid()
	for i, curve := range curves {
		stroke := "fill:none;stroke-width:2;stroke:" + curveColours[i%len(curveColours)]
		y := legendTop + i*legendLine
		if i >= len(curveColours) {
			stroke += ";stroke-dasharray:6 3"
		}
		if curve.Steps {
			p.steps(curve.Points, stroke)
		} else {
			p.line(curve.Points, stroke)
		}
		p.Line(frameLeft, y-4, frameLeft+24, y-4, stroke)
		p.Text(frameLeft+32, y, curve.Name, "text-anchor:start")
	}
	p.Gend()
	p.End()
	return out.Bytes()
}

func (p plot) x(value float64) int { return p.across.place(value, frameLeft, frameRight) }
func (p plot) y(value float64) int { return p.up.place(value, frameBottom, frameTop) }

func (p plot) grid() {
	const rule, marksAcross, marksUp = "stroke:#ddd", 16, 7
	for _, m := range p.across.marks(marksAcross) {
		p.Line(p.x(m.value), frameTop, p.x(m.value), frameBottom, rule)
		p.Text(p.x(m.value), frameBottom+18, m.text)
	}
	for _, m := range p.up.marks(marksUp) {
		p.Line(frameLeft, p.y(m.value), frameRight, p.y(m.value), rule)
		p.Text(frameLeft-6, p.y(m.value)+4, m.text, "text-anchor:end")
	}
	p.Rect(frameLeft, frameTop, frameRight-frameLeft, frameBottom-frameTop, "fill:none;stroke:#888")
}

func (p plot) line(points []Point, style string) {
	var xs, ys []int
	for _, point := range points {
		xs, ys = append(xs, p.x(point.X)), append(ys, p.y(point.Y))
		p.Circle(p.x(point.X), p.y(point.Y), 3, style)
	}
	if len(points) > 1 {
		p.Polyline(xs, ys, style)
	}
}

func (p plot) steps(points []Point, style string) {
	var xs, ys []int
	last := frameBottom
	for _, point := range points {
		xs = append(xs, p.x(point.X), p.x(point.X))
		ys = append(ys, last, p.y(point.Y))
		last = p.y(point.Y)
	}
	if len(points) > 0 {
		p.Polyline(append(xs, frameRight), append(ys, last), style)
	}
}
