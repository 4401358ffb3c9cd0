package rules

// Writing a memo as a certificate. A window that is needed twice becomes a rule, and the others are spelt out where they are used.

import "slices"

type memoWriter struct {
	*memo
	// names has the number of each window's rule, or -1.
	names []int
}

// certificate is for a memo that has come to a halt.
func (m *memo) certificate() *Certificate {
	w := memoWriter{memo: m, names: make([]int, len(m.windows))}
	run := slices.Clone(m.done)
	for _, id := range slices.Backward(m.unfinished) {
		run = append(run, id)
	}
	run = append(run, 0) // the step that halts
	needs := m.needs(run)
	c := &Certificate{Block: m.size, Rules: []Rule{}, Halts: m.slot.String()}
	for id := range m.windows {
		w.names[id] = -1
		window := &m.windows[id]
		// A shift takes a whole run, so it needs a tape that ends where its window does.
		shifts := window.kind == shiftMove || window.kind == carryMove
		if needs[id] > 0 && window.parent != 0 && (needs[id] > 1 || shifts) {
			c.Rules = append(c.Rules, w.rule(windowID(id)))
			w.names[id] = len(c.Rules) - 1
		}
	}
	var script []move
	for _, id := range run {
		script = w.appendMoves(script, id)
	}
	c.Run = scriptText(script, w.names)
	return c
}

// needs counts the places where each window is used. A window uses only earlier ones.
func (m *memo) needs(run []windowID) []int {
	needs := make([]int, len(m.windows))
	for _, id := range run {
		needs[id]++
	}
	for id, w := range slices.Backward(m.windows) {
		if needs[id] > 0 {
			needs[w.parent]++
			needs[w.uses]++
		}
	}
	return needs
}

// appendMoves takes the head through a window, or through one block if there is none.
func (w *memoWriter) appendMoves(script []move, id windowID) []move {
	window := &w.windows[id]
	switch {
	case window.parent == 0:
		return append(script, move{kind: stepMove, n: 1})
	case w.names[id] >= 0:
		return append(script, move{kind: useMove, n: int32(id)})
	}
	script = w.appendMoves(script, window.parent)
	if window.kind == shiftMove || window.kind == carryMove {
		return append(script, move{kind: window.kind})
	}
	return w.appendMoves(script, window.uses)
}

func (w *memoWriter) rule(id windowID) Rule {
	var read *pile
	first := &w.windows[id]
	for ; first.parent != 0; first = &w.windows[first.parent] {
		read = read.with(first.block, first.count)
	}
	return Rule{
		From:  w.tape(first.turns, read, &pile{block: first.block, count: 1}),
		To:    w.tape(w.windows[id].leaves, w.windows[id].behind, nil),
		Proof: scriptText(w.appendMoves(nil, id), w.names),
	}
}

func (w *memoWriter) tape(h head, behind, ahead *pile) Tape {
	var runs [2][]pattern
	for side, p := range [2]*pile{ahead, behind} {
		side ^= h.facing()
		for ; p != nil; p = p.next {
			runs[side] = append(runs[side], pattern{block: p.block, count: linear{constant: p.count}})
		}
	}
	return w.tapeText(h, runs, [2]bool{})
}
