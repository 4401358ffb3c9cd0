package mitm

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/tm"
)

func ExampleSearch() {
	ctx, m := context.Background(), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")
	c, err := Search(ctx, m, 6, Options{})
	fmt.Println(err, c.Check(ctx, m))
	// Output: <nil> <nil>
}

func allDFAs(states, symbols int) (all []dfaenum.DFA) {
	dfaenum.Search(states, symbols, func(prefix []dfaenum.State) dfaenum.Verdict {
		if len(prefix) == states*symbols {
			all = append(all, dfaenum.DFA{Symbols: symbols, Next: slices.Clone(prefix)})
		}
		return dfaenum.More
	})
	return all
}

func TestTheModelsOfATableAreThoseOfSearchDFA(t *testing.T) {
	sizes := [][2]int{{1, 2}, {2, 2}, {3, 2}, {2, 3}, {2, 4}}
	if testkit.Long() {
		sizes = append(sizes, [2]int{4, 2}, [2]int{3, 3})
	}
	for _, c := range sizes {
		var f sat.Formula
		unknown, _ := newTable(&f, c[0], c[1])
		left := map[string]bool{}
		for _, dfa := range allDFAs(c[0], c[1]) {
			left[dfa.String()] = true
		}
		for {
			answer, model, err := sat.NewGini(&f).Solve(t.Context(), nil)
			if testkit.Must(t, err); answer == sat.Unsatisfiable {
				break
			}
			dfa := unknown.decode(model)
			if !left[dfa.String()] {
				t.Fatalf("%v is a model", dfa)
			}
			delete(left, dfa.String())
			unknown.forbid(&f, dfa.Next)
		}
		if len(left) > 0 {
			t.Errorf("%v: %d tables are not models", c, len(left))
		}
	}
}

// pairProves grows the paper's set A backwards from the halting rules, as written there.
func pairProves(m tm.Machine, left, right dfaenum.DFA) bool {
	var accepted [3][4][3][3]bool // by left state, machine state, symbol and right state
	for grew := true; grew; {
		grew = false
		accept := func(entry *bool, because bool) {
			grew, *entry = grew || because && !*entry, *entry || because
		}
		for slot, rule := range m.Rules {
			for n := range left.States() * right.States() * m.Symbols() {
				i, j, b := dfaenum.State(n%left.States()), dfaenum.State(n/left.States()%right.States()), tm.Symbol(n/left.States()/right.States())
				switch f, r, w, t := slot.State, slot.Read, rule.Write, rule.Next; rule.Move {
				case tm.Halt:
					accept(&accepted[i][f][r][j], true)
				case tm.Left:
					accept(&accepted[left.Step(i, b)][f][r][j], accepted[i][t][b][right.Step(j, w)])
				case tm.Right:
					accept(&accepted[i][f][r][right.Step(j, b)], accepted[left.Step(i, w)][t][b][j])
				}
			}
		}
	}
	return !accepted[0][0][0][0]
}

func TestAgreesWithBruteForceAndImpliesLazy(t *testing.T) {
	hard := 0
	testkit.Check(t, testkit.Cases(1000), func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 4, Symbols: 3})
		for states := 1; states <= 5-m.Symbols(); states++ {
			dfas := allDFAs(states, m.Symbols())
			want := slices.ContainsFunc(dfas, func(left dfaenum.DFA) bool {
				return slices.ContainsFunc(dfas, func(right dfaenum.DFA) bool { return pairProves(m, left, right) })
			})
			for _, plain := range []bool{true, false} {
				c, err := Search(t.Context(), m, states, Options{Plain: plain})
				if err != nil || (c != nil) != want || c != nil && c.Check(t.Context(), m) != nil {
					t.Fatalf("%v at %d, plain %v: got %v, %v; want %v", m, states, plain, c, err, want)
				}
			}
			if want {
				if c, _ := lazy.Search(t.Context(), m, states, lazy.Options{}); c == nil {
					t.Fatalf("lazy misses %v at %d", m, states)
				}
				hard += min(1, states-1)
				return
			}
		}
	})
	if hard < testkit.Cases(30) {
		t.Errorf("only %d machines needed more than one state", hard)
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

func TestTheLegendNamesTheVariablesOfADFA(t *testing.T) {
	m := tm.MustParse("1RB0RE_1LC1RB_0RD0LC_1RA---_1RD0LA")
	e, err := encode(m, 4)
	testkit.Must(t, err)
	_, model, err := sat.NewGini(&e.Formula).Solve(t.Context(), nil)
	testkit.Must(t, err)
	c := far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2, Next: make([]dfaenum.State, 8)}}
	legend := e.legend()
	for i, line := range legend[len(legend)-e.Vars():] {
		var variable, from, on, to int
		if !strings.HasPrefix(line, fmt.Sprint(i+1, " ")) {
			t.Fatalf("variable %d is named %q", i+1, line)
		}
		if _, err := fmt.Sscanf(line, "%d left %d %d %d", &variable, &from, &on, &to); err == nil && model[variable] {
			c.DFA.Next[2*from+on] = dfaenum.State(to)
		}
	}
	testkit.Must(t, c.Check(t.Context(), m))
}
