package tm_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func ExampleMachine_Normal() {
	fmt.Println(tm.MustParse("1LC1RC_------_1RA1LZ").Normal())
	// Output: 1RB1LB_1LA---_------
}

// disguised returns a copy with other names for all but the start and the blank, and maybe mirrored.
func disguised(m tm.Machine, random *rand.Rand) tm.Machine {
	names := func(n int) []int {
		all := []int{0}
		for _, name := range random.Perm(n - 1) {
			all = append(all, name+1)
		}
		return all
	}
	states, symbols := names(m.States()), names(m.Symbols())
	rules := make([]tm.Rule, m.States()*m.Symbols())
	for slot, rule := range m.Rules {
		if rule.Move != tm.Halt {
			rule.Next, rule.Write = tm.State(states[rule.Next]), tm.Symbol(symbols[rule.Write])
		}
		rules[states[slot.State]*m.Symbols()+symbols[slot.Read]] = rule
	}
	other, _ := tm.New(m.Shape(), rules)
	if random.IntN(2) == 0 {
		return other.Mirror()
	}
	return other
}

// withFewKindsOfRule has many symmetries, and many rules that nothing leads to.
func withFewKindsOfRule(random *rand.Rand, shape tm.Shape) tm.Machine {
	rules := make([]tm.Rule, shape.States*shape.Symbols)
	ring, rows := 1+random.IntN(4), 1+random.IntN(shape.Symbols)
	for i := range rules {
		f, r := i/shape.Symbols, i%shape.Symbols
		next := min(f-f%ring+(f+1)%ring, shape.States-1)
		if r < rows && random.IntN(40) > 0 {
			rules[i] = tm.Rule{Write: tm.Symbol(r), Move: tm.Right, Next: tm.State(next)}
		}
	}
	m, _ := tm.New(shape, rules)
	return m
}

func TestCopiesHaveOneNormalFormAndTheSameSteps(t *testing.T) {
	testkit.Check(t, 4000, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 5))
		shape := tm.Shape{States: 1 + random.IntN(7), Symbols: 2 + random.IntN(4)}
		if random.IntN(20) == 0 {
			shape = tm.Shape{States: 1 + random.IntN(26), Symbols: 2 + random.IntN(9)}
		}
		m := testkit.Random(random, shape, random.IntN(2*shape.States*shape.Symbols))
		switch random.IntN(4) {
		case 0:
			m = withFewKindsOfRule(random, shape)
		case 1:
			m = tm.MustParse("---" + m.String()[3:])
		}
		other := disguised(m, random)
		normal := m.Normal()
		if other.Normal() != normal || normal.Normal() != normal || normal.Undefined() != m.Undefined() {
			t.Fatalf("%v gives %v, and %v gives %v", m, normal, other, other.Normal())
		}
		if a, b := testkit.Simulate(other, 300), testkit.Simulate(normal, 300); a.Steps != b.Steps || len(a.Tape) != len(b.Tape) {
			t.Fatalf("%v runs otherwise than %v", normal, other)
		}
	})
}

// Since a machine is its own normal form, no two can share one.
func TestEveryMachineOfATreeIsItsOwnNormalForm(t *testing.T) {
	decider, err := sweep.NewDecider(sweep.Options{Plan: sweep.Quick.Plan(), Bare: true})
	testkit.Must(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	for _, e := range []tm.Enumerator{
		{Shape: tm.Shape{States: 1, Symbols: 5}}, {Shape: tm.Shape{States: 3, Symbols: 2}},
		{Shape: tm.Shape{States: 4, Symbols: 2}}, {Shape: tm.Shape{States: 2, Symbols: 4}},
		{Shape: tm.Shape{States: 5, Symbols: 2}, Shard: tm.Shard{Index: 1, Count: 1000}},
		{Shape: tm.Shape{States: 2, Symbols: 5}, Shard: tm.Shard{Index: 1, Count: 1000}},
	} {
		e.Decide = decider.Fate
		testkit.Must(t, e.Walk(t.Context(), func(m tm.Machine, _ bool) error {
			if m.Normal() != m || random.IntN(20) == 0 && disguised(m, random).Normal() != m {
				return fmt.Errorf("%v becomes %v", m, m.Normal())
			}
			return nil
		}))
	}
}
