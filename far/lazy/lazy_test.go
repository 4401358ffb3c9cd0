package lazy

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/direct"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

func ExampleSearch() {
	ctx, m := context.Background(), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")
	for states := 1; states <= 2; states++ {
		if c, _ := Search(ctx, m, states, Options{}); c != nil {
			fmt.Println(states, *c, c.Check(ctx, m))
		}
	}
	// Output: 2 {R [[0,1],[0,0]]} <nil>
}

// largestCheap is, by symbols, the most states that direct and the plain search get through quickly.
var largestCheap = []int{2: 5, 3: 3, 4: 3, 5: 2}

func TestAgreesWithDirectWholeAndInParts(t *testing.T) {
	hard := 0
	testkit.Check(t, testkit.Cases(6000), func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 7, Symbols: 5})
		parts := rapid.Int64Range(2, 5).Draw(t, "parts")
		for states := 1; states <= largestCheap[m.Symbols()]; states++ {
			want, err := direct.Search(t.Context(), m, states, nil)
			testkit.Must(t, err)
			proves := func(part tm.Shard) bool {
				got, err := Search(t.Context(), m, states, Options{Part: part})
				testkit.Must(t, err)
				if got != nil && (got.DFA.States() > states || got.Check(t.Context(), m) != nil) {
					t.Fatalf("%v at %d, part %v: %v is no proof", m, states, part, got)
				}
				return got != nil
			}
			whole, some := proves(tm.Shard{}), false
			for i := range parts {
				some = proves(tm.Shard{Index: i, Count: parts}) || some
			}
			if whole != (want != nil) || some != whole {
				t.Fatalf("%v at %d: the whole says %v, the parts %v, and direct %v", m, states, whole, some, want)
			}
			if whole {
				hard += min(1, states-1)
				return
			}
		}
	})
	if hard < testkit.Cases(50) {
		t.Errorf("only %d machines needed more than one state", hard)
	}
}

func TestACutShortSearchSaysSo(t *testing.T) {
	m := tm.MustParse(testkit.Antihydra)
	if _, err := Search(t.Context(), m, 14, Options{Meter: &work.Meter{Limit: 100}}); !errors.Is(err, work.ErrBudget) {
		t.Errorf("with a budget: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Search(ctx, m, 14, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := Extend(t.Context(), m, far.Rightward, 3, []dfaenum.State{0, 2}, Options{}); err == nil {
		t.Error("a prefix that is not canonical was taken")
	}
	for _, part := range []tm.Shard{{Index: 2, Count: 2}, {Index: -1, Count: 2}, {Index: 1}, {Count: MaxParts + 1}} {
		if _, err := Search(t.Context(), m, 3, Options{Part: part}); err == nil {
			t.Errorf("part %v was taken", part)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	rows := testkit.Rows(b, "bench-102.txt")
	for b.Loop() {
		for _, row := range rows {
			_, _ = Search(b.Context(), row.Machine, 7, Options{})
		}
	}
}
