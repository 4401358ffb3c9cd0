package rules

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// spell writes out a tape for some values of its variables, and returns it as a simulator and the span of its cells.
func spell(k *checker, t tape, values []affine) (run *testkit.Oracle, lo, hi tm.Cell) {
	var halves [2]string
	for side, h := range t.halves {
		for _, r := range h.runs {
			cells := strings.Repeat(r.block, int(k.substitute(r.count, values).constant.small))
			halves[side] = [...]string{halves[0] + cells, cells + halves[1]}[side]
		}
	}
	run = &testkit.Oracle{Machine: k.m, Tape: map[tm.Cell]tm.Symbol{}, State: t.state, Head: tm.Cell(t.facing - 1)}
	lo, hi = tm.Cell(-len(halves[0])), tm.Cell(len(halves[1]))
	for i, digit := range halves[0] + halves[1] {
		run.Tape[lo+tm.Cell(i)] = tm.Symbol(digit - '0')
	}
	return run, lo, hi
}

// agrees runs the plain simulator on each rule that the checker accepts, for small values of its variables.
func agrees(c *Certificate, m tm.Machine, random *rand.Rand) (tested int, err error) {
	k := checker{arithmetic: arithmetic{Allowance: work.NewAllowance(context.Background(), maxWork)}, m: m, block: c.Block}
	for n, rule := range c.Rules {
		if k.prove(rule) != nil {
			break
		}
		t := k.theorems[n]
		for trial := range 4 {
			values := make([]affine, t.from.variables())
			for v := range values {
				values[v] = affine{constant: word(random.IntN(trial + 1))}
			}
			steps := k.valueAt(t.steps, values).small
			if steps > 100_000 {
				break
			}
			run, lo, hi := spell(&k, t.from, values)
			for range steps {
				if run.Head < lo && !t.from.halves[0].blank || run.Head >= hi && !t.from.halves[1].blank {
					return 0, fmt.Errorf("%v: rule %d reads a cell that it does not know", m, n)
				}
				run.Step()
			}
			want, wantLo, wantHi := spell(&k, t.to, values)
			// The unknown parts of the tape stay where they are.
			by := run.Head - want.Head
			same := !run.Halted && run.State == want.State && (t.to.halves[0].blank || wantLo+by == lo) && (t.to.halves[1].blank || wantHi+by == hi)
			for cell, symbol := range run.Tape {
				same = same && want.Tape[cell-by] == symbol
			}
			for cell, symbol := range want.Tape {
				same = same && run.Tape[cell+by] == symbol
			}
			if tested++; !same {
				return 0, fmt.Errorf("%v: rule %d, %v, is false for %v", m, n, rule, values)
			}
		}
	}
	return tested, nil
}

func TestEachConditionRejects(t *testing.T) {
	// The machine runs right over ones, turns each into a blank on the way back, and halts on a blank in B.
	const sweeper, runner = "1LB1RA_---0LB", "1RA1RA"
	across := Rule{"1^a A> 1^b+1", "1^a+1 A> 1^b", "1"}
	for name, c := range map[string]struct {
		machine string
		Certificate
		want error
	}{
		"true":            {runner, Certificate{1, []Rule{{"1^a A> .", "1^a+1 A> .", "1"}}, "1", ""}, nil},
		"empty run":       {sweeper, Certificate{1, []Rule{{"A> 1^a", "1 A> 1^a", "1"}}, "", ""}, ErrNoBlock},
		"unknown tape":    {runner, Certificate{1, []Rule{{"1^a A>", "1^a+1 A>", "1"}}, "1", ""}, ErrNoBlock},
		"shift":           {sweeper, Certificate{1, []Rule{{"A> 0^a", "1^a A>", "s"}}, "", ""}, ErrNoShift},
		"carry":           {sweeper, Certificate{1, []Rule{{"0 A> 1^a", "1^a 0 A>", "S"}}, "", ""}, ErrNoShift},
		"wrong tape":      {runner, Certificate{1, []Rule{{"1^a A> .", "1^a+2 A> .", "1"}}, "1", ""}, ErrWrongTape},
		"halt in a rule":  {sweeper, Certificate{1, []Rule{{"B> 0", "1 B>", "1"}}, "", ""}, ErrWrongTape},
		"no match":        {sweeper, Certificate{1, []Rule{across}, "r0b", ""}, ErrNoMatch},
		"too few":         {sweeper, Certificate{1, []Rule{across, {"1 A> 1^a", "1^a+1 A>", "r0b"}}, "", ""}, ErrNoMatch},
		"rising":          {sweeper, Certificate{1, []Rule{across, {"1 A> 1^a+1", "1^a+2 A>", "r0a"}}, "", ""}, ErrNoRepeat},
		"odd":             {sweeper, Certificate{1, []Rule{{"1^a A> 1^b+2", "1^a+2 A> 1^b", "2"}, {"1 A> 1^a+2", "1^a+3 A>", "r0b"}}, "", ""}, ErrNoRepeat},
		"own rule":        {runner, Certificate{1, []Rule{{"1^a A> .", "1^a A> .", "r0a"}}, "1", ""}, ErrMalformed},
		"no step":         {sweeper, Certificate{1, []Rule{{"A>", "A>", ""}}, "", ""}, ErrNotForever},
		"no rule":         {runner, Certificate{1, nil, "5", ""}, ErrNotForever},
		"does not halt":   {runner, Certificate{1, nil, "5", "A1"}, ErrWrongEnd},
		"halts":           {sweeper, Certificate{1, nil, "2", ""}, ErrWrongEnd},
		"halts elsewhere": {sweeper, Certificate{1, nil, "2", "B1"}, ErrWrongEnd},
		"bad block":       {runner, Certificate{2, []Rule{{"1^a A> .", "1^a+1 A> .", "1"}}, "1", ""}, ErrMalformed},
		"facing left":     {"1LB---_------", Certificate{2, nil, "< 1", "B0"}, nil},
		"last cell":       {"1LA---", Certificate{2, []Rule{{". <A 11^a", ". <A 11^a+1", "1"}}, "< 1", ""}, nil},
		"no block":        {runner, Certificate{0, nil, "1", ""}, ErrMalformed},
		"no such move":    {runner, Certificate{1, nil, "x", ""}, ErrMalformed},
		"no number":       {runner, Certificate{1, []Rule{{"A>", "A>", ""}}, "ux", ""}, ErrMalformed},
		"negative":        {runner, Certificate{1, []Rule{{"1^-1 A>", "1^-1 A>", ""}}, "", ""}, ErrMalformed},
		"other end":       {runner, Certificate{1, []Rule{{"A> .", "A>", ""}}, "", ""}, ErrWrongTape},
		"other way":       {runner, Certificate{1, []Rule{{"A>", "<A", ""}}, "", ""}, ErrWrongTape},
		"nothing behind":  {runner, Certificate{1, []Rule{{"A> 1^a", "1^a A>", "S"}}, "", ""}, ErrNoBlock},
		"halt in a shift": {sweeper, Certificate{1, []Rule{{"0^a <B", "<B 1^a", "s"}}, "", ""}, ErrNoShift},
		"shift to B":      {"1RB1RB_------", Certificate{1, []Rule{{"A> 1^a", "1^a B>", "s"}}, "", ""}, ErrNoShift},
		"shift back":      {"1LA1LA", Certificate{1, []Rule{{"A> 1^a", "1^a A>", "s"}}, "", ""}, ErrNoShift},
		"many runs":       {runner, Certificate{1, []Rule{{Tape(strings.Repeat("1 0 ", maxRuns) + "A>"), "A>", ""}}, "", ""}, work.ErrNotChecked},
		"wide block":      {runner, Certificate{MaxBlock + 1, nil, "1", ""}, work.ErrNotChecked},
		"long number":     {runner, Certificate{1, []Rule{{Tape("1^" + strings.Repeat("9", 99) + " A>"), "A>", ""}}, "", ""}, work.ErrNotChecked},
	} {
		if err := c.Check(t.Context(), tm.MustParse(c.machine)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestSumOverAgreesWithAdding(t *testing.T) {
	x := arithmetic{Allowance: work.NewAllowance(t.Context(), maxWork)}
	testkit.Check(t, 200, func(t *rapid.T) {
		number := func() integer { return word(rapid.Int64Range(-5, 5).Draw(t, "n")) }
		p := once.polynomial()
		for range rapid.IntRange(0, 4).Draw(t, "degree") {
			factor := x.plus(x.plus(affine{constant: number()}, number(), variable(0)), number(), variable(1))
			p = x.add(x.multiply(p, factor.polynomial()), number(), once.polynomial())
		}
		by, a, b, turns := []integer{number(), number()}, affine{constant: number()}, affine{constant: number()}, rapid.IntRange(0, 9).Draw(t, "turns")
		got, want := x.valueAt(x.sumOver(p, by), []affine{a, b, {constant: word(turns)}}), zero
		for range turns {
			want = x.sum(want, x.valueAt(p, []affine{a, b}))
			a, b = x.plus(a, by[0], once), x.plus(b, by[1], once)
		}
		if got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestIntegersAgreeWithMathBig(t *testing.T) {
	x := arithmetic{Allowance: work.NewAllowance(t.Context(), maxWork)}
	testkit.Check(t, 5000, func(t *rapid.T) {
		draw := func() *big.Int { // near a power of two, where the forms change
			n := new(big.Int).Lsh(big.NewInt(rapid.Int64Range(-3, 3).Draw(t, "sign")), rapid.SampledFrom([]uint{0, 30, 31, 32, 60, 61, 62, 63, 64}).Draw(t, "power"))
			return n.Add(n, big.NewInt(rapid.Int64Range(-2, 2).Draw(t, "offset")))
		}
		a, b := draw(), draw()
		same := func(got integer, want *big.Int) bool {
			return got.big().Cmp(want) == 0 && (got.large == nil) == (want.BitLen() <= smallBits)
		}
		q, exact := x.quotient(integerOf(a), integerOf(b))
		if !same(x.sum(integerOf(a), integerOf(b)), new(big.Int).Add(a, b)) || !same(x.times(integerOf(a), integerOf(b)), new(big.Int).Mul(a, b)) ||
			b.Sign() > 0 && (!same(q, new(big.Int).Div(a, b)) || exact != (new(big.Int).Mod(a, b).Sign() == 0)) {
			t.Fatalf("%v and %v", a, b)
		}
	})
}

func TestLimitsGiveNotChecked(t *testing.T) {
	x := arithmetic{Allowance: work.NewAllowance(t.Context(), maxWork)}
	p := variable(0).polynomial()
	for range MaxDegree {
		p = x.multiply(p, variable(1).polynomial())
	}
	if !errors.Is(x.tooLarge, work.ErrNotChecked) {
		t.Errorf("a nesting too deep: %v", x.tooLarge)
	}
	x.tooLarge = nil
	if huge := integerOf(new(big.Int).Lsh(big.NewInt(1), MaxBits-1)); x.times(huge, huge) != zero || !errors.Is(x.tooLarge, work.ErrNotChecked) {
		t.Errorf("a number too large: %v", x.tooLarge)
	}
	// This run leaves a new block at each step, and is never over.
	ctx := work.WithBounds(t.Context(), work.Bounds{Memory: 1 << 20})
	if err := (Certificate{1, nil, "999999999999999", "B1"}).Check(ctx, tm.MustParse("1RB---_0RA---")); !errors.Is(err, work.ErrNotChecked) {
		t.Errorf("a tape too long: %v", err)
	}
}

func TestALoopStopsWhenItsFirstVariableRunsOut(t *testing.T) {
	// This loop eats a run on each side, so it may be repeated only until the shorter is gone.
	eater := tm.MustParse("0LB0LB_0LB0RA")
	k := checker{arithmetic: arithmetic{Allowance: work.NewAllowance(t.Context(), maxWork)}, m: eater, block: 1}
	from, _ := k.parseTape("1^a+1 A> 1^b+1", eater, 1)
	to, _ := k.parseTape("1^a A> 1^b", eater, 1)
	k.theorems = []theorem{{from: from, to: to, by: []integer{minusOne, minusOne}, total: polynomial{over: one}}}
	for script, want := range map[Script]error{"r0a": nil, "r0b": ErrNoRepeat} {
		start, _ := k.parseTape("1^a+2 A> 1^a+5", eater, 1)
		if err := k.play(start, script); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", script, err, want)
		}
	}
}

// Agrees is for the tests that need the search.
var Agrees = agrees
