package picture

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	svg "github.com/ajstarks/svgo"
)

// Point is a count that is reached at X.
type Point struct{ X, Y float64 }

// Curve is a count that rises by steps. Its X values are positive, and rise.
type Curve struct {
	Name   string
	Points []Point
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
	lo, hi, top float64
}

// Plot returns an SVG of curves over a logarithmic X axis. Names stay text.
//
// It draws its own axes. A plotting library's fonts would make the program half
// as large again, and slow the start of every run.
func Plot(title, xLabel, yLabel string, curves []Curve) []byte {
	var out bytes.Buffer
	p := plot{svg.New(&out), math.Inf(1), 0, 1}
	for _, curve := range curves {
		for _, point := range curve.Points {
			p.lo = min(p.lo, point.X)
			p.hi = max(p.hi, point.X)
			p.top = max(p.top, point.Y)
		}
	}
	if p.lo > p.hi {
		p.lo, p.hi = 1, 1
	}
	p.lo = p.lo / 1.3
	p.hi *= 1.6
	p.top *= 1.08

	height := legendTop + legendLine*len(curves)
	p.Startview(plotWidth, height, 0, 0, plotWidth, height)
	p.Rect(0, 0, plotWidth, height, "fill:white")
	p.Gstyle("font-family:sans-serif;font-size:13px;text-anchor:middle")
	p.Text((frameLeft+frameRight)/2, frameTop-14, title, "font-weight:bold")
	p.Text((frameLeft+frameRight)/2, frameBottom+40, xLabel)
	p.Text(-(frameTop+frameBottom)/2, 18, yLabel, `transform="rotate(-90)"`)
	p.grid()
	for i, curve := range curves {
		stroke := "fill:none;stroke-width:2;stroke:" + curveColours[i%len(curveColours)]
		y := legendTop + i*legendLine
		p.steps(curve.Points, stroke)
		p.Line(frameLeft, y-4, frameLeft+24, y-4, stroke)
		p.Text(frameLeft+32, y, curve.Name, "text-anchor:start")
	}
	p.Gend()
	p.End()
	return out.Bytes()
}

func (p plot) x(value float64) int {
	return frameLeft + int((frameRight-frameLeft)*math.Log(value/p.lo)/math.Log(p.hi/p.lo))
}

func (p plot) y(value float64) int { return frameBottom - int((frameBottom-frameTop)*value/p.top) }

// grid marks powers of ten along X, with their doubles and halves on a short
// axis, and round whole numbers along Y.
func (p plot) grid() {
	const rule = "stroke:#ddd"
	shortAxis := p.hi/p.lo < 1e4
	for power := int(math.Floor(math.Log10(p.lo))); math.Pow10(power) <= p.hi; power++ {
		for _, digit := range []float64{1, 2, 5} {
			value := digit * math.Pow10(power)
			onAxis := p.lo <= value && value <= p.hi
			if onAxis && (digit == 1 || shortAxis) {
				p.Line(p.x(value), frameTop, p.x(value), frameBottom, rule)
				p.Text(p.x(value), frameBottom+18, strconv.FormatFloat(value, 'f', max(0, -power), 64))
			}
		}
	}
	step := 1.0
	for i := 0; p.top/step > 7; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	for value := 0.0; value <= p.top; value += step {
		p.Line(frameLeft, p.y(value), frameRight, p.y(value), rule)
		p.Text(frameLeft-6, p.y(value)+4, fmt.Sprintf("%.0f", value), "text-anchor:end")
	}
	p.Rect(frameLeft, frameTop, frameRight-frameLeft, frameBottom-frameTop, "fill:none;stroke:#888")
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
