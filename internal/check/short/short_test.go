package short

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// periodic is the oracle for a repeat: on the simulator, the same rules come round again for a long time.
func periodic(m tm.Machine, claim Claim) (ok, drifts bool) {
	sim := tm.NewSim(m)
	sim.Run(tm.Steps(claim.End - claim.Period))
	head := sim.Head()
	var slots []tm.Slot
	for i := range 100 * int(claim.Period) {
		slots = append(slots, sim.Slot())
		if sim.Run(sim.Steps()+1) == tm.Halted || slots[i] != slots[i%int(claim.Period)] {
			return false, false
		}
	}
	return true, sim.Head() != head
}

// Every claim in a range is made of each machine, so nearly all are false.
func TestOnlyTrueClaimsAreAccepted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var accepted [Endings]int
	var run, child Run
	shapes := []tm.Shape{{States: 4, Symbols: 2}, {States: 3, Symbols: 3}, {States: 2, Symbols: 6}, {States: 2, Symbols: 10}}
	for i := range 1500 {
		m := testkit.Random(random, shapes[i%len(shapes)], 1)
		run.Reset(m)
		for end := range uint8(90) {
			for period := range uint8(9) {
				claim := Claim{end, period}
				ending, err := run.Check(m.Rule(0, 0), claim, &child)
				accepted[ending]++
				switch {
				case (err == nil) == (ending == Nothing):
					t.Fatalf("%v, %+v: ending %d with the error %v", m, claim, ending, err)
				case ending == Halts:
					slot, score, err := halt.Certificate{Steps: tm.Steps(end)}.Replay(t.Context(), m)
					if err != nil || slot != child.Slot() || int(score) != child.Score() || child.Steps() != int(end) {
						t.Fatalf("%v does not halt as %+v: %v", m, child.Now(), err)
					}
				case ending != Nothing && end%16 == 0:
					if ok, drifts := periodic(m, claim); !ok || drifts != (ending == Translates) {
						t.Fatalf("%v, %+v: ending %d is false", m, claim, ending)
					}
				}
			}
		}
	}
	if min(accepted[Halts], accepted[Cycles], accepted[Translates]) < 300 {
		t.Errorf("too few claims were accepted: %v", accepted)
	}
}

// In the word, this machine would come round to its first mark and halt.
func TestATapeThatWrapsRoundIsRefused(t *testing.T) {
	m := tm.MustParse("1RA---")
	var run, child Run
	run.Reset(m)
	if _, err := run.Check(m.Rule(0, 0), Claim{End: wordBits + 1}, &child); !errors.Is(err, ErrTooWide) {
		t.Errorf("got %v", err)
	}
}

// The oracle is the general search and checker of backward reasoning, on each child as a machine of its own.
func TestABarredChildCannotReachAHalt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	barred := map[bool]int{}
	shapes := []tm.Shape{{States: 6, Symbols: 2}, {States: 4, Symbols: 3}, {States: 3, Symbols: 5}, {States: 4, Symbols: 10}}
	for i := range 20_000 {
		shape := shapes[i%len(shapes)]
		m := testkit.Random(random, shape, 2+i%3/2)
		sim := tm.NewSim(m)
		if sim.Run(12) != tm.Halted {
			continue
		}
		var start, parent Run
		start.Reset(m)
		_, err := start.Check(m.Rule(0, 0), Claim{End: uint8(sim.Steps())}, &parent)
		testkit.Must(t, err)
		parent.Trace()
		for _, rule := range shape.Fillings(shape, false) {
			ending, _ := parent.Check(rule, Barred, new(Run))
			barred[ending == Unreachable]++
			if ending != Unreachable {
				continue
			}
			child := with(m, sim.Slot(), rule)
			c, err := backward.Search(t.Context(), child, MaxTraced, &work.Meter{Limit: MaxTraced})
			if c == nil || c.Check(t.Context(), child) != nil {
				t.Fatalf("%v was barred: %v", child, err)
			}
		}
	}
	if min(barred[true], barred[false]) < 5000 {
		t.Errorf("the cases are lopsided: %v", barred)
	}
}

func with(m tm.Machine, changed tm.Slot, to tm.Rule) tm.Machine {
	var rules []tm.Rule
	for slot, rule := range m.Rules {
		if slot == changed {
			rule = to
		}
		rules = append(rules, rule)
	}
	m, _ = tm.New(m.Shape(), rules)
	return m
}

func TestAClaimIsAboutTheChildsOwnSteps(t *testing.T) {
	var root, run, child Run
	m := tm.MustParse("1RB---_1LA---")
	root.Reset(m)
	_, err := root.Check(m.Rule(0, 0), Claim{End: 3}, &run)
	testkit.Must(t, err)
	onToB1 := tm.Rule{Write: 1, Move: tm.Right, Next: 1}
	for claim, want := range map[Claim]error{{End: 4}: nil, {End: 2}: ErrTooEarly, {End: 9}: ErrHalts, {End: 9, Period: 7}: ErrHalts} {
		if _, err := run.Check(onToB1, claim, &child); !errors.Is(err, want) {
			t.Errorf("%+v: %v, want %v", claim, err, want)
		}
	}
}

func TestARuleIsBarredByWhatItWrites(t *testing.T) {
	// The child's rule is A0. Only C1 halts, and only B leads to C, by moving left onto the cell that A0 wrote.
	var run Run
	run.Reset(tm.MustParse("---1RA_0LC0LC_1RA---"))
	if !run.Trace() {
		t.Fatal("the tree is too large")
	}
	for rule, want := range map[tm.Rule]bool{{Write: 0, Move: tm.Right, Next: 1}: true, {Write: 1, Move: tm.Right, Next: 1}: false, {}: false} {
		if run.Bars(rule) != want {
			t.Errorf("%v: barred is not %v", rule, want)
		}
	}
	const row = "1RA1RA1RA1RA1RA1RA1RA1RA1RA1RA"
	run.Reset(tm.MustParse(strings.Repeat(row+"_", 4) + "---" + row[3:]))
	if run.Trace() {
		t.Error("a table that does not fit in a word was traced")
	}
}
