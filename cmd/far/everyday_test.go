package main

import (
	"encoding/csv"
	"image/png"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

func TestACSVIsExactIsTextAndIsAList(t *testing.T) {
	const longHalter = "1RB2LA1LC_0LA2RB1LB_1RZ1RA1RC"
	list := write(t, "list.csv", "id,machine\n7,"+testkit.Counter+"\n8,---1RB_1LA1LB\n4000000000,"+longHalter+"\n0,"+testkit.Antihydra+"\n")
	results := filepath.Join(t.TempDir(), "r.jsonl")
	text := succeed(t, "decide", "-p", "halt:10,lazy:2,rules:4", "-j", "2", "-o", results, "--format", "csv", list)
	if want := "id,machine,status,stage,steps,score\n7," + testkit.Counter + ",nonhalt,lazy:2,,\n8,'---1RB_1LA1LB,halt,halt:10,1,1\n" +
		"4000000000," + longHalter + ",halt,rules:4,119112334170342540,374676383\n0," + testkit.Antihydra + ",unknown,,,\n"; text != want {
		t.Errorf("got\n%s", text)
	}
	if got := succeed(t, "report", "--format", "csv", results); got != text {
		t.Errorf("the report has\n%s", got)
	}
	again := func(input string) string { return succeed(t, "decide", "-p", "halt:1e1", input) }
	if got := again(write(t, "r.csv", text)); got != again(list) {
		t.Errorf("it reads back as\n%s", got)
	}
	// With no IDs, the steps must not pass for them.
	plain := write(t, "plain.txt", "1RB1LB_1LA---\n"+testkit.Counter+"\n")
	if got := again(write(t, "r.csv", succeed(t, "decide", "--format", "csv", plain))); got != again(plain) {
		t.Errorf("with no IDs, it reads back as\n%s", got)
	}
	for _, by := range []string{"=1+1", "@a", "-1", `\t=1`, `a\",=1;=2`, " +1"} {
		record := `{"v":1,"machine":"1RB1LB_1LA---","status":"halt","steps":6,"by":"` + by + `","size":1}` + "\n"
		rows, err := csv.NewReader(strings.NewReader(succeed(t, "report", "--format", "csv", write(t, "r.jsonl", record)))).ReadAll()
		if err != nil || len(rows) != 2 || strings.ContainsAny(rows[1][3][:1], "=+-@ \t") || strings.Contains(rows[1][3], ";") {
			t.Errorf("%s became %q, %v", by, rows, err)
		}
	}
}

func TestASlipGetsASuggestion(t *testing.T) {
	for want, args := range map[string][]string{
		"decide": {"decied"}, "enumerate": {"enum"}, "--plan": {"decide", "--plna", "x"}, "--timeout": {"decide", "--time", "1s"},
		"--shard": {"decide", "-shard", "0/2"}, "bouncer": {"decide", "-p", "bouncers", "x"}, "default": {"show", "-p", "defualt", "x"},
		"jsonl": {"report", "--format", "json", "x"},
	} {
		expect(t, exitUsage, "did you mean "+want+"?", args...)
	}
	if o := expect(t, exitUsage, "try far --help", "xyzzy"); strings.Contains(o.err, "did you mean") {
		t.Error(o.err)
	}
}

func TestACountMayBeShort(t *testing.T) {
	if got := succeed(t, "decide", "-p", "halt:1k-0.05M@1e9", "--shard", "0/1e3", testkit.Counter); !strings.Contains(got, `"size":50000,`) {
		t.Error(got)
	}
	if got := succeed(t, "show", "--steps", "1.2e1", testkit.Counter); !strings.Contains(got, "Steps 0 to 12:") {
		t.Error(got)
	}
	expect(t, exitUsage, "1e6 or 50M", "decide", "-p", "halt:1.5", testkit.Counter)
}

func TestASeedIDNamesAMachine(t *testing.T) {
	list := write(t, "list.csv", "id,machine\n12,"+testkit.Bouncer+"\n345,"+testkit.Counter+"\n")
	got := succeed(t, "decide", "--machines", list, "--format", "csv", "345", "1RB1LB_1LA---", "https://bbchallenge.org/12")
	if !strings.Contains(got, "\n345,"+testkit.Counter) || !strings.Contains(got, "\n,1RB1LB_1LA---") || !strings.Contains(got, "\n12,"+testkit.Bouncer) {
		t.Error(got)
	}
	if succeed(t, "show", "--machines", list, "345") != succeed(t, "show", testkit.Counter) {
		t.Error("show drew another machine")
	}
	expect(t, exitUsage, "has no machine with ID 6", "show", "--machines", list, "6")
	expect(t, exitUsage, "with --machines", "show", "345")
	expect(t, exitUsage, "absent.db", "decide", "--machines", "absent.db", "1", "2")
}

func TestAnUnknownMachineIsDescribed(t *testing.T) {
	got := succeed(t, "show", "-p", "quick,lazy:1-4,rules:1", testkit.Antihydra)
	for _, want := range []string{"\nTried: 7 strategies; lazy:4 exhausted; cut short: rules\n", "A guess: in n steps it\ngrows like √n", "1^a 0 1^b 0 1^c B>",
		"1^(m+3) 0 1^n B> $  →  1^(m+1) 0 1^(n+3) B> $", "far decide --plan rules:8"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	args := []string{"decide", "--format", "text", "-p", "quick,lazy:1-4", testkit.Antihydra}
	if brief, all := succeed(t, args...), succeed(t, append(args, "-v")...); strings.Contains(brief, "bouncer") || !strings.Contains(all, "bouncer:2000 exhausted") {
		t.Errorf("%s%s", brief, all)
	}
	if got := succeed(t, "show", "-p", "halt:10", testkit.Champion); !strings.Contains(got, "seen to halt after 47176870 steps") {
		t.Error(got)
	}
}

func TestAPictureOfRecords(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "r.png")
	got := succeed(t, "show", "--records", "--steps", "100", "--png", picture, testkit.Counter)
	if !strings.Contains(got, "a row for each new cell:\n...A....\n...1B...\n..C.1...\n..111B..\n") {
		t.Error(got)
	}
	_, err := png.Decode(strings.NewReader(testkit.Read(t, picture)))
	testkit.Must(t, err)
}

func TestTheReportSortsUnknownMachines(t *testing.T) {
	results := write(t, "r.jsonl", succeed(t, "decide", "-p", "halt:10", testkit.Counter, testkit.Bouncer, testkit.Antihydra, "1RB1LB_1LA---"))
	if got := succeed(t, "report", results); !strings.Contains(got, "guess") || !strings.Contains(got, "√n, few runs  2         "+testkit.Bouncer+"\nlog n         1 ") {
		t.Error(got)
	}
	if lines := sortedLines(testkit.Read(t, results)); succeed(t, "report", write(t, "r.jsonl", lines[3]+lines[2]+lines[1]+lines[0])) != succeed(t, "report", results) {
		t.Error("the kinds depend on the order of the records")
	}
	if got := succeed(t, "report", "--no-kinds", results); strings.Contains(got, "guess") {
		t.Error(got)
	}
	if got := succeed(t, "report", "--format", "html", results); !strings.Contains(got, "[guess: log n]") {
		t.Error("the page has no kinds")
	}
}

func TestALargeProofIsDrawnAsItsDFA(t *testing.T) {
	graph := filepath.Join(t.TempDir(), "proof.dot")
	succeed(t, "show", "--dot", graph, "1RB1LC_0RC0RD_1LA1LE_0LC0RB_0LF0LE_0LA---")
	if got := testkit.Read(t, graph); !strings.Contains(got, "the DFA alone") || !strings.Contains(got, "d20 ->") || strings.Contains(got, "NFA") {
		t.Error(got)
	}
	needTool(t, "dot")
	if o := runCommand(t, exec.Command("dot", "-Tsvg", graph)); o.code != 0 || o.err != "" {
		t.Errorf("Graphviz says %s", o.err)
	}
}
