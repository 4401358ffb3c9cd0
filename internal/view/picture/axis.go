package picture

import (
	"math"
	"strconv"
)

// Scale is how an axis spaces its values.
type Scale uint8

// The scales. A linear axis begins at 0, and has marks at whole numbers. The values on the other are positive.
const (
	Linear Scale = iota
	Logarithmic
)

// Axis is one of a plot's two.
type Axis struct {
	Label string
	Scale Scale

	lo, hi float64
}

// fit takes in some values, with a margin.
func (a *Axis) fit(values []float64) {
	a.lo, a.hi = math.Inf(1), 0
	for _, value := range values {
		a.lo, a.hi = min(a.lo, value), max(a.hi, value)
	}
	switch {
	case a.Scale == Linear:
		a.lo, a.hi = 0, 1.08*max(a.hi, 1)
	case len(values) == 0:
		a.lo, a.hi = 1, 10
	default:
		a.lo, a.hi = a.lo/1.6, a.hi*1.6
	}
}

// place returns the pixel of a value, on an axis that runs from one pixel to another.
func (a *Axis) place(value float64, from, to int) int {
	share := value / a.hi
	if a.Scale == Logarithmic {
		share = math.Log(value/a.lo) / math.Log(a.hi/a.lo)
	}
	return from + int(math.Round(float64(to-from)*share))
}

type mark struct {
	value float64
	text  string
}

// marks returns up to so many round numbers, or else powers of ten, with their doubles and halves on a short axis.
func (a *Axis) marks(most float64) (marks []mark) {
	if a.Scale == Linear {
		step := 1.0
		for i := 0; a.hi/step > most; i++ {
			step *= [...]float64{2, 2.5, 2}[i%3]
		}
		for value := 0.0; value <= a.hi; value += step {
			marks = append(marks, mark{value, strconv.FormatFloat(value, 'f', 0, 64)})
		}
		return marks
	}
	isShort := a.hi/a.lo < 1e4
	for power := int(math.Floor(math.Log10(a.lo))); math.Pow10(power) <= a.hi; power++ {
		for _, digit := range []float64{1, 2, 5} {
			value := digit * math.Pow10(power)
			if a.lo <= value && value <= a.hi && (digit == 1 || isShort) {
				marks = append(marks, mark{value, strconv.FormatFloat(value, 'f', max(0, -power), 64)})
			}
		}
	}
	return marks
}
