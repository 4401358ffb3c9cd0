package tm_test

import (
	"errors"
	"fmt"
	"maps"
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

func cellsOf(sim *tm.Sim) map[tm.Cell]tm.Symbol {
	const beyond = 5000
	cells := map[tm.Cell]tm.Symbol{}
	for cell := tm.Cell(-beyond); cell < beyond; cell++ {
		if sim.At(cell) != 0 {
			cells[cell] = sim.At(cell)
		}
	}
	return cells
}

// One simulator is used again and again, so that it has the tape of another run to forget.
func TestABranchHasItsParentsTapeAndNoOther(t *testing.T) {
	wide := tm.MustParse("1RB2LA1RA1RA_1LB1LA3RB---") // 2,050 cells
	middling := tm.MustParse("1RB1RA0LB2RA_2LA3RB1LB---")
	small := tm.MustParse("1RB1LB_1LA---")
	machines := []tm.Machine{small, middling, middling.Mirror(), wide, wide.Mirror()}
	for _, earlier := range []tm.Machine{small, tm.MustParse("1RA1RA"), tm.MustParse("1LA1LA")} {
		for _, steps := range []tm.Steps{10, 100, 3000} {
			for _, m := range machines {
				parent, child := tm.NewSim(m), tm.NewSim(earlier)
				if parent.Run(4_000_000) != tm.Halted {
					t.Fatalf("%v does not halt", m)
				}
				child.Run(steps)
				child.Branch(parent, tm.Rule{Write: 1, Move: tm.Right})
				if !maps.Equal(cellsOf(child), cellsOf(parent)) {
					t.Fatalf("%v, after %d steps of %v", m, steps, earlier)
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
