package way

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// halts follows some steps on the DFA's state and a stack of the cells ahead, and reports whether each is allowed and the last halts.
func halts(m tm.Machine, dfa dfaenum.DFA, steps []Step) bool {
	var behind dfaenum.State
	var state tm.State
	ahead := make([]tm.Symbol, len(steps)+1)
	for i, step := range steps {
		read := ahead[len(ahead)-1]
		rule := m.Rule(state, read)
		ahead, state = ahead[:len(ahead)-1], rule.Next
		switch {
		case m.Rule(step.State, step.Read) != rule || step.Read != read:
			return false
		case rule.Move == tm.Halt:
			return i == len(steps)-1
		case rule.Move == tm.Right:
			behind = dfa.Step(behind, rule.Write)
		case dfa.Step(step.From, step.On) != behind:
			return false
		default:
			behind, ahead = step.From, append(ahead, rule.Write, step.On)
		}
	}
	return false
}

func TestThereIsAWayJustWhenTheCheckerRejects(t *testing.T) {
	ways := 0
	testkit.Check(t, testkit.Cases(10000), func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 5, Symbols: 3})
		states := rapid.IntRange(1, 6).Draw(t, "states")
		c := far.Certificate{Direction: far.Directions()[rapid.IntRange(0, 1).Draw(t, "direction")], DFA: dfaenum.DFA{Symbols: m.Symbols()}}
		c.DFA.Next = []dfaenum.State{0}
		for range states*m.Symbols() - 1 {
			c.DFA.Next = append(c.DFA.Next, dfaenum.State(rapid.IntRange(0, states-1).Draw(t, "edge")))
		}
		steps, err := Find(m, c), c.Check(t.Context(), m)
		if errors.Is(err, far.ErrStartAccepted) != (steps != nil) || steps != nil && !halts(c.Direction.Orient(m), c.DFA, steps) {
			t.Fatalf("%v, %v: %v, and the way\n%s", m, c, err, Explain(m, c))
		}
		run := testkit.Simulate(m, 0)
		for _, step := range steps {
			if step.Slot != (tm.Slot{State: run.State, Read: run.Tape[run.Head]}) {
				t.Fatalf("%v leaves the real run before any swap:\n%s", m, Explain(m, c))
			}
			if run.Step(); step.isSwap() {
				ways++
				break
			}
		}
	})
	if ways < 20 {
		t.Errorf("only %d ways have a swap", ways)
	}
}
