package rules

// A wall in the memo, after mxdys.
//
// Many counters keep a tally: between two carries the head goes out over a long run, lengthens it, and comes back.
// Then no window that holds the run is met twice. So that run, with all beyond it, is taken as a wall, and its count as
// a variable. A window that begins at the wall holds for every count, and only says how much the run gains.

import (
	"fmt"
	"slices"
)

// wall is a run with a variable count, and the runs between it and the blank end.
type wall struct {
	block  blockID
	beyond []pattern // from the run outwards
}

// wallID numbers the walls from 1. None is 0.
type wallID int32

// tally is the wall at the end of a window, and how its count has changed on the way.
type tally struct {
	wall wallID
	// gain is the change, and need the least count at the start for which the window holds.
	gain, need number
}

// The limits on a wall.
const (
	mostBeyond = 12
	// mostGainWords keeps a count within the 40 digits that a rule may have.
	mostGainWords = 2
)

// then returns the tally of one window followed by another.
func (t tally) then(next tally) tally {
	both := tally{next.wall, t.gain.sum(next.gain), t.need}
	if later := next.need.plus(-1, t.gain); t.need.less(later) {
		both.need = later
	}
	return both
}

// variableRun returns a run whose count is the variable.
func variableRun(block blockID) pattern {
	run := pattern{block: block}
	run.count.times[0] = 1
	return run
}

// runs returns the wall from the head outwards.
func (w wall) runs() []pattern {
	return append([]pattern{variableRun(w.block)}, w.beyond...)
}

func (m *memo) wallID(w wall) wallID {
	key := fmt.Sprint(w.block)
	for _, p := range w.beyond {
		key += fmt.Sprint(" ", p.block, p.count.constant)
	}
	if m.wallIDs[key] == 0 {
		m.wallIDs[key] = wallID(len(m.walls))
		m.walls = append(m.walls, w)
	}
	return m.wallIDs[key]
}

// longRun returns the run that has most of a tape's blocks, if it has at least so many and is near the head.
func longRun(tape *pile, least int64) *pile {
	var long *pile
	var others int64
	for p, depth := tape, 0; p != nil; p, depth = p.next, depth+1 {
		switch {
		case long == nil && depth > mostBeyond:
			return nil
		case long == nil && p.count >= least:
			long = p
		default:
			others += p.count
		}
	}
	if long == nil || long.count < others {
		return nil
	}
	return long
}

// anchor makes a wall of a run, and goes on to a verdict. The head is at the blank end beyond that run.
func (m *memo) anchor(from window, long *pile) {
	m.anchored = true
	var near []pattern
	for p := from.behind; p != long; p = p.next {
		near = append(near, pattern{block: p.block, count: linear{constant: p.count}})
	}
	near = append(near, variableRun(long.block))
	now := m.bounce(from.leaves, nil, near)
	m.done = append(m.done, m.add(now))
	for body := long.next; m.verdict == running && now.need.less(small(long.count)); {
		var block blockID
		if body != nil {
			block = body.block
			body = body.without(1)
		}
		next := m.feed(now, block)
		if m.verdict == running {
			now = next
			m.finish(now)
		}
	}
	total := now.tally
	for _, id := range slices.Backward(m.unfinished) {
		total = total.then(m.windows[id].tally)
	}
	if !total.need.less(small(long.count)) { // the real run would have been used up
		m.verdict = stuck
	}
}

// rebound goes on from a window that ends facing the wall, until the head is back out of all the runs behind it.
func (m *memo) rebound(from window) window {
	first := piece{from: from.wall, turns: from.leaves, block: from.behind.block, count: 1}
	id, known := m.children[first]
	if !known {
		w := m.bounce(from.leaves, m.walls[from.wall].runs(), []pattern{{block: first.block, count: linear{constant: 1}}})
		w.piece = first
		id = m.add(w)
	}
	if m.verdict == running {
		id, _ = m.cross(id, from.behind.without(1))
	} else {
		m.unfinished = append(m.unfinished, id)
	}
	if m.verdict != running {
		m.unfinished = append(m.unfinished, from.uses)
	}
	last := &m.windows[id]
	to := window{kind: useMove, uses: from.uses, next: id, leaves: last.leaves, behind: last.behind, tally: from.then(last.tally)}
	if max(to.gain.words(), to.need.words()) > mostGainWords {
		m.verdict = stuck
	}
	return to
}

// absorb joins the run next to the wall to it, if it has the same block.
func (m *memo) absorb(w window) window {
	if w.wall == 0 || w.behind == nil {
		return w
	}
	last := w.behind
	for last.next != nil {
		last = last.next
		m.work++
	}
	if last.block == m.walls[w.wall].block {
		w.gain = w.gain.add(last.count)
		w.behind = w.behind.before(last)
	}
	return w
}
