package main

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

func TestNothingPreciousIsOverwritten(t *testing.T) {
	records := testkit.Read(t, sample)
	database := string(binary.BigEndian.AppendUint32(make([]byte, 8), 1)) + strings.Repeat("\x00", 18) + strings.Repeat("\x01\x00\x02", 10)
	for content, kind := range map[string]string{records: "a results file", "id,machine\n1," + testkit.Counter: "a list", database: "a seed database"} {
		for _, args := range [][]string{{"report", sample, "--out"}, {"export", "--format", "json", sample, "--out"}, {"show", testkit.Counter, "--png"}} {
			path := write(t, "old", content)
			if expect(t, exitUsage, "is "+kind, append(args, path)...); testkit.Read(t, path) != content {
				t.Errorf("%v changed %s", args, kind)
			}
			if succeed(t, append(args, path, "--force")...); testkit.Read(t, path) == content {
				t.Errorf("%v --force left %s", args, kind)
			}
		}
	}
}

func TestTheSameCommandRunsAgain(t *testing.T) {
	for _, command := range []string{"report", "report --unknown", "report --format jsonl", "report --format html", "export --format json",
		"export --format bbchallenge-json", "export --format dot", "export --format dvf10", "export --format dvf11"} {
		dir := t.TempDir()
		for range 2 {
			succeed(t, append(strings.Fields(command), "--out", filepath.Join(dir, "out"), write(t, "r.jsonl", succeed(t, "decide", "--plan", "lazy:2", testkit.Counter, testkit.Antihydra)))...)
		}
		if files, _ := os.ReadDir(dir); len(files) != 1 {
			t.Errorf("%s left %v", command, files)
		}
	}
}

func TestOldResultsAreKeptBesideNewOnes(t *testing.T) {
	old := succeed(t, "decide", "--plan", "halt:10", testkit.Champion)
	path := write(t, "r.jsonl", old)
	expect(t, exitOK, "kept as "+path+".old", "report", "--format", "jsonl", "--out", path, sample)
	if testkit.Read(t, path+".old") != old || strings.Count(testkit.Read(t, path), "\n") != 9 {
		t.Error("something was lost")
	}
}

func TestAMissingShardIsReported(t *testing.T) {
	list := write(t, "list.txt", succeed(t, "enumerate", "2x2"))
	var shards []string
	for i := range 4 {
		shards = append(shards, write(t, "r.jsonl", succeed(t, "decide", "--shard", fmt.Sprint(i, "/4"), list)))
	}
	for want, args := range map[string][]string{
		"no machine is unknown":                              shards,
		"INCOMPLETE: 15 positions missing of the first 60":   shards[1:],
		"INCOMPLETE: 16 machines missing, with no record, o": append([]string{"--machines", list}, shards[1:]...),
		"INCOMPLETE: 15 positions missing of the first 61":   append([]string{"--format", "html"}, shards[:3]...),
	} {
		if got := succeed(t, append([]string{"report"}, args...)...); !strings.Contains(got, want) || strings.Contains(got, "no machine is") != (want[0] == 'n') {
			t.Errorf("want %q in %.2000s", want, got)
		}
	}
	if got := succeed(t, append([]string{"report", "--unknown", "--machines", list}, shards[1:]...)...); got != succeed(t, "report", "--unknown", write(t, "r.jsonl",
		strings.ReplaceAll(strings.ReplaceAll(testkit.Read(t, shards[0]), `"halt",`, `"unknown",`), `"nonhalt",`, `"unknown",`))) {
		t.Errorf("--unknown listed %s", got)
	}
}

func TestAPowerCutsZerosAreATornTail(t *testing.T) {
	good := succeed(t, "decide", testkit.Counter, testkit.Bouncer)
	for _, cut := range []int{0, 8, len(good) - 10, len(good) - 1, len(good)} {
		journal := write(t, "r.jsonl", good[:cut]+strings.Repeat("\x00", 3<<20))
		expect(t, exitOK, "warning", "report", journal)
		if expect(t, exitOK, "warning", "decide", "--out", journal, testkit.Counter, testkit.Bouncer); testkit.Read(t, journal) != good {
			t.Errorf("cut at %d, it became %.500q", cut, testkit.Read(t, journal))
		}
	}
	expect(t, exitUsage, "untouched", "decide", "--out", write(t, "r.jsonl", good+strings.Repeat("\x00", 1<<17)+good), testkit.Counter)
}

func claim(machine, certificate string) string {
	return fmt.Sprintf(`{"v":1,"machine":%q,"status":"nonhalt","certificate":{%s}}`, machine, certificate)
}

func TestCheckersStopAtTheirLimits(t *testing.T) {
	random, rows := rand.New(rand.NewPCG(1, 2)), []string{"[0,1]"}
	for q := 1; q < 3000; q++ {
		rows = append(rows, fmt.Sprintf("[%d,%d]", random.IntN(3000), (q+1)%3000))
	}
	dense := claim("1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RA0LA", `"kind":"far","direction":"R","dfa":[`+strings.Join(rows, ",")+"]")
	for _, c := range []struct {
		record, message string
		flags           []string
	}{
		{dense, "units of work", nil},
		{dense, "longer than --timeout", []string{"--timeout", "20ms"}},
		{dense, "1024 KiB of memory", []string{"--memory", "1MiB"}},
		{claim("1RA---", `"kind":"cycler","start":50000000,"period":1`), "1024 KiB of memory", []string{"--memory", "1MiB"}},
		{claim("0RA---", `"kind":"bouncer","steps":1,"macro_steps":9,"formula":".0`+strings.Repeat("(0)", 20_000)+`A>."`), "of memory", nil},
		{claim("1RA---", `"kind":"backward","depth":2001`), "not in 0 to 2000", nil},
	} {
		if o := expect(t, exitFailure, c.message, append([]string{"verify", write(t, "r.jsonl", c.record)}, c.flags...)...); !strings.Contains(o.out, "0 rejected, 0 unknown, 1 not checked") {
			t.Errorf("%s: %s", c.message, o.out)
		}
	}
	expect(t, exitFailure, "rejected: a halt can be traced", "verify", write(t, "r.jsonl", claim(testkit.Antihydra, `"kind":"backward","depth":2000`)))
}

func TestIDsInProofs(t *testing.T) {
	proofs := write(t, "p.json", `[{"machine":"7","proof":{"automaton":{"direction":"R","dfa":[[0,0]],"nfa":{"t":[[1,2],[2,2]],"accepted":2}},"steady_state":2}}]`)
	succeed(t, "verify", "--machines", write(t, "l.csv", "7,1RA---\n7,1RA1RZ"), proofs)
	expect(t, exitUsage, "ID 7 names two machines", "verify", "--machines", write(t, "l.csv", "7,1RB1LB_1LA---\n7,1RA---"), proofs)
	expect(t, exitUsage, "--machines", "verify", proofs)
	other := write(t, "p.dvf", "\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x06\x00\x00\x00\x01\x00")
	expect(t, exitFailure, "not checked: type 6", "verify", "--machines", write(t, "l.txt", testkit.Counter), other)
	twice := write(t, "r.jsonl", succeed(t, "decide", "--plan", "lazy", write(t, "l.csv", "id,machine\n7,1RA---\n7,"+testkit.Counter)))
	expect(t, exitUsage, "ID 7 names two machines", "export", "--format", "dvf10", twice)
	expect(t, exitOK, "warning: ID 0 names two machines", "export", "--format", "dvf10", sample)
}

func TestThePythonCheckerIsStrict(t *testing.T) {
	needTool(t, "python3")
	const good = `[{"machine":"1RA---","direction":"R","dfa":[[0,0]],"nfa":[[[0],[1]],[[1],[1]]],"accepted":[1],"steady_state":[1]}]`
	for _, c := range [][3]string{{"[[0,0]]", "[[0,0.0]]", "dfa holds 0.0"}, {"[[0,0]]", "[[0,false]]", "dfa holds False"},
		{`"dfa"`, `"machine":"0RA---","dfa"`, "'machine' comes twice"}, {`"dfa"`, `"DFA":1,"dfa"`, "'DFA' must be"}, {"1RA", "2RA", "symbol"}} {
		path := write(t, "p.json", strings.Replace(good, c[0], c[1], 1))
		if o := runCommand(t, exec.Command("python3", "../../examples/check_proofs.py", path)); o.code != exitFailure || !strings.Contains(o.err, c[2]) {
			t.Errorf("%s: %+v", c[1], o)
		}
		expect(t, exitUsage, "proof 1", "verify", path)
	}
}

func TestABudgetThatASolverCannotKeepIsSaid(t *testing.T) {
	needTool(t, "cadical")
	expect(t, exitOK, "@N cannot be honoured", "decide", "--plan", "mitm:3@100000", "--solver", "cadical", testkit.Counter)
}
