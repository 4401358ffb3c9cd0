package main

// These tests run the real command: the test binary, told to act as far.

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

const sample = "../../testdata/results-v1.jsonl"

// bin is a folder that holds far.
var bin string

func TestMain(m *testing.M) {
	if strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") == "far" {
		main()
	}
	self, err := os.Executable()
	if err == nil {
		bin, err = os.MkdirTemp("", "far-test")
	}
	if err == nil {
		err = os.Symlink(self, filepath.Join(bin, "far"))
	}
	if err == nil {
		err = os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	}
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(bin) }()
	m.Run()
}

type outcome struct {
	out, err string
	code     exitCode
}

func runCommand(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var out, errOut bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &errOut
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	if strings.Contains(errOut.String(), "goroutine ") {
		t.Fatalf("%v panicked: %s", cmd.Args, &errOut)
	}
	return outcome{out.String(), errOut.String(), exitCode(cmd.ProcessState.ExitCode())}
}

// expect runs far, and checks its exit code and that its messages hold the given text.
func expect(t *testing.T, code exitCode, message string, args ...string) outcome {
	t.Helper()
	o := runCommand(t, exec.Command("far", args...))
	if o.code != code || !strings.Contains(o.err, message) {
		t.Fatalf("far %.200v: exit %d, %.600s\nwant exit %d and %q", args, o.code, o.err, code, message)
	}
	return o
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	return expect(t, exitOK, "", args...).out
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(content), 0o700))
	return path
}

func needTool(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("%s is not installed", name)
	}
}

func sortedLines(text string) []string { return slices.Sorted(strings.Lines(text)) }

func TestWrongUsageExitsWith2(t *testing.T) {
	m := testkit.Counter
	for message, args := range map[string][]string{
		"a command is needed":   {},
		"no command":            {"prove"},
		"usage: far decide":     {"decide"},
		"unknown flag":          {"decide", "--fast", m},
		"no such strategy":      {"decide", "--plan", "lazzy:3", m},
		"I from 0 to N-1":       {"decide", "--shard", "4/4", m},
		"from 1 to":             {"decide", "--jobs", "0", m},
		"length of time":        {"decide", "--timeout", "5", m},
		"must be a size":        {"decide", "--memory", "lots", m},
		"one of text, jsonl":    {"decide", "--format", "xml", m},
		"cannot run the solver": {"decide", "--solver", "no-such-solver", m},
		"no summary stage":      {"decide", "--plan", "lazy", "--setting", "family=runs", m},
		"absent.txt: no such":   {"decide", "absent.txt"},
		"not a machine: row B":  {"decide", "1RB1LB_1LA1R"},
		"--format is needed":    {"export", sample},
		"needs --size":          {"export", "--format", "dimacs", m},
		"is an input":           {"report", "--out", sample, sample},
		"not a shape":           {"enumerate", "four"},
		"takes one machine":     {"show", sample},
		"bash, zsh and fish":    {"completion", "csh"},
	} {
		expect(t, exitUsage, message, args...)
	}
}

func TestEveryCommandHasHelpWithExamples(t *testing.T) {
	for _, c := range commands() {
		if help := succeed(t, c.name, "--help"); !strings.Contains(help, "Examples:\n") || !strings.Contains(succeed(t, "--help"), c.summary) {
			t.Errorf("%s: %s", c.name, help)
		}
	}
	if got := succeed(t, "--version"); !strings.HasPrefix(got, "far ") {
		t.Error(got)
	}
}

func TestBashCompletes(t *testing.T) {
	needTool(t, "bash")
	script := `source <(far completion bash)
		try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _far; echo "${COMPREPLY[@]}"; }
		try far ver; try far decide --sh; try far export --format dv`
	if o := runCommand(t, exec.Command("bash", "-c", script)); o.out != "verify\n--shard\ndvf10 dvf11\n" {
		t.Errorf("%+v", o)
	}
}

func TestABadLineDoesNotStopTheRest(t *testing.T) {
	list := write(t, "list.txt", testkit.Counter+"\n1RB1XB_1LA---\n1RB1LB_1LA1RZ\n")
	got := expect(t, exitUsage, "list.txt:2: rule A1", "decide", "--format", "text", "--plan", "halt:10,lazy", list).out
	if want := testkit.Counter + "\tnonhalt\tlazy:2\tdirection R, 2 DFA states\n1RB1LB_1LA1RZ\thalt\thalt:10\t6 steps\n"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestVerifyNamesEachBadRecord(t *testing.T) {
	good := testkit.Read(t, sample)
	for _, c := range []struct {
		old, new, message string
		code              exitCode
	}{
		{"[[0,1],[0,0]]", "[[0,1],[1,0]]", "r.jsonl:7: " + testkit.Counter + ": rejected: the blank tape is accepted", exitFailure},
		{"[[0,1],[0,0]]", "[[1,1],[0,0]]", "leading blanks", exitFailure},
		{"[[0,1],[0,0]]", "[[0,2],[0,0]]", "last state is 1", exitFailure},
		{"[[0,1],[0,0]]", "[[0,-1],[0,0]]", "not a state", exitFailure},
		{"[[0,1],[0,0]]", "[[0,0,0]]", "reads 3 symbols", exitFailure},
		{"[[0,1],[0,0]]", "[" + strings.Repeat("[0,0],", 2_000_000) + "[0,0]]", "past the limit", exitFailure},
		{"[[0,1],[0,0]]", "[[0,1]", "r.jsonl:7: not a record", exitUsage},
		{`"direction":"R"`, `"direction":"up"`, "neither R nor L", exitFailure},
		{`"kind":"cycler"`, `"kind":"hunch"`, "not checked: there is no checker", exitFailure},
		{`"pos":1,`, `"pos":1,"machine":"1RA---",`, `the key "machine" comes twice`, exitUsage},
		{`"pos":1,`, `"pos":1,"\u004dachine":"1RA---",`, `the key "Machine" must be written "machine"`, exitUsage},
		{`"period":8`, `"period":7,"period":8`, `the key "period" comes twice`, exitUsage},
		{`"direction":"R"`, `"direction":"R","DFA":[[0,0]]`, `"DFA" must be written "dfa"`, exitFailure},
		{`"period":8`, `"period":8.0`, `field "period" cannot be 8.0`, exitFailure},
		{`"pos":1,`, `"pos":1e0,`, `field "pos" cannot be 1e0`, exitUsage},
		{`"status":"halt","steps":6`, `"status":"nonhalt"`, "another verdict", exitFailure},
		{`"steps":6`, `"steps":7`, "halts after 6 steps", exitFailure},
		{`"period":8`, `"period":8000000000000`, "not in 1 to", exitFailure},
		{`"status":"unknown"`, `"status":"nonhalt"`, "no certificate", exitUsage},
		{`"v":1`, `"v":3`, "version 3", exitUsage},
	} {
		expect(t, c.code, c.message, "verify", write(t, "r.jsonl", strings.ReplaceAll(good, c.old, c.new)))
	}
}

func TestVersion1ResultsOpenWhole(t *testing.T) {
	if got := succeed(t, "verify", sample); got != "8 certificates accepted, 0 rejected, 1 unknown\n" {
		t.Error(got)
	}
	if got := succeed(t, "report", "--format", "jsonl", sample); !slices.Equal(sortedLines(got), sortedLines(testkit.Read(t, sample))) {
		t.Error(got)
	}
	journal := write(t, "r.jsonl", testkit.Read(t, sample))
	expect(t, exitOK, "9 results taken", "decide", "--plan", "halt:100", "--out", journal, journal)
}

func TestShardsMergeToTheWhole(t *testing.T) {
	list := write(t, "list.txt", succeed(t, "enumerate", "3x2"))
	decide := func(args ...string) string {
		return write(t, "r.jsonl", succeed(t, append([]string{"decide", "--plan", "halt:100,cycler:100", list}, args...)...))
	}
	whole, shards := decide(), []string{decide("--shard", "2/3"), decide("--shard", "0/3"), decide("--shard", "1/3"), decide("--shard", "1/3")}
	for _, flags := range [][]string{{"report", "--no-kinds"}, {"report", "--unknown"}, {"report", "--format", "jsonl"}} {
		if succeed(t, append(flags, shards...)...) != succeed(t, append(flags, whole)...) {
			t.Errorf("%v differs", flags)
		}
	}
}

func TestReportMergesRunsAndRefusesContradictions(t *testing.T) {
	run := func(plan, machine string) string {
		return write(t, plan+".jsonl", succeed(t, "decide", "--plan", plan, machine))
	}
	a, b := run("cycler", "1RB1LB_1LA---"), run("segment", "1RB1LB_1LA1RZ")
	if got := succeed(t, "report", "--format", "jsonl", a, b); strings.Count(got, "\n") != 1 || !strings.Contains(got, "cycler") || !strings.Contains(got, "segment") {
		t.Errorf("two unknown records gave %s", got)
	}
	halts := run("halt", "1RB1LB_1LA1RZ")
	if got := succeed(t, "report", a, halts, b); !strings.HasSuffix(got, "1 halt, 0 nonhalt, 0 unknown\nlongest run: 6 steps, by 1RB1LB_1LA1RZ\nno machine is unknown\n") {
		t.Error(got)
	}
	lie := write(t, "lie.jsonl", `{"v":1,"machine":"1RB1LB_1LA---","status":"nonhalt","certificate":{"kind":"cycler","period":1}}`)
	expect(t, exitFailure, "is nonhalt here, but halt (6 steps) at "+halts+":1", "report", a, halts, lie)
}

func TestBusyBeaverValues(t *testing.T) {
	for shape, want := range map[string]string{"2x2": "6", "3x2": "21", "2x3": "38"} {
		list := write(t, "list.txt", succeed(t, "enumerate", shape))
		expect(t, exitOK, "0 unknown\nlongest run: "+want+" steps", "decide", "--quiet", list)
	}
	expect(t, exitOK, "0RA---_------ outlasts the plan", "enumerate", "--plan", "halt:100", "2x2")
}

func TestTheFiveStateHoldouts(t *testing.T) {
	list := testkit.Data(t, "bench-102.txt")
	results := write(t, "r.jsonl", succeed(t, "decide", "--plan", "lazy:1-8", list))
	if got := succeed(t, "verify", results); !strings.HasPrefix(got, "68 certificates accepted") {
		t.Error(got)
	}
	if testkit.Long() {
		results = write(t, "r.jsonl", succeed(t, "decide", testkit.Data(t, "bb5-holdouts-2833.csv")))
		succeed(t, "verify", results)
		left, hard := succeed(t, "report", "--unknown", results), testkit.Read(t, testkit.Data(t, "bb5-beyond-regular-30.txt"))
		if lines := sortedLines(left); len(lines) > 16 || slices.ContainsFunc(lines, func(m string) bool { return !strings.Contains(hard, m) }) {
			t.Errorf("left unknown:\n%s", left)
		}
	}
}

func TestShowExplainsEachKindOfVerdict(t *testing.T) {
	words := []string{"halts after 6 steps", "is a cycler", "translated cycler", "is a bouncer", "stepping back", "segment", "2-state DFA", "Setting:", "unknown:"}
	for i, line := range strings.Split(strings.TrimSpace(testkit.Read(t, sample)), "\n") {
		got := succeed(t, "show", "--results", sample, "--plan", "halt:1", strings.Split(line, `"`)[5])
		if !strings.Contains(strings.ReplaceAll(got, "\n", " "), words[i]) || !strings.Contains(got, "\nA  1RB  ") {
			t.Errorf("want %q in %s", words[i], got)
		}
	}
}
