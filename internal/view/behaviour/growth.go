// Package behaviour watches a machine that no stage decided, and guesses what it
// is doing: how its tape grows, and what the tape looks like when it breaks a
// record. Nothing here is a proof.
package behaviour

import (
	"context"
	"fmt"
	"math"

	"github.com/farsearch/farsearch/tm"
)

// Growth is how the tape's width goes with the steps, n.
type Growth uint8

// The growths, from slow to fast.
const (
	Stopped Growth = iota // it halted
	Flat
	Logarithmic
	CubeRoot
	SquareRoot
	Linear
	OtherPower
)

func (g Growth) String() string {
	return [...]string{"halts", "no growth", "log n", "n^⅓", "√n", "n", "another power"}[g]
}

// Record is a moment at which the head steps onto a new cell.
type Record struct {
	Step  tm.Steps
	Width int
	State tm.State
	// Side is the end of the tape that grew.
	Side tm.Move
	// Tape leaves the new cell out. Only some records keep it.
	Tape []tm.Symbol
}

// Portrait is what was seen of a run.
type Portrait struct {
	Steps tm.Steps
	Width int
	// Growth is a guess, from Exponent, the power of n that the width seems to follow.
	Growth   Growth
	Exponent float64

	records []Record
}

const (
	// mostCells ends a run early. Only one that grows like n gets there, and has shown that by then.
	mostCells = 1 << 20
	// Every record is listed up to listedWidth, and keeps its tape up to keptWidth. Past that they thin out.
	listedWidth = 1 << 12
	keptWidth   = 1 << 10
	pollSteps   = 1 << 22
)

// Observe runs a machine for up to so many steps.
func Observe(ctx context.Context, m tm.Machine, steps tm.Steps) (*Portrait, error) {
	sim, p := tm.BorrowSim(m), new(Portrait)
	defer sim.Release()
	for listed := 0; sim.Steps() < steps && p.Width < mostCells; {
		stop := sim.RunWithin(min(steps, sim.Steps()+pollSteps), tm.NoFence())
		lo, hi := sim.Extent()
		p.Steps, p.Width = sim.Steps(), int(hi-lo)+1
		switch {
		case stop == tm.Halted:
			return p, nil
		case stop == tm.AtLimit && ctx.Err() != nil:
			return nil, ctx.Err()
		case stop == tm.AtEdge && p.Width > listed+listed/listedWidth:
			p.records = append(p.records, recordOf(sim))
			listed = p.Width
		}
	}
	p.judge()
	return p, nil
}

func recordOf(sim *tm.Sim) Record {
	lo, hi := sim.Extent()
	r := Record{Step: sim.Steps(), Width: int(hi-lo) + 1, State: sim.State(), Side: tm.Right}
	if sim.Head() == hi {
		hi--
	} else {
		lo, r.Side = lo+1, tm.Left
	}
	if r.Width <= keptWidth {
		r.Tape = append(r.Tape, sim.Tape(lo, hi)...)
	}
	return r
}

// meanWidth averages the logarithm of the width over that of the steps, from one step to
// another. That smooths out a tape that grows in bursts.
func (p *Portrait) meanWidth(from, to float64) float64 {
	sum, at, width := 0.0, from, 1.0
	for _, r := range p.records {
		if step := min(float64(r.Step), to); step > at {
			sum += math.Log(width) * math.Log(step/at)
			at = step
		}
		if float64(r.Step) >= to {
			break
		}
		width = float64(r.Width)
	}
	return math.Exp((sum + math.Log(width)*math.Log(to/at)) / math.Log(to/from))
}

// powers gives two readings of the power, from three spans of the run that each take so many
// times the steps of the last. One is from the widths, and one from what they gain,
// which takes no notice of a part of the tape that stays the same.
func (p *Portrait) powers(times float64) (byWidth, byGain float64) {
	n := float64(p.Steps)
	early := p.meanWidth(n/times/times/times, n/times/times)
	middle := p.meanWidth(n/times/times, n/times)
	late := p.meanWidth(n/times, n)
	const noGain = 1e-6
	firstGain, secondGain := max(middle-early, noGain), max(late-middle, noGain)
	byWidth = math.Log(late/middle) / math.Log(times)
	byGain = math.Log(secondGain/firstGain) / math.Log(times)
	return byWidth, byGain
}

func (p *Portrait) judge() {
	wide := min(16, math.Pow(float64(p.Steps), 0.15))
	byWidth, byGain := p.powers(wide)
	lateWidth, lateGain := p.powers(1.5)
	p.Exponent = byWidth
	stoppedEarly := len(p.records) == 0 || float64(p.records[len(p.records)-1].Step)*wide*wide < float64(p.Steps)
	linearLately := lateWidth > 0.7 && lateGain > 0.8 && lateGain < 1.3 && p.Width > listedWidth/8
	switch {
	case stoppedEarly:
		p.Growth, p.Exponent = Flat, 0
	case linearLately || byWidth > 0.85:
		p.Growth, p.Exponent = Linear, 1
	case byWidth < 0.2 && byGain < 0.2:
		p.Growth = Logarithmic
	case near(byWidth, 0.5) || near(byGain, 0.5) && byWidth < 0.5 && byWidth > 0.39:
		p.Growth = SquareRoot
	case near(byWidth, 1.0/3) || near(byGain, 1.0/3) && byWidth < 1.0/3:
		p.Growth = CubeRoot
	default:
		p.Growth = OtherPower
	}
}

func near(power, to float64) bool { return math.Abs(power-to) < to/8 }

// GrowthText words the growth, as in "like √n".
func (p *Portrait) GrowthText() string {
	if p.Growth == OtherPower {
		return fmt.Sprintf("like n^%.2f", p.Exponent)
	}
	return "like " + p.Growth.String()
}
