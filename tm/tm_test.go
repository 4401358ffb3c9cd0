package tm_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	m, err := tm.Parse("1RB 1LB  1LA 1RZ")
	if err != nil {
		panic(err)
	}
	sim := tm.NewSim(m)
	fmt.Println(m, sim.Run(100) == tm.Halted, sim.Steps())
	// Output: 1RB1LB_1LA1RZ true 6
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"1rb1lb_1la...":              "1RB1LB_1LA---",
		" 1RB 1LB;1LA 1RH; ":         "1RB1LB_1LA1RH",
		"1RB 2LA 1LB   0LA --- 1LB ": "1RB2LA1LB_0LA---1LB",
		"1RA---":                     "1RA---",
	} {
		if m, err := tm.Parse(text); err != nil || m.String() != want {
			t.Errorf("%q gave %v, %v", text, m, err)
		}
	}
	for text, want := range map[string]string{
		"":                                       "no machine",
		"1RB1LB_1LA":                             "row B has 1 rules",
		"1RB1LB_1LA1R":                           "row B",
		"1RB1XB_1LA---":                          "rule A1",
		"1RB2LB_1LA---":                          "writes 2",
		"1RB_1LA":                                "1 symbols",
		strings.Repeat("1RA", 11):                "11 symbols",
		strings.Repeat("1RA1RA_", 26) + "1RA1RA": "27 states",
		strings.Repeat("1RA", 5000):              "too long",
	} {
		if _, err := tm.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gave %v, want %q", text, err, want)
		}
	}
}

func TestHIsAStateOnlyInALargeMachine(t *testing.T) {
	for states, want := range map[int]tm.Move{7: tm.Halt, 8: tm.Right} {
		if got := tm.MustParse("1RH1RA"+strings.Repeat("_1RA1RA", states-1)).Rule(0, 0).Move; got != want {
			t.Errorf("with %d states 1RH has move %d", states, got)
		}
	}
}

func TestMirrorAndCanonical(t *testing.T) {
	m := tm.MustParse("1RB1RZ_0LA---")
	if got := fmt.Sprint(m.Mirror(), m.Canonical()); got != "1LB1LZ_0RA--- 1RB---_0LA---" {
		t.Error(got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(testkit.Champion)
	f.Add("1RB 2LA 1LC  0LA 2RB 1LB; 1rz ... 1RC")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := tm.Parse(text)
		if err != nil {
			return
		}
		if again, err := tm.Parse(m.String()); err != nil || again != m {
			t.Fatalf("%v reads back as %v, %v", m, again, err)
		}
		tm.NewSim(m).Run(100)
	})
}

func TestSimAgreesWithTheOracle(t *testing.T) {
	var sim tm.Sim // reused, so that a tape left dirty would show
	testkit.Check(t, 500, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: tm.MaxStates, Symbols: tm.MaxSymbols})
		steps := tm.Steps(rapid.IntRange(0, 5000).Draw(t, "steps"))
		want := testkit.Simulate(m, steps)
		sim.Reset(m)
		sim.Run(steps / 2)
		if halted := sim.Run(steps) == tm.Halted; halted != want.Halted || sim.Steps() != want.Steps || sim.Head() != want.Head || sim.State() != want.State {
			t.Fatalf("%v: at step %d, cell %d; want %+v", m, sim.Steps(), sim.Head(), want)
		}
		for lo, hi := sim.Extent(); lo <= hi; lo++ {
			if sim.At(lo) != want.Tape[lo] {
				t.Fatalf("%v: cell %d differs", m, lo)
			}
		}
	})
}

func TestTheTapeIsBounded(t *testing.T) {
	if err := tm.NewSim(tm.MustParse("1LA---")).Advance(t.Context(), tm.MaxSteps); !errors.Is(err, tm.ErrTapeFull) {
		t.Errorf("got %v", err)
	}
}

// byRunning is exact for shapes whose halting machines all halt within 200 steps.
func byRunning(_ context.Context, m tm.Machine) (tm.Fate, tm.Slot, error) {
	if o := testkit.Simulate(m, 200); o.Halted {
		return tm.Halts, tm.Slot{State: o.State, Read: o.Tape[o.Head]}, nil
	}
	return tm.NeverHalts, tm.Slot{}, nil
}

func enumerate(t *testing.T, e tm.Enumerator, into map[tm.Machine]bool) {
	t.Helper()
	testkit.Must(t, e.Walk(t.Context(), func(m tm.Machine, _ bool) error {
		if _, twice := into[m]; twice {
			t.Errorf("%v is listed twice", m)
		}
		into[m] = testkit.Simulate(m, 200).Halted
		return nil
	}))
}

func TestEnumerationHasCoqBB5sCounts(t *testing.T) {
	for states, want := range map[int][2]int{2: {61, 19}, 3: {5417, 1772}} {
		e := tm.Enumerator{Shape: tm.Shape{States: states, Symbols: 2}, Decide: byRunning}
		whole, parts := map[tm.Machine]bool{}, map[tm.Machine]bool{}
		enumerate(t, e, whole)
		for i := range int64(7) {
			e.Shard = tm.Shard{Index: i, Count: 7}
			enumerate(t, e, parts)
		}
		if !maps.Equal(whole, parts) {
			t.Errorf("%d states: the shards hold %d machines of %d", states, len(parts), len(whole))
		}
		maps.DeleteFunc(parts, func(_ tm.Machine, halts bool) bool { return !halts })
		if got := [2]int{len(whole), len(parts)}; got != want {
			t.Errorf("%d states: %v machines and halting ones, want %v", states, got, want)
		}
	}
}

func BenchmarkChampion(b *testing.B) {
	m := tm.MustParse(testkit.Champion)
	for b.Loop() {
		tm.NewSim(m).Run(tm.MaxSteps)
	}
}
