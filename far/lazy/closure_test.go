package lazy

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func TestTheClosureEqualsThePlainOneOnBothSidesOfAWord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	overflows, returns, fullest := 0, 0, 0
	var fast closure // used again, as it is in a sweep
	for range testkit.Cases(1500) {
		m := testkit.Random(random, tm.Shape{States: 2 + random.IntN(12), Symbols: 2 + random.IntN(2)}, random.IntN(2))
		p := problem{m: m, states: 2 + random.IntN(12)}
		fast.reset(p)
		plain := newWide(p)
		for step, e := range append([]int{0}, random.Perm(p.states*m.Symbols())...) {
			if step > 0 && e == 0 {
				continue
			}
			to := target(random.IntN(p.states) * min(step, 1))
			tried := fast.try(edge(e), to, 0) > 0
			got, want := fast.choose(edge(e), to), plain.choose(edge(e), to)
			if got != want || want && !tried {
				t.Fatalf("%v: the closure says %v, its trial %v, and the plain one %v", m, got, tried, want)
			}
			filled := fast.wideFrom == len(fast.choices)
			if !got && step == 0 {
				break
			} else if !got || step > 0 && random.IntN(8) == 0 {
				fast.undo()
				plain.undo()
				if filled {
					returns++
				}
			} else if filled {
				overflows++
			}
			fast.lookAhead(nodeEffort) // must leave no trace
			if fast.wideFrom == 0 {
				fullest = max(fullest, int(fast.narrow.frames))
			}
			for e := range edge(p.states * m.Symbols()) {
				isChosen := slices.ContainsFunc(fast.choices, func(c choice) bool { return c.edge == e })
				if !isChosen && fast.waiting(e) != plain.waiting(e) {
					t.Fatalf("%v: they differ on whether edge %d is needed", m, e)
				}
			}
		}
	}
	if overflows == 0 || returns == 0 || fullest != width {
		t.Errorf("%d overflows, %d taken back, and at most %d frames without one", overflows, returns, fullest)
	}
}

func TestASearchGoesOnPastAnOverflow(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for overflows := 0; overflows < 2; {
		m := testkit.Random(random, tm.Shape{States: 26, Symbols: 10}, 0)
		w := newWalker(problem{m, 2, emptyTable})
		o := w.search("", endless)
		if w.wideFrom > 0 {
			overflows++
		}
		if w.release(); o.proof == nil {
			t.Fatalf("%v has no halting rule, and no proof was found", m)
		}
		c, err := Search(t.Context(), m, 2, Options{})
		testkit.Must(t, err)
		testkit.Must(t, c.Check(t.Context(), m))
	}
}

// hasProof is the obvious search: every target of the first edge that is not chosen, with no look-ahead.
func hasProof(c *wide) bool {
	used, isChosen := 1, make([]bool, c.states*c.m.Symbols())
	for _, made := range c.choices {
		used, isChosen[made.edge] = max(used, int(made.to)+1), true
	}
	e := slices.Index(isChosen[:used*c.m.Symbols()], false)
	if e < 0 {
		return true
	}
	for to := range min(used+1, c.states) {
		found := c.choose(edge(e), target(to)) && hasProof(c)
		if c.undo(); found {
			return true
		}
	}
	return false
}

// Whatever the search learns, and hands down to a subtree, must hold with no look-ahead to vouch for it.
func TestWhatIsRefutedIsRefutedOnThePlainClosure(t *testing.T) {
	replayed, byLookAhead := 0, 0
	replay := func(w *walker, more ...choice) {
		plain, alive := newWide(w.problem), true
		for _, c := range slices.Concat(w.choices, more) {
			alive = alive && plain.choose(c.edge, c.to)
		}
		if replayed++; alive {
			byLookAhead++
		}
		if alive && hasProof(plain) {
			t.Fatalf("%v at %d: %v and %v were refuted, and lead to a proof", w.m, w.states, w.choices, more)
		}
	}
	var visit func(*walker)
	visit = func(w *walker) {
		inherited := slices.Clone(w.forks[len(w.at)].refuted)
		f := w.expand()
		for e, refuted := range f.refuted {
			for to := range target(f.used) {
				if refuted&^inherited[e]>>to&1 != 0 {
					replay(w, choice{edge(e), to})
				}
			}
		}
		if !f.isProof && len(f.children) == 0 {
			replay(w)
		}
		for rank := range f.children {
			w.descend(rank)
			visit(w)
			w.ascend()
		}
	}
	random := rand.New(rand.NewPCG(7, 8))
	var machines []tm.Machine
	for _, row := range testkit.Sample(testkit.Rows(t, "bench-102.txt"), 2) {
		machines = append(machines, row.Machine)
	}
	for range 400 {
		machines = append(machines, testkit.Random(random, tm.Shape{States: 3 + random.IntN(4), Symbols: 2 + random.IntN(3)}, 1))
	}
	for _, m := range machines {
		for _, direction := range far.Directions() {
			w := newWalker(problem{direction.Orient(m), []int{2: 4, 3: 3, 4: 2}[m.Symbols()], emptyTable})
			visit(w)
			w.release()
		}
	}
	if replayed < 4000 || byLookAhead < 1000 {
		t.Errorf("only %d were replayed, and %d of them came from a look-ahead", replayed, byLookAhead)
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
