package window_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/farsearch/farsearch/far/window"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
	"pgregory.net/rapid"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")
	var searcher window.Searcher
	certificate, _ := searcher.Search(ctx, m, window.MaxLevel, nil)
	fmt.Println(certificate.Check(ctx, m))
	// Output: <nil>
}

// One searcher serves every shape, and goes on from a lower level.
func TestAProposalHoldsAndDoesNotDependOnEarlierSearches(t *testing.T) {
	var reused window.Searcher
	proved := 0
	testkit.Check(t, 3000, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 12, Symbols: 10})
		levels := rapid.IntRange(1, window.MaxLevel)
		_, _ = reused.Search(t.Context(), m, levels.Draw(t, "before"), nil)
		level := levels.Draw(t, "level")
		got, err := reused.Search(t.Context(), m, level, nil)
		want, wantErr := new(window.Searcher).Search(t.Context(), m, level, nil)
		if !reflect.DeepEqual(got, want) || !errors.Is(err, wantErr) {
			t.Fatalf("%v: %v, %v, and afresh %v, %v", m, got, err, want, wantErr)
		}
		if got == nil {
			return
		}
		proved++
		testkit.Must(t, got.Check(t.Context(), m))
		if !reflect.DeepEqual(got.DFA, got.DFA.Canonical()) {
			t.Fatalf("%v is not canonical", got.DFA)
		}
	})
	if proved < 300 {
		t.Errorf("only %d machines were proved", proved)
	}
}

func TestAWindowThatIsTooLargeIsNotCalledRefuted(t *testing.T) {
	var searcher window.Searcher
	if c, err := searcher.Search(t.Context(), tm.MustParse("1RB1LB_1LA---"), window.MaxLevel, nil); c != nil || err != nil {
		t.Errorf("a machine that halts at once gives %v, %v", c, err)
	}
	crowded := tm.MustParse("1RB1LA_0LA1LC_1RD0LC_1RE---_0RF1LE_1RB0RG_0LG1RC")
	if c, err := searcher.Search(t.Context(), crowded, window.MaxLevel, nil); c != nil || !errors.Is(err, work.ErrBudget) {
		t.Errorf("a machine with many runs gives %v, %v", c, err)
	}
}
