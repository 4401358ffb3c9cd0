// Package bouncer decides machines that sweep back and forth over a tape whose
// repeating stretches grow by a fixed amount on each pass. The theory is
// savask's, after deciders by Tony Guilfoyle and Iijil.
//
// Such a tape grows linearly while time grows quadratically. The search looks
// for four record-breaking tapes that do so, fits a formula of walls and
// repeaters to the first three, and runs the machine on the formula. If it comes
// to a special case of that same formula, it will do so for ever.
package bouncer

import (
	"context"

	"github.com/farsearch/farsearch/internal/base/fit"
	checker "github.com/farsearch/farsearch/internal/check/bouncer"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate is the paper's. At step Steps the tape matches Formula, which
// MacroSteps macro steps then turn into a special case of itself.
//
// In a formula such as ".(111)1110(11)00D>.", a dot is the blank rest of the
// tape, brackets hold a word repeated any number of times, and "D>" or "<D" is
// the head, in state D, about to read the cell that it points at.
type Certificate checker.Certificate

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return checker.Certificate(c).Check(ctx, m)
}

// The limits on a certificate.
const (
	MaxFormula    = checker.MaxFormula
	MaxMacroSteps = checker.MaxMacroSteps
)

// The paper's limits, and bounds on what the search keeps.
const (
	formulasPerHead = 20
	macroStepLimit  = 50_000
	mostPasses      = 2
	maxWidth        = 1 << 14 // cells
	maxKept         = 1 << 26 // cells, over all records
	pollSteps       = 1 << 18
	stepsPerUnit    = 8
)

// record is a moment at which the head steps onto a new cell. Its tape leaves
// that cell out, and is stored from left to right.
type record struct {
	step         tm.Steps
	start, width int32
	head         head
}

// head numbers the pairs of a state and a side of the tape.
type head uint8

func (h head) state() tm.State { return tm.State(h / 2) }

func (h head) facing() tm.Move { return tm.Move(h%2)*2 - 1 }

// Searcher holds buffers that serve one search after another. The zero value is ready.
type Searcher struct {
	sim     tm.Sim
	cells   []tm.Symbol
	records []record // record i has width i+1
	byHead  [2 * tm.MaxStates][]int32
	tried   [2 * tm.MaxStates]int
	runner  runner
	spent   work.Units
}

// Search returns a certificate if one is found within the given steps, and nil
// if not. It is cut short if the tape grows too fast for a bouncer to be worth
// looking for. The meter may be nil.
func (s *Searcher) Search(ctx context.Context, m tm.Machine, steps tm.Steps, meter *work.Meter) (*Certificate, error) {
	s.sim.Reset(m)
	s.runner.load(m)
	s.cells, s.records = s.cells[:0], s.records[:0]
	for h := range 2 * m.States() {
		s.byHead[h], s.tried[h] = s.byHead[h][:0], 0
	}
	for s.sim.Steps() < steps {
		from := s.sim.Steps()
		s.spent = 0
		switch s.sim.RunWithin(min(steps, from+pollSteps), tm.NoFence()) {
		case tm.Halted:
			return nil, nil
		case tm.AtEdge:
			if len(s.records) >= maxWidth || len(s.cells) >= maxKept {
				return nil, work.ErrBudget
			}
			if c := s.tryFormulas(s.addRecord()); c != nil {
				meter.Add(s.spent)
				return c, nil
			}
		}
		if err := meter.Spend(ctx, (s.spent+work.Units(s.sim.Steps()-from))/stepsPerUnit); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func (s *Searcher) addRecord() record {
	lo, hi := s.sim.Extent()
	r := record{s.sim.Steps(), int32(len(s.cells)), int32(hi - lo), head(s.sim.State()) * 2}
	if s.sim.Head() == hi {
		r.head++
		hi--
	} else {
		lo++
	}
	s.cells = append(s.cells, s.sim.Tape(lo, hi)...)
	s.records = append(s.records, r)
	s.byHead[r.head] = append(s.byHead[r.head], r.width)
	return r
}

func (s *Searcher) tape(r record) []tm.Symbol { return s.cells[r.start:][:r.width] }

// tryFormulas tries each run of four records that ends with the given one.
func (s *Searcher) tryFormulas(fourth record) *Certificate {
	widths := s.byHead[fourth.head]
	if len(widths) < 4 || s.tried[fourth.head] == formulasPerHead {
		return nil
	}
	from := len(widths) - 1
	for from > 0 && widths[from-1] > 2*fourth.width/3 {
		from--
	}
	for _, width := range widths[from : len(widths)-1] {
		if s.tried[fourth.head] == formulasPerHead {
			break
		}
		s.spent++
		growth := fourth.width - width
		first := &s.records[width-2*growth-1]
		second := &s.records[width-growth-1]
		third := &s.records[width-1]
		quadratic := fourth.step-first.step == 3*(third.step-second.step) // the third difference is 0
		if !quadratic || first.head != fourth.head || second.head != fourth.head {
			continue
		}
		s.spent += work.Units(width)
		tokens, ok := fit.Formula(s.runner.fitted[:0], s.tape(*first), s.tape(*second), s.tape(*third))
		s.runner.fitted = tokens
		if !ok {
			continue
		}
		s.tried[fourth.head]++
		// A macro step stands for at least one real step, so a pass takes no more than the last real one did.
		limit := int(min(mostPasses*(fourth.step-third.step), macroStepLimit))
		if n := s.runner.reachSpecialCase(fourth.head, limit, &s.spent); n > 0 {
			return &Certificate{Formula: formulaString(tokens, fourth.head), Steps: first.step, MacroSteps: n}
		}
	}
	return nil
}

const openRepeater, closeRepeater = fit.Open, fit.Close

func formulaString(tokens []tm.Symbol, h head) string {
	text := make([]byte, len(tokens))
	for i, token := range tokens {
		text[i] = "0123456789()"[token]
	}
	if h.facing() == tm.Left {
		return ".<" + h.state().String() + string(text) + "."
	}
	return "." + string(text) + h.state().String() + ">."
}
