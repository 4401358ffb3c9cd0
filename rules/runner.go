package rules

// Running the machine on runs of blocks of one size, and noticing loops.
//
// An event is a moment at which the head faces a run of two blocks or more, or
// the blank end. Its shape is the head and the blocks of all runs, with no
// counts but "one" and "more". When the moves between events of one shape have
// come twice over, the runner tries to prove that they make a loop.

import "github.com/farsearch/farsearch/tm"

type moveKind uint8

const (
	stepMove moveKind = iota
	shiftMove
	carryMove
	loopMove
	// useMove applies a window of the memo, once.
	useMove
)

// move is one word of a script.
type move struct {
	kind     moveKind
	variable uint8 // of a loop, that runs out
	n        int32 // the blocks stepped through, or the loop
}

type stack []item

type item struct {
	block blockID
	count number
	shape uint64 // a hash of this item's and all below it
}

type event struct {
	shape    uint64
	sum      uint64 // of hashes of all the events before it, and of what was done at them
	previous int32  // the last event with this shape, or 0
	move     int32  // the place in the script
	ordinal  int32  // among those with this shape, from 1
}

// sighting is the last event of some shape. Its high bits spare most looks at the event, which miss the cache.
type sighting struct {
	event    int32
	highBits uint32
}

func sightingOf(event int32, shape uint64) sighting { return sighting{event, uint32(shape >> 32)} }

type verdict uint8

const (
	running verdict = iota
	halted
	endless // the last loop never ends
	stuck
)

// The limits on a runner, within those of the checker.
const (
	maxMoves = 1 << 22
	maxItems = 1 << 16
	// maxKnown bounds each table of what has been met. A run that meets so much has no pattern in this block size.
	maxKnown = 1 << 17
	maxWords = MaxBits / 64 / 3
	maxLoops = 1 << 10
	// An event tries so many earlier ones of its shape as the start of a loop. Every
	// second event of the shape tries twice as many, every fourth four times, and so on.
	leastLookBack, mostLookBack = 2, 1 << 10
)

type runner struct {
	blocks
	head    head
	stacks  [2]stack
	script  []move
	steps   int32 // not yet in the script
	verdict verdict
	slot    tm.Slot // that halts

	// blind has it look for no loops, and so get further for its work.
	blind  bool
	loops  []loop
	events []event
	latest []sighting // by the low bits of a shape
	sum    uint64
	tries  map[uint64]int32 // how often a run of events has been met, by their sum
	values []number
}

func newRunner(rules *[tm.MaxStates][tm.MaxSymbols]tm.Rule, states, size int) *runner {
	return &runner{
		blocks: newBlocks(rules, states, size),
		head:   1, events: make([]event, 1, 64), latest: make([]sighting, 256), tries: map[uint64]int32{},
	}
}

func mix(a, b uint64) uint64 {
	a = (a ^ b) * 0x9E3779B97F4A7C15
	return a ^ a>>29
}

func (s stack) shape() uint64 {
	if len(s) == 0 {
		return 1
	}
	return s[len(s)-1].shape
}

// set replaces the top item.
func (s stack) set(block blockID, count number) {
	s[len(s)-1] = item{block, count, shapeOf(s[:len(s)-1].shape(), block, count)}
}

func shapeOf(below uint64, block blockID, count number) uint64 {
	token := 2 * uint64(block)
	if count.is(1) {
		token++
	}
	return mix(below, token+2)
}

func (s stack) top() blockID {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].block
}

func (s *stack) push(block blockID, count number) {
	last := len(*s) - 1
	switch {
	case count.is(0) || last < 0 && block == 0:
	case last < 0 || (*s)[last].block != block:
		*s = append(*s, item{block, count, shapeOf(s.shape(), block, count)})
	case (*s)[last].count.is(1):
		s.set(block, count.add(1))
	default: // the shape stays as it is
		top := &(*s)[last]
		top.count = top.count.sum(count)
	}
}

func (s *stack) pop() {
	last := len(*s) - 1
	if last < 0 {
		return
	}
	switch top := &(*s)[last]; {
	case top.count.is(1):
		*s = (*s)[:last]
	case top.count.is(2):
		s.set(top.block, number{small: 1})
	default:
		top.count = top.count.sum(number{small: -1})
	}
}

// length returns the cells between the blank ends, or for a huge tape something that grows with them.
func (r *runner) length() (n int64) {
	for _, s := range r.stacks {
		for _, it := range s {
			n += it.count.small + int64(it.count.words())<<42
		}
	}
	return n * int64(r.size)
}

// flush puts the steps that have been taken into the script, and leaves room for one more move.
func (r *runner) flush() {
	if len(r.script)+2 > cap(r.script) {
		r.script = append(make([]move, 0, 64+3*len(r.script)), r.script...)
	}
	if r.steps > 0 {
		r.script = append(r.script, move{kind: stepMove, n: r.steps})
		r.steps = 0
	}
}

func (r *runner) record(m move) {
	r.script, r.sum = append(r.script, m), r.sum+mix(uint64(m.n)<<16, uint64(m.variable)<<8|uint64(m.kind))
}

// advance runs until so much work has been done in all, or there is a verdict.
func (r *runner) advance(limit int) {
	for r.work < limit && r.verdict == running {
		ahead, behind := &r.stacks[r.head.facing()], &r.stacks[1-r.head.facing()]
		p := *r.passage(r.head, ahead.top())
		r.work++
		if p.ending != leaves {
			r.verdict, r.slot, r.steps = stuck, (tm.Slot{State: p.head.state(), Read: p.read}), r.steps+1
			if p.ending == halts {
				r.verdict = halted
			}
			break
		}
		if len(*ahead) == 0 || !(*ahead)[len(*ahead)-1].count.is(1) {
			if r.atEvent(p.loops) || len(*ahead) > 0 && r.shift(p, ahead, behind) {
				continue
			}
		}
		ahead.pop()
		r.head, r.steps = p.head, r.steps+1
		r.stacks[1-r.head.facing()].push(p.block, number{small: 1})
	}
	if len(r.script) > maxMoves || len(r.stacks[0])+len(r.stacks[1]) > maxItems ||
		max(len(r.cells), len(r.carries), len(r.tries)) > maxKnown {
		r.verdict = stuck
	}
}

func (r *runner) shift(p passage, ahead, behind *stack) bool {
	crossed, carried := (*ahead)[len(*ahead)-1], behind.top()
	switch {
	case p.head == r.head:
		behind.push(p.block, crossed.count)
		r.record(move{kind: shiftMove})
	case p.head.facing() == r.head.facing():
		return false
	default:
		v := r.carry(r.head, carried, crossed.block)
		if v == noBlock {
			return false
		}
		behind.pop()
		behind.push(v, crossed.count)
		behind.push(carried, number{small: 1})
		r.record(move{kind: carryMove})
	}
	*ahead, r.work = (*ahead)[:len(*ahead)-1], r.work+crossed.count.words()/8
	return true
}

// atEvent applies a loop, known or new, and reports whether it did.
func (r *runner) atEvent(known int32) bool {
	r.flush()
	if r.blind {
		return false
	}
	shape := mix(mix(r.stacks[0].shape(), uint64(r.head))+1, r.stacks[1].shape())
	if len(r.events) == cap(r.events) {
		r.makeRoom()
	}
	now := int32(len(r.events))
	slot := &r.latest[shape&uint64(len(r.latest)-1)]
	e := event{shape, r.sum, 0, int32(len(r.script)), 1}
	if *slot == sightingOf(slot.event, shape) && r.events[slot.event].shape == shape {
		e.previous, e.ordinal = slot.event, r.events[slot.event].ordinal+1
	}
	r.events = append(r.events, e)
	r.sum += shape
	*slot = sightingOf(now, shape)
	lookBack := min(leastLookBack*(e.ordinal&-e.ordinal), mostLookBack)
	r.work += 1 + int(lookBack/8)
	for i := e.previous; i > now/2 && lookBack > 0; i, lookBack = r.events[i].previous, lookBack-1 {
		if once, twice := &r.events[i], &r.events[2*i-now]; twice.shape == shape && e.sum-once.sum == once.sum-twice.sum {
			if r.learn(r.script[once.move:], e.sum-once.sum) {
				return r.verdict != running || r.apply(int32(len(r.loops)))
			}
		}
	}
	for id := known; id > 0; id = r.loops[id-1].older {
		if r.apply(id) {
			return true
		}
	}
	return false
}

// makeRoom lets the events grow fourfold, or starts them afresh once they are many.
func (r *runner) makeRoom() {
	const mostEvents = 1 << 16
	if cap(r.events) >= mostEvents {
		r.events = r.events[:1]
		clear(r.latest)
		return
	}
	r.events = append(make([]event, 0, 4*cap(r.events)), r.events...)
	r.latest = make([]sighting, max(256, cap(r.events)/4))
	for i, e := range r.events {
		r.latest[e.shape%uint64(len(r.latest))] = sightingOf(int32(i), e.shape)
	}
}

// learn tries to prove a loop, unless the same moves have failed lately, from whatever start.
func (r *runner) learn(script []move, sum uint64) bool {
	tries := r.tries[sum]
	r.tries[sum], r.work = tries+1, r.work+1
	if tries&(tries-1) != 0 || len(r.loops) == maxLoops {
		return false
	}
	l, ok := r.induct(script)
	if !ok {
		return false
	}
	p := r.passage(r.head, r.stacks[r.head.facing()].top())
	l.older, p.loops = p.loops, int32(len(r.loops)+1)
	r.loops = append(r.loops, l)
	if l.by == nil {
		r.verdict = endless
	}
	return true
}

// apply repeats a loop, numbered from 1, as often as it can.
func (r *runner) apply(id int32) bool {
	l := &r.loops[id-1]
	r.work++
	if !r.match(l) {
		return false
	}
	var more number
	out := -1
	for v, d := range l.by {
		if d < 0 {
			if room, _ := r.values[v].divide(-d); out < 0 || room.less(more) {
				more, out = room, v
			}
		}
	}
	for v, d := range l.by {
		r.values[v] = r.values[v].plus(d, more)
	}
	for side, runs := range l.to {
		s := &r.stacks[side]
		*s = (*s)[:len(*s)-len(runs)]
		for i := len(runs) - 1; i >= 0; i-- {
			s.push(runs[i].block, runs[i].count.at(r.values))
		}
		r.work += len(runs) * (1 + min(more.words(), 2) + more.words()/8)
	}
	if more.words() > maxWords {
		r.verdict = stuck
	}
	r.record(move{loopMove, uint8(out), id - 1})
	return true
}

// match finds the values of a loop's variables on the tape.
func (r *runner) match(l *loop) bool {
	for side, runs := range l.from {
		s := r.stacks[side]
		if len(s) < len(runs) || l.blank[side] && len(s) > len(runs) {
			return false
		}
		for i := range runs {
			if got := &s[len(s)-1-i]; got.block != runs[i].block || runs[i].fixed && !got.count.is(runs[i].count.constant) {
				return false
			}
		}
	}
	count := func(p place) number { return r.stacks[p.side][len(r.stacks[p.side])-1-p.depth].count }
	r.values, r.work = r.values[:0], r.work+len(l.sources)
	for v, p := range l.sources {
		pattern := &l.from[p.side][p.depth].count
		value, rest := count(p).plus(-1, pattern.at(r.values)).divide(pattern.times[v])
		r.values = append(r.values, value)
		if rest != 0 || value.sign() < 0 {
			return false
		}
	}
	for _, p := range l.tied {
		if !count(p).plus(-1, l.from[p.side][p.depth].count.at(r.values)).is(0) {
			return false
		}
	}
	return true
}
