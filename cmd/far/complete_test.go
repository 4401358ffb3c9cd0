//go:build unix

package main

// The closing lines never hide a gap.

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
)

const allDecided = "no machine is unknown"

var totalsLine = regexp.MustCompile(`(?m)^\d+ machines?: .*\n(?:(?:longest|highest).*\n)*`)

// stopped cuts a census file back to an earlier line, as a kill leaves it.
func stopped(t *testing.T, name string, random *rand.Rand) string {
	t.Helper()
	lines := slices.Collect(strings.Lines(testkit.Read(t, name)))
	return write(t, "stopped.jsonl", strings.Join(lines[:1+random.IntN(len(lines)-1)], ""))
}

func TestMergedCensusesAreTrueOrSayWhatIsMissing(t *testing.T) {
	t.Parallel()
	plans := []string{"default", "quick", "lazy:3", "halt:300,cycler:300,lazy:1-5", "halt:4,translated:4", "halt:50,translated:50@9,lazy:1-4"}
	truths, whole, gapped := map[string]string{}, 0, 0
	testkit.Check(t, testkit.Sized(30, 150), func(rt *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 6))
		scope := []string{[]string{"2x2", "2x2", "3x2", "2x3"}[random.IntN(4)]}
		if random.IntN(3) == 0 {
			scope = append(scope, "--first", []string{"1RB", "0RB", "1RA"}[random.IntN(3)])
		}
		if truths[fmt.Sprint(scope)] == "" {
			_, direct := takeCensus(t, scope...)
			truths[fmt.Sprint(scope)] = totalsLine.FindString(direct.err)
		}
		var files []string
		plan, shards := plans[random.IntN(len(plans))], 1+random.IntN(3)
		for shard := range shards {
			for range []int{1, 1, 1, 1, 2, 2, 2, 0}[random.IntN(8)] {
				timeout := []string{"0", "0", "0", "1ns", "20us"}[random.IntN(5)]
				file, _ := takeCensus(t, slices.Concat(scope, []string{"--plan", plan, "--shard", fmt.Sprint(shard, "/", shards), "--timeout", timeout})...)
				if random.IntN(8) == 0 {
					file = stopped(t, file, random)
				}
				files = append(files, file)
			}
		}
		report := func(flag string) string {
			random.Shuffle(len(files), func(i, j int) { files[i], files[j] = files[j], files[i] })
			return succeed(t, append([]string{"report", flag, os.DevNull}, files...)...)
		}
		got, left := report("--no-kinds"), report("--unknown")
		if got != report("--no-kinds") || left != report("--unknown") {
			rt.Fatalf("the order of the files matters to %s", got)
		}
		isTrue := totalsLine.FindString(got) == truths[fmt.Sprint(scope)]
		saysWhy := strings.Contains(got, "INCOMPLETE") || strings.Contains(got, "still unknown") || strings.Contains(got, "is empty")
		if saysWhy == strings.Contains(got, allDecided) || !isTrue && !saysWhy {
			rt.Fatalf("%v with %s in %d shards gives\n%s", scope, plan, shards, got)
		}
		if saysWhy {
			gapped++
		} else {
			whole++
		}
	})
	if min(whole, gapped) < testkit.Cases(10) {
		t.Errorf("%d were whole, and %d were not", whole, gapped)
	}
}

func TestEachCommandNamesEachGap(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	weak, holdouts := takeCensus(t, "2x3", "--plan", "halt:5,cycler:5,translated:5")
	rootless, _ := takeCensus(t, "2x2", "--plan", "lazy:3", "--first", "1RB")
	shardOf := func(more ...string) string {
		file, _ := takeCensus(t, append([]string{"2x2", "--plan", "halt:300,cycler:300,lazy:1-5"}, more...)...)
		return testkit.Read(t, file)
	}
	stranded := shardOf("--shard", "0/2") + shardOf("--shard", "1/2", "--timeout", "1ns")
	lists := [][]string{{"decide", "-q"}}
	records := [][]string{{"report", "--no-kinds"}, {"verify"}, {"export", "--format", "json"}}
	all := slices.Concat(lists, records)
	for _, c := range []struct {
		gap, file string
		commands  [][]string
	}{
		{"the input is empty", write(t, "empty", ""), all},
		{"the census is unfinished", stopped(t, weak, random), all},
		{"the root of the tree is unknown", rootless, all},
		{"shard 1 of 2 is short of a subtree", write(t, "both", stranded), all},
		{"shard 1 of 2 is short of a subtree", write(t, "old", regexp.MustCompile(`,"trunk":{.*?}`).ReplaceAllString(stranded, "")), all},
		{"shard 1 of 2 is missing", write(t, "one", shardOf("--shard", "0/2")), all},
		{"halted holdouts of a census are in no list", weak, lists},
		{"halted holdouts of a census are in no list", write(t, "printed", holdouts.out), lists},
		{"halted holdouts of a census are in no list", write(t, "later", succeed(t, "decide", weak)), all},
		{"1 position missing", write(t, "odd", succeed(t, "decide", "--shard", "1/2", testkit.Bouncer, testkit.Counter)), records},
		{"only shard 0 of 2", testkit.Counter, [][]string{{"decide", "--shard", "0/2"}}},
		{"the input was not read whole", write(t, "note", testkit.Counter+" is like "+testkit.Bouncer), lists},
		{"the input was not read whole", write(t, "torn", succeed(t, "decide", testkit.Counter)+`{"v":1,"mach`), all},
	} {
		for _, command := range c.commands {
			o := runCommand(t, exec.Command("far", append(command, c.file)...))
			if said := o.out + o.err; !strings.Contains(said, c.gap) || strings.Contains(said, allDecided) {
				t.Errorf("%v does not say that %s:\n%.1000s", command, c.gap, said)
			}
		}
	}
	expect(t, exitOK, "the holdouts are thrown away", "census", "2x2", "--quiet")
}

func TestEveryCommandTakesAMachinesBestRecord(t *testing.T) {
	proved := succeed(t, "decide", "--plan", "lazy:2", testkit.Counter)
	lines := succeed(t, "decide", "--plan", "quick", testkit.Counter) + proved + proved
	array := "[" + strings.ReplaceAll(strings.TrimSpace(lines), "\n", ",\n") + "]"
	for _, text := range []string{lines, array, strings.ReplaceAll(lines, `{"v":1,`, "{\n  \"v\": 1,\n  ")} {
		file := write(t, "r.json", text)
		expect(t, exitOK, "1 exported, 0 skipped as not fitting the format, 0 unknown", "export", "--format", "json", file)
		got := []string{succeed(t, "verify", file), succeed(t, "decide", "--plan", "lazy:2", file), succeed(t, "report", "--format", "jsonl", file)}
		if !slices.Equal(got, []string{"1 certificate accepted, 0 rejected, 0 unknown\n", proved, proved}) {
			t.Errorf("%s gives %q", text, got)
		}
	}
	forged := strings.Replace(proved, "[[0,1],[0,0]]", "[[0,0]]", 1)
	expect(t, exitFailure, "r.jsonl:2: "+testkit.Counter+": rejected", "verify", write(t, "r.jsonl", proved+forged))
}

func TestVerifyChecksWhatItCanOfACensus(t *testing.T) {
	file, _ := takeCensus(t, "2x3", "--plan", "quick")
	if got := succeed(t, "verify", file); !strings.Contains(got, "1 champion accepted") || !strings.Contains(got, "verdicts cannot be checked") {
		t.Error(got)
	}
	if page := succeed(t, "report", "--no-kinds", "--format", "html", file); !strings.Contains(page, "checks only its champions") {
		t.Error("the page promises too much")
	}
	good := testkit.Read(t, file)
	for _, forgery := range [][2]string{
		{`"steps":"38"`, `"steps":"39"`}, {`"steps":"38"`, `"steps":"3800000000000000000000"`}, {`"score":"9"`, `"score":"10"`},
		{`"shape":"2x3"`, `"shape":"3x2"`}, {`"hiding":[1-9]\d*`, `"hiding":0`},
	} {
		expect(t, exitFailure, "rejected", "verify", write(t, "c.jsonl", regexp.MustCompile(forgery[0]).ReplaceAllString(good, forgery[1])))
	}
}

func TestMiniSatIsASolver(t *testing.T) {
	needTool(t, "minisat")
	got := succeed(t, "decide", "--plan", "mitm:1-5", "--plain-mitm", "--solver", "minisat", "--format", "text", testkit.Counter)
	if want := succeed(t, "decide", "--plan", "mitm:1-5", "--format", "text", testkit.Counter); strings.Fields(got)[2] != strings.Fields(want)[2] {
		t.Errorf("got %s, want %s", got, want)
	}
}
