package farsearch_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/farsearch/farsearch"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func twoStates(next ...dfaenum.State) far.Certificate {
	return far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2, Next: next}}
}

func ExampleExport() {
	ctx := context.Background()
	proof := far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2, Next: []dfaenum.State{0, 1, 0, 0}}}
	record, err := farsearch.RecordOf(ctx, "1RB0LD_1LC1RA_0RB0LC_---1LA", proof)
	if err != nil {
		return
	}
	var text bytes.Buffer
	err = farsearch.Export(ctx, &text, "fst", record)
	fmt.Println(record.Status, strings.Fields(text.String())[:3], err)
	// Output: nonhalt [0 0 1] <nil>
}

func TestNothingFalseIsMadeOrExported(t *testing.T) {
	if _, err := farsearch.RecordOf(t.Context(), testkit.Counter, twoStates(0, 1, 1, 0)); !errors.Is(err, far.ErrStartAccepted) {
		t.Errorf("a false DFA: %v", err)
	}
	good, err := farsearch.RecordOf(t.Context(), testkit.Counter, twoStates(0, 1, 0, 0))
	testkit.Must(t, errors.Join(err, farsearch.Verify(t.Context(), good)))
	forged := good
	forged.Machine = tm.MustParse(testkit.Champion)
	var text bytes.Buffer
	err = farsearch.Export(t.Context(), &text, "json", forged, good)
	if !strings.Contains(fmt.Sprint(err), testkit.Champion) || strings.Count(text.String(), `"machine"`) != 1 {
		t.Errorf("%v, and %s", err, &text)
	}
	if farsearch.Export(t.Context(), io.Discard, "xml", good) == nil {
		t.Error("an unknown format was taken")
	}
}

func TestAStrategyOfOnesOwnIsChecked(t *testing.T) {
	giving := func(c far.Certificate) sweep.Finder {
		return func(context.Context, tm.Machine, sweep.Size) (*far.Certificate, error) { return &c, nil }
	}
	for want, find := range map[string]sweep.Finder{
		"mine":     giving(twoStates(0, 1, 0, 0)),
		"rejected": giving(twoStates(0, 1, 1, 0)),
		"no table": giving(far.Certificate{}),
		"panicked": func(context.Context, tm.Machine, sweep.Size) (*far.Certificate, error) { panic("oh") },
	} {
		entries := []farsearch.Entry{{Machine: tm.MustParse(testkit.Counter)}}
		records, err := farsearch.DecideAll(t.Context(), entries, farsearch.Plan("mine:2,lazy"), farsearch.Strategy("mine", find))
		if isGood := want == "mine"; (records[0].By == "mine") != isGood || records[0].Status != farsearch.NonHalt || errors.Is(err, sweep.ErrOwn) == isGood {
			t.Errorf("%s: by %s, %v", want, records[0].By, err)
		}
	}
}

func TestSmallestGoesOnAfterAProof(t *testing.T) {
	r, err := farsearch.Decide(t.Context(), testkit.Counter, farsearch.Plan("window,lazy:1-8"), farsearch.Smallest())
	if err != nil || r.Smallest() != 2 {
		t.Errorf("%s, %v", r.AppendJSON(nil), err)
	}
}
