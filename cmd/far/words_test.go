package main

// What the commands say must be true, and of some help.

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

func TestNothingFalseIsSaid(t *testing.T) {
	t.Parallel()
	begun := filepath.Join(testkit.Root(), "testdata", "census-v1-begun.jsonl")
	ownTable := write(t, "n.csv", succeed(t, "normalize", "--format", "csv", "1LB1RB_1RA---"))
	for falsehood, args := range map[string][]string{
		"No machine here has a FAR proof": {"report", "--format", "html", filepath.Join(testkit.Root(), "testdata", "census-v1-proofs.jsonl")},
		"grows about 1.2":                 {"show", "--plan", "quick", "1RB1RA_1RC1RZ_1LD0RF_1RA0LE_0LD1RC_1RA0RE"},
		"a census of ,":                   {"census", "--from", begun},
		"0 of these would":                {"census", "--plan", "halt:9", "--from", write(t, "m", testkit.Antihydra)},
		"warning":                         {"normalize", ownTable},
	} {
		if o := expect(t, exitOK, "", args...); strings.Contains(o.out+o.err, falsehood) {
			t.Errorf("far %v says %q", args, falsehood)
		}
	}
}

func TestARefusalSaysWhatIsWrong(t *testing.T) {
	t.Parallel()
	for _, command := range [][]string{{"verify"}, {"report"}, {"export", "--format", "coq"}} {
		expect(t, exitUsage, "this command takes results", append(command, testkit.Counter)...)
	}
	expect(t, exitUsage, "a machine has 1 to 26", "decide", strings.Repeat("1RA1LA_", 28)+`1R\1LA`)
	another := write(t, "b.jsonl", `{"Tm":"1RB1LA_1LC1RB_---1LA","Start":{"Steps":41}}`+"\n")
	if o := runCommand(t, exec.Command("far", "verify", another)); o.code == exitOK || !strings.Contains(o.out+o.err, "0 rejected, 0 unknown, 1 not checked") {
		t.Errorf("another tool's certificate: %+v", o)
	}
}

func TestAStrategyIsNotBothExhaustedAndCutShort(t *testing.T) {
	t.Parallel()
	got := succeed(t, "decide", "--format", "text", "--plan", "quick,lazy:3,lazy:10@1", testkit.Antihydra)
	if !strings.Contains(got, "lazy:3 exhausted; cut short:") || !strings.HasSuffix(got, " lazy:10\n") {
		t.Error(got)
	}
}

func TestDiffReadsTheVerdictsOfATable(t *testing.T) {
	t.Parallel()
	const m = "1RB1LB_1LA---"
	results := write(t, "r.jsonl", succeed(t, "decide", m))
	table := succeed(t, "decide", "--format", "csv", m)
	succeed(t, "diff", write(t, "same.csv", table), results)
	succeed(t, "diff", write(t, "short.tsv", "machine\tstatus\n"+m+"\thalt\n"), results)
	for old, changed := range map[string]string{",halt,": ",nonhalt,", ",6,": ",7,"} {
		o := runCommand(t, exec.Command("far", "diff", write(t, "t.csv", strings.Replace(table, old, changed, 1)), results))
		if o.code != 1 || !strings.Contains(o.err, "CONFLICTING") {
			t.Errorf("with %s: %+v", changed, o)
		}
	}
}

func TestTheDefaultPlanRunsFiftyMillionSteps(t *testing.T) {
	t.Parallel()
	testkit.NeedLong(t)
	// No rule describes this run, so only its plain steps find the halt.
	if got := succeed(t, "decide", "--format", "csv", "1RB0LE_0LC0RF_1LD1LG_1RA0RD_0LA1LA_1RD---_1LD1LH_1LD1LI_1LD1LJ_1LD---"); !strings.Contains(got, ",25310303,") {
		t.Error(got)
	}
}
