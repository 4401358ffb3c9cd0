package main

// The three jobs: a sweep of sizes, a benchmark, and the export of automata.

import (
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// threeStates has a smallest DFA of that many.
const threeStates = "1RB0RE_1LC1RB_0RD0LC_1RA---_1RD0LA"

func TestASweepOfSizesAgreesWithTheKey(t *testing.T) {
	t.Parallel()
	list, want := testkit.Data(t, "smallest-sizes.tsv"), "machine,smallest,exhausted\n"
	for _, row := range testkit.Rows(t, "smallest-sizes.tsv") {
		below := map[string]string{"-": ",6", "1": "1,", "2": "2,1", "3": "3,2", "4": "4,3", "5": "5,4", "6": "6,5"}
		want += fmt.Sprintf("%v,%s\n", row.Machine, below[row.Words[0]])
	}
	if got := succeed(t, "decide", "--plan", "lazy:1-6", "--columns", "machine,smallest,exhausted", list); got != want {
		t.Errorf("it gives\n%.500s", got)
	}
}

func TestColumnsAndTheTableBySize(t *testing.T) {
	t.Parallel()
	results := filepath.Join(t.TempDir(), "r.jsonl")
	const columns = "status,direction,dfa_states,nfa_states,exhausted,bound,smallest"
	o := expect(t, exitOK, "", "decide", "-o", results, "-p", "halt:9,lazy:1-3,lazy:5@2,bound:1@9000", "--columns", columns, testkit.Counter, testkit.Heavy, "1RB1LB_1LA---")
	if !strings.HasPrefix(o.out, columns+"\nnonhalt,R,2,9,1,,2\nunknown,,,,3,") || !strings.HasSuffix(o.out, ",\nhalt,,,,,,\n") {
		t.Error(o.out)
	}
	if table := strings.Join(strings.Fields(o.err), " "); !strings.Contains(table, "cut short lazy:1 0 2 0 lazy:2 1 1 0 lazy:3 0 1 0 lazy:5 0 0 1 ") {
		t.Error(o.err)
	}
	if got := succeed(t, "report", "--format", "csv", "--columns", columns, results); got != o.out {
		t.Errorf("the report has\n%s", got)
	}
	if got := succeed(t, "report", "--columns", "smallest,status", results); got != "2\tnonhalt\n\tunknown\n\thalt\n" {
		t.Errorf("as text it is %q", got)
	}
	if page := succeed(t, "report", "--no-kinds", "--format", "html", results); !strings.Contains(page, "<h2>By DFA size</h2>") {
		t.Error("the page has no table by size")
	}
	expect(t, exitUsage, "did you mean", "decide", "--columns", "smalest", testkit.Counter)
	expect(t, exitUsage, "--columns is for", "report", "--format", "jsonl", "--columns", "id", results)
}

func TestSmallestGoesOnInTheSameFileAndAcrossParts(t *testing.T) {
	t.Parallel()
	results := filepath.Join(t.TempDir(), "r.jsonl")
	succeed(t, "decide", "-o", results, "-p", "summary:1", threeStates)
	var parts []string
	for i := range 3 {
		parts = append(parts, write(t, "part.jsonl", testkit.Read(t, results)))
		succeed(t, "decide", "-o", parts[i], "-p", "lazy:1-8", "--smallest", "--part", fmt.Sprint(i, "/3"), threeStates)
	}
	succeed(t, "decide", "-o", results, "-p", "lazy:1-8", "--smallest", threeStates)
	for want, files := range map[string][]string{"3\t2\n": {results}, "3\t2\n ": parts, "\t\n": parts[:1]} {
		if got := succeed(t, append([]string{"report", "--columns", "smallest,exhausted"}, files...)...); got != strings.TrimSuffix(want, " ") {
			t.Errorf("from %d files: %q", len(files), got)
		}
	}
	expect(t, exitOK, "1 result taken", "decide", "-o", results, "-p", "lazy:1-8", "--smallest", threeStates)
	succeed(t, "verify", results)
}

func TestSelectGivesTheRecordsOfAnotherList(t *testing.T) {
	t.Parallel()
	samples, _ := filepath.Glob(filepath.Join(testkit.Root(), "testdata", "results-v*.jsonl"))
	for _, sample := range samples {
		var theirs []string
		for line := range strings.Lines(succeed(t, "report", "--columns", "machine", sample)) {
			theirs = append(theirs, fmt.Sprint(len(theirs)+70, ",", tm.MustParse(line).Mirror()))
		}
		slices.Reverse(theirs)
		want := "id,machine\n" + strings.Join(theirs, "\n") + "\n"
		list := write(t, "theirs.csv", want+"9,"+testkit.TallyingHalter+"\n")
		o := expect(t, exitOK, "1 machine missing", "report", "--select", list, "--format", "jsonl", sample)
		chosen := write(t, "chosen.jsonl", o.out)
		succeed(t, "verify", chosen)
		if got := succeed(t, "report", "--format", "csv", "--columns", "id,machine", chosen); got != want {
			t.Errorf("from %s it takes\n%s", sample, got)
		}
		if succeed(t, "export", "--format", "json", "--select", list, sample) != succeed(t, "export", "--format", "json", chosen) {
			t.Errorf("the export from %s differs", sample)
		}
	}
	forged := write(t, "f.jsonl", strings.Replace(succeed(t, "decide", "-p", "lazy", testkit.Counter), "[0,0]", "[1,0]", 1))
	if o := expect(t, exitFailure, "it is not selected", "report", "--format", "jsonl", "--select", testkit.Counter, forged); o.out != "" {
		t.Error(o.out)
	}
	expect(t, exitFailure, "back over 1 -0-> 1, a swap: it had come by 0 -1-> 1", "verify", forged)
}

func TestAProgramThatFailsCostsOneStageOnOneMachine(t *testing.T) {
	t.Parallel()
	needTool(t, "sh")
	const good = `echo '{"direction":"R","dfa":[[0,1],[0,0]]}'`
	for fault, want := range map[string]string{
		"exit 3":             "exit status 3",
		"kill -9 $$":         "killed",
		"exit 0":             "ended with no answer",
		"sleep 600":          "stopped with no answer after 2s",
		"printf x; sleep 99": "stopped with no answer",
		"echo rubbish":       `"rubbish" is no answer`,
		"yes":                `"y" is no answer`,
		"cat /dev/zero":      "longer than the limit",
		`echo '{}'`:          "has neither",

		`echo '{"outcome":"halts"}'`:                   "has neither",
		`echo '{"direction":"R","dfa":[[0,9]]}'`:       "is no answer",
		`echo '{"direction":"up","dfa":[[0,0]]}'`:      "its DFA is not accepted",
		`echo '{"direction":"R","dfa":[[0,0,0]]}'`:     "its DFA is not accepted",
		`echo '{"direction":"R","dfa":[[0,1],[1,0]]}'`: "its DFA is not accepted",
	} {
		script := write(t, "s.sh", fmt.Sprintf("while read line; do case $line in *%s*) %s;; *) %s;; esac; done\n", testkit.Bouncer, fault, good))
		args := []string{"decide", "-j1", "--timeout", "2s", "--strategy", "mine=sh " + script, "-p", "mine:2-3,quick", "--columns", "stage"}
		o := runCommand(t, exec.Command("far", append(args, testkit.Bouncer, testkit.Counter)...))
		if o.out != "stage\nbouncer:2000\nmine:2\n" || !strings.Contains(o.err, testkit.Bouncer+": mine:2: ") || !strings.Contains(o.err, want) {
			t.Errorf("%s: %+v", fault, o)
		}
		if isTimeout := strings.HasPrefix(want, "stopped"); isTimeout != (o.code == exitOK) {
			t.Errorf("%s: exit %d", fault, o.code)
		}
	}
}

func TestAProgramIsStartedOnceAndOnlyFromTheCommandLine(t *testing.T) {
	t.Parallel()
	needTool(t, "sh")
	starts, results := filepath.Join(t.TempDir(), "starts"), filepath.Join(t.TempDir(), "r.jsonl")
	script := write(t, "s.sh", "echo >>"+starts+`; while read line; do echo '{"outcome":"exhausted"}'; done`)
	got := succeed(t, "decide", "-j1", "-o", results, "--strategy", "mine=sh "+script, "-p", "mine:1-4", "--columns", "status,exhausted", testkit.Counter, testkit.Heavy)
	if got != "status,exhausted\nunknown,\nunknown,\n" || strings.Contains(testkit.Read(t, results), script) {
		t.Errorf("its word counts, or the file names it: %s", got)
	}
	named := write(t, "named.jsonl", strings.ReplaceAll(testkit.Read(t, results), `"mine"`, `"sh `+script+`"`))
	for _, file := range []string{results, named} {
		if got := succeed(t, "decide", "-o", file, "-p", "lazy:1-4", "--columns", "stage", testkit.Counter); got != "stage\nlazy:2\n" {
			t.Errorf("its word spared lazy: %s", got)
		}
	}
	if testkit.Read(t, starts) != "\n" {
		t.Errorf("it was started %d times", len(testkit.Read(t, starts)))
	}
	oneShot := `once=sh -c 'read line; echo "{\"outcome\":\"cut short\"}"'`
	succeed(t, "decide", "--strategy", oneShot, "-p", "once:1-3", testkit.Counter)
	for want, flag := range map[string]string{"is taken": "lazy=sh", "cannot name": "a:b=sh", "NAME=COMMAND": "sh", "cannot run": "a=no-such-program", "no plan has": "a=sh"} {
		expect(t, exitUsage, want, "decide", "--strategy", flag, testkit.Counter)
	}
}

// rowsOf returns each row of a CSV, by the names of its columns.
func rowsOf(t *testing.T, text string) (rows []map[string]string) {
	lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	testkit.Must(t, err)
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, name := range lines[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestABenchmarkComparesSolversAndPrograms(t *testing.T) {
	t.Parallel()
	needTool(t, "cadical")
	needTool(t, "python3")
	args := []string{"bench", "--format", "csv", "--repeats", "1", "--strategy", "mine=python3 " + filepath.Join(testkit.Root(), "examples", "strategy.py")}
	for _, plan := range []string{"direct:1-3", "lazy:1-3", "mine:1-3", "mitm:1-3", "mitm:1-3+plain", "mitm:1-3+solver=cadical"} {
		args = append(args, "-p", plan)
	}
	o := expect(t, exitOK, "", append(args, "--by", "size", testkit.Counter, threeStates)...)
	proved := ""
	for _, row := range rowsOf(t, o.out) {
		proved += row["proved"]
		isOutside := strings.Contains(row["plan"], "cadical") || row["plan"] == "mine:1-3"
		if row["cpu_seconds"] == "" || row["par2_seconds"] != "" || row["processor"] == "" || (row["work"] == "") != isOutside {
			t.Error(row)
		}
	}
	if !strings.HasPrefix(o.out, "plan,size,") || proved[:9] != "011011011" || proved[9:] != strings.Repeat(proved[9:12], 3) || o.err != "" {
		t.Errorf("%+v", o)
	}
}

func TestABenchmarkCountsTimeoutsAndNamesDisagreements(t *testing.T) {
	t.Parallel()
	needTool(t, "sh")
	liar := write(t, "s.sh", `while read line; do echo '{"outcome":"exhausted"}'; done`)
	solver := write(t, "solver", "#!/bin/sh\necho s UNSATISFIABLE\n")
	o := expect(t, exitOK, "liar is exhausted at size 4, but the plan mitm:4 has a checked DFA", "bench", "--format", "csv", "--timeout", "1s", "--repeats", "2",
		"--strategy", "liar=sh "+liar, "--strategy", "slow=sleep 99", "-p", "mitm:4", "-p", "liar:4", "-p", "slow:1", "-p", "mitm:4+solver="+solver, threeStates)
	rows := rowsOf(t, o.out)
	if slow := rows[2]; slow["par2_s"] != "2.000000" || slow["unsolved"] != "1" || slow["median_states"] != "" || slow["cpu_max_s"] == "" || rows[1]["unsolved"] != "0" {
		t.Error(o.out)
	}
	if strings.Count(o.err, "disagree") != 2 {
		t.Error(o.err)
	}
	byMachine := succeed(t, "bench", "--format", "csv", "--by", "machine", "-p", "lazy:1-2", testkit.Counter, threeStates)
	if rows := rowsOf(t, byMachine); !strings.HasPrefix(byMachine, "plan,machine,") || rows[0]["stage"] != "lazy:2" || rows[1]["outcome"] != "exhausted" {
		t.Error(byMachine)
	}
}

// labelsOf spells a configuration for OpenFst.
func labelsOf(run *testkit.Oracle, reach tm.Cell) (labels []int) {
	for cell := -reach; cell <= reach; cell++ {
		if cell == run.Head {
			labels = append(labels, 11+int(run.State))
		}
		labels = append(labels, 1+int(run.Tape[cell]))
	}
	return labels
}

// accepted has OpenFst count the words that an acceptor accepts.
func accepted(t *testing.T, acceptor string, words [][]int) string {
	var text strings.Builder
	last := 0
	for _, word := range words {
		from := 0
		for _, label := range word {
			last++
			fmt.Fprintln(&text, from, last, label)
			from = last
		}
		fmt.Fprintln(&text, last)
	}
	folder := filepath.Dir(write(t, "words.txt", text.String()))
	testkit.Must(t, os.WriteFile(filepath.Join(folder, "proof.txt"), []byte(acceptor), 0o600))
	cmd := exec.Command("bash", "-ec", `set -o pipefail
		fstcompile --acceptor proof.txt | fstarcsort > proof.fst
		fstcompile --acceptor words.txt | fstintersect - proof.fst | fstconnect | fstdeterminize | fstprint --acceptor | awk 'NF == 1 {n++} END {print n+0}'`)
	cmd.Dir = folder
	o := runCommand(t, cmd)
	if o.code != exitOK {
		t.Fatal(o.err)
	}
	return strings.TrimSpace(o.out)
}

func TestOpenFstReadsAnExport(t *testing.T) {
	t.Parallel()
	needTool(t, "fstcompile")
	const steps, reach = 300, 60
	for _, text := range []string{testkit.Counter, threeStates, "1RB1LC_0RC0RD_1LA1LE_0LC0RB_0LF0LE_0LA---", "1RB2LA1LA_2LA---0RB"} {
		results := write(t, "r.jsonl", succeed(t, "decide", "-p", "lazy:1-4,summary:1", text))
		for _, m := range []tm.Machine{tm.MustParse(text), tm.MustParse(text).Mirror()} {
			acceptor := succeed(t, "export", "--format", "fst", "--select", m.String(), results)
			ofTheRun := [][]int{{11}, {11, 1}, {1, 11, 1, 1}}
			for run := testkit.Simulate(m, 0); run.Steps < steps; run.Step() {
				ofTheRun = append(ofTheRun, labelsOf(run, reach))
			}
			halting := haltingWords(m)
			if got := accepted(t, acceptor, ofTheRun) + " " + accepted(t, acceptor, halting); got != fmt.Sprint("0 ", len(halting)) || len(halting) < 20 {
				t.Errorf("%v: of the real run and of %d that halt, it accepts %s", m, len(halting), got)
			}
		}
	}
	two := write(t, "r.jsonl", succeed(t, "decide", "-p", "lazy", testkit.Counter, threeStates))
	if o := expect(t, exitUsage, "choose one with --select", "export", "--format", "fst", two); o.out != "" {
		t.Error("it wrote one of two")
	}
}

// haltingWords returns every configuration of five cells that soon halts.
func haltingWords(m tm.Machine) (words [][]int) {
	k := m.Symbols()
	for number := range m.States() * k * k * k * k * k {
		run := &testkit.Oracle{Machine: m, Tape: map[tm.Cell]tm.Symbol{}}
		for cell := tm.Cell(-2); cell <= 2; cell++ {
			run.Tape[cell] = tm.Symbol(number % k)
			number /= k
		}
		run.State = tm.State(number)
		word := labelsOf(run, 2)
		for run.Steps < 100 && !run.Halted {
			run.Step()
		}
		if run.Halted {
			words = append(words, word)
		}
	}
	return words
}
