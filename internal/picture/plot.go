package picture

import (
	"bytes"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Point is a count that is reached at X.
type Point struct{ X, Y float64 }

// Curve is a count that rises by steps. Its X values are positive, and rise.
type Curve struct {
	Name   string
	Points []Point
}

// curveColours can be told apart by readers who are colour-blind (Okabe and Ito).
var curveColours = [...][3]uint8{{0, 114, 178}, {213, 94, 0}, {0, 158, 115}, {204, 121, 167}, {230, 159, 0}, {86, 180, 233}}

// Plot returns an SVG of curves over a logarithmic X axis. Names stay text.
func Plot(title, xLabel, yLabel string, curves []Curve) ([]byte, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	for _, f := range []*font.Font{&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font,
		&p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font} {
		f.Variant = "Sans"
	}
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs = true, true, vg.Points(8)
	p.Add(plotter.NewGrid())
	for i, curve := range curves {
		points := make(plotter.XYs, len(curve.Points))
		for j, point := range curve.Points {
			points[j] = plotter.XY(point)
		}
		if len(points) == 0 {
			continue
		}
		line, err := plotter.NewLine(append(plotter.XYs{{X: points[0].X}}, points...))
		if err != nil {
			return nil, err
		}
		c := curveColours[i%len(curveColours)]
		line.Color, line.Width, line.StepStyle = rgb(c), vg.Points(1.5), plotter.PostStep
		p.Add(line)
		p.Legend.Add(curve.Name, line)
	}
	if p.X.Min > p.X.Max {
		p.X.Min, p.X.Max, p.Y.Max = 1, 1, 1
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = p.X.Min/1.5, p.X.Max*1.5, 0, max(1, p.Y.Max)*1.1
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	p.Y.Tick.Marker = plot.TickerFunc(countTicks)
	svg, err := p.WriterTo(18*vg.Centimeter, 10*vg.Centimeter, "svg")
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = svg.WriteTo(&out)
	return out.Bytes(), err
}

func rgb(c [3]uint8) color.Color { return color.RGBA{c[0], c[1], c[2], 255} }

// logTicks labels powers of ten, and their doubles and halves on a short axis.
func logTicks(lo, hi float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(lo))); math.Pow10(power) <= hi; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if tick := (plot.Tick{Value: digit * math.Pow10(power)}); lo <= tick.Value && tick.Value <= hi {
				if digit == 1 || hi/lo < 1e4 {
					tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
				}
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// countTicks labels round whole numbers.
func countTicks(_, hi float64) []plot.Tick {
	step := 1.0
	for i := 0; hi/step > 7; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	var ticks []plot.Tick
	for value := 0.0; value <= hi; value += step {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', 0, 64)})
	}
	return ticks
}
