package prefilter_test

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/tm"
)

func ExampleRun() {
	run := prefilter.NewRun(tm.MustParse("1RB1LB_1LA---"))
	outcome, _ := run.Until(context.Background(), 1000, nil)
	fmt.Println(outcome.Ending == prefilter.Halts, outcome.Seen, run.Slot())
	// Output: true 6 B1
}

type checker interface {
	Check(context.Context, tm.Machine) error
}

func TestCheckersRejectEachCorruptedField(t *testing.T) {
	const formula = ".(111)1110(11)00D>."
	// The first certificate of each list is true.
	for machine, certificates := range map[string][]checker{
		"1RB1LB_1LA---": {halt.Certificate{Steps: 6}, halt.Certificate{Steps: 5}, halt.Certificate{Steps: 7}, halt.Certificate{}, halt.Certificate{Steps: 1 << 62},
			cycler.Certificate{Start: 6, Period: 1}, translated.Certificate{Start: 6, Period: 1, Shift: 1}},
		"1RB1RB_0LA---": {cycler.Certificate{Start: 2, Period: 2}, cycler.Certificate{Start: 0, Period: 2}, cycler.Certificate{Start: -2, Period: 2},
			cycler.Certificate{Start: 2, Period: 3}, cycler.Certificate{Start: 2}, cycler.Certificate{Start: 2, Period: 1 << 62}, translated.Certificate{Start: 0, Period: 2}},
		"1RB0LB_1LA1RB": {
			translated.Certificate{Start: 11, Period: 8, Shift: -2}, translated.Certificate{Start: 0, Period: 8, Shift: -2},
			translated.Certificate{Start: 14, Period: 8, Shift: -2}, translated.Certificate{Start: 11, Period: 7, Shift: -2},
			translated.Certificate{Start: 11, Period: 16, Shift: -2}, translated.Certificate{Start: 11, Period: 8, Shift: 2},
			translated.Certificate{Start: 11, Period: 8, Shift: -1}, translated.Certificate{Start: 11}, translated.Certificate{Start: 11, Period: 8, Shift: -1 << 62},
		},
		// The head is at the edge in the same state twice, but the tape behind it differs.
		"1RB1LA_1LA1RB": {nil, translated.Certificate{Start: 1, Period: 4, Shift: -2}, translated.Certificate{Start: 1, Period: 5, Shift: 1}},
		"1RB0LD_1LC0RE_---1LD_1LA1LD_1RA0RA": {backward.Certificate{Depth: 1}, backward.Certificate{}, backward.Certificate{Depth: 2},
			backward.Certificate{Depth: -1}, backward.Certificate{Depth: 1 << 40}},
		"1RB1RC_0LA0RA_0LB---": {
			segment.Certificate{Size: 2, Uncovered: []int{0}}, segment.Certificate{Size: 2, Uncovered: []int{-1}}, segment.Certificate{Size: 2, Uncovered: []int{2}},
			segment.Certificate{Size: 2, Uncovered: []int{3}}, segment.Certificate{Size: 2, Uncovered: []int{-2}}, segment.Certificate{Size: 2},
			segment.Certificate{Size: 2, Uncovered: []int{0, 0}}, segment.Certificate{Size: 0, Uncovered: []int{0}}, segment.Certificate{Size: 99, Uncovered: []int{0}},
		},
		testkit.Bouncer: {
			bouncer.Certificate{Formula: formula, Steps: 64, MacroSteps: 41}, bouncer.Certificate{Formula: formula, Steps: 63, MacroSteps: 41},
			bouncer.Certificate{Formula: formula, Steps: 64, MacroSteps: 40}, bouncer.Certificate{Formula: formula, Steps: 64, MacroSteps: 42},
			bouncer.Certificate{Formula: formula, Steps: 64}, bouncer.Certificate{Formula: ".(111)1110(1)00D>.", Steps: 64, MacroSteps: 41},
			bouncer.Certificate{Formula: ".1111110(11)00D>.", Steps: 64, MacroSteps: 41}, bouncer.Certificate{Formula: ".(111)1110(11)00C>.", Steps: 64, MacroSteps: 41},
			bouncer.Certificate{Formula: ".(111)1110(12)00D>.", Steps: 64, MacroSteps: 41}, bouncer.Certificate{Formula: ".(111)1110()00D>.", Steps: 64, MacroSteps: 41},
			bouncer.Certificate{Formula: ".(111)1110(11)00Z>.", Steps: 64, MacroSteps: 41}, bouncer.Certificate{Steps: 64, MacroSteps: 41},
		},
	} {
		for i, c := range certificates {
			if c == nil {
				continue
			}
			if err := c.Check(t.Context(), tm.MustParse(machine)); (err == nil) != (i == 0) {
				t.Errorf("%s, %T%+v: %v", machine, c, c, err)
			}
		}
	}
}

// TestNoCheckerAcceptsAGuessAboutAHaltingMachine throws made-up certificates at the checkers.
func TestNoCheckerAcceptsAGuessAboutAHaltingMachine(t *testing.T) {
	for _, row := range testkit.Sample(testkit.Rows(t, "halting/[23]x[23].txt"), 10) {
		for n := range 12 * 12 {
			a, b := n/12, n%12
			guesses := []checker{cycler.Certificate{Start: tm.Steps(a), Period: tm.Steps(b)}, backward.Certificate{Depth: a},
				segment.Certificate{Size: a % 4, Uncovered: []int{b - 1}}}
			for shift := tm.Cell(-3); shift <= 3; shift++ {
				guesses = append(guesses, translated.Certificate{Start: tm.Steps(a), Period: tm.Steps(b), Shift: shift})
			}
			for _, formula := range []string{".(1)A>.", ".(1)B>.", ".<A(1).", ".<B1(1).", ".(0)A>(0).", ".(1)(2)(0)B>."} {
				guesses = append(guesses, bouncer.Certificate{Formula: formula, Steps: tm.Steps(a), MacroSteps: b})
			}
			for _, c := range guesses {
				if c.Check(t.Context(), row.Machine) == nil {
					t.Errorf("%v halts, and %T%+v was accepted", row.Machine, c, c)
				}
			}
		}
	}
}

func TestTheKnownTraps(t *testing.T) {
	ctx := t.Context()
	// It halts at step 2, sooner than its backward tree ends.
	if c, _ := backward.Search(ctx, tm.MustParse("1RB1LA_---1LA"), 30, nil); c != nil {
		t.Errorf("a machine that halts at once got %+v", c)
	}
	if (backward.Certificate{Depth: 1}).Check(ctx, tm.MustParse("1RB1RC_---1RC_1RC1RC")) == nil {
		t.Error("the checker did not run the machine forwards")
	}
	// The paper's example, and the same with A0 writing 0: only the symbol written tells them apart.
	proved, _ := backward.Search(ctx, tm.MustParse("1RB0LD_1LC0RE_---1LD_1LA1LD_1RA0RA"), 30, nil)
	other, _ := backward.Search(ctx, tm.MustParse("0RB0LD_1LC0RE_---1LD_1LA1LD_1RA0RA"), 30, nil)
	if proved == nil || other != nil {
		t.Errorf("got %+v and %+v", proved, other)
	}
	// C0 and C1 are never reached, but B1 is.
	twoHalts := tm.MustParse("1RB1LB_1LA---_------")
	if c, _ := segment.Search(ctx, twoHalts, 3, nil); c != nil {
		t.Errorf("a segment that covers one halting rule gave %+v", c)
	}
	// Its shift rule would cycle inside its window.
	if (bouncer.Certificate{Formula: ".A>(00).", MacroSteps: 5}).Check(ctx, tm.MustParse("0RB---_0LA---")) == nil {
		t.Error("a shift rule that never ends was accepted")
	}
	for size := 1; size <= 12; size++ {
		if c, err := segment.Search(ctx, tm.MustParse("1RB---_1LC0RB_1LB1LA"), size, nil); c != nil || err != nil {
			t.Errorf("the paper's machine that no segment decides gave %+v, %v", c, err)
		}
	}
}

func TestARunDoesNotDependOnHowItIsAsked(t *testing.T) {
	var reused prefilter.Run
	testkit.Check(t, 2000, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 5, Symbols: 3})
		reused.Reset(m)
		for _, limit := range rapid.SliceOfN(rapid.Int64Range(0, 300), 1, 5).Draw(t, "limits") {
			got, _ := reused.Until(t.Context(), tm.Steps(limit), nil)
			if want, _ := prefilter.NewRun(m).Until(t.Context(), tm.Steps(limit), nil); got != want {
				t.Fatalf("%v to %d: %+v, want %+v", m, limit, got, want)
			}
		}
	})
}

func TestHaltGivesTheListedSteps(t *testing.T) {
	var run prefilter.Run
	checked := 0
	for _, row := range testkit.Sample(testkit.Rows(t, "halting/*.txt"), 5) {
		column := slices.Index(row.Words, "Halt") + 1
		if row.Words[0] == "None" {
			column++ // the 3x3 list has the score first
		}
		steps, err := strconv.ParseInt(row.Words[column], 10, 64)
		if err != nil || steps == 0 || steps > 1e8 {
			continue
		}
		run.Reset(row.Machine)
		c, err := halt.Search(t.Context(), &run, 1e8, nil)
		if checked++; err != nil || c == nil || c.Steps != tm.Steps(steps) {
			t.Errorf("%v: %+v, %v; want %d", row.Machine, c, err, steps)
		}
	}
	if checked < testkit.Sized(700, 3700) {
		t.Errorf("checked only %d machines", checked)
	}
}

func TestTranslatedFindsThePublishedPeriods(t *testing.T) {
	for _, row := range testkit.Rows(t, "translated-cyclers/*.txt") {
		bound, _ := strconv.ParseInt(row.Words[3][1:], 10, 64)
		if bound > 1e7 && !testkit.Long() {
			continue
		}
		c, err := translated.Search(t.Context(), prefilter.NewRun(row.Machine), tm.Steps(3*bound), nil)
		if err != nil || c == nil || fmt.Sprint(c.Period, c.Shift) != row.Words[1]+" "+row.Words[2] {
			t.Fatalf("%v: %+v, %v; want %v", row.Machine, c, err, row.Words)
		}
		testkit.Must(t, c.Check(t.Context(), row.Machine))
	}
}
