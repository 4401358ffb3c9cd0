package rules

// The schedule: runners with many block sizes go side by side, and those whose tapes
// have the fewest runs get the most work. That finds the size in which a loop
// can be seen. A machine that halts may have no loop to find, so the runner that
// has got furthest is also pushed on.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxLevel is the highest level of effort.
const MaxLevel = 8

// firstBudget is the work at level 1. Each level has four times that of the last.
const firstBudget = 25_000

const (
	// usualSizes are tried on every machine. Larger ones need a hint.
	usualSizes = 16
	// A size first has a turn when the weighted work of the others is this much times its cube.
	entryWork = 2000
	// lastHint is the work after which the tape has shown how it grows, if it is going to.
	lastHint = 16 * firstBudget
	// After headStart units, whichever runner has got furthest has leadShare for each unit that goes round by weighted work.
	headStart, leadShare = 2000, 2
	// After so much work, a leader that has found no loop looks for one only in its ordinary turns.
	blindAfter = 64 * firstBudget
)

// Search looks for a certificate of either verdict. A level does all that those
// below it do. No level tries everything, so with no certificate the error is
// [work.ErrBudget] or the context's. The meter, which may be nil, counts moves on the tape.
func Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (*Certificate, error) {
	return new(Searcher).Search(ctx, m, level, meter)
}

// Searcher keeps the runners of a search that has failed, so that a higher level on
// the same machine can go on from them. The zero value is ready.
type Searcher struct {
	field *field
	level int
}

// Search is [Search]. The work of a lower level counts as done again.
func (s *Searcher) Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (*Certificate, error) {
	const lastLevelKept = 4 // past it the runners may be large
	f := s.field
	if f == nil || f.m != m || s.level >= level || meter.Limited() && meter.Limit-meter.Used <= work.Units(f.work) {
		f = newField(m)
	}
	*s = Searcher{}
	meter.Add(work.Units(f.work))
	r, err := f.run(ctx, level, meter)
	if errors.Is(err, work.ErrBudget) && level <= lastLevelKept {
		*s = Searcher{f, level}
	}
	switch {
	case r != nil:
		return r.certificate(), nil
	case errors.Is(err, work.ErrBudget) && level >= firstMemoLevel:
		return f.tryMemos(ctx, level, meter)
	}
	return nil, err
}

// firstMemoLevel is the first at which a memo of windows is tried.
const firstMemoLevel = 4

// tryMemos looks for a halt with a memo for each of some block sizes.
func (f *field) tryMemos(ctx context.Context, level int, meter *work.Meter) (*Certificate, error) {
	const firstLimit, leastWall = 60_000, 64
	for size := 1; size <= level; size++ {
		if err := meter.Spend(ctx, 0); err != nil {
			return nil, err
		}
		limit := firstLimit << (2 * (level - firstMemoLevel))
		m := runMemo(newBlocks(&f.rules, f.m.States(), size), limit, leastWall)
		meter.Add(work.Units(m.work))
		if m.verdict != halted && m.anchored { // the long run may be a part of the counter
			m = runMemo(newBlocks(&f.rules, f.m.States(), size), limit-m.work, noWall)
			meter.Add(work.Units(m.work))
		}
		if m.verdict != halted {
			continue
		}
		if c := m.certificate(); fitsChecker(c) {
			return c, nil
		}
	}
	return nil, work.ErrBudget
}

// Lemmas returns the rules that a search of some level comes to use, for a machine that it may not
// decide. The checker has proved each.
func Lemmas(ctx context.Context, m tm.Machine, level int) ([]Rule, error) {
	f := newField(m)
	best, err := f.run(ctx, level, nil)
	if err != nil && !errors.Is(err, work.ErrBudget) {
		return nil, err
	}
	if best == nil {
		withLoops := slices.DeleteFunc(f.candidates, func(e *candidate) bool { return e.runner == nil || len(e.loops) == 0 })
		if len(withLoops) == 0 {
			return nil, nil
		}
		byBlocks := func(a, b *candidate) int { return cmp.Compare(a.reach/int64(a.size), b.reach/int64(b.size)) }
		best = slices.MaxFunc(withLoops, byBlocks).runner
	}
	c := best.certificate()
	return c.Rules[:c.ForChecker().TrueRules(ctx, m)], ctx.Err()
}

// run returns the runner that comes to a verdict.
func (f *field) run(ctx context.Context, level int, meter *work.Meter) (*runner, error) {
	if level < 1 || level > MaxLevel {
		return nil, fmt.Errorf("rules: level %d is not in 1 to %d", level, MaxLevel)
	}
	for f.work < firstBudget<<(2*(level-1)) && len(f.candidates) > 0 {
		before := f.work
		if f.work >= f.hintAt && f.hintAt <= lastHint {
			f.takeHints(tm.Steps(8 * f.hintAt))
			f.hintAt *= 16
		}
		if r := f.turn(); r.verdict == halted || r.verdict == endless {
			meter.Add(work.Units(f.work - before))
			return r, nil
		}
		if err := meter.Spend(ctx, work.Units(f.work-before)); err != nil {
			return nil, err
		}
	}
	return nil, work.ErrBudget
}

// candidate is a block size, and its runner once it has had a turn.
type candidate struct {
	*runner
	size int
	// weightedWork is its work so far, weighed by its handicap and by the runs on its tape.
	weightedWork, handicap int64
	// reach is the longest that its tape has been, which tells how far into the run it has got.
	reach int64
}

type field struct {
	m          tm.Machine
	rules      [tm.MaxStates][tm.MaxSymbols]tm.Rule
	candidates []*candidate
	dropped    []int
	// work is all that has been done, and led the part that went to whichever had got furthest.
	work, led int
	hintAt    int // the work after which it next takes hints
}

func newField(m tm.Machine) *field {
	f := &field{m: m, hintAt: firstBudget}
	for size := 1; size <= usualSizes; size++ {
		f.candidates = append(f.candidates, &candidate{size: size, handicap: int64(size), weightedWork: int64(size * size * size * entryWork)})
	}
	for slot, rule := range m.Rules {
		f.rules[slot.State][slot.Read] = rule
	}
	return f
}

// turn gives one runner some work, and returns it.
func (f *field) turn() *runner {
	e := slices.MinFunc(f.candidates, func(a, b *candidate) int { return cmp.Compare(a.weightedWork, b.weightedWork) })
	leading := f.led < leadShare*(f.work-f.led-headStart)
	if leading {
		e = slices.MaxFunc(f.candidates, func(a, b *candidate) int { return cmp.Compare(a.reach, b.reach) })
	}
	if e.runner == nil {
		e.runner = newRunner(&f.rules, f.m.States(), e.size)
	}
	e.blind = leading && len(e.loops) == 0 && f.work > blindAfter
	before := e.work
	e.advance(before + min(200+before/8, 1<<16))
	runs := len(e.stacks[0]) + len(e.stacks[1])
	spent := e.work - before + runs/16
	f.work, e.reach = f.work+spent, max(e.reach, e.length())
	if leading {
		f.led += spent
	} else {
		crowd := int64(min(runs, 1<<10) + 4)
		e.weightedWork += int64(spent) * crowd * crowd * e.handicap
	}
	if e.verdict == stuck {
		f.candidates = slices.DeleteFunc(f.candidates, func(other *candidate) bool { return other == e })
		f.dropped = append(f.dropped, e.size)
	}
	return e.runner
}

// takeHints favours the block sizes that suit the way in which the tape grows in so many steps.
func (f *field) takeHints(steps tm.Steps) {
	unit, spent := growthUnit(f.m, steps)
	f.work += spent
	least := slices.MinFunc(f.candidates, func(a, b *candidate) int { return cmp.Compare(a.weightedWork, b.weightedWork) }).weightedWork
	for times := 1; times <= 4 && unit > 0 && unit*times <= MaxBlock; times++ {
		i := slices.IndexFunc(f.candidates, func(e *candidate) bool { return e.size == unit*times })
		if i < 0 && !slices.Contains(f.dropped, unit*times) {
			i = len(f.candidates)
			f.candidates = append(f.candidates, &candidate{size: unit * times, handicap: MaxBlock, weightedWork: least})
		}
		if i >= 0 {
			e := f.candidates[i]
			e.handicap = min(e.handicap, int64(times*times))
			e.weightedWork = min(e.weightedWork, least)
		}
	}
}
