package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

const longSample = "../../testdata/results-v2.jsonl"

func TestVersion2ResultsOpenWhole(t *testing.T) {
	good := testkit.Read(t, longSample)
	if got := succeed(t, "verify", longSample, sample); got != "13 certificates accepted, 0 rejected, 1 unknown\n" {
		t.Error(got)
	}
	if got := succeed(t, "report", "--format", "jsonl", longSample); !slices.Equal(sortedLines(got), sortedLines(good)) {
		t.Error(got)
	}
	journal := write(t, "r.jsonl", good)
	if o := expect(t, exitOK, "5 results taken", "decide", "--plan", "halt:1", "--out", journal, journal); o.out != good {
		t.Error(o.out)
	}
	if got := succeed(t, "report", longSample); !strings.Contains(got, "longest run: about 1.9·10^26 steps") {
		t.Error(got)
	}
	for _, c := range [][3]string{
		{`"119112334170342540"`, `"119112334170342541"`, "not what the record says"},
		{`"score":374676383`, `"score":374676384`, "the score is 374676383"},
		{`"halts":"C0"`, `"halts":"A0"`, "does not end as claimed"},
		{`"status":"halt","steps":47176870`, `"status":"nonhalt"`, "another verdict"},
	} {
		expect(t, exitFailure, c[2], "verify", write(t, "r.jsonl", strings.Replace(good, c[0], c[1], 1)))
	}
	expect(t, exitFailure, "CONFLICTING", "report", longSample, write(t, "r.jsonl", strings.Replace(good, `540"`, `541"`, 1)))
}

func TestTheScoreFollowsTheHaltingRule(t *testing.T) {
	for machine, score := range map[string]string{"1RB1LB_1LA---": "4", "1RB1LB_1LA1RZ": "4", "1RB1LB_1LA0RZ": "3"} {
		for _, plan := range []string{"halt", "rules"} {
			if got := succeed(t, "decide", "--plan", plan, machine); !strings.Contains(got, `{"v":1,`) || !strings.Contains(got, `"steps":6,"score":`+score+",") {
				t.Errorf("%s: %s", plan, got)
			}
		}
	}
	journal := write(t, "r.jsonl", succeed(t, "decide", "1RB1LB_1LA---"))
	succeed(t, "verify", write(t, "again.jsonl", succeed(t, "decide", "--out", journal, "1RB1LB_1LA0RZ")))
}

func TestAMachineThatRulesHaltsHasChildren(t *testing.T) {
	if got, want := succeed(t, "enumerate", "--plan", "rules:1,default", "2x3"), succeed(t, "enumerate", "2x3"); got != want {
		t.Error("the trees differ")
	}
}

func TestShowPrintsRules(t *testing.T) {
	if got := succeed(t, "show", "--plan", "rules", "1RB0LE_1RC1RB_1RD1LC_0LE0RB_---1LA"); !strings.Contains(got, "1^2n 10 B> 1^2m 10^(k+3)  →  1^(2n+2) 10 B> 1^(2m+2) 10^(k+1)") {
		t.Error(got)
	}
}
