package sprint

import (
	"math/rand/v2"
	"testing"

	"github.com/farsearch/farsearch/internal/check/short"
	"github.com/farsearch/farsearch/tm"
)

// A census must not depend on the computer. Each walk goes down a tree at random, by the children that halt.
func TestTheVectorUnitClaimsWhatThePortableLoopDoes(t *testing.T) {
	if !hasLanes {
		t.Skip("this build or this processor has no AVX-512")
	}
	random := rand.New(rand.NewPCG(1, 2))
	var endings [short.Translates + 1]int
	for _, shape := range []tm.Shape{{States: 6, Symbols: 2}, {States: 8, Symbols: 2}, {States: 4, Symbols: 3}, {States: 2, Symbols: 8}} {
		blank, _ := tm.New(shape, make([]tm.Rule, shape.States*shape.Symbols))
		choices := shape.Fillings(shape, false)
		for walk := range 6000 {
			s := New(shape, []tm.Steps{MaxHorizon, MaxHorizon, 64, 9, 1}[walk%5])
			parent := new(short.Run)
			parent.Reset(blank)
			for parent != nil {
				rules := make([]tm.Rule, 1+random.IntN(Lanes))
				for i := range rules {
					rules[i] = choices[random.IntN(len(choices))]
				}
				var together, alone [Lanes]short.Claim
				s.inLanes = true
				s.Children(parent.Now(), rules, &together)
				s.inLanes = false
				s.Children(parent.Now(), rules, &alone)
				if together != alone {
					t.Fatalf("%v, walk %d: %v together, and %v alone", shape, walk, together, alone)
				}
				parent = checkAll(t, &s, parent, rules, alone[:], endings[:])
			}
		}
	}
	for ending, count := range endings {
		if count < 1000 {
			t.Errorf("ending %d came only %d times", ending, count)
		}
	}
}

// checkAll counts the endings of some children. It goes down to the last that halts, or returns nil.
func checkAll(t *testing.T, s *Sprinter, parent *short.Run, rules []tm.Rule, claims []short.Claim, endings []int) (next *short.Run) {
	t.Helper()
	for i, rule := range rules {
		if claims[i].End == 0 {
			endings[short.Nothing]++
			continue
		}
		child := new(short.Run)
		ending, err := parent.Check(rule, claims[i], child)
		if err != nil {
			t.Fatalf("%+v with %v: %v", claims[i], rule, err)
		}
		endings[ending]++
		if ending == short.Halts {
			s.Define(parent.Slot(), rule)
			next = child
		}
	}
	return next
}
