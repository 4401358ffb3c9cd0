package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

const (
	twoWeightings = "1RB2LA1RA_1LC2LA---_2RA0LC2RC"
	inductive     = "1RB1LA_0RC0RD_1LC0LA_1RE1RD_1LF0RE_0LC---"
	sixStates     = "1RB0RF_1LC1RE_1LD1LC_1RB0LC_---0RA_0LF1RB"
)

func coqc(t *testing.T, text string, args ...string) outcome {
	t.Helper()
	file := write(t, "Proofs.v", text)
	cmd := exec.Command("coqc", append(args, file)...)
	cmd.Dir = filepath.Dir(file)
	return runCommand(t, cmd)
}

// mustCompile has coqc check a file, and say what each of its theorems rests on.
func mustCompile(t *testing.T, text string, theorems int, args ...string) {
	t.Helper()
	for i := range theorems {
		text += fmt.Sprintf("Print Assumptions nonhalt_%d.\n", i+1)
	}
	if o := coqc(t, text, args...); o.code != 0 || strings.Contains(o.err, "Error") || o.out != strings.Repeat("Closed under the global context\n", theorems) {
		t.Errorf("exit %d: %s%s", o.code, o.out, o.err)
	}
}

func TestCoqAcceptsProofsOfEachKindAndSeveralShapes(t *testing.T) {
	needTool(t, "coqc")
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	machines := []string{testkit.Counter, tm.MustParse(testkit.Counter).Mirror().String(), irregular, twoWeightings, sixStates,
		"1RB3LA1LA1RZ_2LA2RB0RB0LB", "0RA---", inductive, testkit.Random(random, tm.Shape{States: 26, Symbols: 10}, 0).String()}
	records := succeed(t, append([]string{"decide", "--plan", "lazy:1-2,summary:1,weighted,rules:2"}, machines...)...)
	for _, want := range []string{`"direction":"R"`, `"direction":"L"`, `"kind":"weighted"`, `]]},{"left":`, `"kind":"rules"`} {
		if !strings.Contains(records, want) {
			t.Errorf("no certificate has %s", want)
		}
	}
	text := expect(t, exitOK, fmt.Sprintf("%d exported", len(machines)), "export", "--format", "coq", write(t, "r.jsonl", records)).out
	if regexp.MustCompile(`\b(Admitted|admit|Axiom|Parameter|Abort|native_compute)\b`).MatchString(text) {
		t.Error("the file takes something on trust")
	}
	// Coq's reading of the text, and its steps, are those of a plain simulator.
	for halters := 0; halters < 40; {
		m := testkit.Random(random, tm.Shape{States: 1 + random.IntN(26), Symbols: 2 + random.IntN(9)}, 2)
		if run := testkit.Simulate(m, 300); run.Halted && run.Steps > 3 {
			halters++
			text += fmt.Sprintf("Example halter_%d : halts_at %q %d.\nProof. split; vm_compute; [discriminate | reflexivity]. Qed.\n", halters, m, run.Steps)
		}
	}
	mustCompile(t, text, len(machines))
}

func TestCoqRejectsAFalseTheorem(t *testing.T) {
	needTool(t, "coqc")
	for name, c := range map[string]struct{ machine, old, new string }{
		"a halting machine for a FAR proof":      {testkit.Counter, testkit.Counter, "1RB1LB_1LA0LC_---1LD_1RD0RA"},
		"a halting machine for a weighted proof": {irregular, irregular, testkit.Champion},
		"a halting machine for rules":            {inductive, inductive, "1RB1LA_0RC0RD_1LC0LA_1RE1RD_1LF0RE_------"},
		"another edge":                           {testkit.Counter, `"0 1; 0 0;"`, `"0 1; 0 1;"`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text := succeed(t, "export", "--format", "coq", write(t, "r.jsonl", succeed(t, "decide", "--plan", "lazy:2,weighted,rules:2", c.machine)))
			o := coqc(t, strings.Replace(text, c.old, c.new, 1))
			if last := fmt.Sprintf("line %d,", strings.Count(text, "\n")); o.code == 0 || !strings.Contains(o.err, last) {
				t.Errorf("it should fail at the last Qed; exit %d: %s", o.code, o.err)
			}
		})
	}
}

func TestACoqExportNamesWhatItSkips(t *testing.T) {
	results := write(t, "r.jsonl", succeed(t, "decide", testkit.Bouncer, "1RB1LB_1LA---", testkit.Counter, sixStates))
	o := expect(t, exitOK, `skipped by kind: 1 "bouncer"; far decide --plan lazy,summary`, "export", "--format", "coq", results)
	if !strings.Contains(o.err, "this one halts") || !strings.Contains(o.err, "2 exported, 2 skipped") {
		t.Error(o.err)
	}
	o = expect(t, exitOK, "1 exported, 3 skipped", "export", "--format", "busycoq", results)
	if !strings.Contains(o.out, `Theorem nonhalt_1 : ~ halts (TM_of "`+sixStates+`") c0.`) {
		t.Errorf("it ends %s", o.out[len(o.out)-500:])
	}
	forged := strings.ReplaceAll(succeed(t, "decide", testkit.Counter), testkit.Counter, "1RB1LB_1LA0LC_---1LD_1RD0RA")
	if o := expect(t, exitFailure, "rejected", "export", "--format", "coq", write(t, "r.jsonl", forged)); strings.Contains(o.out, "nonhalt_1") {
		t.Error("a false proof was exported")
	}
}

func TestTheBusyCoqExportCompiles(t *testing.T) {
	needTool(t, "coqc")
	folder := os.Getenv("FAR_BUSYCOQ")
	if folder == "" {
		t.Skip("FAR_BUSYCOQ does not name a compiled copy of BusyCoq's folder verify")
	}
	results := write(t, "r.jsonl", succeed(t, "decide", sixStates))
	mustCompile(t, succeed(t, "export", "--format", "busycoq", results), 1, "-Q", folder, "BusyCoq")
}
