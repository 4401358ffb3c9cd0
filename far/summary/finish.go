package summary

// From a closure that has closed to a proof.

import (
	"context"
	"errors"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// tightest tries some terser summaries of the same blocks, since the first setting to close
// seldom gives the smallest proof. It is called with the closure closed for the setting, and
// returns the setting that closes with the fewest states, and the work of that closure.
func (s *Searcher) tightest(ctx context.Context, setting Setting, machine *blockMachine) (Setting, work.Units) {
	// A cheaper closure gives a small proof anyway, and a dearer one is not worth repeating.
	const cheapest, dearest = 20_000, 100_000_000
	states, cost := len(s.closure.states), s.closure.spent
	if cost < cheapest || cost > dearest || setting.Family == Counts || s.rough() {
		return setting, cost
	}
	terse := func(recent, lru int) Setting {
		return Setting{Direction: setting.Direction, Family: Blocks, Block: setting.Block, Recent: recent, LRU: lru, Start: setting.Start}
	}
	rivals := []Setting{terse(1, 4), terse(2, 3)}
	for shorter := setting; shorter.Recent > 1; {
		shorter.Recent /= 2
		rivals = append(rivals, shorter)
	}
	for _, rival := range rivals {
		v, _ := s.try(ctx, machine, rival, 0, cost)
		s.options.Meter.Add(s.closure.spent)
		s.peak = max(s.peak, s.closure.bytes())
		if v == closed && len(s.closure.states) < states {
			setting = rival
			states = len(s.closure.states)
			cost = s.closure.spent
		}
	}
	return setting, cost
}

// rough reports whether the closure in hand may be left as large as it is.
func (s *Searcher) rough() bool {
	const mostStates, shareOfMemory = 200_000, 8
	return s.options.Rough && len(s.closure.states) < mostStates && s.closure.bytes() < s.options.Memory/shareOfMemory
}

// earliest finds an early start from which a setting still closes at about the
// same cost, since a proof has a state for most steps before its start. The
// setting closes on late at the given cost. The closure is left closed for the result.
func (s *Searcher) earliest(ctx context.Context, m tm.Machine, setting Setting, late *blockMachine, cost work.Units) Setting {
	budget, early := 3*cost+firstBudget, setting
	for early.Start = 0; ; early.Start = max(64, 4*early.Start) {
		machine := late
		if early.Start < setting.Start {
			start, _ := tapeAt(m, early.Start)
			machine = machineFor(m, early, start.facing(early.Direction))
		} else {
			early, budget = setting, unlimited
		}
		v, _ := s.try(ctx, machine, early, 0, budget)
		s.options.Meter.Add(s.closure.spent)
		s.peak = max(s.peak, s.closure.bytes())
		if v == closed || early == setting {
			return early
		}
	}
}

// finish turns the closure just run, which is closed or too large, into a proof.
func (s *Searcher) finish(ctx context.Context, m tm.Machine, setting Setting, v verdict) (*Proof, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	oriented := setting.Direction.Orient(m)
	start, _ := tapeAt(oriented, setting.Start)
	cells := newBlockMachine(oriented, 1).from(start.onGrid(setting.block()))
	rerun := func(dfa pusher) {
		s.closure.start(cells, dfa)
		v = s.closure.advance(ctx, unlimited, s.options.Memory)
		s.options.Meter.Add(s.closure.spent)
		s.converting, s.peak = s.converting+s.closure.spent, max(s.peak, s.closure.bytes())
	}
	shrunk := func() partial {
		if s.rough() {
			return s.closure.partial(m.Symbols())
		}
		shrinker := shrinker{closure: &s.closure, machine: cells, memory: s.options.Memory, dfa: s.closure.partial(m.Symbols())}
		dfa := shrinker.run(ctx, s.spent)
		s.options.Meter.Add(shrinker.spent)
		s.converting += shrinker.spent
		return dfa
	}
	unshrunk := 0
	if v == closed && setting.block() > 1 {
		rerun(newSpeller(&s.closure))
	}
	if v == closed && setting.block() > 1 {
		unshrunk = len(s.closure.states)
		if !s.rough() {
			rerun(shrunk()) // subsets of fewer states are far fewer
		}
	}
	if v == closed && (setting.block() > 1 || setting.history() > 0) {
		rerun(newSubsets(&s.closure, m.Symbols()))
	}
	if v == closed {
		unshrunk = max(unshrunk, s.closure.partial(m.Symbols()).total().States())
	}
	if v == closed && setting.Start > 0 {
		late := shrunk()
		whole := exactStart(oriented, setting.Start, late)
		unshrunk += whole.states() - late.states()
		cells.from(blankTape())
		rerun(whole)
	}
	switch v {
	case tooLarge:
		return nil, work.ErrMemory
	case unfinished:
		return nil, ctx.Err()
	case refuted:
		return nil, errors.New("summary: a block DFA did not hold when spelled out")
	}
	dfa := shrunk().total()
	if len(dfa.Next) > dfaenum.MaxEdges {
		return nil, work.ErrMemory
	}
	return &Proof{far.Certificate{Direction: setting.Direction, DFA: dfa}, setting, max(unshrunk, dfa.States())}, nil
}
