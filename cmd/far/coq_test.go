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
	longHalter    = "0RB2LA1RA_1LA2RB1RC_1RZ1LB1LC"
	fourStates    = "1RB1LB_1LA0LC_---1LD_1RD0RA" // halts at step 107
	sixStates     = "1RB0RF_1LC1RE_1LD1LC_1RB0LC_---0RA_0LF1RB"
)

func coqc(t *testing.T, text string, args ...string) outcome {
	t.Helper()
	file := write(t, "Proofs.v", text)
	cmd := exec.Command("coqc", append(args, file)...)
	cmd.Dir = filepath.Dir(file)
	return runCommand(t, cmd)
}

// mustCompile has coqc check a file without a warning, and say what each of its theorems rests on.
func mustCompile(t *testing.T, text string, theorems int, args ...string) {
	t.Helper()
	names := theoremName.FindAllStringSubmatch(text, -1)
	if len(names) != theorems {
		t.Errorf("%d theorems, want %d", len(names), theorems)
	}
	// One term for them all spares Coq a walk through the checkers for each.
	text += "Definition all_of_them :=\n"
	for _, name := range names {
		text += "  let _ := " + name[1] + " in\n"
	}
	text += "  I.\nPrint Assumptions all_of_them.\n"
	o := coqc(t, text, args...)
	if o.code != 0 || o.out != "Closed under the global context\n" || o.err != "" && len(args) == 0 {
		t.Errorf("exit %d: %s%s", o.code, o.out, o.err)
	}
}

var theoremName = regexp.MustCompile(`(?m)^Theorem ((?:non)?halt_\d+) `)

// exportToCoq decides some machines by a plan, and returns the text of their theorems.
func exportToCoq(t *testing.T, plan string, machines ...string) string {
	t.Helper()
	records := succeed(t, append([]string{"decide", "--plan", plan}, machines...)...)
	return expect(t, exitOK, " 0 skipped", "export", "--format", "coq", write(t, "r.jsonl", records)).out
}

func TestCoqAcceptsEveryVerdictOfEachPrefilter(t *testing.T) {
	needTool(t, "coqc")
	t.Parallel()
	// One file holds them all, since each file proves the checkers again. No machine is in it twice.
	random := rand.New(rand.NewPCG(3, 0))
	drawn := map[tm.Machine]bool{}
	var records string
	for _, plan := range []string{"halt:10000", "cycler", "translated", "backward", "segment", "bouncer"} {
		count := testkit.Cases(150)
		if plan == "cycler" { // few random machines are
			count = 150
		}
		args := []string{"decide", "--plan", plan}
		for _, shape := range []tm.Shape{{States: 4, Symbols: 2}, {States: 2, Symbols: 4}, {States: 3, Symbols: 3}} {
			for range count {
				m := testkit.Random(random, shape, 1)
				if !drawn[m] {
					args = append(args, m.String())
				}
				drawn[m] = true
			}
		}
		found := succeed(t, args...)
		if decided := strings.Count(found, `"certificate"`); decided < testkit.Sized(5, 10) {
			t.Fatalf("%s gave only %d verdicts", plan, decided)
		}
		records += found
	}
	text := succeed(t, "export", "--format", "coq", write(t, "r.jsonl", records))
	mustCompile(t, text, strings.Count(records, `"certificate"`))
}

func TestCoqCountsTheStepsOfAShortHaltAndProvesALongOne(t *testing.T) {
	testkit.NeedLong(t)
	needTool(t, "coqc")
	t.Parallel()
	const short = "1RB2LA1RA1RA_1LB1LA3RB1RZ" // 3,932,964 steps
	text := exportToCoq(t, "rules", short, longHalter)
	for _, want := range []string{`halt_1 : halts_at "` + short + `" 3932964.`, `halt_2 : halts "` + longHalter + `".`} {
		if !strings.Contains(text, want) {
			t.Errorf("no theorem %s", want)
		}
	}
	mustCompile(t, text, 2)
}

func TestCoqAcceptsProofsOfEachKindAndSeveralShapes(t *testing.T) {
	needTool(t, "coqc")
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	machines := []string{testkit.Counter, tm.MustParse(testkit.Counter).Mirror().String(), irregular, twoWeightings, sixStates,
		"1RB3LA1LA1RZ_2LA2RB0RB0LB", "0RA---", inductive, testkit.Random(random, tm.Shape{States: 26, Symbols: 10}, 0).String()}
	records := succeed(t, append([]string{"decide", "--plan", "lazy:1-2,summary:1,weighted,rules:2"}, machines...)...)
	recursive := []string{testkit.Recursive, testkit.Nested, testkit.SyncCounter, testkit.Bell, testkit.Ternary, tm.MustParse(testkit.Bell).Mirror().String()}
	records += succeed(t, append([]string{"decide", "--plan", "recursion"}, recursive...)...)
	machines = append(machines, recursive...)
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
	t.Parallel()
	const drifts = "1RB---_1RA1RA"
	type forgery struct{ plan, machine, old, new string }
	swap := func(plan, machine, other string) forgery { return forgery{plan, machine, machine, other} }
	forgeries := []forgery{
		swap("lazy:2", testkit.Counter, fourStates),
		swap("weighted", irregular, testkit.Champion),
		swap("rules:2", inductive, "1RB1LA_0RC0RD_1LC0LA_1RE1RD_1LF0RE_------"),
		swap("cycler", "0RB---_0LA---", "0RB---_------"),
		swap("translated", drifts, fourStates),
		swap("backward", "1RB0LD_1RC---_1LC0LA_1RA0RB", fourStates),
		swap("segment", "1RB0LD_1RC---_1LC0LA_1RA0RB", fourStates),
		swap("bouncer", testkit.Bouncer, fourStates),
		swap("halt", fourStates, testkit.Counter),
		swap("rules", longHalter, "0RB2LA1RA_1LA2RB1RC_1RC1LB1LC"),
		swap("rules:4", testkit.CountingHalter, testkit.Recursive),
		swap("rules:4", testkit.TallyingHalter, testkit.Nested),
		swap("recursion", testkit.Recursive, "1RB---_1RC1RB_1RD1LC_1RE1LB_1LF0RA_0RD---"),
		swap("recursion", testkit.Bell, testkit.Champion),
		{"recursion", testkit.Ternary, "Equation 3", "Equation 2"},
		// The hypothesis is used at a+1, where it is the very claim; and then at a size that does not change.
		{"recursion", "1RB1LA_0LA0RB", `"1 0 2 0 1; 0 1;"`, `"1 0 2 1 1;"`},
		{"recursion", "1RB1LA_0LA0RB", "([0;1]%Z, [], [])", "([1]%Z, [], [])"},
		{"lazy:2", testkit.Counter, `"0 1; 0 0;"`, `"0 1; 0 1;"`},
		{"halt", fourStates, " 107.", " 106."},
		{"halt", fourStates, " 107.", " 108."},
	}
	// Each forgery is in a module of its own, after one copy of the checkers. "Fail Qed" succeeds only if Qed does not.
	var file strings.Builder
	for i, f := range forgeries {
		checkers, theorem, _ := strings.Cut(exportToCoq(t, f.plan, f.machine), "(** * The theorems *)")
		if i == 0 {
			file.WriteString(checkers)
		}
		forged := strings.Replace(strings.Replace(theorem, f.old, f.new, 1), " Qed.", " Fail Qed. Abort.", 1)
		fmt.Fprintf(&file, "Module True%[1]d. %[2]s End True%[1]d.\nModule False%[1]d. %[3]s End False%[1]d.\n", i, theorem, forged)
	}
	if o := coqc(t, file.String()); o.code != 0 {
		t.Errorf("exit %d: %s", o.code, o.err)
	}
}

func TestTheoremsKeepTheNamesThatTheyHadBeforeEveryKindWasExported(t *testing.T) {
	results := write(t, "r.jsonl", succeed(t, "decide", testkit.Bouncer, fourStates, testkit.Counter, irregular, sixStates))
	text := expect(t, exitOK, "5 exported, 0 skipped", "export", "--format", "coq", results, results).out
	busy := expect(t, exitOK, "BusyCoq has contexts for", "export", "--format", "busycoq", results).out
	for _, want := range []string{
		`nonhalt_1 : never_halts "` + testkit.Counter,
		`nonhalt_3 : never_halts "` + sixStates,
		`nonhalt_4 : never_halts "` + testkit.Bouncer,
		`halt_1 : halts_at "` + fourStates + `" 107.`,
		`nonhalt_1 : ~ halts (TM_of "` + sixStates + `") c0.`,
		`nonhalt_3 : ~ halts (TM_of "` + irregular + `") c0.`,
	} {
		if !strings.Contains(text+busy, "Theorem "+want) {
			t.Errorf("no theorem %s", want)
		}
	}
}

func TestAnExportWithNoTheoremFails(t *testing.T) {
	forged := strings.ReplaceAll(succeed(t, "decide", testkit.Counter), testkit.Counter, fourStates)
	for want, c := range map[string]struct{ format, records string }{
		"0 exported, 0 skipped as not fitting the format, 1 unknown": {"coq", succeed(t, "decide", "--plan", "halt", testkit.Counter)},
		"0 exported, 1 skipped": {"busycoq", succeed(t, "decide", testkit.Counter)},
		"rejected":              {"coq", forged},
	} {
		if o := expect(t, exitFailure, want, "export", "--format", c.format, write(t, "r.jsonl", c.records)); o.out != "" {
			t.Errorf("%s: it wrote %.100s", want, o.out)
		}
	}
}

func mustMake(t *testing.T, folder string, parts int, args ...string) {
	t.Helper()
	needTool(t, "make")
	o := runCommand(t, exec.Command("make", append(args, "-j2", "-C", folder)...))
	built, _ := filepath.Glob(filepath.Join(folder, "Part*.vo"))
	if o.code != 0 || len(built) != parts {
		t.Errorf("exit %d, %d parts: %s", o.code, len(built), o.err)
	}
}

func TestASplitExportBuildsWithMake(t *testing.T) {
	t.Parallel()
	results := write(t, "r.jsonl", succeed(t, "decide", testkit.Bouncer, fourStates, testkit.Counter))
	folder := filepath.Join(t.TempDir(), "my proofs")
	expect(t, exitUsage, "--split needs --out", "export", "--format", "coq", "--split", "2", results)
	expect(t, exitUsage, "--split is for", "export", "--format", "json", "--split", "2", "--out", folder, results)
	expect(t, exitOK, "3 exported", "export", "--format", "coq", "--split", "2", "--out", folder, results)
	expect(t, exitUsage, "is not empty", "export", "--format", "coq", "--split", "2", "--out", folder, results)
	needTool(t, "coqc")
	mustMake(t, folder, 2)
	needTool(t, "bmake")
	for _, built := range []string{"Checkers.vo", "Part1.vo", "Part2.vo"} {
		testkit.Must(t, os.Remove(filepath.Join(folder, built)))
	}
	if o := runCommand(t, exec.Command("bmake", "-n", "-C", folder)); strings.Count(o.out, "coqc") != 3 {
		t.Errorf("bmake would run: %s", o.out)
	}
}

func TestTheBusyCoqExportCompiles(t *testing.T) {
	needTool(t, "coqc")
	library := os.Getenv("FAR_BUSYCOQ")
	if library == "" {
		t.Skip("FAR_BUSYCOQ does not name a compiled copy of BusyCoq's folder verify")
	}
	machines := []string{irregular, longHalter, twoWeightings, "1RB---_0RC---_0RD---_0RE---_------", "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB"}
	if _, err := os.Stat(filepath.Join(library, "BB62.vo")); err == nil {
		machines = append(machines, sixStates)
	}
	results := write(t, "r.jsonl", succeed(t, append([]string{"decide"}, machines...)...))
	mustCompile(t, succeed(t, "export", "--format", "busycoq", results), len(machines), "-Q", library, "BusyCoq")
	folder := t.TempDir()
	succeed(t, "export", "--format", "busycoq", "--split", "3", "--out", folder, results)
	mustMake(t, folder, 2, "COQFLAGS=-Q "+library+" BusyCoq")
}
