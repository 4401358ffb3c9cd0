package rules

// Halting by a memo of windows, after mxdys.
//
// When the head turns back at a block, that block and the runs behind it are a window. What the machine does in a window is what
// it does in the window less its last piece, and then at that piece, where it may turn back into another window. A trie remembers
// each result by the pieces read. So every result is two earlier ones joined, and a counter of n digits costs about n of them.

import (
	"math"

	"github.com/farsearch/farsearch/tm"
)

// pile is an immutable list of runs, the nearest to the head first.
type pile struct {
	block blockID
	count int64
	next  *pile
}

func (p *pile) with(block blockID, count int64) *pile {
	if p != nil && p.block == block {
		return &pile{block, p.count + count, p.next}
	}
	return &pile{block, count, p}
}

func (p *pile) top() blockID {
	if p == nil {
		return noBlock
	}
	return p.block
}

func (p *pile) without(count int64) *pile {
	if p.count == count {
		return p.next
	}
	return &pile{p.block, p.count - count, p.next}
}

// before returns the runs that come before one of them.
func (p *pile) before(run *pile) *pile {
	if p == run {
		return nil
	}
	return &pile{p.block, p.count, p.next.before(run)}
}

// windowID numbers the windows from 1. None is 0.
type windowID int32

// piece is the far end of a window: one block, or a whole run that the head shifts over.
// The first piece has no parent. It is the block at which a head turns back, or the one behind a head that faces a wall.
type piece struct {
	parent windowID
	from   wallID
	turns  head
	block  blockID
	count  int64
}

// window is the result for the pieces on the way to it.
type window struct {
	piece
	// After the moves of the parent comes one of this kind, which may use another window, and next one from the wall.
	kind       moveKind
	uses, next windowID
	// visit has the moves of a first piece at a wall.
	visit *bounce
	// The head leaves, with these runs behind it, and past them any wall.
	leaves head
	behind *pile
	tally
}

// The limits on a memo. A machine that fills it is no counter.
const (
	maxWindows = 1 << 19
	maxNesting = 1 << 12
)

type memo struct {
	blocks
	windows  []window
	children map[piece]windowID
	walls    []wall
	wallIDs  map[string]wallID
	anchored bool // a run has been taken for a wall
	// done has the windows of the run so far, with none for a block that the head just passed.
	done []windowID
	// unfinished has those that were being extended at the halt, the innermost first.
	unfinished []windowID
	verdict    verdict
	slot       tm.Slot
	limit      int
	nesting    int
}

// noWall is a length that no run comes to.
const noWall = math.MaxInt64

// runMemo feeds the machine blank blocks until it halts, or a limit is reached. A run of wallAt blocks may become a wall.
func runMemo(b blocks, limit int, wallAt int64) *memo {
	m := &memo{
		blocks: b, limit: limit,
		windows: make([]window, 1), children: map[piece]windowID{},
		walls: make([]wall, 1), wallIDs: map[string]wallID{},
	}
	for now := (window{leaves: 1}); m.verdict == running; {
		if long := longRun(now.behind, wallAt); long != nil {
			m.anchor(now, long)
			break
		}
		now = m.feed(now, 0)
		if m.verdict == running {
			m.finish(now)
		}
	}
	return m
}

// finish adds what a block began to the run.
func (m *memo) finish(w window) {
	m.done = append(m.done, w.uses)
	if w.next != 0 {
		m.done = append(m.done, w.next)
	}
}

// feed runs the machine from a block, and through the runs behind it, until the head leaves them all.
func (m *memo) feed(from window, block blockID) (to window) {
	p := *m.passage(from.leaves, block)
	m.work++
	switch {
	case p.ending == halts:
		m.verdict, m.slot = halted, tm.Slot{State: p.head.state(), Read: p.read}
		return to
	case p.ending != leaves || m.work > m.limit || m.nesting > maxNesting || len(m.windows) > maxWindows:
		m.verdict = stuck
		return to
	case p.head.facing() == from.leaves.facing():
		return m.absorb(window{leaves: p.head, behind: from.behind.with(p.block, 1), tally: from.tally})
	}
	first := piece{turns: from.leaves, block: block, count: 1}
	id, known := m.children[first]
	if !known {
		id = m.add(window{piece: first, leaves: p.head, behind: &pile{block: p.block, count: 1}})
	}
	m.nesting++
	id, unread := m.cross(id, from.behind)
	to = window{kind: useMove, uses: id, leaves: m.windows[id].leaves, behind: m.stack(m.windows[id].behind, unread), tally: from.tally}
	facesWall := from.wall != 0 && to.leaves.facing() != from.leaves.facing()
	if facesWall && m.verdict == running {
		to = m.rebound(to)
	}
	m.nesting--
	return m.absorb(to)
}

// cross goes on from a window over some runs, until the head leaves them or turns back for good.
func (m *memo) cross(id windowID, ahead *pile) (last windowID, unread *pile) {
	for onward := m.windows[id].leaves.facing(); ahead != nil && m.windows[id].leaves.facing() == onward; {
		next := piece{parent: id, block: ahead.block, count: 1}
		kind, shifted := stepMove, noBlock
		if ahead.count > 1 {
			kind, shifted = m.shifts(m.windows[id].leaves, m.windows[id].behind.top(), ahead.block)
		}
		if kind != stepMove {
			next.count = ahead.count
		}
		m.work += 2
		child, known := m.children[next]
		if !known {
			child = m.extend(next, kind, shifted)
		}
		if m.verdict != running {
			m.unfinished = append(m.unfinished, id)
			return id, nil
		}
		id, ahead = child, ahead.without(next.count)
	}
	return id, ahead
}

// shifts returns the move that takes the head over the whole run ahead, and the block that it leaves, if there is one.
func (m *memo) shifts(h head, behind, ahead blockID) (moveKind, blockID) {
	p := m.passage(h, ahead)
	switch {
	case p.ending != leaves:
	case p.head == h:
		return shiftMove, p.block
	case p.head.facing() != h.facing() && behind != noBlock:
		if v := m.carry(h, behind, ahead); v != noBlock {
			return carryMove, v
		}
	}
	return stepMove, noBlock
}

// extend works out a new window.
func (m *memo) extend(last piece, kind moveKind, shifted blockID) windowID {
	parent := m.windows[last.parent]
	w := window{kind: kind, leaves: parent.leaves, tally: parent.tally}
	switch kind {
	case shiftMove:
		w.behind = parent.behind.with(shifted, last.count)
	case carryMove:
		w.behind = parent.behind.without(1).with(shifted, last.count).with(parent.behind.block, 1)
	default:
		w = m.feed(parent, last.block)
	}
	w.piece = last
	return m.add(m.absorb(w))
}

func (m *memo) add(w window) windowID {
	id := windowID(len(m.windows))
	m.work += 6
	m.windows = append(m.windows, w)
	m.children[w.piece] = id
	return id
}

// stack returns the runs of top, and then those of bottom.
func (m *memo) stack(top, bottom *pile) *pile {
	if top == nil {
		return bottom
	}
	if bottom == nil {
		return top
	}
	m.work++
	return m.stack(top.next, bottom).with(top.block, top.count)
}
