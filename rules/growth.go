package rules

// A block size from the way that the tape grows.

import (
	"slices"

	"github.com/farsearch/farsearch/internal/base/fit"
	"github.com/farsearch/farsearch/tm"
)

// growthUnit fits a formula to three record-breaking tapes, as for a bouncer but
// whatever the time between them. It returns the least block size in which each
// repeater is a run, or 0 if nothing fits, and the work that it took.
func growthUnit(m tm.Machine, steps tm.Steps) (unit, spent int) {
	const mostWidth, lastTried, stepsPerUnit = 1 << 11, 6, 24
	type record struct {
		state tm.State
		right bool
		tape  []tm.Symbol
	}
	var records []record // each is a cell wider than the last
	sim := tm.BorrowSim(m)
	defer sim.Release()
	for len(records) < mostWidth && sim.RunWithin(steps, tm.NoFence()) == tm.AtEdge {
		records = append(records, record{sim.State(), sim.Head() > 0, slices.Clone(sim.Tape(sim.Extent()))})
	}
	spent = (int(sim.Steps()) + len(records)*len(records)/16) / stepsPerUnit
	var formula []tm.Symbol
	fewest := 0
	for last := len(records) - 1; last >= max(0, len(records)-lastTried); last-- {
		for growth := 1; 3*growth < last; growth++ {
			a, b, c := &records[last-2*growth], &records[last-growth], &records[last]
			if a.state != c.state || b.state != c.state || a.right != c.right || b.right != c.right {
				continue
			}
			var fits bool
			formula, fits = fit.Formula(formula[:0], a.tape, b.tape, c.tape)
			spent += len(formula) / stepsPerUnit
			if !fits {
				continue
			}
			if size, repeaters := commonPeriod(formula); size > 0 && (unit == 0 || repeaters < fewest) {
				unit, fewest = size, repeaters
			}
			break
		}
	}
	return unit, spent
}

// commonPeriod returns the least common multiple of the repeaters' own periods, or 0 if it is too large for a block.
func commonPeriod(formula []tm.Symbol) (size, repeaters int) {
	for size = 1; slices.Contains(formula, fit.Open); repeaters++ {
		end := slices.Index(formula, fit.Close)
		word, period := formula[slices.Index(formula, fit.Open)+1:end], 1
		for len(word)%period != 0 || !slices.Equal(word[period:], word[:len(word)-period]) {
			period++
		}
		size = size / int(gcd(int64(size), int64(period))) * period
		formula = formula[end+1:]
		if size > MaxBlock {
			return 0, 0
		}
	}
	return size, repeaters
}
