package lazy

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"testing"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

var heavy = tm.MustParse(testkit.Heavy)

func endless(work.Units) bool { return true }

func idleCores() *work.Cores {
	cores := new(work.Cores)
	for range 3 {
		cores.Lend()
	}
	return cores
}

// summary runs a search, and returns all that it says.
func summary(ctx context.Context, m tm.Machine, states int, limit work.Units, options Options) string {
	options.Meter = &work.Meter{Limit: limit}
	c, err := Search(ctx, m, states, options)
	return fmt.Sprint(c, err, options.Meter.Used)
}

func TestSplittingChangesNeitherTheAnswerNorTheCount(t *testing.T) {
	cores := idleCores()
	for _, row := range testkit.Sample(testkit.Rows(t, "bench-102.txt"), 4) {
		for _, limit := range []work.Units{0, 300} {
			want := summary(t.Context(), row.Machine, 8, limit, Options{})
			if got := summary(t.Context(), row.Machine, 8, limit, Options{Cores: cores}); got != want {
				t.Errorf("%v within %d: %s; want %s", row.Machine, limit, got, want)
			}
		}
	}
}

func TestTheFirstProofByWorkWins(t *testing.T) {
	wins := map[far.Direction]int{}
	for _, row := range testkit.Sample(testkit.Rows(t, "bench-102.txt"), 8) {
		var want *far.Certificate
		var nodes [2]work.Units
		end := never
		for i, direction := range far.Directions() {
			var meter work.Meter
			c, err := Extend(t.Context(), row.Machine, direction, 9, nil, Options{Meter: &meter})
			testkit.Must(t, err)
			if nodes[i] = meter.Used; c != nil && nodes[i]+work.Units(i)*headStart < end {
				want, end = c, nodes[i]+work.Units(i)*headStart
			}
		}
		cost := min(nodes[0], end) + min(nodes[1], max(end-headStart, 0))
		if got := summary(t.Context(), row.Machine, 9, cost, Options{}); got != fmt.Sprint(want, nil, cost) {
			t.Errorf("%v: %s; want %v after %d", row.Machine, got, want, cost)
		}
		if _, err := Search(t.Context(), row.Machine, 9, Options{Meter: &work.Meter{Limit: cost - 1}}); !errors.Is(err, work.ErrBudget) {
			t.Errorf("%v, one node short: %v", row.Machine, err)
		}
		if want != nil {
			wins[want.Direction]++
		}
	}
	if len(wins) != 2 {
		t.Errorf("wins by direction: %v", wins)
	}
}

// stopper ends a search at its first report.
type stopper struct {
	stop func()
	last Progress
}

func (s *stopper) Watch(p Progress) {
	s.last = p
	s.stop()
}

// Each search here is over twice reportEvery, so it is stopped however the cores are scheduled.
func TestSplittingAndResumingLeadToTheSameEnd(t *testing.T) {
	for _, c := range []struct {
		m      tm.Machine
		states int
		part   tm.Shard
	}{
		{heavy, 8, tm.Shard{}},
		{heavy, 8, tm.Shard{Index: 1, Count: 2}},
		{tm.MustParse("1RB0RD_0LC1RA_1LA0LD_1LE0RD_1LB---"), 11, tm.Shard{}},
	} {
		want := summary(t.Context(), c.m, c.states, 0, Options{Part: c.part})
		var watcher stopper
		for stops := 0; ; stops++ {
			ctx, stop := context.WithCancel(t.Context())
			before, meter := watcher.last.Place, new(work.Meter)
			watcher.stop = stop
			proof, err := Search(ctx, c.m, c.states, Options{Meter: meter, Cores: idleCores(), Part: c.part, Watcher: &watcher, From: before})
			if stop(); err == nil {
				if got := fmt.Sprint(proof, nil, meter.Used); got != want || stops < 1 {
					t.Errorf("%v, stopped %d times: %s; want %s", c.m, stops, got, want)
				}
				break
			}
			if !errors.Is(err, context.Canceled) || watcher.last.Place.Nodes() != watcher.last.Done || watcher.last.Done <= before.Nodes() {
				t.Fatalf("%v: %v, at %+v after %q", c.m, err, watcher.last, before)
			}
		}
	}
}

func TestAPlaceThatIsNotInTheTreeIsTheStart(t *testing.T) {
	want := summary(t.Context(), heavy, 6, 0, Options{})
	for _, from := range []Place{"?", "R5:-", "L5:- R5:-", "R-5:- L5:-", "R5:- L5:0?", "R5:00000000000000000000000 L5:- ", "R99999999999999999999:- L5:-"} {
		if got := summary(t.Context(), heavy, 6, 0, Options{From: from}); got != want {
			t.Errorf("from %q: %s; want %s", from, got, want)
		}
	}
}

// leaves returns the ends of the tree below some tops.
func leaves(w *walker, tops []path, visit func(path)) {
	for _, top := range tops {
		w.seek(top)
		var children []path
		for rank := range w.expand().children {
			children = append(children, top.child(rank))
		}
		if leaves(w, children, visit); children == nil {
			visit(top)
		}
	}
}

func TestEveryProofIsInOnePart(t *testing.T) {
	proofs := 0
	for _, row := range testkit.Sample(testkit.Rows(t, "bench-102.txt"), 2) {
		p := problem{row.Machine, 8, emptyTable}
		w, seen := newWalker(p), map[path]int{}
		const parts = 3
		for i := range int64(parts) {
			tops, err := p.deal(t.Context(), tm.Shard{Index: i, Count: parts}, nil)
			testkit.Must(t, err)
			leaves(w, tops, func(leaf path) { seen[leaf]++ })
		}
		leaves(w, []path{""}, func(leaf path) {
			if w.expand().isProof {
				proofs++
			}
			if seen[leaf] > 1 || seen[leaf] == 0 && w.expand().isProof {
				t.Errorf("%v: leaf %v is in %d parts", row.Machine, []byte(leaf), seen[leaf])
			}
		})
		w.release()
	}
	if proofs < 100 {
		t.Errorf("only %d proofs", proofs)
	}
}

// If this fails, saved places and parts name other nodes than they did. Raise Cut, and then mend the number here.
func TestTheTreeIsThatOfItsCut(t *testing.T) {
	hash := fnv.New64a()
	for _, p := range []problem{
		{heavy, 7, emptyTable},
		{heavy.Mirror(), 8, emptyTable},
		{tm.MustParse("1RB2RA1LC_2LC1RB2RB_---2LA1LA"), 6, emptyTable},
		{tm.MustParse("1RB3RB---3RA1RA_2LA3RA4LB0LB1LB"), 4, emptyTable},
	} {
		w := newWalker(p)
		tops, err := p.deal(t.Context(), tm.Shard{Index: 1, Count: 2}, nil)
		testkit.Must(t, err)
		_, _ = fmt.Fprint(hash, tops)
		leaves(w, []path{""}, func(leaf path) { _, _ = fmt.Fprint(hash, leaf, w.choices) })
		w.release()
	}
	if got := fmt.Sprintf("%d: %x", Cut, hash.Sum64()); got != "1: 9eebd6b259f3e6be" {
		t.Errorf("the cut and its trees are %s", got)
	}
}

func TestTheEstimateIsRightOnAverage(t *testing.T) {
	w := newWalker(problem{heavy, 7, emptyTable})
	defer w.release()
	rest := w.search("", func(nodes work.Units) bool { return nodes < 500 }).rest
	var want, mean float64
	for _, top := range rest {
		want += float64(w.search(top, endless).nodes)
	}
	const runs = 40
	random := rand.New(rand.NewPCG(9, 10))
	for range runs {
		mean += w.estimate(rest, 32, random, func() bool { return true }) / runs
	}
	if mean < 0.8*want || mean > 1.25*want {
		t.Errorf("the mean is %.0f, and %.0f nodes are left", mean, want)
	}
}
