package direct

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func ExampleSearch() {
	c, err := Search(context.Background(), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA"), 2, nil)
	fmt.Println(*c, err)
	// Output: {R [[0,1],[0,0]]} <nil>
}

func TestNarrowEqualsGeneralOnEveryPrefix(t *testing.T) {
	testkit.Check(t, testkit.Cases(300), func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 21, Symbols: 3})
		// As many DFA states as fit in a word, which for 3, 7, 9 or 21 machine states fills it.
		states := min(63/m.States(), rapid.SampledFrom([]int{2, 4, 32}).Draw(t, "states"))
		general := newGrower(m, states)
		fast, left := newNarrow(general), 300
		dfaenum.Search(states, m.Symbols(), func(prefix []dfaenum.State) dfaenum.Verdict {
			alive := general.extend(prefix)
			if fast.extend(prefix) != alive {
				t.Fatalf("%v, prefix %v: the general path says %v", m, prefix, alive)
			}
			if left--; left == 0 {
				return dfaenum.Stop
			}
			return map[bool]dfaenum.Verdict{true: dfaenum.More, false: dfaenum.Skip}[alive]
		})
	})
}

func TestUnusedStatesPastAWordChangeNothing(t *testing.T) {
	small := tm.MustParse(testkit.Counter)
	want, err := Search(t.Context(), small, 3, nil)
	testkit.Must(t, err)
	for _, states := range []int{21, 22} { // 64 NFA states, then 67
		rules := slices.Repeat([]tm.Rule{{Move: tm.Right}}, 2*states)
		for slot, rule := range small.Rules {
			rules[2*int(slot.State)+int(slot.Read)] = rule
		}
		m, err := tm.New(tm.Shape{States: states, Symbols: 2}, rules)
		testkit.Must(t, err)
		if got, err := Search(t.Context(), m, 3, nil); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%d states: %v, %v; want %v", states, got, err, want)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	for b.Loop() {
		_, _ = Search(b.Context(), tm.MustParse(testkit.Champion), 6, nil)
	}
}
