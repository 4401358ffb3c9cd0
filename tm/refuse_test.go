package tm_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func TestWhatIsNoMachineIsRefusedByName(t *testing.T) {
	errOf := func(_ tm.Machine, err error) error { return err }
	withRule := func(r tm.Rule) error { return errOf(tm.New(tm.Shape{States: 1, Symbols: 2}, []tm.Rule{r, {}})) }
	_, noStates := tm.ParseShape("x2")
	_, noSymbols := tm.ParseShape("2x")
	for want, errs := range map[string][]error{
		"0 states":     {errOf(tm.New(tm.Shape{Symbols: 2}, nil))},
		"1 symbols":    {errOf(tm.New(tm.Shape{States: 1, Symbols: 1}, make([]tm.Rule, 1)))},
		"3 rules":      {errOf(tm.New(tm.Shape{States: 1, Symbols: 2}, make([]tm.Rule, 3)))},
		"does not fit": {withRule(tm.Rule{Write: 2}), withRule(tm.Rule{Next: 1}), withRule(tm.Rule{Move: -2}), withRule(tm.Rule{Move: 2})},
		"not a shape":  {noStates, noSymbols},
		"27 states":    {errOf(tm.Parse(strings.Repeat("1RA1RA_", 26) + "1"))},
		"not a list":   {errOf(tm.Parse("1RA1RA1")), errOf(tm.Parse("1RA1RA_"))},
		`is "1R?"`:     {errOf(tm.Parse("1RA1R?"))},
		`is "1R{"`:     {errOf(tm.Parse("1RA1R{"))},
	} {
		for i, err := range errs {
			if !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("case %d of %q: %v", i, want, err)
			}
		}
	}
	for name, misuse := range map[string]func(){
		"MustParse": func() { tm.MustParse("") },
		"Branch":    func() { new(tm.Sim).Branch(tm.NewSim(tm.MustParse("1RA1RA")), tm.Rule{}) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s did not panic", name)
				}
			}()
			misuse()
		}()
	}
}

func TestHaltsAreCountedHoweverTheyAreSpelt(t *testing.T) {
	m := tm.MustParse("0RZ\t---  1RA 1RA")
	if m.Undefined() != 2 || m.HaltWrites(tm.Slot{}) != 0 || m.HaltWrites(tm.Slot{Read: 1}) != 1 {
		t.Errorf("%v has %d halts", m, m.Undefined())
	}
}

// The child runs over blanks for ever, and would halt on any cell that an earlier run had left.
func TestABranchForgetsTheTapeOfAnEarlierRun(t *testing.T) {
	for _, move := range []tm.Move{tm.Left, tm.Right} {
		onward := tm.Rule{Write: 1, Move: move, Next: 1}
		m := tm.MustParse(onward.String() + "---_------")
		parent := tm.NewSim(m)
		parent.Run(10)
		for _, steps := range []tm.Steps{10, 100, 3000} {
			used, reset := tm.NewSim(tm.MustParse(strings.Repeat(onward.String()[:2]+"A", 2))), tm.NewSim(tm.MustParse("1RA1RA"))
			used.Run(steps)
			reset.Run(steps)
			reset.Reset(m)
			for _, child := range []*tm.Sim{used, reset} {
				child.Branch(parent, onward)
				if child.Run(5000) != tm.AtLimit || child.At(0) != 1 || child.At(-1e6)+child.At(1e6) != 0 {
					t.Errorf("moving %d, after %d steps of another machine, it stops at step %d", move, steps, child.Steps())
				}
			}
		}
	}
}

func TestARunStopsWhereItIsTold(t *testing.T) {
	halter := tm.MustParse(testkit.Champion)
	for _, limit := range []tm.Steps{100, 1000} {
		if _, _, err := tm.NewSim(tm.MustParse("1RB1LB_1LA---")).AdvanceOver(t.Context(), limit); !errors.Is(err, tm.ErrHalted) {
			t.Errorf("within %d steps: %v", limit, err)
		}
	}
	sim := tm.NewSim(halter)
	sim.Run(1000)
	if stop := sim.RunWithin(999, tm.NoFence()); stop != tm.AtLimit || sim.Steps() != 1000 {
		t.Errorf("past its limit it went on to step %d", sim.Steps())
	}
	next := testkit.Simulate(halter, 1001)
	fence := tm.NoFence()
	fence.Mark, fence.MarkState = next.Head, next.State
	if stop := sim.RunWithin(2000, fence); stop != tm.AtMark || sim.Steps() != 1001 {
		t.Errorf("it passed the mark, to step %d", sim.Steps())
	}
}
