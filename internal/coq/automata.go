package coq

import (
	"fmt"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// byFAR returns the theorem that a FAR certificate proves.
func byFAR(m tm.Machine, c *far.Certificate) Theorem {
	scan := "Rightward"
	if c.Direction == far.Leftward {
		scan = "Leftward"
	}
	return neverHalts(m, func(d *definitions) string {
		return "far_sound _ " + scan + " " + d.defineDFA("dfa", c.DFA)
	})
}

// byWeights returns the theorem that a weighted certificate proves, once it has been checked.
func byWeights(m tm.Machine, c *weighted.Certificate) Theorem {
	return neverHalts(m, func(d *definitions) string {
		left := d.defineSide("left", c.Left, c.Weightings, func(w weighted.Weighting) []weighted.Weight { return w.Left })
		right := d.defineSide("right", c.Right, c.Weightings, func(w weighted.Weighting) []weighted.Weight { return w.Right })
		return fmt.Sprintf("weighted_sound _ %d %s %s %s", len(c.Weightings), left, right, d.defineClasses(c))
	})
}

func (d *definitions) defineClasses(c *weighted.Certificate) string {
	return d.define("classes", len(c.Classes), func(r row, i int) row {
		class := c.Classes[i]
		r = r.number(int64(class.State)).number(int64(class.Read))
		r = r.number(int64(class.Left)).number(int64(class.Right))
		for _, w := range c.Weightings {
			r = r.interval(w.Intervals[i])
		}
		return r
	})
}

func (d *definitions) defineDFA(name string, dfa dfaenum.DFA) string {
	return d.define(name, dfa.States(), func(r row, q int) row {
		for _, to := range dfa.Next[q*dfa.Symbols:][:dfa.Symbols] {
			r = r.number(int64(to))
		}
		return r
	})
}

// side picks the weights of one half of the tape.
type side func(weighted.Weighting) []weighted.Weight

func (d *definitions) defineSide(name string, dfa dfaenum.DFA, weightings []weighted.Weighting, of side) string {
	signs := make([][]weighted.Signs, len(weightings))
	for n, w := range weightings {
		signs[n] = weighted.SignsOf(dfa, of(w))
	}
	edges := d.defineDFA(name+"_dfa", dfa)
	weights := d.define(name+"_weights", dfa.States(), func(r row, q int) row {
		for b := range dfa.Symbols {
			for _, w := range weightings {
				r = r.number(int64(of(w)[q*dfa.Symbols+b]))
			}
		}
		return r
	})
	ranges := d.define(name+"_ranges", dfa.States(), func(r row, q int) row {
		for n := range weightings {
			var sums weighted.Interval
			if signs[n][q]&weighted.Negative != 0 {
				sums.Low = weighted.NoLow
			}
			if signs[n][q]&weighted.Positive != 0 {
				sums.High = weighted.NoHigh
			}
			r = r.interval(sums)
		}
		return r
	})
	return edges + " " + weights + " " + ranges
}
