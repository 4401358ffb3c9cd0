package short

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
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
	var accepted [Translates + 1]int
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
