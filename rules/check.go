package rules

// The checker. A verdict rests on this file, tape.go, algebra.go,
// integer.go and the machine's table. Each move takes a tape to one that the machine really comes
// to, for all values of the variables, and adds the exact steps.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// One error for each way that a certificate can be false. Replay wraps them with the rule and the move at fault.
var (
	ErrMalformed  = errors.New("malformed certificate")
	ErrNoBlock    = errors.New("the head faces no block that is known to be there")
	ErrNoShift    = errors.New("the machine does not shift over that run")
	ErrNoMatch    = errors.New("the tape does not match the rule")
	ErrNoRepeat   = errors.New("the rule cannot be repeated so")
	ErrWrongTape  = errors.New("the proof ends on another tape than the rule's")
	ErrWrongEnd   = errors.New("the run does not end as claimed")
	ErrNotForever = errors.New("the last rule does not apply for ever")

	errHalts = errors.New("the machine halts")
)

// The limits on a check. A unit of work is about one word of a number.
const (
	maxWork   = 2_000_000_000
	maxMemory = 256 << 20
	stepWork  = 2
	// runBytes allows for the copies that a list of runs leaves behind as it grows.
	runBytes = 192
)

// theorem is a rule that has been proved.
type theorem struct {
	from, to tape
	steps    polynomial
	moves    bool // it takes at least one step
	// If to is from with each variable moved by a constant, by has those, and
	// total is the steps for k applications, where k is the next variable.
	by    []integer
	total polynomial
}

type checker struct {
	arithmetic
	m        tm.Machine
	block    int
	theorems []theorem
	held     work.Bytes // by the theorems

	tape
	// The steps so far are these two together. With no variables, all are in plain.
	steps  polynomial
	plain  integer
	moves  bool
	window []byte
	slot   tm.Slot
	pairs  []pair
}

func newChecker(ctx context.Context, m tm.Machine, block int) *checker {
	return &checker{arithmetic: arithmetic{Allowance: work.NewAllowance(ctx, maxWork)}, m: m, block: block}
}

// Check returns nil if the certificate holds. [Certificate.Replay] says what it proves.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	_, err := c.Replay(ctx, m)
	return err
}

// Replay proves each rule, runs the machine from the blank tape, and returns how that ends.
func (c Certificate) Replay(ctx context.Context, m tm.Machine) (Outcome, error) {
	switch {
	case c.Block > MaxBlock:
		return Outcome{}, work.NotChecked("a block of %d cells is past the limit of %d", c.Block, MaxBlock)
	case c.Block < 1 || m.States() == 0:
		return Outcome{}, fmt.Errorf("%w: it needs a block size, from 1", ErrMalformed)
	}
	k := newChecker(ctx, m, c.Block)
	outcome, err := k.replay(c)
	if err = cmp.Or(k.tooLarge, k.Err(), err); err != nil {
		return Outcome{}, err
	}
	return outcome, nil
}

func (k *checker) replay(c Certificate) (Outcome, error) {
	for n, rule := range c.Rules {
		if err := k.prove(rule); err != nil {
			return Outcome{}, fmt.Errorf("rule %d: %w", n, err)
		}
	}
	err := k.play(tape{halves: [2]half{{blank: true}, {blank: true}}, facing: 1}, c.Run)
	switch halted := errors.Is(err, errHalts); {
	case err != nil && !halted:
		return Outcome{}, fmt.Errorf("the run: %w", err)
	case halted != (c.Halts != "") || halted && k.slot.String() != c.Halts:
		return Outcome{}, ErrWrongEnd
	case halted:
		return k.halted(), nil
	}
	return Outcome{}, k.forever()
}

func (k *checker) prove(rule Rule) error {
	from, badFrom := k.parseTape(rule.From, k.m, k.block)
	to, badTo := k.parseTape(rule.To, k.m, k.block)
	if err := cmp.Or(badFrom, badTo); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if err := k.play(from.clone(), rule.Proof); errors.Is(err, errHalts) {
		return fmt.Errorf("%w: %w", ErrWrongTape, err)
	} else if err != nil {
		return err
	}
	if !k.equal(k.tape, to) {
		return ErrWrongTape
	}
	t := theorem{from: from, to: to, steps: k.reduce(k.add(k.steps, one, affine{constant: k.plain}.polynomial())), moves: k.moves}
	if values, ok := k.match(&from, &to); ok && len(from.halves[0].runs) == len(to.halves[0].runs) && len(from.halves[1].runs) == len(to.halves[1].runs) {
		for v, value := range values {
			if d := k.plus(value, minusOne, variable(v)); d.isConstant() {
				t.by = append(t.by, d.constant)
			}
		}
		if len(t.by) == len(values) {
			t.total = k.sumOver(t.steps, t.by)
		} else {
			t.by = nil
		}
	}
	k.theorems, k.held = append(k.theorems, t), k.held+size(from)+size(to)
	for _, term := range slices.Concat(t.steps.terms, t.total.terms) {
		k.held += sizeOf(term.times)
	}
	k.Hold(k.held, maxMemory)
	return cmp.Or(k.tooLarge, k.Err())
}

func sizeOf(n integer) work.Bytes { return work.Bytes(96 + n.bits()/8) }

func size(t tape) (bytes work.Bytes) {
	for _, h := range t.halves {
		for _, r := range h.runs {
			bytes += runBytes + work.Bytes(len(r.block)) + sizeOf(r.count.constant)
			for _, n := range r.count.times {
				bytes += sizeOf(n)
			}
		}
	}
	return bytes
}

func (k *checker) equal(a, b tape) bool {
	for side, h := range a.halves {
		if h.blank != b.halves[side].blank || !slices.EqualFunc(h.runs, b.halves[side].runs, func(x, y run) bool {
			return x.block == y.block && k.plus(x.count, minusOne, y.count).is(zero)
		}) {
			return false
		}
	}
	return a.state == b.state && a.facing == b.facing
}

// play makes the moves of a script.
func (k *checker) play(start tape, script Script) error {
	k.tape, k.steps, k.plain, k.moves = start, polynomial{over: one}, zero, false
	n, weighed := 0, k.Used()
	for move := range strings.FieldsSeq(string(script)) {
		var err error
		switch {
		case move == "s" || move == "S":
			err = k.shift(move == "S")
		case move[0] == 'r':
			err = k.repeat(move[1:])
		default:
			var blocks uint64
			if blocks, err = strconv.ParseUint(move, 10, 62); err != nil {
				err = fmt.Errorf("%w: no such move", ErrMalformed)
			}
			for ; blocks > 0 && err == nil && k.ok(); blocks-- {
				err = k.step()
				weighed = k.weigh(weighed)
			}
		}
		n++
		if weighed = k.weigh(weighed); err != nil || !k.ok() {
			return fmt.Errorf("move %d (%.20s): %w", n, move, cmp.Or(err, work.ErrNotChecked))
		}
	}
	return nil
}

// weigh holds the tape to the limit on memory, once enough work has been done since the last time for it to have grown much.
func (k *checker) weigh(last work.Units) work.Units {
	if k.Used()-last < 1<<18+work.Units(8*(len(k.halves[0].runs)+len(k.halves[1].runs))) {
		return last
	}
	k.Hold(k.held+size(k.tape), maxMemory)
	return k.Used()
}

// pop takes one block from the run nearest the head.
func (k *checker) pop(h *half) (string, error) {
	last := len(h.runs) - 1
	if last < 0 && h.blank {
		return strings.Repeat("0", k.block), nil
	}
	if last < 0 || h.runs[last].count.constant.sign() <= 0 {
		return "", ErrNoBlock
	}
	r := &h.runs[last]
	if r.count.is(one) {
		h.runs = h.runs[:last]
	} else {
		r.count = k.plus(r.count, minusOne, once)
	}
	return r.block, nil
}

// push joins a run to an equal neighbour, and drops one that is empty or part of the blank end.
func (k *checker) push(h *half, block string, count affine) {
	switch last := len(h.runs) - 1; {
	case count.is(zero) || last < 0 && h.blank && isBlank(block):
	case last >= 0 && h.runs[last].block == block:
		h.runs[last].count = k.plus(h.runs[last].count, one, count)
	default:
		h.runs = append(h.runs, run{block, count})
	}
}

// cross runs the machine from a cell of the window until it leaves. It returns the steps, and the side that it left by.
func (k *checker) cross(at int) (steps int64, side int, err error) {
	for ; 0 <= at && at < len(k.window) && k.Spend(stepWork); steps++ {
		k.slot = tm.Slot{State: k.state, Read: tm.Symbol(k.window[at] - '0')}
		rule := k.m.Rule(k.slot.State, k.slot.Read)
		if rule.Move == tm.Halt {
			k.window[at] = '0' + byte(k.m.HaltWrites(k.slot))
			return steps + 1, 0, errHalts
		}
		k.window[at], k.state = '0'+byte(rule.Write), rule.Next
		at += int(rule.Move)
	}
	k.Spend(16 + len(k.window)/4)
	return steps, min(at+1, 1), k.Err()
}

// step runs the machine through the block that it faces.
func (k *checker) step() error {
	block, err := k.pop(k.ahead())
	if err != nil {
		return err
	}
	k.window = append(k.window[:0], block...)
	steps, side, err := k.cross((1 - k.facing) * (k.block - 1))
	k.facing, k.plain, k.moves = side, k.sum(k.plain, word(steps)), true
	k.push(k.behind(), string(k.window), once)
	return err
}

// shift turns u s> w^n into v^n u s>, if the machine turns u s> w into v u s> within those cells. u is one block, or nothing.
func (k *checker) shift(carry bool) (err error) {
	ahead, u, state := k.ahead(), "", k.state
	if len(ahead.runs) == 0 {
		return ErrNoBlock
	}
	if carry {
		if u, err = k.pop(k.behind()); err != nil {
			return err
		}
	}
	w := ahead.runs[len(ahead.runs)-1]
	at, vAt, uAt := len(u), 0, k.block
	if k.window = append(append(k.window[:0], u...), w.block...); k.facing == 0 {
		at, vAt, uAt, k.window = k.block-1, len(u), 0, append(append(k.window[:0], w.block...), u...)
	}
	steps, side, err := k.cross(at)
	if err != nil || side != k.facing || k.state != state || string(k.window[uAt:][:len(u)]) != u {
		return ErrNoShift
	}
	ahead.runs = ahead.runs[:len(ahead.runs)-1]
	if k.push(k.behind(), string(k.window[vAt:][:k.block]), w.count); carry {
		k.push(k.behind(), u, once)
	}
	if w.count.isConstant() {
		k.plain = k.sum(k.plain, k.times(word(steps), w.count.constant))
	} else {
		k.steps = k.add(k.steps, word(steps), w.count.polynomial())
	}
	return nil
}

// match returns values for a pattern's variables that make it the runs around the head of a tape.
func (k *checker) match(pattern, t *tape) ([]affine, bool) {
	pairs := k.pairs[:0]
	for side := range pattern.halves {
		p, h := &pattern.halves[side], &t.halves[side]
		if len(h.runs) < len(p.runs) || p.blank && (!h.blank || len(h.runs) > len(p.runs)) {
			return nil, false
		}
		for i := 1; i <= len(p.runs); i++ {
			want, got := &p.runs[len(p.runs)-i], &h.runs[len(h.runs)-i]
			if pairs = append(pairs, pair{want.count, got.count}); want.block != got.block {
				return nil, false
			}
		}
	}
	variables := pattern.variables()
	values := make([]affine, 0, variables+1)
	for v := range variables {
		// Variable v is read from the first count in which it is the last. The test below makes that safe, however it is read.
		i := slices.IndexFunc(pairs, func(p pair) bool { return len(p.pattern.times) == v+1 })
		if i < 0 {
			return nil, false
		}
		value, _ := k.divide(k.plus(pairs[i].count, minusOne, k.substitute(pairs[i].pattern, values)), pairs[i].pattern.times[v])
		values = append(values, value)
	}
	k.pairs = pairs
	k.Spend(len(pairs) * (4 + len(values)))
	return values, pattern.state == t.state && pattern.facing == t.facing &&
		!slices.ContainsFunc(pairs, func(p pair) bool { return !k.plus(p.count, minusOne, k.substitute(p.pattern, values)).is(zero) })
}

// pair is a count of a pattern, and the one that it must match.
type pair struct{ pattern, count affine }

func allNonnegative(values []affine) bool {
	return !slices.ContainsFunc(values, func(a affine) bool { return !a.nonnegative() })
}

// repeat applies a rule n times, where n-1 is as often as the named variable can fall and stay at least 0.
func (k *checker) repeat(text string) error {
	number, err := strconv.ParseUint(text[:max(len(text)-1, 0)], 10, 31)
	if err != nil || int(number) >= len(k.theorems) {
		return fmt.Errorf("%w: it names no earlier rule", ErrMalformed)
	}
	t, v := &k.theorems[number], int(text[len(text)-1]-'a')
	if v >= len(t.by) || t.by[v].sign() >= 0 {
		return ErrNoRepeat
	}
	first, ok := k.match(&t.from, &k.tape)
	if !ok || !allNonnegative(first) {
		return ErrNoMatch
	}
	more, ok := k.divide(first[v], k.times(minusOne, t.by[v]))
	last := make([]affine, len(first))
	for i := range last {
		last[i] = k.plus(first[i], t.by[i], more)
	}
	// Each variable moves in a line, so it is at least 0 between the first application and the last.
	if !ok || !allNonnegative(last) {
		return ErrNoRepeat
	}
	for side := range k.halves {
		h := &k.halves[side]
		h.runs = h.runs[:len(h.runs)-len(t.from.halves[side].runs)]
		for _, r := range t.to.halves[side].runs {
			k.push(h, r.block, k.substitute(r.count, last))
		}
	}
	if values := append(first, k.plus(more, one, once)); slices.ContainsFunc(values, func(a affine) bool { return !a.isConstant() }) {
		k.steps = k.add(k.steps, one, k.evaluate(t.total, values))
	} else {
		k.plain = k.sum(k.plain, k.valueAt(t.total, values))
	}
	k.moves = k.moves || t.moves
	return nil
}

// forever tests that the last rule applies to the tape, takes a step, and always leaves a tape to which it applies again.
func (k *checker) forever() error {
	if len(k.theorems) == 0 {
		return ErrNotForever
	}
	t := k.theorems[len(k.theorems)-1]
	if values, ok := k.match(&t.from, &k.tape); !ok || !allNonnegative(values) {
		return fmt.Errorf("the end of the run: %w", ErrNoMatch)
	}
	if next, ok := k.match(&t.from, &t.to); !ok || !allNonnegative(next) || !t.moves {
		return ErrNotForever
	}
	return nil
}

// halted reads the counts off the last tape of the run, which has no variables.
func (k *checker) halted() Outcome {
	var score affine
	for _, r := range slices.Concat(k.halves[0].runs, k.halves[1].runs) {
		score = k.plus(score, word(k.block-strings.Count(r.block, "0")), r.count)
	}
	return Outcome{k.plain.big(), score.constant.big(), k.slot}
}
