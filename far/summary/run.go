package summary

// A closure may start some way into the real run. The first tapes of a machine
// often hold patterns that never recur, and a summary that has seen them takes
// them to be possible for ever. The proof then remembers those tapes exactly.

import (
	"slices"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// tape is a moment of the real run. A cell holds its symbol, and its tags above that.
type tape struct {
	cells        []uint64
	head, origin int
	state        tm.State
	steps        int
}

func blankTape() tape { return tape{cells: []uint64{0}} }

// tagged returns a cell once the machine has read it in state f and written on it.
func tagged(cell uint64, width uint, f tm.State, write tm.Symbol, history int) uint64 {
	width %= 64
	tags := cell>>width<<tagBits | (uint64(f)<<4 | lowBits(cell, width) + 1)
	return lowBits(tags, uint(tagBits*history))<<width | uint64(write)
}

func lowBits(word uint64, count uint) uint64 { return word & (1<<(count%64) - 1) }

// after runs m on to the given step, or until the tape is longer than the
// given cells. It reports false if m halts.
func (t tape) after(m tm.Machine, steps, cells int) (tape, bool) {
	rules, width := rulesOf(m), uint(cellBits(m))
	room := min(cells, max(steps-t.steps, 0))
	row := make([]uint64, 2*room+len(t.cells))
	left := room
	right := room + copy(row[room:], t.cells) - 1
	head := room + t.head
	for ; t.steps < steps && right-left < cells; t.steps++ {
		rule := rules[t.state][lowBits(row[head], width)&15]
		if rule.Move == tm.Halt {
			return t, false
		}
		row[head] = tagged(row[head], width, t.state, rule.Write, maxHistory)
		head, t.state = head+int(rule.Move), rule.Next
		left, right = min(left, head), max(right, head)
	}
	t.cells = slices.Clone(row[left : right+1])
	t.head = head - left
	t.origin = room + t.origin - left
	return t, true
}

// tapeAt returns the tape at a step, and false if m halts before it.
func tapeAt(m tm.Machine, step int) (tape, bool) { return blankTape().after(m, step, step+1) }

// facing returns the tape as the machine of a direction has it.
func (t tape) facing(d far.Direction) tape {
	if d == far.Leftward {
		last := len(t.cells) - 1
		t.cells = slices.Clone(t.cells)
		t.head = last - t.head
		t.origin = last - t.origin
		slices.Reverse(t.cells)
	}
	return t
}

// onGrid adds blanks at both ends to make whole blocks, one of which begins at the origin.
func (t tape) onGrid(size int) tape {
	before := (size - t.origin%size) % size
	cells := make([]uint64, (before+len(t.cells)+size-1)/size*size)
	copy(cells[before:], t.cells)
	t.cells = cells
	t.head += before
	t.origin += before
	return t
}

// exactStart is a DFA that tells apart the words that lie behind the head in the
// first steps of the run, and reads all others as a late DFA does. The early
// words are a tree, and its nodes are numbered before the late states.
func exactStart(m tm.Machine, steps int, late partial) partial {
	tree := partial{late.symbols, slices.Repeat([]stateID{noEdge}, late.symbols)}
	tree.row(0)[0] = 0
	asLate := []stateID{0} // by node, the late DFA's state for its word
	var behind []stateID   // the nodes of the word behind the head, and of its prefixes
	rules := rulesOf(m)
	row := make([]tm.Symbol, 2*steps+1)
	head := steps
	f := tm.State(0)
	for range steps {
		rule := rules[f][row[head]]
		row[head] = rule.Write
		head += int(rule.Move)
		f = rule.Next
		if rule.Move == tm.Left {
			behind = behind[:max(len(behind)-1, 0)]
			continue
		}
		var from stateID
		if len(behind) > 0 {
			from = behind[len(behind)-1]
		}
		if tree.row(from)[rule.Write] == noEdge {
			tree.row(from)[rule.Write] = stateID(len(asLate))
			tree.next = append(tree.next, slices.Repeat([]stateID{noEdge}, late.symbols)...)
			asLate = append(asLate, late.step(asLate[from], blockID(rule.Write)))
		}
		behind = append(behind, tree.row(from)[rule.Write])
	}
	shifted := func(q stateID) stateID {
		if q == noEdge {
			return noEdge
		}
		return q + stateID(len(asLate))
	}
	for e, to := range tree.next {
		if to == noEdge {
			tree.next[e] = shifted(late.step(asLate[e/late.symbols], blockID(e%late.symbols)))
		}
	}
	for _, to := range late.next {
		tree.next = append(tree.next, shifted(to))
	}
	return tree
}

// runCost is the work of so many steps of the real run.
func runCost(steps int) work.Units { return work.Units(steps / stepsPerUnit) }
