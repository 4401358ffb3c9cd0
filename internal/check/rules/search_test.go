package rules_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	checker "github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
)

const finned = "1RB0LE_1RC1RB_1RD1LC_0LE0RB_---1LA"

// TestLoopsMustNotRunOut takes a real proof of a halt, in which a loop has a falling variable, and misuses that loop.
func TestLoopsMustNotRunOut(t *testing.T) {
	m := tm.MustParse(testkit.Champion)
	c, err := rules.Search(t.Context(), m, 2, nil)
	testkit.Must(t, err)
	last := fmt.Sprint("r", len(c.Rules)-1)
	c.Run, c.Halts = c.Run[:strings.LastIndex(string(c.Run), last)], ""
	if err := c.Check(t.Context(), m); !errors.Is(err, rules.ErrNotForever) {
		t.Errorf("a loop that ends was taken for ever: %v", err)
	}
}

func TestARuleIsUsedOnlyWhereItFits(t *testing.T) {
	m := tm.MustParse("1RB1LB_1LA---")
	turn := rules.Rule{From: "1 B> 0", To: "<B 1^2", Proof: "2"}
	for _, test := range []struct {
		rule rules.Rule
		run  rules.Script
		want error
	}{
		{turn, "1 u0 3", nil},
		{rules.Rule{From: "<A 1", To: "<A 1"}, "4 u0 2", nil},
		{turn, "u0 3", rules.ErrNoMatch},
		{turn, "5 u0 1", rules.ErrNoMatch},
		{turn, "1 u1 3", rules.ErrMalformed},
		{rules.Rule{From: "1^2 B> 0", To: "1^2 <A 1", Proof: "1"}, "1 u0 4", rules.ErrNoMatch},
		{rules.Rule{From: "B> 1", To: "B> 1"}, "1 u0 5", rules.ErrNoMatch},
		{rules.Rule{From: "1^a B>", To: "1^a B>"}, "1 u0 5", rules.ErrNoMatch},
		{rules.Rule{From: ". B>", To: ". B>"}, "1 u0 5", rules.ErrNoMatch},
		{rules.Rule{From: ". 1 B> .", To: ". 1 B> ."}, "1 u0 5", nil},
		{rules.Rule{From: ". 1^a+1 <A", To: ". 1^a+1 <A"}, "2 u0 4", nil},
		{rules.Rule{From: ". 1^a+2 <A", To: ". 1^a+2 <A"}, "2 u0 4", rules.ErrNoMatch},
		{rules.Rule{From: "1^a <A 1^b", To: "1^a <A 1^b"}, "2 u0 4", rules.ErrNoMatch},
		{rules.Rule{From: "1^a <A .", To: "1^a <A ."}, "2 u0 4", rules.ErrNoMatch},
	} {
		c := rules.Certificate{Block: 1, Rules: []rules.Rule{test.rule}, Run: test.run, Halts: "B1"}
		if o, err := c.Replay(t.Context(), m); !errors.Is(err, test.want) || err == nil && o.Steps.Int64() != 6 {
			t.Errorf("%v: %v, %v", test, o, err)
		}
	}
}

// isTrue holds an outcome to the plain simulator, for as far as that can go.
func isTrue(o rules.Outcome, m tm.Machine, steps tm.Steps) error {
	run, score := testkit.Simulate(m, steps), int64(0)
	if !run.Halted {
		if o.Steps != nil && o.Steps.Cmp(big.NewInt(int64(steps))) <= 0 {
			return fmt.Errorf("%v does not halt after %v steps", m, o.Steps)
		}
		return nil
	}
	slot := tm.Slot{State: run.State, Read: run.Tape[run.Head]}
	run.Tape[run.Head] = 1
	for _, symbol := range run.Tape {
		score += int64(min(symbol, 1))
	}
	if o.Steps == nil || o.Steps.Int64() != int64(run.Steps) || o.Score.Int64() != score || o.Slot != slot {
		return fmt.Errorf("%v halts after %d steps with score %d on %v, not %v", m, run.Steps, score, slot, o)
	}
	return nil
}

// mutate changes, drops or doubles one character of a tape or a script.
func mutate(c *rules.Certificate, random *rand.Rand) *rules.Certificate {
	change := func(text string) string {
		if text == "" {
			return "1"
		}
		at := random.IntN(len(text))
		return text[:at] + []string{"", text[at:at+1] + text[at:at+1], string("0123sSrab. <>AB"[random.IntN(15)])}[random.IntN(3)] + text[at+1:]
	}
	mutant := *c
	mutant.Rules = slices.Clone(c.Rules)
	if n := random.IntN(len(c.Rules) + 1); n == len(c.Rules) {
		mutant.Run = rules.Script(change(string(c.Run)))
	} else if r := &mutant.Rules[n]; random.IntN(3) == 0 {
		r.Proof = rules.Script(change(string(r.Proof)))
	} else if random.IntN(2) == 0 {
		r.From = rules.Tape(change(string(r.From)))
	} else {
		r.To = rules.Tape(change(string(r.To)))
	}
	return &mutant
}

func TestRulesAndVerdictsAgreeWithTheSimulator(t *testing.T) {
	known := []string{finned, testkit.Champion, testkit.Bouncer, "1RB2LA1RA1RA_1LB1LA3RB---", "1RB1RE_1LC1RB_0RA0LD_1LB1LD_---0RA"}
	var proved, halts, mutants int
	testkit.Check(t, 2500, func(t *rapid.T) {
		m, random := testkit.Machine(t, tm.Shape{States: 6, Symbols: 4}), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "values"), 1))
		if random.IntN(30) == 0 {
			m = tm.MustParse(known[random.IntN(len(known))])
		}
		c, _ := rules.Search(context.Background(), m, 1, nil)
		if c == nil {
			return
		}
		outcome, err := c.Replay(context.Background(), m)
		tested, disagreement := checker.Agrees(new(c.ForChecker()), m, random)
		testkit.Must(t, errors.Join(err, disagreement, isTrue(outcome, m, 1000)))
		if proved += tested; outcome.Steps != nil {
			halts++
		}
		for range 8 {
			mutant := mutate(c, random)
			_, disagreement = checker.Agrees(new(mutant.ForChecker()), m, random)
			testkit.Must(t, disagreement)
			if other, err := mutant.Replay(context.Background(), m); err == nil {
				if mutants++; fmt.Sprint(other) != fmt.Sprint(outcome) {
					t.Fatalf("%v: %+v proves %v, not %v", m, mutant, other, outcome)
				}
			}
		}
	})
	if proved < 1000 || halts < 300 || mutants < 300 {
		t.Errorf("only %d rules, %d halts and %d accepted mutants", proved, halts, mutants)
	}
}

func TestInductiveMachines(t *testing.T) {
	rows, proved := append(testkit.Rows(t, "bb5-sporadic-13.tsv")[:5], testkit.Sample(testkit.Rows(t, "bb6-inductive.txt"), 6)...), 0
	for i, row := range rows {
		if c, _ := rules.Search(t.Context(), row.Machine, 3, nil); c != nil {
			o, err := c.Replay(t.Context(), row.Machine)
			_, disagreement := checker.Agrees(new(c.ForChecker()), row.Machine, rand.New(rand.NewPCG(1, 1)))
			if proved++; err != nil || disagreement != nil || o.Steps != nil {
				t.Errorf("%v: %v, %v, %v", row.Machine, o, err, disagreement)
			}
		} else if i < 5 {
			t.Errorf("%s is not proved", row.Words[0])
		}
	}
	if 10*proved < 8*len(rows) {
		t.Errorf("only %d of %d proved", proved, len(rows))
	}
}
