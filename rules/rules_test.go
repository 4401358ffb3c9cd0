package rules

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

func Example() {
	m := tm.MustParse("1RB2LA1LC_0LA2RB1LB_1RZ1RA1RC")
	c, _ := Search(context.Background(), m, 3, nil)
	outcome, _ := c.Replay(context.Background(), m)
	fmt.Println(outcome.Steps, "steps, score", outcome.Score, "on rule", outcome.Slot)
	// Output: 119112334170342540 steps, score 374676383 on rule C0
}

func TestLongHalters(t *testing.T) {
	rows, halted := testkit.Sample(testkit.Rows(t, "long-halters.tsv"), 6), 0
	for _, row := range rows {
		if c, _ := Search(t.Context(), row.Machine, 3, nil); c != nil {
			o, err := c.Replay(t.Context(), row.Machine)
			if halted++; err != nil || o.Steps.String() != row.Words[0] || o.Score.String() != row.Words[1] {
				t.Errorf("%v: %v, %v", row.Machine, o, err)
			}
		}
	}
	if 10*halted < 8*len(rows) {
		t.Errorf("only %d of %d halted", halted, len(rows))
	}
}

func TestCountersThatHalt(t *testing.T) {
	for _, row := range testkit.Rows(t, "beyond-rules/counter-halters.tsv") {
		f := newField(row.Machine)
		c, err := f.tryMemos(t.Context(), 6, nil)
		testkit.Must(t, err)
		if o, err := c.Replay(t.Context(), row.Machine); err != nil || o.Steps.String() != row.Words[0] || o.Slot.String() != row.Words[1] {
			t.Errorf("%v: %v, %v", row.Machine, o, err)
		}
	}
}

func TestAMemoAgreesWithTheSimulator(t *testing.T) {
	machines := []tm.Machine{tm.MustParse("1RB1LB_1LA0LC_---1LD_1RD0RA")}
	for random := rand.New(rand.NewPCG(1, 2)); len(machines) < 200; {
		m := testkit.Random(random, tm.Shape{States: 3 + random.IntN(6), Symbols: 2 + random.IntN(4)}, 1)
		if run := testkit.Simulate(m, 200); run.Halted && run.Steps > 30 {
			machines = append(machines, m)
		}
	}
	withRules := 0
	for i, m := range machines {
		run := testkit.Simulate(m, 200)
		memo := runMemo(newBlocks(&newField(m).rules, m.States(), 1+i%3), 1e7, noWall)
		if memo.verdict != halted {
			t.Errorf("%v is not halted", m)
			continue
		}
		c := memo.certificate()
		withRules += min(len(c.Rules), 1)
		if o, err := c.Replay(t.Context(), m); err != nil || o.Steps.Int64() != int64(run.Steps) {
			t.Errorf("%v: %v, %v", m, o, err)
		}
	}
	if withRules < 20 {
		t.Errorf("only %d certificates have a rule", withRules)
	}
}

// A wall is taken at a run of a few blocks, so that it is often used up, or comes to the halt.
func TestAWallGivesTheStepsOfThePlainRun(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	walled, gaveUp := 0, 0
	for halters := 0; halters < testkit.Cases(3000); {
		m := testkit.Random(random, tm.Shape{States: 3 + random.IntN(4), Symbols: 2 + random.IntN(3)}, 1)
		sim := tm.NewSim(m)
		if sim.Run(300); !errors.Is(sim.Advance(t.Context(), 301), tm.ErrHalted) || sim.Steps() < 30 {
			continue
		}
		halters++
		memo := runMemo(newBlocks(&newField(m).rules, m.States(), 1+halters%2), 1e6, 1+random.Int64N(4))
		if memo.verdict != halted {
			gaveUp++
			continue
		}
		c := memo.certificate()
		if slices.ContainsFunc(c.Rules, func(r Rule) bool { return strings.Contains(string(r.From), "^a") }) {
			walled++
		}
		o, err := c.Replay(t.Context(), m)
		if err != nil || o.Steps.Int64() != int64(sim.Steps()) {
			t.Errorf("%v: %v, %v; want %d steps", m, o, err, sim.Steps())
		}
	}
	if min(walled, gaveUp) < testkit.Cases(100) {
		t.Errorf("only %d certificates have a wall, and %d walls were given up", walled, gaveUp)
	}
}

func TestEachBlockSizeGivesATallyTheSameEnd(t *testing.T) {
	m := tm.MustParse(testkit.TallyingHalter)
	ends := map[string]bool{}
	for size := 1; size <= 4; size++ {
		memo := runMemo(newBlocks(&newField(m).rules, m.States(), size), 1e6, 64)
		o, err := memo.certificate().Replay(t.Context(), m)
		testkit.Must(t, err)
		ends[fmt.Sprint(o)] = true
	}
	if len(ends) != 1 {
		t.Errorf("the ends are %v", ends)
	}
}

func TestNoVerdictIsFalse(t *testing.T) {
	for list, halts := range map[string]bool{"halting/*.txt": true, "bouncer-certificates.tsv": false, "bb5-beyond-regular-30.txt": false} {
		for _, row := range testkit.Sample(testkit.Rows(t, list), 20) {
			if c, _ := Search(t.Context(), row.Machine, 1, nil); c != nil {
				if o, err := c.Replay(t.Context(), row.Machine); err != nil || (o.Steps != nil) != halts {
					t.Errorf("%v: %v, %v", row.Machine, o, err)
				}
			}
		}
	}
}

func BenchmarkChampion(b *testing.B) {
	m := tm.MustParse(testkit.Champion)
	for b.Loop() {
		c, err := Search(b.Context(), m, 2, nil)
		testkit.Must(b, errors.Join(err, c.Check(b.Context(), m)))
	}
}

func TestALevelGoesOnAsIfFromTheStart(t *testing.T) {
	var stepwise Searcher
	decided := 0
	for _, row := range testkit.Every(testkit.Rows(t, "beyond-rules/late-halters.txt"), testkit.Sized(30, 10)) {
		var fresh, resumed work.Meter
		want, _ := Search(t.Context(), row.Machine, 4, &fresh)
		_, _ = stepwise.Search(t.Context(), row.Machine, 1, nil)
		_, _ = stepwise.Search(t.Context(), row.Machine, 2, nil)
		got, _ := stepwise.Search(t.Context(), row.Machine, 4, &resumed)
		if !reflect.DeepEqual(got, want) || fresh != resumed {
			t.Errorf("%v: %d units, and afresh %d", row.Machine, resumed.Used, fresh.Used)
		}
		if got != nil {
			decided++
		}
	}
	if decided == 0 {
		t.Error("no machine was decided")
	}
}
