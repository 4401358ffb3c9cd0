package bound

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/direct"
	checker "github.com/farsearch/farsearch/internal/check/bound"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

func ExampleSearch() {
	ctx, m := context.Background(), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")
	c, _ := Search(ctx, m, 1, nil)
	fmt.Println(c.R.States(), c.L.States(), c.Check(ctx, m))
	// Output: 2 5 <nil>
}

// searchBriefly returns a certificate that has been checked.
func searchBriefly(t *testing.T, m tm.Machine, budget work.Units) Certificate {
	t.Helper()
	c, err := Search(t.Context(), m, 1, &work.Meter{Limit: budget})
	if err != nil && !errors.Is(err, work.ErrBudget) {
		t.Fatal(err)
	}
	if err := c.Check(t.Context(), m); err != nil {
		t.Fatalf("%v: %v", m, err)
	}
	return c
}

func TestDirectFindsNoProofBelowABound(t *testing.T) {
	t.Parallel()
	largestCheap := []int{2: 5, 3: 3, 4: 3, 5: 2}
	random := rand.New(rand.NewPCG(1, 2))
	tight := 0
	for range testkit.Cases(1200) {
		m := testkit.Random(random, tm.Shape{States: 2 + random.IntN(6), Symbols: 2 + random.IntN(4)}, 1)
		c := searchBriefly(t, m, 50_000)
		for _, direction := range far.Directions() {
			hasProof := func(states int) bool {
				proof, err := direct.SearchIn(t.Context(), m, direction, states, nil)
				testkit.Must(t, err)
				return proof != nil
			}
			states := min(c.In(direction).States(), largestCheap[m.Symbols()])
			if states > 1 && hasProof(states-1) {
				t.Fatalf("%v has a proof in direction %s below its bound of %d", m, direction, states)
			}
			if states > 1 && hasProof(states) {
				tight++
			}
		}
	}
	if tight < testkit.Cases(50) {
		t.Errorf("only %d bounds above 1 were the truth", tight)
	}
}

func TestNoBoundPassesTheReferenceDecidersSizes(t *testing.T) {
	t.Parallel()
	tight := 0
	for _, row := range testkit.Every(testkit.Rows(t, "smallest-sizes.tsv"), testkit.Sized(20, 4)) {
		c := searchBriefly(t, row.Machine, 500_000)
		bounds := []int{min(c.R.States(), c.L.States()), max(c.R.States(), c.L.States())}
		for i, column := range []string{"direct", "mitm"} {
			smallest, err := strconv.Atoi(row.Words[i])
			if err == nil && bounds[i] > smallest {
				t.Errorf("%v has a bound of %d, and a proof by %s of %d", row.Machine, bounds[i], column, smallest)
			}
			if bounds[i] == smallest && smallest > 2 {
				tight++
			}
		}
	}
	if tight < testkit.Cases(20) {
		t.Errorf("only %d bounds above 2 were the truth", tight)
	}
}

func TestEachConditionOfTheCheckerRejectsSomething(t *testing.T) {
	// It steps off its first 1, turns back on to it, and halts if it finds a 0 there.
	m := tm.MustParse("1RB---_0LC---_---1RD_1RD1RD")
	set := func(word string, witness ...tm.Steps) Set {
		return Set{Words: []string{"1", word}, Witnesses: [][]tm.Steps{witness}}
	}
	testkit.Must(t, Certificate{R: set("10", 1, 1)}.Check(t.Context(), m))
	testkit.Must(t, Certificate{R: set("", 1, 0, 0, 1)}.Check(t.Context(), m))
	for want, forged := range map[string]Set{
		"2 words need 1 witnesses, not 0": {Words: []string{"1", "10"}},
		"not made of the machine's":       set("20", 1, 1),
		"must be a list":                  set("10"),
		"list of counts of steps":         set("10", 1, 1, -1),
		"neither word":                    set("110", 1, 1, 0),
		"before the witness ends":         set("10", 1, 2),
		"not on a halting rule":           set("11", 1, 1),
		"past the limit":                  {Words: make([]string, checker.MaxWords+1)},
	} {
		if err := (Certificate{R: forged}).Check(t.Context(), m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if (Certificate{L: set("10", 1, 1)}).Check(t.Context(), m) == nil {
		t.Error("a set for one direction passed for the other")
	}
	endless := Certificate{R: set("11", 1, tm.MaxSteps)}
	if err := endless.Check(work.WithBounds(t.Context(), work.Bounds{Memory: 1 << 16}), m); !errors.Is(err, work.ErrNotChecked) {
		t.Errorf("a run past the memory gives %v", err)
	}
}

func TestALevelIncludesThoseBelowAndRepeatsItself(t *testing.T) {
	t.Parallel()
	m := tm.MustParse(testkit.Antihydra)
	low, again := searchBriefly(t, m, 0), searchBriefly(t, m, 0)
	high, err := Search(t.Context(), m, 2, nil)
	testkit.Must(t, errors.Join(err, high.Check(t.Context(), m)))
	if !slices.Equal(low.R.Words, again.R.Words) || low.L.States() < 6 || high.R.States() < low.R.States() || high.L.States() < low.L.States() {
		t.Errorf("level 1 gives %q and %q, and level 2 %q and %q", low.R.Words, low.L.Words, high.R.Words, high.L.Words)
	}
}
