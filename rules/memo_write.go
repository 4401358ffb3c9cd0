package rules

// Writing a memo as a certificate. A window that is needed twice becomes a rule, and the others are spelt out where they are used.

import (
	"slices"
	"strconv"
	"strings"
)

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
		// So may a visit to a wall. The one that opens the wall has whole runs, and stays in the run.
		visits := window.from != 0
		shared := window.parent != 0 && needs[id] > 1
		if shared || needs[id] > 0 && (shifts || visits) {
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

// fitsChecker reports whether a memo's certificate is within the checker's limits on text, runs and memory.
func fitsChecker(c *Certificate) bool {
	const mostText, mostRuns, mostOnATape = 12 << 20, 700_000, 1 << 10
	text, runs := len(c.Run), 0
	for _, rule := range c.Rules {
		from, to := strings.Count(string(rule.From), " "), strings.Count(string(rule.To), " ")
		if max(from, to) > mostOnATape {
			return false
		}
		text += len(rule.From) + len(rule.To) + len(rule.Proof)
		runs += from + to + 2 // its steps take as much as two more
	}
	return text <= mostText && runs <= mostRuns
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
			needs[w.next]++
		}
	}
	return needs
}

// appendMoves takes the head through a window, or through one block if there is none.
func (w *memoWriter) appendMoves(script []move, id windowID) []move {
	window := &w.windows[id]
	switch {
	case w.names[id] >= 0:
		return append(script, move{kind: useMove, n: int32(id)})
	case window.visit != nil:
		return append(script, window.visit.script...)
	case window.parent == 0:
		return append(script, move{kind: stepMove, n: 1})
	}
	script = w.appendMoves(script, window.parent)
	if window.kind == shiftMove || window.kind == carryMove {
		return append(script, move{kind: window.kind})
	}
	script = w.appendMoves(script, window.uses)
	if window.next != 0 {
		script = w.appendMoves(script, window.next)
	}
	return script
}

func (w *memoWriter) rule(id windowID) Rule {
	last := &w.windows[id]
	var read *pile
	first := last
	for ; first.parent != 0; first = &w.windows[first.parent] {
		read = read.with(first.block, first.count)
	}
	var from, to [2][]string
	ahead, behind := first.turns.facing(), 1-first.turns.facing()
	if first.from == 0 {
		from[ahead] = w.pileText(&pile{block: first.block, count: 1})
		from[behind] = w.pileText(read)
		to[1-last.leaves.facing()] = w.pileText(last.behind)
	} else {
		from[ahead] = append(w.raisedText(w.walls[first.from].runs(), last.need), blankEnd)
		from[behind] = w.pileText(read.with(first.block, 1))
		to = w.afterWall(last)
		to[ahead] = append(to[ahead], blankEnd)
	}
	return Rule{
		From:  joinTape(first.turns, from),
		To:    joinTape(last.leaves, to),
		Proof: scriptText(w.appendMoves(nil, id), w.names),
	}
}

// afterWall returns the runs that a window from a wall ends with, if the wall began with the variable and what the window needs.
func (w *memoWriter) afterWall(last *window) (to [2][]string) {
	if last.visit != nil { // if it comes to the halt, it has runs on both sides
		for side, runs := range last.visit.runs {
			to[side] = w.raisedText(reversed(runs), last.need)
		}
		return to
	}
	wall := w.raisedText(w.walls[last.wall].runs(), last.need.sum(last.gain))
	to[1-last.leaves.facing()] = append(w.pileText(last.behind), wall...)
	return to
}

// raisedText writes some runs, with so many more in the one that has the variable.
func (w *memoWriter) raisedText(runs []pattern, more number) (words []string) {
	for _, run := range runs {
		if run.count.isConstant() {
			words = append(words, w.runText(run.block, run.count.text()))
			continue
		}
		count := "a"
		if constant := more.add(run.count.constant); !constant.is(0) {
			count += "+" + constant.toBig().String()
		}
		words = append(words, w.runText(run.block, count))
	}
	return words
}

func (w *memoWriter) pileText(p *pile) (words []string) {
	for ; p != nil; p = p.next {
		words = append(words, w.runText(p.block, strconv.FormatInt(p.count, 10)))
	}
	return words
}
