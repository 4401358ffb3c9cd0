package rules

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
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
	// runWork is for taking a run of a rule off the tape, or putting one on.
	runWork = 24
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

	tape
	// The steps so far are these two together. With no variables, all are in plain.
	steps   polynomial
	plain   integer
	moves   bool
	reached Place
	window  []byte
	slot    tm.Slot
	pairs   []pair
	// weighed is the work that had been done when the tape was last weighed.
	weighed work.Units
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

// TrueRules returns how many of the first rules hold, whatever the run does.
func (c Certificate) TrueRules(ctx context.Context, m tm.Machine) int {
	if c.Block < 1 || c.Block > MaxBlock || m.States() == 0 {
		return 0
	}
	k := newChecker(ctx, m, c.Block)
	for n, rule := range c.Rules {
		if k.prove(rule) != nil {
			return n
		}
	}
	return len(c.Rules)
}

func (k *checker) replay(c Certificate) (Outcome, error) {
	for n, rule := range c.Rules {
		if err := k.prove(rule); err != nil {
			return Outcome{}, fmt.Errorf("rule %d: %w", n, err)
		}
	}
	start := tape{halves: [2]half{{blank: true}, {blank: true}}, facing: right}
	run, facesLeft := strings.CutPrefix(string(c.Run), FacingLeft)
	if facesLeft {
		start.facing = left
	}
	err := k.play(start, Script(run))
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
	steps := k.add(k.steps, one, affine{constant: k.plain}.polynomial())
	t := theorem{from: from, to: to, steps: k.reduce(steps), moves: k.moves}
	if by, repeats := k.drift(&from, &to); repeats {
		t.by = by
		t.total = k.sumOver(t.steps, by)
	}
	k.theorems = append(k.theorems, t)
	k.held += size(from) + size(to) + t.steps.size() + t.total.size()
	k.forgetTerms()
	return cmp.Or(k.tooLarge, k.Err())
}

// drift returns how far each variable moves, if to is from with each moved by a constant.
func (k *checker) drift(from, to *tape) (by []integer, ok bool) {
	values, ok := k.match(from, to)
	for side := range from.halves {
		ok = ok && len(from.halves[side].runs) == len(to.halves[side].runs)
	}
	if !ok {
		return nil, false
	}
	for v, value := range values {
		d := k.plus(value, minusOne, variable(v))
		if !d.isConstant() {
			return nil, false
		}
		by = append(by, d.constant)
	}
	return by, true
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
	same := func(x, y run) bool { return x.block == y.block && k.plus(x.count, minusOne, y.count).is(zero) }
	for side, h := range a.halves {
		if h.blank != b.halves[side].blank || !slices.EqualFunc(h.runs, b.halves[side].runs, same) {
			return false
		}
	}
	return a.state == b.state && a.facing == b.facing
}

// halted reads the counts off the last tape of the run, which has no variables.
func (k *checker) halted() Outcome {
	var score affine
	for _, r := range slices.Concat(k.halves[0].runs, k.halves[1].runs) {
		score = k.plus(score, word(k.block-strings.Count(r.block, "0")), r.count)
	}
	return Outcome{k.plain.big(), score.constant.big(), k.slot, k.reached}
}
