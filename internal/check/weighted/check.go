package weighted

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// One error for each condition. Check wraps them with the class at fault.
var (
	ErrMalformed = errors.New("malformed certificate")
	ErrBlanks    = errors.New("state 0 does not loop on the blank with weight 0")
	ErrStart     = errors.New("the blank tape is not in a listed class with W = 0")
	ErrHalts     = errors.New("a listed class halts")
	ErrUnlisted  = errors.New("a step leads to a class that is not listed")
	ErrInterval  = errors.New("a step leads out of an interval")
)

// The limits on a check. A unit of work is one step under one weighting.
const (
	maxWork   = 100_000_000
	maxMemory = 512 << 20
)

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	const itemBytes = 64
	allowed := work.NewAllowance(ctx, maxWork)
	if !allowed.Hold(itemBytes*work.Bytes(len(c.Classes)+len(c.Left.Next)+len(c.Right.Next)), maxMemory) {
		return allowed.Err()
	}
	place, err := c.validate(m)
	if err != nil {
		return err
	}
	left, right := newHalf(c.Left), newHalf(c.Right)
	for _, w := range c.Weightings {
		left.add(w.Left)
		right.add(w.Right)
	}
	if !left.ignoresBlanks() || !right.ignoresBlanks() {
		return ErrBlanks
	}
	if start, listed := place[Class{}]; !listed || !c.holds(start, make([]Interval, len(c.Weightings))) {
		return ErrStart
	}
	k := checker{Certificate: c, m: m, place: place, left: left, right: right, allowed: allowed}
	k.after = make([]Interval, len(c.Weightings))
	for i := range c.Classes {
		if err := k.closedFrom(i); err != nil {
			return err
		}
	}
	return nil
}

type checker struct {
	Certificate
	m           tm.Machine
	place       map[Class]int
	left, right *half
	allowed     work.Allowance
	after       []Interval // what each W can be after the step in hand
}

// closedFrom tests every step from a class. The written symbol is pushed on
// one half, and the next is popped from the other, along any edge.
func (k *checker) closedFrom(class int) error {
	from, symbols := k.Classes[class], k.m.Symbols()
	rule := k.m.Rule(from.State, from.Read)
	if rule.Move == tm.Halt {
		return fmt.Errorf("%w: %v", ErrHalts, from)
	}
	to := Class{State: rule.Next, Left: from.Left, Right: from.Right}
	behind, pushedTo := k.left, &to.Left
	ahead, poppedTo := k.right, &to.Right
	if rule.Move == tm.Left {
		behind, ahead = ahead, behind
		pushedTo, poppedTo = poppedTo, pushedTo
	}
	pushed := int(*pushedTo)*symbols + int(rule.Write)
	*pushedTo = behind.Next[pushed]
	for _, popped := range ahead.into[*poppedTo] {
		if !k.allowed.Spend(4 + len(k.after)) {
			return k.allowed.Err()
		}
		*poppedTo = dfaenum.State(popped / symbols)
		to.Read = tm.Symbol(popped % symbols)
		for n, w := range k.Weightings {
			change := behind.weights[n][pushed] - ahead.weights[n][popped]
			signs := k.left.signs[n][to.Left] | k.right.signs[n][to.Right]
			k.after[n] = w.Intervals[class].shift(change).clip(signs)
		}
		if slices.ContainsFunc(k.after, Interval.isEmpty) {
			continue // no tape has such a W, so the step never happens
		}
		target, listed := k.place[to]
		if !listed {
			return fmt.Errorf("%w: from %v to %v", ErrUnlisted, from, to)
		}
		if !k.holds(target, k.after) {
			return fmt.Errorf("%w: from %v to %v", ErrInterval, from, to)
		}
	}
	return nil
}

func (i Interval) isEmpty() bool { return i.Low > i.High }

// holds reports whether the intervals of a class hold the given ones.
func (c Certificate) holds(class int, inner []Interval) bool {
	for n, w := range c.Weightings {
		if outer := w.Intervals[class]; inner[n].Low < outer.Low || inner[n].High > outer.High {
			return false
		}
	}
	return true
}

func (i Interval) shift(by Weight) Interval {
	if i.Low != NoLow {
		i.Low += by
	}
	if i.High != NoHigh {
		i.High += by
	}
	return i
}

// clip cuts an interval down to what a sum of weights with the given signs can be.
func (i Interval) clip(s Signs) Interval {
	if s&Negative == 0 {
		i.Low = max(i.Low, 0)
	}
	if s&Positive == 0 {
		i.High = min(i.High, 0)
	}
	return i
}

// Signs is a set of the signs that weights have.
type Signs uint8

// The signs.
const (
	Negative Signs = 1 << iota
	Positive
)

// SignsOf returns, for each state of a valid DFA, the signs of the weights on the
// edges that can lead to it. A state without [Positive] is called nonpositive.
func SignsOf(dfa dfaenum.DFA, weights []Weight) []Signs {
	signs := make([]Signs, dfa.States())
	var todo []dfaenum.State
	mark := func(q dfaenum.State, s Signs) {
		if signs[q]|s != signs[q] {
			signs[q], todo = signs[q]|s, append(todo, q)
		}
	}
	for e, w := range weights {
		if w < 0 {
			mark(dfa.Next[e], Negative)
		} else if w > 0 {
			mark(dfa.Next[e], Positive)
		}
	}
	for i := 0; i < len(todo); i++ {
		for b := range tm.Symbol(dfa.Symbols) {
			mark(dfa.Step(todo[i], b), signs[todo[i]])
		}
	}
	return signs
}

// half is a DFA with the edges into each state, and its weights and signs under each weighting.
type half struct {
	dfaenum.DFA
	into    [][]int
	weights [][]Weight
	signs   [][]Signs
}

func newHalf(dfa dfaenum.DFA) *half {
	h := &half{DFA: dfa, into: make([][]int, dfa.States())}
	for e, q := range dfa.Next {
		h.into[q] = append(h.into[q], e)
	}
	return h
}

func (h *half) add(weights []Weight) {
	h.weights, h.signs = append(h.weights, weights), append(h.signs, SignsOf(h.DFA, weights))
}

func (h *half) ignoresBlanks() bool {
	return h.Next[0] == 0 && !slices.ContainsFunc(h.weights, func(weights []Weight) bool { return weights[0] != 0 })
}

// validate tests that the parts fit together, and returns the place of each class.
func (c Certificate) validate(m tm.Machine) (map[Class]int, error) {
	for _, dfa := range []dfaenum.DFA{c.Left, c.Right} {
		if err := dfa.Validate(); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
		}
		if dfa.Symbols != m.Symbols() {
			return nil, fmt.Errorf("%w: a DFA reads %d symbols, but the machine has %d", ErrMalformed, dfa.Symbols, m.Symbols())
		}
	}
	place := map[Class]int{}
	for i, class := range c.Classes {
		_, again := place[class]
		inTable := int(class.State) < m.States() && int(class.Read) < m.Symbols()
		inDFAs := int64(class.Left) < int64(c.Left.States()) && int64(class.Right) < int64(c.Right.States())
		if again || !inTable || !inDFAs {
			return nil, fmt.Errorf("%w: class %d is out of range, or listed twice", ErrMalformed, i)
		}
		place[class] = i
	}
	return place, c.validateWeightings()
}

func (c Certificate) validateWeightings() error {
	if len(c.Weightings) == 0 {
		return fmt.Errorf("%w: it has no weighting", ErrMalformed)
	}
	large := func(w Weight) bool { return w < -MaxWeight || w > MaxWeight }
	hasLargeEnd := func(i Interval) bool { return i.Low != NoLow && large(i.Low) || i.High != NoHigh && large(i.High) }
	for n, w := range c.Weightings {
		if len(w.Left) != len(c.Left.Next) || len(w.Right) != len(c.Right.Next) || len(w.Intervals) != len(c.Classes) {
			return fmt.Errorf("%w: weighting %d needs a weight for each edge, and an interval for each class", ErrMalformed, n)
		}
		if slices.ContainsFunc(w.Left, large) || slices.ContainsFunc(w.Right, large) || slices.ContainsFunc(w.Intervals, hasLargeEnd) {
			return work.NotChecked("weighting %d has a number past the limit of 2^50", n)
		}
	}
	return nil
}
