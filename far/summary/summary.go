// Package summary finds FAR proofs whose DFAs are far too large to enumerate.
//
// The idea is mxdys's. Cut the tape into blocks, and let a DFA state be a
// bounded summary of the blocks behind the head, such as their last few runs.
// Nothing is left to choose: follow every run that the summary allows, making
// states as they are needed, until either a run halts or nothing new appears.
//
// A [Setting] fixes the block size and the summary. [Searcher.Pinned] tries one,
// and [Searcher.Search] shares out its work among thousands. Either way the
// result is turned into an ordinary one-cell DFA, and shrunk.
package summary

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	// MaxLevel is the highest effort level.
	MaxLevel = 12
	// DefaultMemory is the memory budget of one search, if none is given.
	DefaultMemory work.Bytes = 2 << 30

	firstLevelWork work.Units = 400_000
	unlimited      work.Units = math.MaxInt64 / 2
	// keptBytes is the most that is kept from one search for the next.
	keptBytes = 1 << 26
)

// Proof is a certificate, and how it was found.
type Proof struct {
	far.Certificate
	Setting Setting
	// Unshrunk is the number of states that the one-cell DFA had before shrinking.
	Unshrunk int
}

// Options tunes a search. The zero value is fine.
type Options struct {
	// Meter counts steps of the closure, each about one look-up in a hash table.
	Meter *work.Meter
	// Memory bounds the search's tables. 0 means DefaultMemory.
	Memory work.Bytes
	// Rough spares the work of making a proof small, unless it is near the limits. It is for a caller that will not keep it.
	Rough bool
}

// Searcher holds buffers that serve one search after another. The zero value is ready.
type Searcher struct {
	closure   closure
	summaries summaries
	schedule  schedule
	paused    pause
	options   Options
	spent     work.Units
	// converting is the work of turning block DFAs into one-cell ones. It counts
	// towards the level, for a machine whose every proof outgrows the memory.
	converting work.Units
	peak       work.Bytes // the most that a closure has taken
}

func (s *Searcher) begin(options Options) {
	if options.Memory <= 0 {
		options.Memory = DefaultMemory
	}
	s.options, s.spent, s.converting = options, 0, 0
}

// end lets go of large buffers, so that memory does not stay at its peak.
func (s *Searcher) end() {
	if s.peak > keptBytes {
		*s = Searcher{}
	}
}

func (s *Searcher) pay(ctx context.Context, amount work.Units) error {
	s.spent, s.peak = s.spent+amount, max(s.peak, s.closure.bytes())
	return s.options.Meter.Spend(ctx, amount)
}

// LevelWork returns the budget of an effort level. Each is four times the last.
func LevelWork(level int) work.Units { return firstLevelWork << (2 * (level - 1)) }

// Search looks for a setting that proves m. The order of its runs does not
// depend on the level, so a level includes those below it. It returns nil and
// no error only if every setting of its schedule is refuted; far more often it
// is cut short, with [work.ErrBudget].
func (s *Searcher) Search(ctx context.Context, m tm.Machine, level int, options Options) (*Proof, error) {
	if level < 1 || level > MaxLevel {
		return nil, fmt.Errorf("summary: level %d is not in 1 to %d", level, MaxLevel)
	}
	s.begin(options)
	defer s.end()
	p := place{machines: new(machineCache)}
	if !s.resume(m, level, &p) {
		run := newSurvey(m)
		if run == nil {
			return nil, nil // the machine halts, so every setting is refuted
		}
		s.schedule.start(m, run)
		s.spent += run.spent
	}
	options.Meter.Add(s.spent)
	run := s.schedule.survey
	for l := s.schedule.next(); l != nil; l = s.schedule.next() {
		setting, left := l.setting(), LevelWork(level)-s.spent
		if l.budget > left && s.paused.level == 0 {
			s.keep(m, level, &p)
		}
		machine := p.machines.get(m, l, run)
		verdict, half := s.try(ctx, machine, setting, min(l.budget/2, left), min(l.budget, left))
		err := s.pay(ctx, s.closure.spent)
		switch {
		case err != nil:
			return nil, err
		case verdict == refuted || verdict == unfinished:
			p.dropped = cmp.Or(p.dropped, s.closure.doubt())
			s.schedule.note(&s.closure, verdict, half)
		default:
			setting.Start = run.last[0].steps
			if verdict == closed {
				tight, cost := s.tightest(ctx, setting, machine)
				setting = s.earliest(ctx, m, tight, machine, cost)
			}
			proof, err := s.finish(ctx, m, setting, verdict)
			if !errors.Is(err, work.ErrMemory) {
				return proof, err
			}
			p.dropped = err
			s.schedule.drop()
		}
		if s.spent+s.converting >= LevelWork(level) {
			return nil, errors.Join(work.ErrBudget, p.dropped)
		}
		s.schedule.pace(s.spent)
	}
	return nil, p.dropped
}

// doubt returns the error that keeps a closure that gave up from passing for a refuted one.
func (c *closure) doubt() error {
	if c.gaveUp {
		return work.ErrBudget
	}
	return nil
}

// try runs one setting, and takes a reading on the way.
func (s *Searcher) try(ctx context.Context, machine *blockMachine, setting Setting, pause, budget work.Units) (verdict, reading) {
	// Each buffer stays at its own peak, so after a large run they could add up to more than the budget.
	if s.peak > s.options.Memory/2 {
		s.closure, s.summaries, s.peak = closure{}, summaries{}, 0
	}
	s.summaries.start(setting.family())
	s.closure.start(machine, &s.summaries)
	s.closure.advance(ctx, pause, s.options.Memory)
	half := s.closure.reading()
	return s.closure.advance(ctx, budget, s.options.Memory), half
}

// Pinned tries one setting, within the memory budget and the meter's limit. It
// returns nil and no error if the setting is refuted.
func (s *Searcher) Pinned(ctx context.Context, m tm.Machine, setting Setting, options Options) (*Proof, error) {
	if err := setting.validate(); err != nil {
		return nil, fmt.Errorf("summary: %w", err)
	}
	if setting.block() > maxBlock(m) {
		return nil, fmt.Errorf("summary: a block of %d symbols holds at most %d cells: %w", m.Symbols(), maxBlock(m), work.ErrBudget)
	}
	s.begin(options)
	defer s.end()
	start, runs := tapeAt(m, setting.Start)
	options.Meter.Add(runCost(start.steps))
	if !runs {
		return nil, nil
	}
	directions := []far.Direction{setting.Direction}
	if setting.Direction == "" {
		directions = []far.Direction{far.Rightward, far.Leftward}
	}
	// The directions take turns, so that a hopeless one does not hold up the other.
	var dropped error
	for budget := firstLevelWork; len(directions) > 0; budget = min(unlimited/2, 2*budget) {
		setting.Direction, directions = directions[0], directions[1:]
		if len(directions) == 0 && !options.Meter.Limited() {
			budget = unlimited
		}
		verdict, _ := s.try(ctx, machineFor(m, setting, start.facing(setting.Direction)), setting, 0, budget)
		if err := s.pay(ctx, s.closure.spent); err != nil {
			return nil, err
		}
		switch verdict {
		case refuted:
			dropped = cmp.Or(dropped, s.closure.doubt())
		case unfinished:
			directions = append(directions, setting.Direction)
		default:
			proof, err := s.finish(ctx, m, setting, verdict)
			if !errors.Is(err, work.ErrMemory) {
				return proof, err
			}
			dropped = err
		}
	}
	return nil, dropped
}
