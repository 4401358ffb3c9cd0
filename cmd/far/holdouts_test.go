//go:build unix

package main

// Carrying a census on, keeping its proofs, and comparing lists.

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// inShards takes a census in so many shards, and returns their files.
func inShards(t *testing.T, shards int, args ...string) (files []string) {
	t.Helper()
	for i := range shards {
		file, _ := takeCensus(t, append([]string{"--shard", fmt.Sprint(i, "/", shards)}, args...)...)
		files = append(files, file)
	}
	return files
}

func TestAWeakCensusCarriedOnIsTheDirectOne(t *testing.T) {
	t.Parallel()
	scopes := [][]string{{"3x2"}, {"2x3"}, {"2x3", "--first", "1RB"}}
	if testkit.Long() {
		scopes = append(scopes, []string{"2x4"}, []string{"4x2"})
	}
	for _, scope := range scopes {
		_, direct := takeCensus(t, scope...)
		for _, shards := range [][3]int{{1, 1, 1}, {2, 3, 2}} {
			files := inShards(t, shards[0], append(scope, "--plan", "halt:3,cycler:3,translated:3")...)
			files = inShards(t, shards[1], append([]string{"--plan", "halt:12,translated:300", "--from"}, files...)...)
			files = inShards(t, shards[2], append([]string{"--from"}, files...)...)
			got := succeed(t, append([]string{"report"}, files...)...)
			history := `by the plan "halt:3,cycler:3,translated:3", then "halt:12,translated:300", then "default"`
			if totalsLine.FindString(got) != totalsLine.FindString(direct.err) || !strings.Contains(got, allDecided) || !strings.Contains(got, history) {
				t.Errorf("%v in %v shards gives\n%s", scope, shards, got)
			}
			succeed(t, append([]string{"verify"}, files...)...)
		}
	}
}

func TestACensusBelowAnyMachines(t *testing.T) {
	_, direct := takeCensus(t, "3x2", "--first", "1RB")
	_, below := takeCensus(t, "--from", write(t, "l.txt", "1LC---_------_------\n1RB---_1LA---_------\n"))
	if totalsLine.FindString(below.err) != totalsLine.FindString(direct.err) || !strings.Contains(below.err, "the trees below 1 machine") {
		t.Error(below.err)
	}
	expect(t, exitOK, "3 machines: 1 halt, 2 nonhalt", "census", "--from", write(t, "l.txt", "1RB1LB_1LA1RZ 1RB1LB_1LA0RA "+testkit.Counter))

	shards := inShards(t, 2, "2x3", "--plan", "quick")
	part, o := takeCensus(t, "--from", shards[0])
	if got := succeed(t, "report", part); !strings.Contains(o.err, "not a complete census") || !strings.Contains(got, "shard 1 of 2 is missing") {
		t.Errorf("%s%s", o.err, got)
	}
	expect(t, exitUsage, "another --from", "census", "--from", shards[1], "--out", part)
	expect(t, exitUsage, "is an input", "census", "--from", part, "--out", part)
	expect(t, exitUsage, "not read whole", "census", "--from", write(t, "l.txt", testkit.Counter+"\n1RB1LB_1LA1R"))
}

func TestSamplesOfCensusFilesOpenAndCarryOn(t *testing.T) {
	for _, name := range []string{"census-v1-whole.jsonl", "census-v2.jsonl"} {
		file := filepath.Join(testkit.Root(), "testdata", name)
		succeed(t, "verify", file)
		expect(t, exitOK, "3013 machines: 909 halt, 2104 nonhalt, 0 unknown", "census", "--from", file)
	}
}

// The sample is the first line of shard 0 of a census, as the release wrote it for its default plan.
func TestACensusOfAnEarlierPresetResumesAndMerges(t *testing.T) {
	begun := write(t, "0.jsonl", testkit.Read(t, filepath.Join(testkit.Root(), "testdata", "census-v1-begun.jsonl")))
	expect(t, exitOK, "begun by an earlier release", "census", "2x3", "--shard", "0/2", "--out", begun)
	if strings.Contains(testkit.Read(t, begun), "recursion") {
		t.Error("the plan has changed")
	}
	other, _ := takeCensus(t, "2x3", "--shard", "1/2")
	if got := succeed(t, "report", begun, other); !strings.Contains(got, "3013 machines: 909 halt, 2104 nonhalt, 0 unknown") {
		t.Error(got)
	}
}

func TestProofsAndCarryingOnOutliveKills(t *testing.T) {
	t.Parallel()
	weak, _ := takeCensus(t, "2x4", "--plan", "halt:4,translated:4")
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	command := func(name string) []string {
		return []string{"census", "--from", weak, "--jobs", "1", "--out", filepath.Join(dir, name), "--proofs", filepath.Join(dir, name+".proofs")}
	}
	unbroken := expect(t, exitOK, allDecided, command("a")...)
	want := testkit.Read(t, filepath.Join(dir, "a.proofs"))
	for i := range 5 {
		cmd := exec.CommandContext(t.Context(), "far", command("b")...)
		size := int64(len(want)*i/6 + random.IntN(len(want)/6))
		testkit.Must(t, cmd.Start())
		await(t, "the proofs to grow", func() bool {
			info, err := os.Stat(filepath.Join(dir, "b.proofs"))
			return err == nil && info.Size() > size
		})
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	succeed(t, command("b")...)
	if testkit.Read(t, filepath.Join(dir, "b.proofs")) != want || succeed(t, "report", filepath.Join(dir, "b")) != unbroken.err {
		t.Error("after kills it is not what it is unbroken")
	}
	testkit.Must(t, os.Truncate(filepath.Join(dir, "b.proofs"), 0))
	expect(t, exitUsage, "this file has only 0", command("b")...)
}

func TestProofsAreOfJustWhatQuickLeaves(t *testing.T) {
	proofs := filepath.Join(t.TempDir(), "proofs.jsonl")
	takeCensus(t, "2x3", "--plan", "lazy:1-2,default", "--proofs", proofs)
	left, _ := takeCensus(t, "2x3", "--plan", "quick")
	if o := expect(t, exitOK, "A has a verdict that B lacks on", "diff", proofs, left); o.out != "" {
		t.Error(o.out)
	}
	if got := succeed(t, "verify", proofs); !strings.HasSuffix(got, "certificates accepted, 0 rejected, 0 unknown\n") {
		t.Error(got)
	}
	expect(t, exitUsage, "begun without --proofs", "census", "2x3", "--plan", "quick", "--out", left, "--proofs", proofs)
}

const counterInDisguise = "1LC0RD_0LC0RB_1RB1LA_---1RA"

func TestNormalizeAndDiff(t *testing.T) {
	mirrored := tm.MustParse(testkit.Champion).Mirror().String()
	theirs := write(t, "theirs.csv", "id,machine\n7,"+counterInDisguise+"\n8,"+mirrored+"\n9,"+testkit.Counter+"\n")
	ours := write(t, "ours.jsonl", succeed(t, "decide", testkit.Bouncer, testkit.Counter))
	for want, args := range map[string][]string{
		testkit.Counter + "\n" + testkit.Champion + "\n":                    {"normalize", "--unique", theirs},
		"id,machine,original\n," + testkit.Champion + "," + mirrored + "\n": {"normalize", "--format", "csv", mirrored},
		"< " + testkit.Bouncer + "\n> " + mirrored + "\n":                   {"diff", ours, theirs},
		testkit.Bouncer + "\n":                                              {"diff", "--only", "a", ours, theirs},
		mirrored + "\n":                                                     {"diff", "--only", "b", ours, theirs},
		counterInDisguise + "\n":                                            {"diff", "--only", "both", theirs, ours},
		testkit.Counter + "\n":                                              {"diff", "--only", "b-decides", theirs, ours},
	} {
		if got := succeed(t, args...); got != want {
			t.Errorf("%v gives %q", args, got)
		}
	}
	expect(t, exitOK, "1 only in A, 1 only in B, 1 in both\nfar: A has a verdict that B lacks on 1 machine", "diff", ours, theirs)
	halts := func(machine string, steps int) string {
		return write(t, "r.jsonl", fmt.Sprintf(`{"v":1,"machine":%q,"status":"halt","steps":%d}`, machine, steps))
	}
	expect(t, exitFailure, testkit.Counter+" is nonhalt in A, but halt in B", "diff", ours, halts(counterInDisguise, 5))
	expect(t, exitFailure, "different numbers of steps", "diff", halts(mirrored, 5), halts(testkit.Champion, 6))
	expect(t, exitUsage, "no such file", "diff", ours, "absent.txt")
	if got := succeed(t, "report", "--machines", theirs, ours); !strings.Contains(got, counterInDisguise+", whose twin "+testkit.Counter) {
		t.Error(got)
	}
}

func TestEnumerateTakesAFirstRule(t *testing.T) {
	want := slices.DeleteFunc(sortedLines(succeed(t, "enumerate", "3x2")), func(m string) bool { return !strings.HasPrefix(m, "1RB") })
	shard := func(i string) string { return succeed(t, "enumerate", "3x2", "--first", "1RB", "--shard", i) }
	if !slices.Equal(sortedLines(shard("0/2")+shard("1/2")), want) {
		t.Error("it is not the part of the tree that begins so")
	}
	expect(t, exitUsage, "no 1x2 machine", "enumerate", "1x2", "--first", "1RB")
}

func TestTheRowsOfSeveralListsStayInOrder(t *testing.T) {
	a, b := succeed(t, "decide", testkit.Bouncer, "1RB1LB_1LA---"), succeed(t, "decide", testkit.Counter, "1RA---")
	files := []string{write(t, "a", a), write(t, "b", b)}
	if got := succeed(t, append([]string{"report", "--format", "jsonl"}, files...)...); got != a+b {
		t.Error(got)
	}
	if page := succeed(t, append([]string{"report", "--format", "html"}, files...)...); !strings.Contains(page, "6 steps, score 4") {
		t.Error("the page shows no score")
	}
}

func TestTheTableOfStagesCountsTheirMachines(t *testing.T) {
	machines := []string{testkit.Counter, testkit.Bouncer, testkit.Champion}
	o := expect(t, exitOK, "", append([]string{"bench", "--times", "--repeats", "2", "--plan", "bouncer,lazy:2,halt:10"}, machines...)...)
	if !regexp.MustCompile(`bouncer:250000 +6 +2 .*\nlazy:2 +4 +2 .*\nhalt:10 +2 +0 .* -\n`).MatchString(o.err) {
		t.Error(o.err)
	}
	o = expect(t, exitOK, allDecided, "census", "2x3", "--times")
	row := regexp.MustCompile(`\nbouncer +2000 +nonhalt +(\d+)\n`).FindStringSubmatch(o.err)
	if row == nil || !regexp.MustCompile(`\nbouncer:2000 +\d+ +`+row[1]+` `).MatchString(o.err) {
		t.Error(o.err)
	}
}
