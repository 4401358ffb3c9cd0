package summary_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const sixStates = "1RB1LC_0RC0RD_1LA1LE_0LC0RB_0LF0LE_0LA---"

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB1LC_0RC0RD_1LA1LE_0LC0RB_0LF0LE_0LA---")
	setting, _ := summary.ParseSetting("family=runs,modulus=6,recent=2,direction=L")
	var searcher summary.Searcher
	proof, _ := searcher.Pinned(ctx, m, setting, summary.Options{})
	fmt.Println(proof.Unshrunk, proof.DFA.States() < proof.Unshrunk, proof.Check(ctx, m))
	// Output: 41 true <nil>
}

func TestEveryProposalPassesVerify(t *testing.T) {
	var searcher summary.Searcher
	proved := map[summary.Family]int{}
	testkit.Check(t, 4000, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 6, Symbols: 5})
		small := rapid.IntRange(1, 4)
		setting := summary.Setting{
			Family: rapid.SampledFrom([]summary.Family{summary.Runs, summary.Blocks, summary.Cells, summary.NGrams, summary.Counts}).Draw(t, "family"),
			Block:  small.Draw(t, "block"), Threshold: small.Draw(t, "threshold"), Modulus: small.Draw(t, "modulus"),
			Recent: small.Draw(t, "recent"), LRU: small.Draw(t, "lru") - 1, Oldest: small.Draw(t, "oldest") - 1,
			Gram: small.Draw(t, "gram"), Delay: small.Draw(t, "delay") - 1, History: small.Draw(t, "history") - 1,
			Start: rapid.SampledFrom([]int{0, 0, 1, 7, 30, 200}).Draw(t, "start"),
		}
		options := summary.Options{Meter: &work.Meter{Limit: 20_000}, Rough: rapid.Bool().Draw(t, "rough")}
		p, _ := searcher.Pinned(t.Context(), m, setting, options)
		if p == nil {
			return
		}
		proved[setting.Family]++
		if err := p.Check(t.Context(), m); err != nil || testkit.Simulate(m, 500).Halted || p.DFA.States() > p.Unshrunk {
			t.Fatalf("%v with %v: %v, %d states from %d", m, setting, err, p.DFA.States(), p.Unshrunk)
		}
		if p.DFA.States() > 40 {
			return
		}
		// With an edge changed it may hold or not, but the two NFAs must agree.
		p.DFA.Next[rapid.IntRange(0, len(p.DFA.Next)-1).Draw(t, "edge")] = dfaenum.State(rapid.IntRange(0, p.DFA.States()-1).Draw(t, "to"))
		dense, _ := far.CompleteDense(t.Context(), m, p.Certificate)
		sparse, _ := far.CompleteSparse(t.Context(), m, p.Certificate)
		if a, b := far.Verify(t.Context(), m, dense), far.Verify(t.Context(), m, sparse); (a == nil) != (b == nil) {
			t.Fatalf("%v with %v: dense %v, sparse %v", m, p.Certificate, a, b)
		}
	})
	if len(proved) != 5 {
		t.Errorf("proofs by family: %v", proved)
	}
}

func TestThePublishedSettingsWork(t *testing.T) {
	var searcher summary.Searcher
	failed := 0
	for _, row := range testkit.Sample(testkit.Rows(t, "bb6-settings.tsv"), 12) {
		w := row.Words
		setting, err := summary.ParseSetting(fmt.Sprintf("direction=L,family=%s,block=%s,threshold=%s,modulus=%s,recent=%s,lru=%s,oldest=%s",
			w[0], w[1], w[2], w[3], w[4], w[5], w[6]))
		testkit.Must(t, err)
		if p, _ := searcher.Pinned(t.Context(), row.Machine, setting, summary.Options{}); p == nil {
			failed++
		} else {
			testkit.Must(t, p.Check(t.Context(), row.Machine))
		}
	}
	if failed > 1 {
		t.Errorf("%d settings gave no proof", failed)
	}
}

func TestThePublishedCountsWork(t *testing.T) {
	var searcher summary.Searcher
	for _, row := range testkit.Rows(t, "far-settings.tsv") {
		if row.Words[0] != string(summary.Counts) {
			continue
		}
		setting, err := summary.ParseSetting("direction=L,family=counts," + row.Words[1])
		testkit.Must(t, err)
		if p, err := searcher.Pinned(t.Context(), row.Machine, setting, summary.Options{}); p == nil {
			t.Errorf("%v: %v", row.Machine, err)
		} else {
			testkit.Must(t, p.Check(t.Context(), row.Machine))
		}
	}
}

func TestALateStartForgetsTheFirstTapes(t *testing.T) {
	var searcher summary.Searcher
	rescued := 0
	for _, row := range testkit.Rows(t, "bench-102.txt") {
		setting := summary.Setting{Direction: far.Leftward, Family: summary.Runs, Block: 2, Threshold: 2, Modulus: 2, Recent: 3}
		early, _ := searcher.Pinned(t.Context(), row.Machine, setting, summary.Options{})
		setting.Start = 2000
		late, _ := searcher.Pinned(t.Context(), row.Machine, setting, summary.Options{})
		switch {
		case late != nil:
			testkit.Must(t, late.Check(t.Context(), row.Machine))
			if early == nil {
				rescued++
			}
		case early != nil:
			t.Errorf("%v: proved from the blank tape, and not from a later one", row.Machine)
		}
	}
	if rescued == 0 {
		t.Error("a late start proved nothing new")
	}
}

func TestALargeProofShrinks(t *testing.T) {
	m := tm.MustParse("1RB0RD_1LC0RA_0LD0LB_1RE0LD_0RA1RF_0RB---")
	setting, _ := summary.ParseSetting("family=counts,gram=10,modulus=2,delay=1,lru=24,direction=L")
	p, err := new(summary.Searcher).Pinned(t.Context(), m, setting, summary.Options{})
	if testkit.Must(t, errors.Join(err, p.Check(t.Context(), m))); 5*p.DFA.States() > p.Unshrunk {
		t.Errorf("%d states, from %d", p.DFA.States(), p.Unshrunk)
	}
}

func TestALevelIncludesThoseBelowAndItsSettingReproduces(t *testing.T) {
	var searcher summary.Searcher
	m := tm.MustParse(sixStates)
	low, err := searcher.Search(t.Context(), m, 2, summary.Options{})
	testkit.Must(t, err)
	high, err := searcher.Search(t.Context(), m, 5, summary.Options{})
	testkit.Must(t, err)
	setting, err := summary.ParseSetting(low.Setting.String())
	testkit.Must(t, err)
	pinned, err := searcher.Pinned(t.Context(), m, setting, summary.Options{})
	testkit.Must(t, err)
	if fmt.Sprint(*low) != fmt.Sprint(*high) || pinned.Unshrunk != low.Unshrunk {
		t.Errorf("low %v, high %v, pinned %v", *low, *high, *pinned)
	}
}

func TestACutShortSearchSaysSo(t *testing.T) {
	var searcher summary.Searcher
	m := tm.MustParse(testkit.Antihydra)
	if _, err := searcher.Search(t.Context(), m, 1, summary.Options{}); !errors.Is(err, work.ErrBudget) {
		t.Errorf("level 1: %v", err)
	}
	setting := summary.Setting{Family: summary.Cells, Block: 8, Modulus: 1, Recent: 500}
	if _, err := searcher.Pinned(t.Context(), m, setting, summary.Options{Memory: 1 << 20}); !errors.Is(err, work.ErrMemory) {
		t.Errorf("in little memory: %v", err)
	}
	// This counter stays in its first block for longer than a crossing is followed.
	setting = summary.Setting{Direction: far.Rightward, Family: summary.Runs, Block: 60, Threshold: 2, Modulus: 1, Recent: 1}
	if _, err := searcher.Pinned(t.Context(), tm.MustParse("1RB---_0RC---_1LD0RC_0LD1RE_0RC---"), setting, summary.Options{}); !errors.Is(err, work.ErrBudget) {
		t.Errorf("with a long stay in a block: %v", err)
	}
}

func FuzzParseSetting(f *testing.F) {
	for _, seed := range []string{"family=runs,block=8,recent=6", "family=blocks,lru=-,direction=l", "family=cells,lru=2", "family=runs,modulus=0", "family=counts,gram=2,history=7", "runs"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := summary.ParseSetting(text); err == nil {
			if again, err := summary.ParseSetting(s.String()); err != nil || again != s {
				t.Fatalf("%v reads back as %v, %v", s, again, err)
			}
		}
	})
}

func BenchmarkSearch(b *testing.B) {
	var searcher summary.Searcher
	for b.Loop() {
		_, _ = searcher.Search(b.Context(), tm.MustParse(testkit.Antihydra), 3, summary.Options{})
	}
}

func TestALevelGoesOnAsIfFromTheStart(t *testing.T) {
	var stepwise summary.Searcher
	proved := 0
	for _, row := range testkit.Every(testkit.Rows(t, "bb6-far-75.txt"), testkit.Sized(18, 6)) {
		var fresh, resumed work.Meter
		want, wantErr := new(summary.Searcher).Search(t.Context(), row.Machine, 3, summary.Options{Meter: &fresh})
		for level := range 2 {
			_, _ = stepwise.Search(t.Context(), row.Machine, 1+level, summary.Options{})
		}
		got, err := stepwise.Search(t.Context(), row.Machine, 3, summary.Options{Meter: &resumed})
		if !reflect.DeepEqual(got, want) || (err == nil) != (wantErr == nil) || fresh != resumed {
			t.Errorf("%v: %v after %d units, and afresh %v after %d", row.Machine, err, resumed.Used, wantErr, fresh.Used)
		}
		if got != nil {
			proved++
		}
	}
	if proved == 0 {
		t.Error("no machine was proved")
	}
}
