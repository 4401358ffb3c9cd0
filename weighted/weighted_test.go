package weighted

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// irregular is one of the 5-state machines that have no known regular proof.
const irregular = "1RB---_0RC1LC_1RD1RC_1LE1LD_0RA0LE"

func Example() {
	m := tm.MustParse("1RB---_0RC1LC_1RD1RC_1LE1LD_0RA0LE")
	c, _ := Search(context.Background(), m, 1, nil)
	fmt.Println(len(c.Weightings), "weighting;", c.Check(context.Background(), m))
	// Output: 1 weighting; <nil>
}

func TestEachConditionRejectsItsOwnCorruption(t *testing.T) {
	m := tm.MustParse(irregular)
	last := func(c *Certificate) int { return len(c.Classes) - 1 }
	for name, c := range map[string]struct {
		want    error
		corrupt func(*Certificate, *Weighting)
	}{
		"left loop":    {ErrBlanks, func(c *Certificate, _ *Weighting) { c.Left.Next[0] = 1 }},
		"right weight": {ErrBlanks, func(_ *Certificate, w *Weighting) { w.Right[0] = 1 }},
		"start":        {ErrStart, func(_ *Certificate, w *Weighting) { w.Intervals[0] = Interval{Low: 1, High: 0} }},
		"no classes":   {ErrStart, func(c *Certificate, w *Weighting) { c.Classes, w.Intervals = nil, nil }},
		"halt": {ErrHalts, func(c *Certificate, w *Weighting) {
			c.Classes, w.Intervals = append(c.Classes, Class{Read: 1}), append(w.Intervals, Interval{})
		}},
		"unlisted": {ErrUnlisted, func(c *Certificate, w *Weighting) {
			w.Intervals, c.Classes = w.Intervals[:last(c)], c.Classes[:last(c)]
		}},
		"low":         {ErrInterval, func(c *Certificate, w *Weighting) { w.Intervals[last(c)].Low = 1000 }},
		"high":        {ErrInterval, func(c *Certificate, w *Weighting) { w.Intervals[last(c)].High = -1000 }},
		"twice":       {ErrMalformed, func(c *Certificate, _ *Weighting) { c.Classes[1] = c.Classes[0] }},
		"range":       {ErrMalformed, func(c *Certificate, _ *Weighting) { c.Classes[1].Right = 99 }},
		"edge":        {ErrMalformed, func(c *Certificate, _ *Weighting) { c.Right.Next[1] = 99 }},
		"short":       {ErrMalformed, func(_ *Certificate, w *Weighting) { w.Left = w.Left[1:] }},
		"unweighted":  {ErrMalformed, func(c *Certificate, _ *Weighting) { c.Weightings = nil }},
		"overflowing": {work.ErrNotChecked, func(_ *Certificate, w *Weighting) { w.Left[1] = NoHigh - 1 }},
	} {
		proof, err := Search(t.Context(), m, 1, nil)
		testkit.Must(t, err)
		c.corrupt(proof, &proof.Weightings[0])
		if err := proof.Check(t.Context(), m); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// holdsOfTheRun reads each configuration of a real run with the certificate's automata, from the definition.
func holdsOfTheRun(c *Certificate, m tm.Machine, steps int) error {
	run := testkit.Simulate(m, 0)
	read := func(dfa dfaenum.DFA, weights []Weight, from, by tm.Cell) (q dfaenum.State, sum Weight) {
		for cell := from; cell != run.Head; cell += by {
			e := int(q)*dfa.Symbols + int(run.Tape[cell])
			q, sum = dfa.Next[e], sum+weights[e]
		}
		return q, sum
	}
	var lo, hi tm.Cell
	for range steps {
		lo, hi = min(lo, run.Head), max(hi, run.Head)
		for _, w := range c.Weightings {
			left, leftSum := read(c.Left, w.Left, lo-2, 1)
			right, rightSum := read(c.Right, w.Right, hi+2, -1)
			i := slices.Index(c.Classes, Class{State: run.State, Read: run.Tape[run.Head], Left: left, Right: right})
			if sum := leftSum + rightSum; i < 0 || sum < w.Intervals[i].Low || sum > w.Intervals[i].High {
				return fmt.Errorf("%v at step %d: class %d, W = %d", m, run.Steps, i, sum)
			}
		}
		if run.Step(); run.Halted {
			return fmt.Errorf("%v halts", m)
		}
	}
	return nil
}

func TestProofsHoldOfTheRealRunEvenWhenMutated(t *testing.T) {
	counting := []string{irregular, "1RB---_0RC1RC_1RD1RB_1LE1LD_0RA0LE"}
	weighed, survived := 0, 0
	testkit.Check(t, 1500, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 5, Symbols: 3})
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "mutation"), 1))
		if random.IntN(4) == 0 {
			m = tm.MustParse(counting[random.IntN(len(counting))])
		}
		c, _ := Search(context.Background(), m, 1, nil)
		if c == nil {
			return
		}
		text, err := json.Marshal(c)
		c = new(Certificate)
		testkit.Must(t, errors.Join(err, json.Unmarshal(text, c), c.Check(context.Background(), m), holdsOfTheRun(c, m, 200)))
		w, by := c.Weightings[0], Weight(2*random.IntN(2)-1)
		if slices.ContainsFunc(w.Left, func(w Weight) bool { return w != 0 }) {
			weighed++
		}
		switch bounds := &w.Intervals[random.IntN(len(w.Intervals))]; random.IntN(5) {
		case 0:
			w.Left[random.IntN(len(w.Left))] += by
		case 1:
			w.Right[random.IntN(len(w.Right))] += by
		case 2:
			c.Left.Next[random.IntN(len(w.Left))] = dfaenum.State(random.IntN(c.Left.States()))
		case 3:
			bounds.Low = max(bounds.Low, -2) + by
		default:
			bounds.High = min(bounds.High, 2) + by
		}
		if c.Check(context.Background(), m) == nil {
			survived++
			testkit.Must(t, holdsOfTheRun(c, m, 200))
		}
	})
	if weighed < 100 || survived < 20 {
		t.Errorf("only %d proofs had weights, and %d mutants were accepted", weighed, survived)
	}
}

// TestSimplexAgreesWithBruteForce relies on small cuts: where small whole weights meet them all, it must find weights that cost no more.
func TestSimplexAgreesWithBruteForce(t *testing.T) {
	const edges = 5
	testkit.Check(t, 2000, func(t *rapid.T) {
		var cuts []cut
		for range rapid.IntRange(1, 6).Draw(t, "cuts") {
			c := cut{least: rapid.Int64Range(0, 1).Draw(t, "least")}
			for e := firstEdge; e < edges; e++ {
				c.terms = append(c.terms, term{e, rapid.Int32Range(-3, 3).Draw(t, "times")})
			}
			cuts = append(cuts, c)
		}
		broken := func(w []Weight) int {
			return slices.IndexFunc(cuts, func(c cut) bool {
				var sum Weight
				for _, t := range c.terms {
					sum += Weight(t.times) * w[t.edge]
				}
				return sum < Weight(c.least)
			})
		}
		least := Weight(-1)
		for n := range Weight(11 * 11 * 11) {
			w := []Weight{0, 0, n%11 - 5, n/11%11 - 5, n/121 - 5}
			if cost := max(w[2], -w[2]) + max(w[3], -w[3]) + max(w[4], -w[4]); broken(w) < 0 && (least < 0 || cost < least) {
				least = cost
			}
		}
		var x simplex
		x.reset(edges, func(part) bool { return true })
		w, met := make([]Weight, edges), true
		for met && broken(w) >= 0 {
			met = x.add(cuts[broken(w)]) && x.weights(w)
		}
		if least >= 0 && (!met || x.cost.entries[0] > int64(least)*x.cost.scale) {
			t.Fatalf("met: %v, at a cost of %d/%d; whole weights cost %d", met, x.cost.entries[0], x.cost.scale, least)
		}
	})
}

func TestTheListsAreReached(t *testing.T) {
	for list, want := range map[string]int{"bb5-beyond-regular-30.txt": 14, "bb6-weighted-11.txt": 11, "residue/3x3.txt": 70} {
		proved := 0
		for _, row := range testkit.Rows(t, list) {
			if c, _ := Search(t.Context(), row.Machine, 2, nil); c != nil {
				testkit.Must(t, errors.Join(c.Check(t.Context(), row.Machine), holdsOfTheRun(c, row.Machine, 500)))
				proved++
			}
		}
		if proved < want {
			t.Errorf("%s: %d proved, want %d", list, proved, want)
		}
	}
}

func TestNoHaltingMachineIsProposed(t *testing.T) {
	var s Searcher
	for _, row := range testkit.Sample(testkit.Rows(t, "halting/*.txt"), 5) {
		if c, err := s.Search(t.Context(), row.Machine, 1, nil); c != nil || !errors.Is(err, work.ErrBudget) {
			t.Errorf("%v: %v", row.Machine, err)
		}
	}
}

func TestASearchStops(t *testing.T) {
	m, meter := tm.MustParse("1RB0RC_1LC0LE_0LD0LB_1RA---_1LB0RD"), &work.Meter{Limit: 1_000_000}
	if _, err := Search(t.Context(), m, MaxLevel, meter); !errors.Is(err, work.ErrBudget) || meter.Used > 2*meter.Limit {
		t.Errorf("%v after %d", err, meter.Used)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Search(ctx, m, MaxLevel, nil); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
