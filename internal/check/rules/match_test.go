package rules

// The conditions for applying a rule, on theorems that are planted without a proof.

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const runner = "1RA1RA_1RA1RA"

func tapeOf(t *testing.T, k *checker, text string) tape {
	t.Helper()
	parsed, err := k.parseTape(Tape(text), k.m, 1)
	testkit.Must(t, err)
	return parsed
}

// planted returns a checker whose one theorem is written "FROM to TO".
func planted(t *testing.T, rule string, moves bool) *checker {
	k := newChecker(t.Context(), tm.MustParse(runner), 1)
	from, to, _ := strings.Cut(rule, " to ")
	claim := theorem{from: tapeOf(t, k, from), to: tapeOf(t, k, to), moves: moves, steps: polynomial{over: one}, total: polynomial{over: one}}
	claim.by, _ = k.drift(&claim.from, &claim.to)
	k.theorems = []theorem{claim}
	return k
}

func TestARuleAppliesOnlyToItsOwnTapes(t *testing.T) {
	const across = "1^a A> 1^b+1 to 1^a+1 A> 1^b"
	for _, test := range []struct {
		rule, tape string
		script     Script
		want       error
	}{
		{across, "1 A> 1^5", "r0b", nil},
		{across, "0 A> 1^5", "r0b", ErrNoMatch},
		{"1^a+1 A> 1 to 1^a A> 1", "1^5 A> 0", "r0a", ErrNoMatch},
		{across, "1 B> 1^5", "r0b", ErrNoMatch},
		{across, "1 <A 1^5", "r0b", ErrNoMatch},
		{across, "1 A> 1^5", "r0c", ErrNoRepeat},
		{"1 A> 1^a+3 to 1 A> 1^a+2", "1 A> 1", "r0a", ErrNoMatch},
		{"1 A> 1^a+1 to 1 A> 1^a", "1^2 A> 1", "r0a", ErrNoMatch},
		{". 1 A> 1^a+1 to . 1 A> 1^a", "1 A> 1", "r0a", ErrNoMatch},
		{". 1 A> 1^a+1 to . 1 A> 1^a", ". 1 0 1 A> 1", "r0a", ErrNoMatch},
		{"1^a+1 A> 1^b+1 to 1^a A> 1^b", "1^a+9 A> 1^2a+2", "r0b", ErrNoRepeat},
		// These rules are no loops.
		{"A> 1^a+1 to 0 A> 1^a", "A> 1^5", "r0a", ErrNoRepeat},
		{"A> 1^a+1 to B> 1^a", "A> 1^5", "r0a", ErrNoRepeat},
		{"A> 1^a+1 to A> 1^2a+1", "A> 1^5", "r0a", ErrNoRepeat},
		{"1^a A> 1^b+1 to 1^2a A> 1^b", "1 A> 1^5", "r0b", ErrNoRepeat},
		{"A> 1^b+1 to A> 1^b", "A> 1^5", "r0b", ErrNoRepeat},

		{"A> 1 to 0 A>", "B> 1", "u0", ErrNoMatch},
		{"A> 1 to 0 A>", "<A 1", "u0", ErrNoMatch},
		{". A> to . A>", "A>", "u0", ErrNoMatch},
		{"A> 0 to 0 A>", "A>", "u0", ErrNoMatch},
		{"A> 1^a to 0 A>", "A>", "u0", ErrNoMatch},
		{"1^a A> to 0 A>", "1 A> 1", "u0", ErrNoMatch},
		{"1^a A> 1 to 0 A>", "1^5 A> 1", "u0", ErrNoMatch},
		{"A> 1 to 0 A>", "A> 1^3", "u0 2", nil},
		{"A> 1 to 0 A>", "A> 1^3", "u0 3", ErrNoBlock},
	} {
		k := planted(t, test.rule, true)
		if err := k.play(tapeOf(t, k, test.tape), test.script); !errors.Is(err, test.want) {
			t.Errorf("%s of %s, on %s: %v, want %v", test.script, test.rule, test.tape, err, test.want)
		}
	}
}

func TestAProofTakesAStepIfAnyOfItsMovesDoes(t *testing.T) {
	for _, move := range []Script{"u0", "r0a"} {
		for _, test := range []struct {
			before          Script
			ruleMoves, want bool
		}{{"", false, false}, {"", true, true}, {"1 ", false, true}} {
			k := planted(t, "A> 1^a+1 to A> 1^a", test.ruleMoves)
			testkit.Must(t, k.play(tapeOf(t, k, "A> 1^5"), test.before+move))
			if k.moves != test.want {
				t.Errorf("%s, with %+v: %v", move, test, k.moves)
			}
		}
	}
}

func TestALastRuleMustApplyAndGoOnApplying(t *testing.T) {
	for _, test := range []struct {
		rule, tape string
		want       error
	}{
		{"1^a+2 A> to 1^a+3 A>", "1^2 A>", nil},
		{"1^a+2 A> to 1^a+3 A>", "1 A>", ErrNoMatch},
		{"1^a+2 A> to 1^a+3 A>", "0^2 A>", ErrNoMatch},
		{"1^a+2 A> to 1^a+3 B>", "1^2 A>", ErrNotForever},
	} {
		k := planted(t, test.rule, true)
		k.tape = tapeOf(t, k, test.tape)
		if err := k.forever(); !errors.Is(err, test.want) {
			t.Errorf("%s, on %s: %v, want %v", test.rule, test.tape, err, test.want)
		}
	}
}

func TestTrueRulesStopsAtTheFirstThatIsFalse(t *testing.T) {
	m := tm.MustParse(runner)
	rules := []Rule{{"A>", "A>", ""}, {"A>", "B>", ""}, {"A>", "A>", ""}}
	for block, want := range map[int]int{0: 0, 1: 1, MaxBlock + 1: 0} {
		if got := (Certificate{Block: block, Rules: rules}).TrueRules(t.Context(), m); got != want {
			t.Errorf("with blocks of %d: %d", block, got)
		}
	}
	if err := (Certificate{Block: 1, Run: "1"}).Check(t.Context(), tm.Machine{}); !errors.Is(err, ErrMalformed) {
		t.Errorf("no machine: %v", err)
	}
}

func TestWorkIsBoundedWithinOneBlockAndOneSum(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := (Certificate{Block: 2, Run: "1"}).Check(ctx, tm.MustParse("0RB---_0LA---")); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a cycle within a block: %v", err)
	}
	k := newChecker(t.Context(), tm.MustParse(runner), 1)
	sum := once
	for v := range MaxVariables {
		sum = k.plus(sum, one, variable(v))
	}
	square := k.multiply(sum.polynomial(), sum.polynomial())
	if none := k.add(square, minusOne, square); len(none.terms) > 0 {
		t.Errorf("a difference of 0 has %d terms", len(none.terms))
	}
	if k.multiply(square, square); !errors.Is(k.tooLarge, work.ErrNotChecked) {
		t.Errorf("4,845 terms: %v", k.tooLarge)
	}
}
