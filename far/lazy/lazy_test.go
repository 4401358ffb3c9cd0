package lazy

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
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

func TestAgreesWithDirect(t *testing.T) {
	hard := 0
	testkit.Check(t, "6000", func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 7, Symbols: 5})
		for states := 1; states <= []int{2: 5, 3: 3, 4: 3, 5: 2}[m.Symbols()]; states++ {
			want, err := direct.Search(t.Context(), m, states, nil)
			testkit.Must(t, err)
			got, err := Search(t.Context(), m, states, Options{})
			testkit.Must(t, err)
			if (got == nil) != (want == nil) || got != nil && (got.DFA.States() > states || got.Direction != want.Direction) {
				t.Fatalf("%v at %d: got %v, want %v", m, states, got, want)
			}
			if got != nil {
				testkit.Must(t, errors.Join(got.Check(t.Context(), m), want.Check(t.Context(), m)))
				hard += min(1, states-1)
				return
			}
		}
	})
	if hard < 50 {
		t.Errorf("only %d machines needed more than one state", hard)
	}
}

func TestNarrowEqualsWideOnBothSidesOfAWord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	overflows, fullest := 0, 0
	for range 3000 {
		m := testkit.Random(random, tm.Shape{States: 2 + random.IntN(12), Symbols: 2 + random.IntN(2)}, random.IntN(2))
		p := problem{m, 2 + random.IntN(12)}
		fast, general := newNarrow(p), newWide(p)
		for step, e := range append([]int{0}, random.Perm(p.states*m.Symbols())...) {
			if step > 0 && e == 0 {
				continue
			}
			to := target(random.IntN(p.states) * min(step, 1))
			got, want := fast.choose(edge(e), to), general.choose(edge(e), to)
			if fast.overflowed() {
				overflows++
				break
			}
			if got != want {
				t.Fatalf("%v: narrow says %v, wide %v", m, got, want)
			}
			if !got && step == 0 {
				break
			} else if !got {
				fast.undo()
				general.undo()
			}
			fast.lookAhead(nodeEffort) // must leave no trace
			fullest = max(fullest, int(fast.(*narrow).frames))
			for e := range edge(p.states * m.Symbols()) {
				if fast.waiting(e) != general.waiting(e) {
					t.Fatalf("%v: they differ on whether edge %d is needed", m, e)
				}
			}
		}
	}
	if overflows == 0 || fullest != width {
		t.Errorf("%d overflows, and at most %d frames without one", overflows, fullest)
	}
}

func TestAnOverflowFallsBackToTheWideClosure(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for overflows := 0; overflows < 5; {
		m := testkit.Random(random, tm.Shape{States: 26, Symbols: 10}, 0)
		if _, err := solve(t.Context(), problem{m, 2}, newNarrow, job{choices: []choice{{}}}, Options{}); !errors.Is(err, errTooWide) {
			continue
		}
		overflows++
		c, err := Search(t.Context(), m, 2, Options{})
		if err != nil || c == nil || c.Check(t.Context(), m) != nil {
			t.Fatalf("%v has no halting rule, and gave %v, %v", m, c, err)
		}
	}
}

func TestTheVectorKernelEqualsThePortableOne(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for count := range width + 1 {
		var sets [width]uint64
		for i := range count {
			sets[i] = 1 << random.IntN(64)
		}
		with := random.Uint64()
		if got, want := meeting(&sets, count, with), meetingPortable(&sets, count, with); got != want {
			t.Errorf("%d sets: %x, want %x", count, got, want)
		}
	}
}

func TestSplittingDoesNotChangeTheAnswer(t *testing.T) {
	var cores work.Cores
	for range 3 {
		cores.Lend()
	}
	for _, row := range testkit.Rows(t, "bench-102.txt") {
		want, err := Search(t.Context(), row.Machine, 8, Options{})
		testkit.Must(t, err)
		if got, err := Search(t.Context(), row.Machine, 8, Options{Cores: &cores}); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%v: %v, %v; want %v", row.Machine, got, err, want)
		}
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
}

func BenchmarkSearch(b *testing.B) {
	rows := testkit.Rows(b, "bench-102.txt")
	for b.Loop() {
		for _, row := range rows {
			_, _ = Search(b.Context(), row.Machine, 7, Options{})
		}
	}
}
