package rules

// Running the machine at a wall, whose long run has a variable for its count.

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// mostBounceMoves ends a visit to a wall that does more than shift over it a few times.
const mostBounceMoves = 1000

// bounce is one visit to a wall. The tape is blank past the runs of side, and unknown past those of the other.
type bounce struct {
	head   head
	side   int
	runs   [2][]pattern // the nearest last
	script []move
	need   int64
}

// bounce runs the machine from a head that faces the wall's side, until it leaves on the other.
// The runs are given from the head outwards.
func (m *memo) bounce(h head, ahead, behind []pattern) window {
	b := &bounce{head: h, side: h.facing()}
	b.runs[b.side] = reversed(ahead)
	b.runs[1-b.side] = reversed(behind)
	for m.verdict == running && !b.hasLeft() {
		m.work += 3
		m.moveOn(b)
	}
	w := window{visit: b, leaves: b.head, tally: tally{need: small(b.need)}}
	if m.verdict != running {
		return w
	}
	runs := b.runs[b.side]
	long := slices.IndexFunc(runs, func(p pattern) bool { return !p.count.isConstant() })
	if long < 0 || long > mostBeyond {
		m.verdict = stuck
		return w
	}
	w.wall = m.wallID(wall{runs[long].block, reversed(runs[:long])})
	w.gain = small(runs[long].count.constant)
	for _, p := range runs[long+1:] {
		w.behind = w.behind.with(p.block, p.count.constant)
	}
	return w
}

func reversed(runs []pattern) []pattern {
	runs = slices.Clone(runs)
	slices.Reverse(runs)
	return runs
}

func (b *bounce) hasLeft() bool {
	return b.head.facing() != b.side && len(b.runs[b.head.facing()]) == 0
}

// moveOn makes one move: a shift if there is one, and otherwise a step.
func (m *memo) moveOn(b *bounce) {
	ahead, behind := b.head.facing(), 1-b.head.facing()
	run := b.top(ahead)
	p := *m.passage(b.head, run.block)
	if p.ending == halts {
		m.verdict = halted
		m.slot = tm.Slot{State: p.head.state(), Read: p.read}
		return
	}
	if p.ending != leaves || len(b.script) > mostBounceMoves {
		m.verdict = stuck
		return
	}
	kind, shifted := stepMove, noBlock
	if run.count != single {
		kind, shifted = m.shifts(b.head, b.top(behind).block, run.block)
	}
	switch kind {
	case shiftMove:
		b.drop(ahead)
		b.push(behind, shifted, run.count)
	case carryMove:
		carried := b.pop(behind)
		b.drop(ahead)
		b.push(behind, shifted, run.count)
		b.push(behind, carried, single)
	default:
		b.pop(ahead)
		b.head = p.head
		b.push(1-b.head.facing(), p.block, single)
	}
	b.script = append(b.script, move{kind: kind, n: 1})
}

// single is the count of one block.
var single = linear{constant: 1}

// top returns the run nearest the head on a side. Past the last, that is one blank block, or else noBlock.
func (b *bounce) top(side int) pattern {
	switch runs := b.runs[side]; {
	case len(runs) > 0:
		return runs[len(runs)-1]
	case side == b.side:
		return pattern{count: single}
	}
	return pattern{block: noBlock}
}

func (b *bounce) drop(side int) { b.runs[side] = b.runs[side][:len(b.runs[side])-1] }

func (b *bounce) pop(side int) blockID {
	if len(b.runs[side]) == 0 {
		return 0
	}
	run := b.top(side)
	b.drop(side)
	run.count.constant--
	b.need = max(b.need, -run.count.constant)
	if run.count != (linear{}) {
		b.runs[side] = append(b.runs[side], run)
	}
	return run.block
}

func (b *bounce) push(side int, block blockID, count linear) {
	runs := b.runs[side]
	switch {
	case b.top(side).block != block:
		b.runs[side] = append(runs, pattern{block: block, count: count})
	case len(runs) > 0:
		runs[len(runs)-1].count.add(1, &count)
	}
}
