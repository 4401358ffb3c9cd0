package recursion

// Guessing a crossing rule. Trials with many copies ahead, and many more in each run behind, show
// which runs the machine reads and leaves. Changing one count at a time then gives the multiples.

import (
	"fmt"
	"slices"
)

type guessFailure uint8

const (
	guessed guessFailure = iota
	// turnsBack says that the head leaves by the back before it has gone far.
	turnsBack
	noPattern
)

const (
	// firstRepeats is how often a rule repeats in the first trial that is measured.
	firstRepeats = 6
	// A rule may repeat after several copies of its word, with at most longestPeriod cells between them, or else 3 copies.
	longestPeriod = 18
	// allModuli is a multiple of each modulus that a run behind may need.
	allModuli = 12
)

// draft is a rule that is being fitted. Variable 0 is the repeats.
type draft struct {
	*prover
	head   head
	layout layout
	word   word
	// sizes are the counts of the runs behind in the first trial.
	sizes  []int
	period int

	first         sample
	before, after skeleton
	// counts are those of before, then of after, then the gain of the counter, then the copies ahead.
	counts    []count
	variables int
}

// guess returns a rule for the run, or the blanks, that the head faces.
func (p *prover) guess(t *tape) (*rule, guessFailure) {
	d := draft{prover: p, head: t.head, layout: newLayout(t.behind()), word: blankWord}
	if t.ahead().isRun() {
		d.word = t.ahead().item.word
	}
	d.sizes = d.layout.sizes(2)
	key := fmt.Sprint(d.head, d.word, d.layout.skeleton.key(), d.sizes, d.layout.blank, d.layout.numeral != nil)
	p.effort.spend(100 + 2*len(key))
	if failure, known := p.fruitless[key]; known {
		return nil, failure
	}
	r, crossed := d.fit()
	if r == nil && crossed >= 3 && crossed < d.mostCopies() && len(d.sizes) > 0 {
		d.sizes = d.layout.sizes(8)
		r, crossed = d.fit()
	}
	if r != nil {
		return r, guessed
	}
	failure := noPattern
	if crossed < firstRepeats+2 {
		failure = turnsBack
	}
	if p.effort.left() {
		p.fruitless[key] = failure
	}
	return nil, failure
}

// sizes returns large counts with the remainders of the tape's own, and in their order.
func (l *layout) sizes(scale int) []int {
	weight := func(c count) (sum int) {
		for _, n := range &c.times {
			sum += n
		}
		return sum
	}
	sizes := make([]int, len(l.counts))
	for i, c := range l.counts {
		rank := 0
		for _, other := range l.counts {
			if weight(other) < weight(c) {
				rank++
			}
		}
		sizes[i] = c.constant%allModuli + allModuli*(scale+rank)
	}
	return sizes
}

func (d *draft) mostPeriod() int { return max(3, longestPeriod/len(d.word)) }
func (d *draft) mostCopies() int { return (firstRepeats + 2) * d.mostPeriod() }

// firstValue is that of a counter in a trial.
const firstValue = 5

// fit tries each period. It also returns how many copies the machine crossed.
func (d *draft) fit() (r *rule, crossed int) {
	t := d.newTrial(d.head, &d.layout, d.sizes, firstValue, d.word, d.mostCopies())
	samples := []sample{{}}
	for d.period = 1; d.period <= d.mostPeriod(); d.period++ {
		for len(samples) <= (firstRepeats+2)*d.period {
			passed := t.pass(len(samples) * len(d.word))
			s, ok := t.sample()
			if !passed || !ok {
				return nil, len(samples) - 1
			}
			samples = append(samples, s)
		}
		at := func(more int) sample { return samples[(firstRepeats+more)*d.period] }
		if d.fitRepeats(at(0), at(1), at(2)) && d.fitRunsBehind() && d.removeFalls() {
			d.lower()
			if r := d.rule(); r != nil {
				return r, len(samples) - 1
			}
		}
	}
	return nil, len(samples) - 1
}

// measure returns the numbers of a sample that has the skeletons of the first.
func (d *draft) measure(s sample, copies int) (numbers []int, ok bool) {
	if s.head != d.first.head || s.counted != d.first.counted {
		return nil, false
	}
	d.effort.spend(len(s.after) / 2)
	if numbers, ok = d.before.parse(s.before, nil); ok {
		numbers, ok = d.after.parse(s.after, numbers)
	}
	return append(numbers, s.gain, copies), ok
}

// addVariable takes the numbers one and two steps from the first trial, if they are in line with it.
func (d *draft) addVariable(once, twice []int) bool {
	moves := false
	for i, c := range d.counts {
		if twice[i]-once[i] != once[i]-c.constant {
			return false
		}
		moves = moves || once[i] != c.constant
	}
	if moves {
		for i := range d.counts {
			d.counts[i].times[d.variables] = once[i] - d.counts[i].constant
		}
		d.variables++
	}
	return true
}

func (d *draft) fitRepeats(first, second, third sample) bool {
	evenly := len(third.after)-len(second.after) == len(second.after)-len(first.after)
	if first.head != second.head || first.head != third.head || !evenly {
		return false
	}
	d.first, d.variables, d.counts = first, 0, nil
	d.before, _ = newSkeleton(first.before, d.effort)
	d.after, _ = newSkeleton(first.after, d.effort)
	numbers, _ := d.measure(first, firstRepeats*d.period)
	for _, n := range numbers {
		d.counts = append(d.counts, constant(n))
	}
	once, fitsOnce := d.measure(second, (firstRepeats+1)*d.period)
	twice, fitsTwice := d.measure(third, (firstRepeats+2)*d.period)
	return fitsOnce && fitsTwice && d.addVariable(once, twice)
}

// vary runs the first trial again, with more copies in one run behind.
func (d *draft) vary(run, more int) ([]int, bool) {
	sizes := slices.Clone(d.sizes)
	sizes[run] += more
	copies := firstRepeats * d.period
	t := d.newTrial(d.head, &d.layout, sizes, firstValue+more, d.word, copies)
	passed := t.pass(copies * len(d.word))
	s, ok := t.sample()
	if !passed || !ok {
		return nil, false
	}
	return d.measure(s, copies)
}

func (d *draft) fitRunsBehind() bool {
	offset := 0
	for run, size := range d.sizes {
		b := d.layout.skeleton[run]
		offset += len(b.wall)
		if offset >= len(d.first.before) {
			break
		}
		offset += size * len(b.word)
		fits := func(modulus int) bool {
			once, fitsOnce := d.vary(run, modulus)
			if !fitsOnce {
				return false
			}
			twice, fitsTwice := d.vary(run, 2*modulus)
			return fitsTwice && d.addVariable(once, twice)
		}
		if !slices.ContainsFunc([]int{1, 2, 3, 4, 6}, fits) {
			return false
		}
	}
	return true
}

func (d *draft) substitute(v variable, by count) {
	given := replacing(v, by)
	for i := range d.counts {
		d.counts[i] = d.counts[i].at(given)
	}
}

// removeFalls changes the variables so that no multiple is negative: a - n becomes a, and so a becomes a + n.
func (d *draft) removeFalls() bool {
	for range 2 * mostVariables {
		i := slices.IndexFunc(d.counts, func(c count) bool { return !c.nonnegative() })
		if i < 0 {
			return true
		}
		c := d.counts[i]
		falling, _ := c.find(isNegative)
		fall := -c.times[falling]
		c.times[0] = 0
		rising, rises := c.find(isPositive)
		if !rises {
			return false
		}
		if k := c.times[rising] / gcd(c.times[rising], fall); k > 1 {
			d.substitute(falling, falling.count().scaled(k))
			fall *= k
		}
		d.substitute(rising, rising.count().plus(fall/c.times[rising], falling.count()))
	}
	return false
}

// lower makes each variable begin as low as the trials allow.
func (d *draft) lower() {
	for v := range variable(d.variables) {
		most := -1
		for _, c := range d.counts {
			if k := c.times[v]; k > 0 && (most < 0 || c.constant/k < most) {
				most = c.constant / k
			}
		}
		for by := most; by > 0; by -= 1 + (most-by)/4 {
			if d.holdsLower(v, by) {
				d.substitute(v, v.count().add(-by))
				break
			}
		}
	}
}

// holdsLower tries the lowest corner, and its neighbours.
func (d *draft) holdsLower(v variable, by int) bool {
	const away = 3
	var point values
	point[v] = constant(-by)
	if !d.holdsAt(&point) {
		return false
	}
	for w := range v + 1 {
		for _, more := range []int{1, away} {
			neighbour := point
			neighbour[w].constant += more
			if !d.holdsAt(&neighbour) {
				return false
			}
		}
	}
	return true
}

func (d *draft) holdsAt(point *values) bool {
	counts := make([]int, len(d.counts))
	for i, c := range d.counts {
		counts[i] = c.at(point).constant
	}
	gain, copies := counts[len(counts)-2], counts[len(counts)-1]
	l := layout{skeleton: d.before}
	if d.first.counted {
		l.numeral = d.layout.numeral
	}
	t := d.newTrial(d.head, &l, counts, firstValue, d.word, copies)
	if !t.pass(copies * len(d.word)) {
		return false
	}
	t.depth = len(t.behind)
	s, ok := t.sample()
	return ok && s.head == d.first.head && s.gain == gain && s.after == d.after.spell(counts[d.before.runs():])
}

// rule returns nil if the guess fails a last trial, with all the variables changed.
func (d *draft) rule() *rule {
	var point values
	for v := range d.variables {
		point[v] = constant(2 + v*v%5)
	}
	if !d.holdsAt(&point) {
		return nil
	}
	gain, copies := d.counts[len(d.counts)-2], d.counts[len(d.counts)-1]
	r := &rule{kind: crossing, variables: d.variables}
	var before, after *half
	var fact power
	if d.first.counted {
		before, after, fact = r.addCounter(d.layout.numeral, d.layout.beyond, gain)
	}
	r.from = newTape(d.head, d.before.onto(before, d.counts), unknown.withRun(d.word, copies))
	r.from.fact = fact
	r.to = newTape(d.first.head, d.after.onto(after, d.counts[d.before.runs():]), nil)
	return r
}
