package recursion

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

func Example() {
	m := tm.MustParse("1RB---_1RC1RB_1RD1LC_1RE1LB_1LF0RA_0RD0LF")
	c, _ := Search(context.Background(), m, 1, nil)
	fmt.Println(c.Check(context.Background(), m))
	fmt.Println(Readable(c.Groups[len(c.Groups)-1][0]))
	// Output:
	// <nil>
	// 0 D> 0^(4n+4)  →  010 1^(4n+2) C>
}

var examples = []string{
	testkit.Recursive, testkit.Nested, testkit.SyncCounter, testkit.Bell, testkit.Ternary,
	"1RB1LA_0LA0RB", "4LB1RA2RA3RA4RA_1RA2RA3RA1LB4LB",
}

func prove(t *testing.T, m tm.Machine, level int) *Certificate {
	t.Helper()
	c, err := Search(t.Context(), m, level, nil)
	if c == nil {
		if !errors.Is(err, work.ErrBudget) {
			t.Errorf("%v: %v", m, err)
		}
		return nil
	}
	if err := c.Check(t.Context(), m); err != nil {
		t.Errorf("%v: %v", m, err)
	}
	return c
}

// agrees holds each rule to the simulator at some small values, the first of which are all 0. It returns how many runs ended.
func agrees(t *testing.T, m tm.Machine, c *Certificate, random *rand.Rand, runs int) (ended int) {
	t.Helper()
	for _, rule := range slices.Concat(c.Groups...) {
		var v valuation
		for tries, left := 0, runs; tries < 100*runs && left > 0; tries++ {
			if v.meets(rule.Given) {
				left--
				if err := v.runs(m, rule, 20_000); err == nil {
					ended++
				} else if !errors.Is(err, errTooLong) {
					t.Errorf("%v: %v", m, err)
				}
			}
			for i := range v {
				v[i] = random.IntN(4)
			}
		}
	}
	return ended
}

func TestEachRuleAgreesWithTheSimulator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range examples {
		for _, m := range []tm.Machine{tm.MustParse(text), tm.MustParse(text).Mirror()} {
			c := prove(t, m, 4)
			if c == nil {
				t.Errorf("%v is not proved", m)
				continue
			}
			const runs = 20
			if ended, rules := agrees(t, m, c, random, runs), len(slices.Concat(c.Groups...)); 2*ended < runs*rules {
				t.Errorf("%v: only %d runs of its %d rules ended", m, ended, rules)
			}
		}
	}
}

func TestAMutantIsRejectedOrStillTrue(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	accepted, rejected := 0, 0
	for _, text := range examples {
		original := tm.MustParse(text)
		written := strictjson.Append(nil, prove(t, original, 4))
		for range 400 {
			m, changed := original, slices.Clone(written)
			const letters = "0123abc+^:.<>ABr "
			switch at := random.IntN(len(changed)); random.IntN(4) {
			case 0:
				changed = slices.Delete(changed, at, at+1)
			case 1:
				changed = slices.Insert(changed, at, letters[random.IntN(len(letters))])
			case 2:
				changed[at] = letters[random.IntN(len(letters))]
			default:
				m = withARuleChanged(text, random)
			}
			var mutant Certificate
			if strictjson.Unmarshal(changed, &mutant) != nil {
				continue
			}
			if mutant.Check(t.Context(), m) != nil {
				rejected++
				continue
			}
			accepted++
			agrees(t, m, &mutant, random, 3)
			if testkit.Simulate(m, 10_000).Halted {
				t.Errorf("%v halts, but this is accepted: %s", m, changed)
			}
		}
	}
	if accepted < 20 || rejected < 500 {
		t.Errorf("%d mutants were accepted and %d rejected", accepted, rejected)
	}
}

func withARuleChanged(text string, random *rand.Rand) tm.Machine {
	shape := tm.MustParse(text).Shape()
	at := random.IntN(shape.States)*(3*shape.Symbols+1) + 3*random.IntN(shape.Symbols)
	return tm.MustParse(text[:at] + testkit.Random(random, shape, 1).String()[at:at+3] + text[at+3:])
}

func TestRandomMachines(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(5, 6)), 0
	for range 150 {
		m := testkit.Random(random, tm.Shape{States: 2 + random.IntN(4), Symbols: 2 + random.IntN(3)}, 1)
		if c := prove(t, m, 1); c != nil {
			proved++
			agrees(t, m, c, random, 4)
			if testkit.Simulate(m, 10_000).Halted {
				t.Errorf("%v halts", m)
			}
		}
	}
	if proved < 15 {
		t.Errorf("only %d were proved", proved)
	}
}

func TestThePublicLists(t *testing.T) {
	for list, percent := range map[string]int{"recursive.txt": 90, "bells.txt": 80, "sync-counters.txt": 80} {
		rows, proved := testkit.Every(testkit.Rows(t, "beyond-rules/"+list), 20), 0
		for _, row := range rows {
			if prove(t, row.Machine, 4) != nil {
				proved++
			}
		}
		if 100*proved < percent*len(rows) {
			t.Errorf("%s: only %d of %d are proved", list, proved, len(rows))
		}
	}
}

func TestAFamilyThatARulePassesOverGivesWayToAnother(t *testing.T) {
	m := tm.MustParse("1RB---_1LC0LD_1RD0LB_0LA0RE_1RF1LA_0RD0RF")
	if prove(t, m, 4) == nil {
		t.Errorf("%v has no proof", m)
	}
}

func TestALevelIncludesThoseBelowIt(t *testing.T) {
	m := tm.MustParse(testkit.Bell)
	if low, high := prove(t, m, 2), prove(t, m, MaxLevel); low == nil || !reflect.DeepEqual(low, high) {
		t.Errorf("%v and %v", low, high)
	}
}

func TestTheSearchStops(t *testing.T) {
	m := tm.MustParse(testkit.Antihydra)
	meter := work.Meter{Limit: 1_000_000}
	if _, err := Search(t.Context(), m, MaxLevel, &meter); !errors.Is(err, work.ErrBudget) || meter.Used > 2*meter.Limit {
		t.Errorf("%v after %d units", err, meter.Used)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Search(ctx, m, MaxLevel, nil); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func BenchmarkSyncCounter(b *testing.B) {
	m := tm.MustParse(testkit.SyncCounter)
	for b.Loop() {
		c, err := Search(b.Context(), m, 4, nil)
		testkit.Must(b, errors.Join(err, c.Check(b.Context(), m)))
	}
}
