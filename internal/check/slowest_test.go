package check

// The slowest certificates that we can build within the limits. docs/formats.md has their times.

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check/backward"
	"github.com/farsearch/farsearch/internal/check/bouncer"
	"github.com/farsearch/farsearch/internal/check/bound"
	"github.com/farsearch/farsearch/internal/check/cycler"
	"github.com/farsearch/farsearch/internal/check/recursion"
	"github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/internal/check/weighted"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	forEver = "1000000000000"
	// wobbler goes to and fro on two blanks.
	wobbler = "0RB0RB_0LA0LA"
)

func steps(tape string) recursion.Certificate {
	return recursion.Certificate{Families: []recursion.Family{{Tape: recursion.Tape(tape), Proof: recursion.Proof{Moves: forEver}}}}
}

// uses has a rule that changes nothing, and another that uses it again and again, in each of many cases.
func uses(given recursion.Power, tape, values string) recursion.Certificate {
	same := recursion.Rule{Given: given, From: recursion.Tape(tape), To: recursion.Tape(tape)}
	again := same
	again.Proof.Moves = recursion.Moves(strings.Repeat("r0("+values+") ", 900_000/(5+len(values))))
	return recursion.Certificate{Groups: [][]recursion.Rule{{same}, {again}}}
}

func splits(tape string) recursion.Certificate {
	inner := recursion.Proof{Split: "l%500", Cases: make([]recursion.Proof, 500)}
	outer := recursion.Proof{Split: "k%500"}
	for range 500 {
		outer.Cases = append(outer.Cases, inner)
	}
	return recursion.Certificate{Groups: [][]recursion.Rule{{{From: recursion.Tape(tape), To: recursion.Tape(tape), Proof: outer}}}}
}

func ruleUses(block int, tape string) rules.Certificate {
	same := rules.Rule{From: rules.Tape(tape), To: rules.Tape(tape)}
	again := same
	again.Proof = rules.Script(strings.Repeat("u0 ", 5_000_000))
	return rules.Certificate{Block: block, Rules: []rules.Rule{same, again}}
}

// scattered returns a DFA whose edges lead all over.
func scattered(states, symbols int) dfaenum.DFA {
	d := dfaenum.DFA{Symbols: symbols}
	for edge := range states * symbols {
		d.Next = append(d.Next, dfaenum.State(edge*7919%states))
	}
	return d
}

// dense lists every class, on a DFA with many edges into one state.
func dense() weighted.Certificate {
	const states, symbols = 100_000, 2
	funnel := dfaenum.DFA{Symbols: symbols, Next: make([]dfaenum.State, states*symbols)}
	fan := dfaenum.DFA{Symbols: symbols, Next: make([]dfaenum.State, 1000*symbols)}
	c := weighted.Certificate{Left: fan, Right: funnel}
	for q := range dfaenum.State(states) {
		c.Classes = append(c.Classes, weighted.Class{Right: q}, weighted.Class{Read: 1, Right: q})
	}
	for q := range dfaenum.State(fan.States() - 1) {
		c.Classes = append(c.Classes, weighted.Class{Left: q + 1})
	}
	c.Weightings = []weighted.Weighting{{
		Left:      make([]weighted.Weight, len(fan.Next)),
		Right:     make([]weighted.Weight, len(funnel.Next)),
		Intervals: make([]weighted.Interval, len(c.Classes)),
	}}
	return c
}

func BenchmarkSlowest(b *testing.B) {
	repeat := strings.Repeat
	long, other := repeat("0", 255)+"1", repeat("0", 254)+"11"
	for _, test := range []struct {
		name, machine string
		certificate   interface {
			Check(context.Context, tm.Machine) error
		}
	}{
		{"recursion/steps", wobbler, steps(". A> .")},
		{"recursion/runs", wobbler, steps("A> " + repeat("001^a 0011^b ", 30) + "00")},
		{"recursion/many runs", wobbler, steps("A> " + repeat("001^a 0011^b ", 5000) + "00")},
		{"recursion/long words", wobbler, steps("A> " + repeat(long+"^a "+other+"^b ", 100) + "00")},
		{"recursion/cells", wobbler, uses("", "A> "+repeat("01", 30000), "")},
		{"recursion/zeros", wobbler, uses("", "A> "+repeat("0", 60000)+" .", "")},
		{"recursion/words", wobbler, uses("", "A> "+repeat(long+"^a "+other+"^b ", 100), "a,b")},
		{"recursion/counters", wobbler, uses("2^a=b", "A> "+repeat("[0,1]^a:b ", 6000), "a,b")},
		{"recursion/cases", wobbler, splits("A> " + repeat("1^a 0^b ", 8000))},
		{"rules/steps", wobbler, rules.Certificate{Block: 1, Run: forEver}},
		{"rules/one block", wobbler, rules.Certificate{Block: 2, Run: "1"}},
		{"rules/wide blocks", "0RA0RA", rules.Certificate{Block: 256, Run: forEver}},
		{"rules/uses", wobbler, ruleUses(1, repeat("1 0 ", 500)+"A>")},
		{"rules/wide uses", wobbler, ruleUses(256, repeat(long+" "+other+" ", 500)+"A>")},
		{"rules/variables", wobbler, ruleUses(1, repeat("1^a+1 0^a+1 ", 500)+"A> 1^a")},
		{"bound", "0RB---_0LA---", bound.Set{Words: []string{"", "1"}, Witnesses: [][]tm.Steps{{2e9}}}},
		{"bouncer", "1RB1RA_1LB1LC_1RA1LC", bouncer.Certificate{Formula: "." + repeat("(1)(11)", 9000) + "A>.", MacroSteps: bouncer.MaxMacroSteps}},
		{"backward", layers(26).String(), backward.Certificate{Depth: 25}},
		{"segment", "1RB2LA3RB4LB5RA6LB7RA8LA9RB0LA_2LA3RB4LA5RA6LB7RB8LA9RA0LB1RB", segment.Certificate{Size: segment.MaxSize}},
		{"weighted", "0RA0RA", dense()},
		{"far/10,000 edges", "1RB1LC_1RC1RB_1RD0LE_1LA1LD_0RA0LA", far.Certificate{Direction: far.Rightward, DFA: scattered(5_000, 2)}},
		{"far/1,000,000 edges", "1RB1LC_1RC1RB_1RD0LE_1LA1LD_0RA0LA", far.Certificate{Direction: far.Rightward, DFA: scattered(500_000, 2)}},
		{"a thousandth of the steps", "1RB1LA_0LA0RB", cycler.Certificate{Start: tm.MaxSteps / 1000, Period: 1}},
	} {
		b.Run(test.name, func(b *testing.B) {
			for b.Loop() {
				if err := test.certificate.Check(b.Context(), tm.MustParse(test.machine)); !errors.Is(err, work.ErrNotChecked) {
					b.Logf("it ends before a limit: %.100v", err)
				}
			}
		})
	}
}
