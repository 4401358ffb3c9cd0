package check

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check/backward"
	"github.com/farsearch/farsearch/internal/check/bouncer"
	"github.com/farsearch/farsearch/internal/check/closed"
	"github.com/farsearch/farsearch/internal/check/cycler"
	"github.com/farsearch/farsearch/internal/check/recursion"
	"github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/internal/check/translated"
	"github.com/farsearch/farsearch/internal/check/weighted"
	"github.com/farsearch/farsearch/internal/testkit"
	segmentSearch "github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

func said(v Verdict, err error) string {
	if (err == nil) == (v == Verdict{}) {
		return fmt.Sprintf("both %+v and %v", v, err)
	}
	return map[tm.Fate]string{tm.Undecided: "nothing", tm.Halts: "halt", tm.NeverHalts: "nonhalt"}[v.Fate()] + v.Steps()
}

func oneState() dfaenum.DFA { return dfaenum.DFA{Symbols: 2, Next: []dfaenum.State{0, 0}} }

func TestEachKindGivesOnlyItsOwnVerdict(t *testing.T) {
	ctx := t.Context()
	halter, runner := tm.MustParse("1RB1LB_1LA---"), tm.MustParse("1RA1RA")
	small := far.Certificate{Direction: far.Rightward, DFA: oneState()}
	forEver := rules.Certificate{Block: 1, Rules: []rules.Rule{{From: "1^a A> .", To: "1^a+1 A> .", Proof: "1"}}, Run: "1"}
	for want, all := range map[string][]string{
		"halt6":   {said(Halts(ctx, halter, 6)), said(ByRules(ctx, halter, rules.Certificate{Block: 1, Run: "6", Halts: "B1"}))},
		"nonhalt": {said(ByRules(ctx, runner, forEver)), said(ByFAR(ctx, runner, small)), said(BySmallFAR(ctx, runner, small))},
		"nothing": {
			said(Halts(ctx, halter, 5)), said(ByRules(ctx, halter, forEver)), said(ByFAR(ctx, halter, small)), said(BySmallFAR(ctx, halter, small)),
			said(ByCycler(ctx, halter, cycler.Certificate{Period: 1})), said(ByTranslated(ctx, halter, translated.Certificate{Period: 1})),
			said(ByBackward(ctx, halter, backward.Certificate{})), said(BySegment(ctx, halter, segment.Certificate{})),
			said(ByBouncer(ctx, halter, bouncer.Certificate{})), said(ByWeighted(ctx, halter, weighted.Certificate{})),
			said(ByRecursion(ctx, halter, recursion.Certificate{})),
		},
	} {
		for i, got := range all {
			if got != want {
				t.Errorf("case %d of %s says %s", i, want, got)
			}
		}
	}
}

// repeats is the oracle for both kinds of cycler: the same rules come round again for a long time, and move the head so far.
func repeats(m tm.Machine, start, period tm.Steps, shift tm.Cell) bool {
	run := testkit.Simulate(m, start)
	head := run.Head
	var slots []tm.Slot
	for i := range 30 * period {
		slots = append(slots, tm.Slot{State: run.State, Read: run.Tape[run.Head]})
		if run.Halted || slots[i] != slots[i%period] {
			return false
		}
		run.Step()
	}
	return run.Head == head+30*shift
}

// Every claim in a range is made of each machine, so nearly all are false.
func TestOnlyTrueCyclesAreAccepted(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	accepted := map[string]int{}
	for i := range 1500 {
		m := testkit.Random(random, tm.Shape{States: 2 + i%2, Symbols: 2}, 1)
		for claim := range 10 * 5 * 5 {
			start, period, shift := tm.Steps(claim%10), tm.Steps(1+claim/10%5), tm.Cell(claim/50-2)
			errs := map[string]error{fmt.Sprint("shift ", shift): translated.Certificate{Start: start, Period: period, Shift: shift}.Check(t.Context(), m)}
			if shift == 0 {
				errs["cycler"] = cycler.Certificate{Start: start, Period: period}.Check(t.Context(), m)
			}
			for kind, err := range errs {
				if err == nil && !repeats(m, start, period, shift) {
					t.Fatalf("%v: %s from step %d, with period %d, is false", m, kind, start, period)
				} else if err == nil {
					accepted[kind]++
				}
			}
		}
	}
	if len(accepted) != 6 {
		t.Errorf("some kinds never hold: %v", accepted)
	}
	// This head cycles away from both edges.
	inside := tm.MustParse("1RB---_1RC1LE_1LD---_---1LE_---1RD")
	testkit.Must(t, translated.Certificate{Start: 3, Period: 2}.Check(t.Context(), inside.Mirror()))
}

func TestASegmentHoldsJustOfTheMachinesThatNeverHalt(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 2))
	found := 0
	for range 1500 {
		m := testkit.Random(random, tm.Shape{States: 3, Symbols: 2}, 1)
		if c, _ := segmentSearch.Search(t.Context(), m, 3, nil); c != nil {
			testkit.Must(t, c.Check(t.Context(), m))
			found++
		}
		for position := -1; position <= 3 && testkit.Simulate(m, 30).Halted; position++ {
			if (segment.Certificate{Size: 3, Uncovered: []int{position}}).Check(t.Context(), m) == nil {
				t.Fatalf("%v halts, but not in position %d", m, position)
			}
		}
	}
	if found < 100 {
		t.Errorf("only %d were found", found)
	}
}

// layers has so many states in a row, each of which leads to the next on all ten symbols. The last halts.
func layers(states int) tm.Machine {
	var rows []string
	for state := range states - 1 {
		rows = append(rows, strings.Repeat("0R"+tm.State(state+1).String(), 10))
	}
	return tm.MustParse(strings.Join(append(rows, strings.Repeat("---", 10)), "_"))
}

func TestEachErrorNamesItsCause(t *testing.T) {
	ctx := t.Context()
	stopped, stop := context.WithCancel(ctx)
	stop()
	tight := work.WithBounds(ctx, work.Bounds{Memory: 100})
	halter, runner := tm.MustParse("1RB1LB_1LA---"), tm.MustParse("1RA1RA")
	_, noSteps := Halts(ctx, halter, 0)
	_, interrupted := Halts(stopped, runner, 1<<23)
	for want, errs := range map[string][]error{
		"steps is 0":       {noSteps},
		"start is -1":      {translated.Certificate{Start: -1, Period: 1, Shift: 1}.Check(ctx, runner)},
		"size is 0":        {segment.Certificate{}.Check(ctx, runner)},
		"context canceled": {interrupted, segment.Certificate{Size: 1}.Check(stopped, runner)},
		"of memory":        {segment.Certificate{Size: 1}.Check(tight, runner), cycler.Certificate{Start: 1 << 23, Period: 1}.Check(tight, runner)},
		"more than 3 step": {backward.Certificate{Depth: 3}.Check(ctx, layers(10))},
		"200000 nodes":     {backward.Certificate{Depth: 9}.Check(ctx, layers(10))},
		"machine halts": {
			cycler.Certificate{Start: 9, Period: 1}.Check(ctx, halter),
			translated.Certificate{Start: 9, Period: 1}.Check(ctx, halter),
			translated.Certificate{Start: 0, Period: 9, Shift: 1}.Check(ctx, halter),
		},
		"at step 3 the head is not at the edge": {translated.Certificate{Start: 3, Period: 1, Shift: 1}.Check(ctx, halter)},
		"at step 2 the head is not at the edge": {translated.Certificate{Start: 0, Period: 2, Shift: 1}.Check(ctx, halter)},
	} {
		for i, err := range errs {
			if !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("case %d of %q: %v", i, want, err)
			}
		}
	}
}

func TestTheSmallCheckerLeavesLargeProofsToTheOther(t *testing.T) {
	ring := func(states int) far.Certificate {
		c := far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2}}
		for q := range states {
			c.DFA.Next = append(c.DFA.Next, dfaenum.State(q), dfaenum.State((q+1)%states))
		}
		return c
	}
	for machine, states := range map[string]int{"0RA0RA": 200, "1RB1RB_1RA1RA": 101, strings.Repeat("0RA0RA_", 25) + "0RA0RA": 30} {
		m := tm.MustParse(machine)
		if got := said(BySmallFAR(t.Context(), m, ring(states))); closed.Holds(m, ring(states)) || got != "nonhalt" {
			t.Errorf("%s with %d DFA states: %s", machine, states, got)
		}
	}
}

func TestAMalformedAutomatonIsNamedAsOne(t *testing.T) {
	runner := tm.MustParse("1RA1RA")
	threeSymbols := dfaenum.DFA{Symbols: 3, Next: make([]dfaenum.State, 3)}
	for want, err := range map[string]error{
		"no machine":     far.Certificate{Direction: far.Rightward, DFA: oneState()}.Check(t.Context(), tm.Machine{}),
		"DFA reads 3":    far.Certificate{Direction: far.Rightward, DFA: threeSymbols}.Check(t.Context(), runner),
		"is empty":       far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2}}.Check(t.Context(), runner),
		"unfinished row": dfaenum.DFA{Symbols: 2, Next: make([]dfaenum.State, 3)}.Validate(),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	proof, err := far.Complete(t.Context(), runner, far.Certificate{Direction: far.Rightward, DFA: oneState()})
	testkit.Must(t, err)
	proof.NFA[1] = nil
	if err := far.Verify(t.Context(), runner, proof); !errors.Is(err, far.ErrMalformed) {
		t.Errorf("a matrix is missing: %v", err)
	}
}

func TestEachPartOfAWeightedProofMustFit(t *testing.T) {
	type proof = weighted.Certificate
	check := func(ctx context.Context, spoil func(*proof)) error {
		all := weighted.Interval{Low: weighted.NoLow, High: weighted.NoHigh}
		c := proof{
			Left: oneState(), Right: oneState(), Classes: []weighted.Class{{}, {Read: 1}},
			Weightings: []weighted.Weighting{{Left: make([]weighted.Weight, 2), Right: make([]weighted.Weight, 2), Intervals: []weighted.Interval{all, all}}},
		}
		spoil(&c)
		return c.Check(ctx, tm.MustParse("1RA1RA"))
	}
	for want, spoilers := range map[error][]func(*proof){
		nil: {func(*proof) {}},
		weighted.ErrMalformed: {
			func(c *proof) { c.Left = dfaenum.DFA{Symbols: 1, Next: make([]dfaenum.State, 2)} },
			func(c *proof) { c.Classes[1].Read = 2 },
			func(c *proof) { c.Classes[1].State = 1 },
			func(c *proof) { c.Classes[1].Left = 1 },
			func(c *proof) { c.Weightings[0].Right = nil },
			func(c *proof) { c.Weightings[0].Intervals = nil },
		},
		work.ErrNotChecked: {
			func(c *proof) { c.Weightings[0].Right[1] = -weighted.MaxWeight - 1 },
			func(c *proof) { c.Weightings[0].Intervals[0].High = weighted.MaxWeight + 1 },
		},
	} {
		for i, spoil := range spoilers {
			if err := check(t.Context(), spoil); !errors.Is(err, want) {
				t.Errorf("case %d of %v: %v", i, want, err)
			}
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	tight := work.WithBounds(t.Context(), work.Bounds{Memory: 100})
	if !errors.Is(check(stopped, func(*proof) {}), context.Canceled) || !errors.Is(check(tight, func(c *proof) { c.Weightings = nil }), work.ErrNotChecked) {
		t.Error("a check went on past a bound")
	}
}
