package recursion

// Watching the real run, for the tapes at which it first comes to a cell, and for the digits of counters.

import (
	"strings"
)

// record is the tape as the head is about to read a new cell.
type record struct {
	head head
	// behind has no blanks at its far end.
	behind word
	// steps is 0 if they were not counted.
	steps int
}

// span is a tape, and the cells of it that have been read.
type span struct {
	cells  []byte
	lo, hi int
}

func newSpan(mostCells int) span {
	return span{cells: make([]byte, 2*mostCells+3), lo: mostCells + 1, hi: mostCells}
}

func (s *span) length() int { return s.hi - s.lo + 1 }

// edge returns the last cell that has been read on a side.
func (s *span) edge(way side) int {
	if way == left {
		return s.lo
	}
	return s.hi
}

// widen takes in the cell past an edge, and returns the record of a head that is about to read it.
func (s *span) widen(h head, steps int) record {
	behind := read(s.cells, s.edge(h.facing), h.facing.other(), s.length())
	if h.facing == left {
		s.lo--
	} else {
		s.hi++
	}
	return record{h, strings.TrimRight(behind, blankWord), steps}
}

// watchByMemo lists the records of a machine that may take very long between them.
func (p *prover) watchByMemo(mostCells int) (records []record) {
	s := newSpan(mostCells)
	p.memo.load(s.cells)
	for h := (head{facing: right}); s.length() < mostCells; {
		records = append(records, s.widen(h, 0))
		result := p.memo.feed(h, s.edge(h.facing), s.length()-1)
		if result.failed {
			break
		}
		h = result.head
	}
	return records
}

// gate is a place near an edge. It sees what the machine changes between there and the edge.
type gate struct {
	distance int
	at       int
	// entered is those cells as the head went in.
	entered word
}

// watcher runs the machine step by step.
type watcher struct {
	span
	table   *table
	effort  *effort
	head    head
	at      int
	steps   int
	records []record
	gates   [2][]gate
	// alarms marks, for each way of going, the cells at which there is something to do.
	alarms [2][]bool
	votes  map[digitChange]int
}

func (p *prover) newWatcher(mostCells int) *watcher {
	w := &watcher{span: newSpan(mostCells), table: p.table, effort: p.effort, head: head{facing: right}, votes: map[digitChange]int{}}
	w.at = w.lo
	for s := range w.gates {
		w.gates[s] = []gate{{distance: 12}, {distance: 32}, {distance: 96}}
		w.alarms[s] = make([]bool, len(w.cells))
	}
	return w
}

// run goes on to so many steps in all. It stops for good if the machine halts, or the tape is full.
func (w *watcher) run(steps int) {
	const stint = 1 << 12
	for w.steps < steps && 2*w.length()+3 < len(w.cells) {
		if w.at < w.lo || w.at > w.hi {
			w.noteRecord()
		}
		w.passGates()
		h, at, taken := w.head, w.at, 0
		for alarmed := false; !alarmed && taken < stint; taken++ {
			action := &w.table[h.state][w.cells[at]]
			if action.halts {
				return
			}
			w.cells[at], h = action.write, action.head
			at += h.facing.step()
			alarmed = w.alarms[h.facing][at]
		}
		w.head, w.at, w.steps = h, at, w.steps+taken
		if !w.effort.spend(4 + taken/2) {
			return
		}
	}
}

func (w *watcher) noteRecord() {
	w.records = append(w.records, w.widen(w.head, w.steps))
	w.effort.spend(w.length() / 2)
	for way := range side(2) {
		clear(w.alarms[way][w.lo-1 : w.hi+2])
	}
	for way := range side(2) {
		w.alarms[way][w.edge(way)+way.step()] = true
		for i := range w.gates[way] {
			g := &w.gates[way][i]
			if g.distance >= w.length() {
				break
			}
			if at := w.edge(way) - (g.distance-1)*way.step(); at != g.at {
				g.at, g.entered = at, ""
			}
			w.alarms[way][g.at] = true
			w.alarms[way.other()][g.at-way.step()] = true
		}
	}
}

// passGates notes the cells as the head goes in, and compares them as it comes out.
func (w *watcher) passGates() {
	for way := range side(2) {
		for i := range w.gates[way] {
			g := &w.gates[way][i]
			switch {
			case w.head.facing == way && w.at == g.at:
				g.entered = w.beyond(g, way)
			case w.head.facing != way && w.at == g.at-way.step() && g.entered != "":
				w.vote(way, g.entered, w.beyond(g, way))
			}
		}
	}
}

func (w *watcher) beyond(g *gate, way side) word {
	w.effort.spend(8 + g.distance/2)
	return read(w.cells, g.at, way, g.distance)
}
