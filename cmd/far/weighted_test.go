package main

import (
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

const irregular = "1RB---_0RC1LC_1RD1RC_1LE1LD_0RA0LE"

func TestWeightedProofsAreExportedAndReadBack(t *testing.T) {
	results := write(t, "r.jsonl", succeed(t, "decide", "--plan", "lazy:2,weighted", irregular, testkit.Counter))
	good := expect(t, exitOK, "1 exported, 1 skipped", "export", "--format", "mitmwfar", results).out
	if got := succeed(t, "verify", results, write(t, "p.txt", good+"\r\n"+good)); !strings.HasPrefix(got, "4 certificates accepted") {
		t.Error(got)
	}
	lines := strings.Split(good, "\n")
	for _, c := range []struct {
		line          int
		text, message string
		code          exitCode
	}{
		{0, testkit.Champion, "rejected", exitFailure},
		{1, "0,0;9,0", "the last state is 0", exitUsage},
		{3, "0_0,1,2,3", "is not nonpositive", exitFailure},
		{4, "", "has 6 lines, and this has 5", exitUsage},
		{5, "A,0,0,0,0.5,-", "is not a class", exitUsage},
	} {
		bad := strings.Join(lines[:c.line], "\n") + "\n" + c.text + "\n" + strings.Join(lines[c.line+1:], "\n")
		if o := expect(t, c.code, c.message, "verify", write(t, "p.txt", good+bad+good)); !strings.HasPrefix(o.out, "2 certificates accepted, 1 rejected") {
			t.Error(o.out)
		}
	}
	path := write(t, "p.txt", good)
	succeed(t, "export", "--format", "mitmwfar", "--out", path, results)
	if got := strings.Join(strings.Fields(succeed(t, "show", "--plan", "weighted", irregular)), " "); !strings.Contains(got, "W adds up") || !strings.Contains(got, "never happens") {
		t.Error(got)
	}
}

func TestIijilsCertificates(t *testing.T) {
	if got := succeed(t, "verify", testkit.Data(t, "bb5-weighted-certificates.txt")); !strings.HasPrefix(got, "17 certificates accepted, 0 rejected") {
		t.Error(got)
	}
}
