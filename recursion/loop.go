package recursion

// Loops that a proof falls into, such as a head that sweeps over a run which gets shorter each time.
// Where one rule is used on three tapes that differ evenly, another rule takes all such turns at once.

import (
	"slices"

	"github.com/farsearch/farsearch/internal/base/fit"
	"github.com/farsearch/farsearch/tm"
)

// visit is a tape on which a rule was used.
type visit struct {
	rule *rule
	tape tape
}

// mostVisits is how far back a loop is looked for.
const mostVisits = 48

// changing is the multiples in a count, and what a turn adds to it, with no common factor.
type changing struct {
	count count
	gain  int
}

func newChanging(size count, gain int) (c changing, unit int) {
	unit = gain
	for _, n := range &size.times {
		unit = gcd(unit, n)
	}
	return changing{size.varying().over(unit), gain / unit}, unit
}

// turns fits three tapes, one turn apart. The rule that it makes has a variable for each run.
type turns struct {
	rule *rule
	// ends says that something runs out.
	ends bool
	// runs holds each count as it was met, with its gain.
	runs []changing
	// tied has the variable for each count that several runs share. They then stay in step, which the loop may depend on.
	tied map[changing]variable
}

// findLoop returns a rule for a loop that the last visit ends, with no proof yet.
func (p *prover) findLoop(visits []visit) (r *rule, used []*rule) {
	last := len(visits) - 1
	for period := 1; 2*period <= last; period++ {
		first, second, third := &visits[last-2*period], &visits[last-period], &visits[last]
		if first.rule != third.rule || second.rule != third.rule {
			continue
		}
		p.effort.spend(32 + 2*third.tape.cells().constant)
		tapes := [3]*tape{&first.tape, &second.tape, &third.tape}
		var t turns
		fits := t.fit(tapes) && (!t.tie() || t.fit(tapes))
		if fits && t.ends {
			for _, v := range visits[last-period:] {
				used = append(used, v.rule)
			}
			return t.rule, used
		}
	}
	return nil, nil
}

func (t *turns) fit(tapes [3]*tape) (fits bool) {
	t.rule = &rule{kind: looping, variables: 1 + len(t.tied)}
	t.rule.from.head, t.rule.to.head = tapes[2].head, tapes[2].head
	for s := range side(2) {
		halves := [3]*half{tapes[0].halves[s], tapes[1].halves[s], tapes[2].halves[s]}
		if t.rule.from.halves[s], t.rule.to.halves[s], fits = t.fitWall(halves); !fits {
			return false
		}
	}
	return true
}

// tie reports whether any runs keep in step.
func (t *turns) tie() bool {
	t.tied = map[changing]variable{}
	for i, c := range t.runs {
		if _, known := t.tied[c]; !known && slices.Contains(t.runs[:i], c) {
			t.tied[c] = variable(1 + len(t.tied))
		}
	}
	return len(t.tied) > 0
}

// fitWall returns the last of three halves, before and after some more turns. The cells between items may only grow.
func (t *turns) fitWall(halves [3]*half) (from, to *half, fits bool) {
	var walls [3][]tm.Symbol
	for i, h := range halves {
		for ; !h.isEnd() && h.item == nil; h = h.next {
			walls[i] = append(walls[i], tm.Symbol(h.cell))
		}
		halves[i] = h
	}
	formula, fits := fit.Formula(nil, walls[0], walls[1], walls[2])
	if fits {
		from, to, fits = t.fitItem(halves)
	}
	for end := len(formula); fits && end > 0; end-- {
		if cell := formula[end-1]; cell != fit.Close {
			from, to = from.withCell(byte(cell)), to.withCell(byte(cell))
			continue
		}
		var w []byte
		for end--; formula[end-1] != fit.Open; end-- {
			w = append(w, byte(formula[end-1]))
		}
		slices.Reverse(w)
		from, to = from.withRun(word(w), constant(2)), to.withRun(word(w), variable(0).count().add(2))
	}
	return from, to, fits
}

// fitItem takes halves that begin with an item, or are at their end.
func (t *turns) fitItem(halves [3]*half) (from, to *half, fits bool) {
	last := halves[2]
	var sizes [3]count
	for i, h := range halves {
		switch {
		case h.isEnd() || last.isEnd():
			return last, last, halves[0] == last && halves[1] == last
		case h.item.word != last.item.word || h.item.count != last.item.count:
			return nil, nil, false
		case h.isRun():
			sizes[i], halves[i] = h.wholeRun()
		default:
			sizes[i], halves[i] = h.item.value, h.next
		}
	}
	gain := sizes[2].plus(-1, sizes[1])
	if gain != sizes[1].plus(-1, sizes[0]) || !gain.isConstant() {
		return nil, nil, false
	}
	if from, to, fits = t.fitWall(halves); !fits {
		return nil, nil, false
	}
	if last.isRun() {
		before, after := t.addRun(sizes[2], gain.constant)
		return from.withRun(last.item.word, before), to.withRun(last.item.word, after), t.rule.variables <= mostVariables-3
	}
	n := last.item.numeral
	t.ends = t.ends || gain.constant > 0 && !n.endless
	before, after, fact := t.rule.addCounter(n, nil, variable(0).count().scaled(gain.constant))
	t.rule.from.fact = fact
	from = from.withCounter(n, before.item.count, before.item.value)
	to = to.withCounter(n, after.item.count, after.item.value)
	return from, to, gain.constant >= 0
}

// addRun gives a run its variable. The count keeps its remainder by any small modulus that the tape has, and that a turn keeps.
func (t *turns) addRun(size count, gain int) (before, after count) {
	const mostKept = 2
	c, unit := newChanging(size, gain)
	t.runs = append(t.runs, c)
	if v, isTied := t.tied[c]; isTied {
		before = constant(size.constant).plus(unit, v.count())
	} else {
		modulus := gcd(allModuli, unit)
		least := size.constant + min(gain, 0)
		least = max(least-max(0, least-mostKept)/modulus*modulus, size.constant%modulus)
		before = constant(least).plus(modulus, variable(t.rule.variables).count())
		t.rule.variables++
	}
	if gain >= 0 {
		return before, before.plus(gain, variable(0).count())
	}
	t.ends = true
	return before.plus(-gain, variable(0).count()), before
}
