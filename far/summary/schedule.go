package summary

// The schedule looks for a setting. A ladder is a direction, a block size and a
// family, and its rungs are ever longer histories. It climbs a rung only when
// the one below is refuted. A rung that is still unfinished at the end of its
// budget is run again later, from the start, with a larger one; that wastes a
// fraction of the work, and keeps only one closure in memory.
//
// Work goes to each ladder in proportion to its promise, as in Levin's search:
// the next run is the one for which log(work so far + budget) − promise is least.
// All arithmetic is in integers, so the order is the same on every computer.

import (
	"container/heap"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	firstBudget work.Units = 8000
	// A rung that is run again gets growth times its last budget, and a new rung
	// gets headroom times what refuting the one below took.
	growth, headroom = 4, 2
)

// rungs are the lengths of history.
var rungs = [...]int{1, 2, 3, 4, 6, 8, 12, 16, 24, 32}

// kind is a setting without its direction, block size and length of history.
type kind struct {
	Setting
	prior promise
}

var kinds = []kind{
	{Setting{Family: Runs, Threshold: 2, Modulus: 2}, 150},
	{Setting{Family: Runs, Threshold: 2, Modulus: 1}, 75},
	{Setting{Family: Blocks, Recent: 1}, 75},
	{Setting{Family: Blocks, Recent: 2}, 0},
	{Setting{Family: Runs, Threshold: 2, Modulus: 3}, 0},
	{Setting{Family: Runs, Threshold: 2, Modulus: 4}, 0},
	{Setting{Family: Runs, Threshold: 2, Modulus: 6}, 0},
	{Setting{Family: Runs, Threshold: 4, Modulus: 1}, 0},
	{Setting{Family: Blocks, Recent: 1, Oldest: 2}, 0},
	{Setting{Family: Blocks, Recent: 2, Oldest: 2}, 0},
	{Setting{Family: NGrams}, 0},
	{Setting{Family: Blocks, Recent: 3, Oldest: 1}, -75},
	{Setting{Family: Blocks, Recent: 1, Oldest: 1}, -150},
	{Setting{Family: Blocks, Recent: 4, Oldest: 2}, -150},
	{Setting{Family: Runs, Threshold: 1, Modulus: 2}, -150},
	{Setting{Family: Runs, Threshold: 2, Modulus: 1, Oldest: 1}, -150},
	{Setting{Family: Runs, Threshold: 2, Modulus: 2, Oldest: 2}, -150},
	{Setting{Family: Runs, Threshold: 1, Modulus: 1}, -225},
	{Setting{Family: Runs, Threshold: 2, Modulus: 5}, -225},
	{Setting{Family: Blocks}, -225},
	{Setting{Family: Cells, Modulus: 1}, -225},
	{Setting{Family: Cells, Modulus: 2}, -375},
	{Setting{Family: Cells, Modulus: 3}, -450},
	{Setting{Family: Counts, Modulus: 2, Delay: 1}, 150},
	{Setting{Family: Counts, Modulus: 4, Delay: 2}, 75},
	{Setting{Family: Counts, Modulus: 2, Delay: 2}, 0},
	{Setting{Family: Counts, Modulus: 3, Delay: 2}, 0},
	{Setting{Family: Counts, Modulus: 2}, 0},
	{Setting{Family: Counts, Modulus: 3}, -75},
	{Setting{Family: Counts, Modulus: 4}, -75},
	{Setting{Family: Counts, Modulus: 2, Delay: 1, History: 1}, -75},
	{Setting{Family: Counts, Modulus: 2, History: 2}, -75},
	{Setting{Family: Counts, Modulus: 1, History: 2}, -75},
}

// largestBlock is the most cells in a block that the schedule tries.
const largestBlock = 36

// For counts, a ladder's block size stands for the cells in a row: up to largestGram, or a
// quarter of that with a history. A short table seldom serves, so it starts on a high rung.
const largestGram, countsRung = 12, 8

type ladder struct {
	direction, block, kind, rung uint8
	prior, observed              promise
	spent, budget                work.Units
	due                          promise
}

func (l *ladder) setting() Setting {
	s := kinds[l.kind].Setting
	s.Direction, s.Block = far.Directions()[l.direction], int(l.block)
	switch s.Family {
	case Counts:
		s.Block, s.Gram, s.LRU = 0, s.Block, rungs[l.rung]
	case Blocks:
		s.LRU = rungs[l.rung]
	default:
		s.Recent = rungs[l.rung]
	}
	return s
}

func (l *ladder) setDue() {
	l.due = log2(int(l.spent+l.budget)) - l.prior - l.observed
}

// schedule is a heap of the ladders that are still alive.
type schedule []ladder

func newSchedule(m tm.Machine) schedule {
	blocks := min(largestBlock, maxBlock(m))
	s := make(schedule, 0, blocks*len(kinds)*2)
	for block := 1; block <= blocks; block++ {
		for k := range kinds {
			l := ladder{block: uint8(block), kind: uint8(k), prior: kinds[k].prior + blockPrior(block), budget: firstBudget}
			if kind := kinds[k]; kind.Family == Counts {
				if block > largestGram>>(2*min(kind.History, 1)) {
					continue
				}
				l.rung, l.prior = countsRung, kind.prior+gramPrior(block)
			}
			l.setDue()
			s = append(s, l)
			l.direction = 1
			s = append(s, l)
		}
	}
	heap.Init(&s)
	return s
}

// next returns the ladder to run. One of climb, postpone and drop must follow.
func (s schedule) next() *ladder { return &s[0] }

// climb notes that the rung was refuted.
func (s *schedule) climb(spent work.Units) {
	l := s.next()
	if l.rung++; int(l.rung) == len(rungs) {
		s.drop()
		return
	}
	l.spent, l.budget = l.spent+spent, max(firstBudget, headroom*spent)
	l.setDue()
	heap.Fix(s, 0)
}

// postpone notes that the rung was unfinished.
func (s *schedule) postpone(observed promise) {
	l := s.next()
	l.spent, l.budget, l.observed = l.spent+l.budget, growth*l.budget, observed
	l.setDue()
	heap.Fix(s, 0)
}

func (s *schedule) drop() { heap.Pop(s) }

func (s schedule) Len() int           { return len(s) }
func (s schedule) Less(i, j int) bool { return s[i].due < s[j].due }
func (s schedule) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }
func (s *schedule) Push(l any)        { *s = append(*s, l.(ladder)) }

func (s *schedule) Pop() any {
	*s = (*s)[:len(*s)-1]
	return nil
}
