package recursion

// Finding the values at which a rule applies to a tape. These are guesses until the tape has been compared.

import "math"

// equation says that a count of the rule is one of the tape, or is at most that.
type equation struct {
	pattern, count count
	atMost         bool
}

// matcher holds one attempt.
type matcher struct {
	rule   *rule
	tape   *tape
	effort *effort
	// short is the copies to leave of a run that goes on into a counter.
	short     int
	equations []equation
	given     values
	solved    [mostVariables + 1]bool
	// spare are counts that must not be negative.
	spare []count
	// wanted is a split after which the rule may apply.
	wanted split
}

// match looks for values. A crossing rule crosses as many copies as it can, or else just those of only.
func (p *prover) match(r *rule, t *tape, only *count, short int) (given *values, wanted split) {
	if r.from.head != t.head {
		return nil, split{}
	}
	m := matcher{rule: r, tape: t, effort: p.effort, short: short}
	if !m.read(r.from.ahead(), t.ahead()) || !m.read(r.from.behind(), t.behind()) {
		return nil, split{}
	}
	if r.repeats() {
		m.given[0], m.solved[0] = repeats.count(), true
	}
	if !m.solve() || r.repeats() && !m.settleRepeats(only) {
		return nil, m.wanted
	}
	for _, c := range m.spare {
		if c.nonnegative() {
			continue
		}
		m.wanted = toSettleSign(c)
		if m.wanted.kind == noSplit {
			return nil, split{}
		}
	}
	if m.wanted.kind != noSplit {
		return nil, m.wanted
	}
	return &m.given, split{}
}

// read lists the equations of one half.
func (m *matcher) read(pattern, h *half) bool {
	for !pattern.isEnd() {
		var ok bool
		m.effort.spend(2)
		switch {
		case pattern.isRun():
			pattern, h, ok = m.readRun(pattern, h)
		case pattern.isCounter():
			var found item
			found, h, ok = pattern.item.numeral.read(h, &m.tape.fact)
			m.equations = append(m.equations, equation{pattern: pattern.item.count, count: found.count})
			m.equations = append(m.equations, equation{pattern: pattern.item.value, count: found.value})
			pattern = pattern.next
		default:
			var cell byte
			cell, h, ok = h.pop(&m.tape.fact)
			ok = ok && cell == pattern.cell
			pattern = pattern.next
		}
		if !ok {
			return false
		}
	}
	return pattern == nil || h == blankEnd
}

// readRun takes from both halves all that has the period of the pattern's run.
func (m *matcher) readRun(pattern, h *half) (patternRest, rest *half, ok bool) {
	w := pattern.item.word
	wanted, patternRest := m.periodic(w, pattern, nil, math.MaxInt)
	found, rest := m.periodic(w, h, &m.tape.fact, math.MaxInt)
	if patternRest.isCounter() {
		// The tape may go on so into its counter.
		copies := floor(found.constant-wanted.constant, len(w)) - m.short
		found, rest = m.periodic(w, h, &m.tape.fact, wanted.constant+copies*len(w))
	}
	if patternRest == nil && rest == blankEnd && w == blankWord {
		return nil, rest, true
	}
	gap := found.constant - wanted.constant
	e := equation{wanted.varying(), found.varying().add(floor(gap, len(w))), patternRest == nil}
	m.equations = append(m.equations, e)
	return patternRest, rest, e.atMost || gap%len(w) == 0
}

// periodic takes the start of a half that goes on as w does. The multiples count copies, and the constant counts cells.
// With no fact it stops at a counter.
func (m *matcher) periodic(w word, h *half, fact *power, mostCells int) (length count, rest *half) {
	if h.isRun() && h.item.word == w {
		length, h = h.item.count, h.next
	}
	for (h != blankEnd || w != blankWord) && length.constant < mostCells {
		if fact == nil && h.pastRuns().isCounter() {
			break
		}
		cell, rest, ok := h.pop(fact)
		if !ok || cell != w[length.constant%len(w)] {
			break
		}
		length.constant++
		h = rest
	}
	m.effort.spend(4 + length.constant)
	return length, h
}

func (m *matcher) solve() bool {
	if !m.solveEquations() {
		return false
	}
	if fact := m.rule.from.fact; fact.base != 0 {
		size, known := m.tape.fact.raise(fact.base, fact.exponent.at(&m.given))
		m.equations = append(m.equations, equation{pattern: fact.value, count: size})
		if !known || !m.solveEquations() {
			return false
		}
	}
	for _, e := range m.equations {
		gap := e.count.plus(-1, e.pattern.at(&m.given))
		if !e.atMost && !gap.isZero() {
			return false
		}
		m.spare = append(m.spare, gap)
	}
	m.spare = append(m.spare, m.given[:m.rule.variables]...)
	return true
}

// solveEquations finds each variable that is the only unknown of some equation.
func (m *matcher) solveEquations() bool {
	for progress := true; progress; {
		progress = false
		for _, e := range m.equations {
			m.effort.spend(4)
			v, alone := m.onlyUnknown(e.pattern)
			if !alone || e.atMost {
				continue
			}
			rest, k := e.count.plus(-1, e.pattern.at(&m.given)), e.pattern.times[v]
			if s, needed := toDivide(rest, k); needed {
				if s.v != repeats {
					m.wanted = s
				}
				return false
			}
			m.given[v], m.solved[v] = rest.over(k), true
			progress = true
		}
	}
	return true
}

func (m *matcher) onlyUnknown(c count) (v variable, alone bool) {
	unknowns := 0
	for w, n := range &c.times {
		if n != 0 && !m.solved[w] {
			v = variable(w)
			unknowns++
		}
	}
	return v, unknowns == 1
}

// settleRepeats puts in the copies to be crossed.
func (m *matcher) settleRepeats(only *count) bool {
	if only == nil {
		if only = m.mostRepeats(); only == nil {
			return false
		}
	}
	settled := replacing(repeats, *only)
	for v := range m.rule.variables {
		m.given[v] = m.given[v].at(settled)
	}
	for i := range m.spare {
		m.spare[i] = m.spare[i].at(settled)
	}
	return true
}

// mostRepeats finds the spare count that runs out first, when the variables are large.
func (m *matcher) mostRepeats() *count {
	const large = 1 << 10
	var room count
	rate, least := 0, 0
	for _, c := range m.spare {
		k := -c.times[repeats]
		if k <= 0 {
			continue
		}
		c.times[repeats] = 0
		size := c.constant
		for _, n := range &c.times {
			size += large * n
		}
		if rate == 0 || size*rate < least*k {
			room, rate, least = c, k, size
		}
	}
	if rate == 0 {
		return nil
	}
	if s, needed := toDivide(room, rate); needed {
		m.wanted = s
		return nil
	}
	most := room.over(rate)
	return &most
}
