package closed

import (
	"math/rand/v2"
	"testing"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// The oracle is the paper's dense NFA, and its theorem.
func TestAgreesWithThePaper(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	held := map[bool]int{}
	for range 20_000 {
		shape := tm.Shape{States: 2 + random.IntN(3), Symbols: 2 + random.IntN(2)}
		m := testkit.Random(random, shape, 1)

		states := 1 + random.IntN(4)
		c := far.Certificate{Direction: far.Directions()[random.IntN(2)], DFA: dfaenum.DFA{Symbols: shape.Symbols}}
		for range states * shape.Symbols {
			c.DFA.Next = append(c.DFA.Next, dfaenum.State(random.IntN(states)))
		}
		if random.IntN(10) > 0 {
			c.DFA.Next[0] = 0
		}
		proof, err := far.CompleteDense(t.Context(), m, c)
		want := err == nil && far.Verify(t.Context(), m, proof) == nil
		if got := Holds(m, c); got != want {
			t.Fatalf("%v with %+v: got %v", m, c, got)
		}
		held[want]++
	}
	if min(held[true], held[false]) < 3000 {
		t.Errorf("the cases are lopsided: %v", held)
	}
}

func TestWhatIsMalformedOrTooLargeIsNotConfirmed(t *testing.T) {
	counter := func(states int) dfaenum.DFA {
		dfa := dfaenum.DFA{Symbols: 2}
		for q := range states {
			dfa.Next = append(dfa.Next, dfaenum.State(q), dfaenum.State((q+1)%states))
		}
		return dfa
	}
	m := tm.MustParse("1RB0LA_1LA1RB") // it has no halting rule, so any DFA is a proof
	if !Holds(m, far.Certificate{Direction: far.Rightward, DFA: counter(5)}) {
		t.Error("a small proof was not confirmed")
	}
	for _, dfa := range []dfaenum.DFA{{}, {Symbols: 2, Next: []dfaenum.State{0, 1}}, {Symbols: 3, Next: make([]dfaenum.State, 3)}, counter(100), counter(200)} {
		if Holds(m, far.Certificate{Direction: far.Rightward, DFA: dfa}) {
			t.Errorf("a DFA of %d edges was confirmed", len(dfa.Next))
		}
	}
}
