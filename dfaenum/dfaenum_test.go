package dfaenum_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/dfaenum"
)

func ExampleSearch() {
	dfaenum.Search(2, 2, func(prefix []dfaenum.State) dfaenum.Verdict {
		if len(prefix) == 4 {
			fmt.Println(dfaenum.DFA{Symbols: 2, Next: prefix})
		}
		return dfaenum.More
	})
	// Output:
	// [[0,1],[0,0]]
	// [[0,1],[0,1]]
	// [[0,1],[1,0]]
	// [[0,1],[1,1]]
}

// isCanonical is the second form of the paper's lemma: states first appear in
// order, each before its own row.
func isCanonical(table []dfaenum.State, states, symbols int) bool {
	last := -1
	for q := range states {
		first := slices.Index(table, dfaenum.State(q))
		if first <= last || first >= max(1, q*symbols) {
			return false
		}
		last = first
	}
	return true
}

func TestSearchYieldsWhatBruteForceFinds(t *testing.T) {
	for _, c := range [][2]int{{1, 2}, {2, 2}, {3, 2}, {4, 2}, {1, 3}, {2, 3}, {3, 3}, {2, 5}} {
		states, symbols := c[0], c[1]
		var want, got [][]dfaenum.State
		for table := make([]dfaenum.State, states*symbols); table[0] == 0; {
			canonical := isCanonical(table, states, symbols)
			if canonical {
				want = append(want, slices.Clone(table))
			}
			if fixed := slices.Equal(dfaenum.DFA{Symbols: symbols, Next: table}.Canonical().Next, table); fixed != canonical {
				t.Errorf("Canonical is wrong about %v", table)
			}
			i := len(table) - 1
			for ; i > 0 && int(table[i]) == states-1; i-- {
				table[i] = 0
			}
			table[i]++
		}
		dfaenum.Search(states, symbols, func(prefix []dfaenum.State) dfaenum.Verdict {
			if len(prefix) == states*symbols {
				got = append(got, slices.Clone(prefix))
			}
			return dfaenum.More
		})
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%d states, %d symbols: %d tables, want %d", states, symbols, len(got), len(want))
		}
	}
}

func TestAHugeTableIsRefused(t *testing.T) {
	var dfa dfaenum.DFA
	if err := dfa.UnmarshalJSON([]byte("[" + strings.Repeat("[0,0],", dfaenum.MaxEdges/2) + "[0,0]]")); !errors.Is(err, dfaenum.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func FuzzJSON(f *testing.F) {
	for _, seed := range []string{"[[0,1],[0,0]]", " [ [0 , 0, 0] ] ", "[[0,2]]", "[[0],[0,0]]", "[[-1,0]]", "[]", "[[]]", "null", "[[[0,0]]]"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var dfa dfaenum.DFA
		var rows [][]dfaenum.State
		if json.Unmarshal(text, &dfa) != nil {
			return
		}
		if err := json.Unmarshal(text, &rows); err != nil || !slices.Equal(slices.Concat(rows...), dfa.Next) || len(rows) != dfa.States() {
			t.Fatalf("%s was read as %v", text, dfa)
		}
	})
}
