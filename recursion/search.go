package recursion

import (
	"context"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxLevel is the highest level of effort.
const MaxLevel = 8

// firstLevelWork is the budget of level 1. Each level has four times that of the last.
const firstLevelWork = 500_000

// Search looks for a proof that m never halts. A level does all that those below it do. No level tries
// everything, so with no certificate the error is [work.ErrBudget] or the context's. The meter may be nil.
func Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (*Certificate, error) {
	if level < 1 || level > MaxLevel {
		return nil, fmt.Errorf("recursion: level %d is not in 1 to %d", level, MaxLevel)
	}
	e := &effort{ctx: ctx, meter: meter}
	defer e.poll()
	table := newTable(m)
	s := searcher{prover: newProver(table, e, newMemo(m, table, e)), provers: map[string]*prover{}, failed: map[string]bool{}}
	s.watcher = s.newWatcher(mostWatched)
	for round := range level {
		budget := firstLevelWork << (2 * round)
		e.limit = e.spent + budget
		if c := s.round(round, budget); c != nil {
			return c, nil
		}
		if e.err != nil {
			return nil, e.err
		}
	}
	return nil, work.ErrBudget
}

// mostWatched is the longest tape that is run step by step.
const mostWatched = 3000

type searcher struct {
	*prover
	watcher *watcher
	provers map[string]*prover
	// byMemo and bySteps hold the records of the two ways to watch.
	byMemo, bySteps classes
	// failed holds the families whose proofs failed with work to spare.
	failed map[string]bool
}

// round watches the run, guesses families, and tries to close each.
func (s *searcher) round(round, budget int) (c *Certificate) {
	var records []record
	s.effort.within(budget/8, func() { records = s.watchByMemo(100 + 100*round) })
	s.effort.within(budget/6, func() { s.watcher.run(budget) })
	families := slices.Concat(s.counterFamilies(round), s.plainFamilies(records))
	families = slices.DeleteFunc(families, func(f family) bool { return s.failed[f.String()] })
	for i, f := range families {
		key := f.String()
		share := (s.effort.limit - s.effort.spent) / (len(families) - i)
		s.effort.within(share, func() {
			c = s.close(f)
			s.failed[key] = s.effort.left()
		})
		if c != nil {
			return c
		}
	}
	return nil
}

// proverFor returns the prover for a counter, or for none, with the rules that it has learnt so far.
func (s *searcher) proverFor(c *counter) *prover {
	if c == nil {
		return s.prover
	}
	key := fmt.Sprint(c.side, c.numeral, c.top)
	if s.provers[key] == nil {
		p := s.apart()
		p.counter = &counter{numeral: c.numeral, side: c.side, top: c.top, carries: map[entry]*rule{}}
		s.provers[key] = p
	}
	return s.provers[key]
}

// close proves that a family leads back to itself, and that the run comes to it.
func (s *searcher) close(f family) *Certificate {
	p := s.proverFor(f.counter)
	f.rule.proof = p.prove(goal{now: f.rule.from, loop: f.rule, grows: f.grows, splits: mostSplits - fewSplits})
	if f.rule.proof == nil {
		return nil
	}
	var start *proof
	if f.counter != nil {
		jump := move{rule: f.rule, given: make([]count, f.rule.variables)}
		start = &proof{moves: []move{{steps: f.steps}, jump}}
	} else {
		start = p.prove(goal{now: newTape(head{facing: right}, blankEnd, blankEnd), loop: f.rule})
	}
	if start == nil {
		return nil
	}
	return newCertificate(f.rule, start)
}
