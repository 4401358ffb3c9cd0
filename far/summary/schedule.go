package summary

// The schedule looks for a setting. A ladder is a direction, a block size and a
// kind of summary, and its rungs are ever longer histories. It climbs a rung when
// the one below is refuted. A rung that is still unfinished at the end of its
// budget is run again later, from the start, with a larger one; that wastes a
// fraction of the work, and keeps only one closure in memory. A middling history
// can blow up where a long one closes, so some kinds have a second ladder that
// starts high.
//
// Work goes to each ladder in proportion to its promise, as in Levin's search:
// the next run is the one for which log(work so far + budget) − promise is least.
// How far the promise is trusted changes as the work grows: see [ordering].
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
	// Past largeBudget a run counts for the cube of its work. It falls out of the
	// processor's cache, and hardly any winner in the tuning lists needed so much.
	largeBudget = 24_000_000
	// largestBlock is the most cells in a block that the schedule tries.
	largestBlock = 36
	// largestGram is the same for a row of counts. With a history it is a quarter of that.
	largestGram = 12
	// The schedule is broad from the end of level 1 to broadUntil.
	broadUntil work.Units = 8_000_000
	// cautiousLevel is the effort level after whose work the schedule is cautious.
	cautiousLevel = 7
	// latestFirstTurn is when a cautious schedule gives a ladder its first run, whatever its promise.
	latestFirstTurn promise = 1800
)

// ordering is a way to order the ladders.
type ordering uint8

const (
	// trusting goes by the promise alone.
	trusting ordering = iota
	// broad suits a machine from a census that the first guesses have failed on. The network is fitted
	// to lists of holdouts, and such a machine more often needs a small block in some other setting.
	broad
	// cautious is for a long search, in which a single bad guess can hold back the winner for good.
	cautious
)

func orderingAfter(spent work.Units) ordering {
	switch {
	case spent >= LevelWork(cautiousLevel):
		return cautious
	case spent >= LevelWork(1) && spent < broadUntil:
		return broad
	}
	return trusting
}

// rungs are the lengths of history.
var rungs = [...]int{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48}

// kind is a setting without its direction, block size and length of history.
type kind struct {
	Setting
	firstRung uint8
}

var kinds = func() (all []kind) {
	add := func(s Setting, firstRungs ...uint8) {
		for _, rung := range firstRungs {
			all = append(all, kind{s, rung})
		}
	}
	const high, full = 5, 8 // the rungs of 8 and 24 items
	for _, modulus := range []int{1, 2, 3, 4, 5, 6} {
		add(Setting{Family: Runs, Threshold: 2, Modulus: modulus}, 0, high)
	}
	for _, k := range [][3]int{{2, 12, 0}, {1, 1, 0}, {1, 2, 0}, {4, 1, 0}, {2, 1, 1}, {2, 2, 2}} {
		add(Setting{Family: Runs, Threshold: k[0], Modulus: k[1], Oldest: k[2]}, 0)
	}
	for _, k := range [][2]int{{0, 0}, {1, 0}, {2, 0}, {4, 0}, {6, 0}, {1, 1}, {3, 1}, {1, 2}, {2, 2}, {4, 2}, {2, 6}, {5, 24}} {
		add(Setting{Family: Blocks, Recent: k[0], Oldest: k[1]}, 0)
	}
	add(Setting{Family: NGrams}, 0, high)
	add(Setting{Family: Cells, Modulus: 1}, 0, full)
	add(Setting{Family: Cells, Modulus: 2}, 0)
	add(Setting{Family: Cells, Modulus: 3}, 0)
	for _, k := range [][3]int{{2, 0, 0}, {3, 0, 0}, {4, 0, 0}, {2, 1, 0}, {2, 2, 0}, {3, 2, 0}, {4, 2, 0}, {2, 1, 1}, {1, 0, 2}, {2, 0, 2}} {
		add(Setting{Family: Counts, Modulus: k[0], Delay: k[1], History: k[2]}, full)
	}
	return all
}()

// kindLayers holds the network's sums over the inputs of each kind.
var kindLayers = func() []layer {
	layers := make([]layer, len(kinds))
	for k := range kinds {
		in := kinds[k].inputs()
		layers[k].weigh(kindAt, in[:])
	}
	return layers
}()

type ladder struct {
	direction, block, kind, rung uint8
	spent, budget                work.Units // a budget of 0 marks one whose place another has taken
	lastRefuted                  reading
	promise, bestPromise         promise
}

func (l *ladder) setting() Setting {
	s := kinds[l.kind].Setting
	s.Direction = far.Directions()[l.direction]
	s.Block = int(l.block)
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

// schedule holds the ladders of one search.
type schedule struct {
	*survey
	ladders     []ladder
	queue       queue
	ordering    ordering
	blockLayers [2][largestBlock + 1]layer
}

func (s *schedule) start(m tm.Machine, run *survey) {
	*s = schedule{survey: run, ladders: s.ladders[:0], queue: s.queue[:0]}
	for block := uint8(1); int(block) <= min(largestBlock, maxBlock(m)); block++ {
		for direction := range uint8(2) {
			in := s.blockInputs(direction, block)
			s.blockLayers[direction][block].weigh(blockAt, in[:])
			for k, kind := range kinds {
				if kind.Family == Counts && block > largestGram>>(2*min(kind.History, 1)) {
					continue
				}
				l := ladder{direction: direction, block: block, kind: uint8(k), rung: kind.firstRung, budget: firstBudget}
				s.queue = append(s.queue, turn{s.due(&l, nil), int32(len(s.ladders))})
				s.ladders = append(s.ladders, l)
			}
		}
	}
	heap.Init(&s.queue)
}

// due asks the network for a ladder's promise, and returns the ladder's place in the queue.
func (s *schedule) due(l *ladder, past []promise) promise {
	hidden := kindLayers[l.kind]
	fit := s.fitInputs(l.block, kinds[l.kind])
	hidden.weigh(fitAt, fit[:])
	hidden.weigh(pastAt, past)
	l.promise = hidden.promise(&s.blockLayers[l.direction][l.block])
	if l.spent == 0 || l.promise > l.bestPromise {
		l.bestPromise = l.promise
	}
	return l.due(s.ordering)
}

func (l *ladder) due(t ordering) promise {
	switch t {
	case broad:
		const promiseTenths, blockTenths = 7, 6
		return l.cost() - l.promise*promiseTenths/10 + log2(int(l.block)-1)*blockTenths/10
	case cautious:
		return l.cautiousDue()
	}
	return l.cost() - l.promise
}

func (l *ladder) cost() promise {
	pastTheCache := max(0, log2(int(l.budget))-log2(largeBudget))
	return log2(int(l.spent+l.budget)) + 2*pastTheCache
}

// cautiousDue goes by the mean of a ladder's promise and the best that it has had. That mean
// is steadier, and so is given more weight. No ladder waits long for its first run, which is cheap.
func (l *ladder) cautiousDue() promise {
	const weightInTenths = 13
	due := l.cost() - (l.promise+l.bestPromise)*weightInTenths/20
	if l.spent == 0 {
		due = min(due, latestFirstTurn)
	}
	return due + blockHandicap(int(l.block))
}

// blockHandicap shares the work among block sizes. A multiple of a good size looks as good, but its closure is far larger,
// so small sizes get more. So do those with many divisors, which suit a tape that has words of several lengths.
func blockHandicap(block int) promise {
	divisors := 0
	for d := 1; d <= block; d++ {
		if block%d == 0 {
			divisors++
		}
	}
	return 3*(log2(block)-log2(8)) - 2*(log2(divisors)-log2(2))
}

// pace sorts the queue afresh, whenever the work so far calls for another ordering.
func (s *schedule) pace(spent work.Units) {
	if s.ordering == orderingAfter(spent) {
		return
	}
	s.ordering = orderingAfter(spent)
	for i, t := range s.queue {
		s.queue[i].due = s.ladders[t.ladder].due(s.ordering)
	}
	heap.Init(&s.queue)
}

// next returns the ladder to run, or nil if none is left. Either note or drop must follow.
func (s *schedule) next() *ladder {
	for ; len(s.queue) > 0; s.drop() {
		if l := &s.ladders[s.queue[0].ladder]; l.budget > 0 {
			return l
		}
	}
	return nil
}

// note takes in a closure that was refuted or unfinished, and its reading at half the work.
// It returns what the network was told, or nil if the ladder has ended.
func (s *schedule) note(c *closure, v verdict, half reading) *pastInputs {
	l, now := s.next(), c.reading()
	past := l.pastInputs(now, half, v, s.patterns[l.setting().block()].distinct)
	l.spent += c.spent
	if v == unfinished {
		l.budget *= growth
	} else {
		l.rung++
		l.budget = max(firstBudget, headroom*c.spent)
		l.lastRefuted = now
		if !s.climbs(s.queue[0].ladder) {
			s.drop()
			return nil
		}
	}
	s.queue[0].due = s.due(l, past[:])
	heap.Fix(&s.queue, 0)
	return &past
}

// climbs reports whether a ladder has a rung to go on with. When it comes to the
// foot of its kind's high ladder it takes that one's place, unless that has begun.
func (s *schedule) climbs(i int32) bool {
	l := &s.ladders[i]
	if above := int(l.kind) + 1; above < len(kinds) && kinds[above].Setting == kinds[l.kind].Setting && kinds[above].firstRung == l.rung {
		high := &s.ladders[i+1]
		if high.spent > 0 {
			return false
		}
		high.budget = 0
	}
	return int(l.rung) < len(rungs)
}

func (s *schedule) drop() { heap.Pop(&s.queue) }

// turn is a ladder's place in the queue.
type turn struct {
	due    promise
	ladder int32
}

// queue is a heap of the ladders that are still alive.
type queue []turn

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].due < q[j].due }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(t any)        { *q = append(*q, t.(turn)) }

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
