package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
)

func onlyRecord(t *testing.T, line string) sweep.Record {
	t.Helper()
	r, err := sweep.ParseRecord([]byte(line))
	testkit.Must(t, err)
	return r
}

func TestABoundSparesTheSearchesThatItRulesOut(t *testing.T) {
	// None of these sizes could be searched in a lifetime.
	r := onlyRecord(t, succeed(t, "decide", "--timeout", "20s", "--plan", "bound:2,direct:20,lazy:20,mitm:20", inductive))
	if r.Bound.States() <= 20 || r.WasCutShort() || len(r.Tried) != 4 {
		t.Errorf("%v, after %+v", r.Bound, r.Tried)
	}
}

func TestABoundChangesNoProof(t *testing.T) {
	var list strings.Builder
	for _, row := range testkit.Sample(testkit.Rows(t, "smallest-sizes.tsv"), 10) {
		list.WriteString(row.Machine.String() + "\n")
	}
	file := write(t, "list.txt", list.String())
	extra := regexp.MustCompile(`; a FAR proof needs.*|bound:1[^,]*, `)
	for _, plan := range []string{"direct:1-5", "lazy:1-6", "mitm:1-5"} {
		want := succeed(t, "decide", "--format", "text", "--plan", plan, file)
		got := succeed(t, "decide", "--format", "text", "--plan", "bound:1@200k,"+plan, file)
		if got = extra.ReplaceAllString(got, ""); got != want {
			t.Errorf("%s gives\n%s\nand after bound\n%s", plan, want, got)
		}
	}
}

func TestABoundIsVerifiedMergedReportedAndShown(t *testing.T) {
	weak := succeed(t, "decide", "--plan", "bound:1@20k,lazy:2", testkit.Antihydra)
	strong := succeed(t, "decide", "--plan", "bound:1", testkit.Antihydra)
	files := []string{write(t, "weak.jsonl", weak), write(t, "strong.jsonl", strong)}
	want := onlyRecord(t, strong).Bound
	merged := onlyRecord(t, succeed(t, "report", "--format", "jsonl", files[0], files[1]))
	if merged.Bound.String() != want.String() || len(merged.Tried) != 2 || onlyRecord(t, weak).Bound.States() >= want.States() {
		t.Errorf("%v after %+v, want %v", merged.Bound, merged.Tried, want)
	}
	statement, _, _ := strings.Cut(want.String(), " (")
	for phrase, args := range map[string][]string{
		"1 certificate accepted, 0 rejected, 1 unknown": {"verify", files[0], files[1]},
		statement:             {"report", "--no-kinds", files[0], files[1]},
		"not ruled out":       {"report", "--no-kinds", "--format", "html", files[1]},
		"is the tape at step": {"show", "--plan", "lazy:1", "--results", files[1], testkit.Antihydra},
	} {
		if got := succeed(t, args...); !strings.Contains(got, phrase) {
			t.Errorf("%s does not say %q: %.2000s", args[0], phrase, got)
		}
	}
}

func TestAForgedBoundHidesNoProof(t *testing.T) {
	honest := succeed(t, "decide", "--plan", "bound:1", testkit.Antihydra)
	for _, forged := range []string{
		strings.Replace(honest, testkit.Antihydra, testkit.Counter, 1),
		regexp.MustCompile(`"bound":\{"R":\d+,"L":\d+`).ReplaceAllString(succeed(t, "decide", "--plan", "bound:1", testkit.Counter), `"bound":{"R":9,"L":9`),
	} {
		file := write(t, "r.jsonl", forged)
		expect(t, exitFailure, "rejected", "verify", file)
		expect(t, exitFailure, "is not used", "decide", "--plan", "lazy:2", "--out", file, testkit.Counter)
		if r := onlyRecord(t, succeed(t, "report", "--format", "jsonl", file)); r.Status != sweep.NonHalt || r.Bound != nil {
			t.Errorf("%s, with %v", r.Status, r.Bound)
		}
	}
}

func TestALaterSweepUsesTheBoundOfAnEarlierOne(t *testing.T) {
	file := filepath.Join(t.TempDir(), "r.jsonl")
	succeed(t, "decide", "--plan", "bound:2", "--out", file, inductive)
	succeed(t, "decide", "--plan", "lazy:20", "--timeout", "20s", "--out", file, inductive)
	if r := onlyRecord(t, succeed(t, "report", "--format", "jsonl", file)); r.Bound == nil || r.WasCutShort() || len(r.Tried) != 2 {
		t.Errorf("%v, after %+v", r.Bound, r.Tried)
	}
}
