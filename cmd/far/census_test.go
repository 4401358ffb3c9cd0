//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

// takeCensus runs a census into a new file, and returns that and what was printed.
func takeCensus(t *testing.T, args ...string) (string, outcome) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "census.jsonl")
	return file, expect(t, exitOK, " nonhalt, ", append([]string{"census", "--out", file}, args...)...)
}

func TestACensusFileIsAReportAndAList(t *testing.T) {
	file, printed := takeCensus(t, "2x3", "--plan", "quick")
	if !strings.Contains(printed.err, "may hide a subtree") || succeed(t, "report", "--no-kinds", file) != printed.err {
		t.Errorf("it printed %s", printed.err)
	}
	if got := succeed(t, "report", "--format", "jsonl", file); got != printed.out || got == "" {
		t.Errorf("its holdouts are %s", got)
	}
	list := write(t, "list.txt", succeed(t, "report", "--unknown", file))
	if got := succeed(t, "decide", file); got != succeed(t, "decide", list) || strings.Count(got, "\n") != strings.Count(printed.out, "\n") {
		t.Errorf("as a list it gives %s", got)
	}
	if page := succeed(t, "report", "--no-kinds", "--format", "html", file); !strings.Contains(page, "3013 machines") {
		t.Error("the page lacks the tally")
	}
	succeed(t, "verify", file)
	reordered := strings.ReplaceAll(testkit.Read(t, file), `{"census":1,"shape":"2x3",`, `{"shape":"2x3", "census": 1,`)
	if succeed(t, "report", "--no-kinds", write(t, "r.jsonl", strings.ReplaceAll(reordered, "\n", "\r\n"))) != printed.err {
		t.Error("it reads otherwise once another program has saved it")
	}

	saved := testkit.Read(t, file)
	if again := expect(t, exitOK, "3013 machines taken from", "census", "2x3", "--plan", "quick", "--out", file); again.out != printed.out {
		t.Errorf("run again, it prints %s", again.out)
	}
	expect(t, exitUsage, `another plan: "quick", not "default"`, "census", "2x3", "--out", file)
	expect(t, exitUsage, "another shape", "census", "3x2", "--plan", "quick", "--out", file)
	expect(t, exitUsage, "file of a census", "decide", "--out", file, testkit.Counter)
	expect(t, exitUsage, "will not be overwritten", "report", "--unknown", "--out", file, write(t, "r.jsonl", printed.out))
	if testkit.Read(t, file) != saved {
		t.Error("the file has changed")
	}
	for _, other := range []string{printed.out, testkit.Counter + "\n"} {
		name := write(t, "other", other)
		if expect(t, exitUsage, "left untouched", "census", "2x3", "--out", name); testkit.Read(t, name) != other {
			t.Errorf("%q was changed", other)
		}
	}
}

func TestReportAddsUpShardsAndNamesWhatIsWrong(t *testing.T) {
	args := []string{"2x3", "--plan", "quick"}
	_, whole := takeCensus(t, args...)
	var files []string
	var joined string
	for i := range 3 {
		file, _ := takeCensus(t, append(args, "--shard", fmt.Sprintf("%d/3", i))...)
		files, joined = append(files, file), joined+testkit.Read(t, file)
	}
	report := func(code exitCode, message string, files ...string) string {
		return expect(t, code, message, append([]string{"report", "--no-kinds"}, files...)...).out
	}
	if report(exitOK, "", files...) != whole.err || report(exitOK, "", write(t, "cat.jsonl", joined)) != whole.err ||
		report(exitOK, "shard 1/3 is repeated", append(files, files[1])...) != whole.err {
		t.Errorf("the shards do not add up to %s", whole.err)
	}
	header, rest, _ := strings.Cut(testkit.Read(t, files[2]), "\n")
	if got := report(exitOK, "", files[0], write(t, "begun.jsonl", header+"\n")); !strings.Contains(got, "INCOMPLETE: shard 1 of 3 is missing\nINCOMPLETE: shard 2 of 3 is unfinished") {
		t.Errorf("with shards lacking: %s", got)
	}
	for message, other := range map[string][]string{
		"another plan": {"2x3", "--shard", "1/3"}, "another shape": {"3x2", "--plan", "quick", "--shard", "1/3"},
		"another number of shards": append(args, "--shard", "1/2"), "another --first": append(args, "--shard", "1/3", "--first", "1RB"),
	} {
		file, _ := takeCensus(t, other...)
		report(exitUsage, file+": this census has "+message, files[0], file)
	}
	report(exitUsage, "not from a census", files[0], write(t, "r.jsonl", whole.out))
	report(exitUsage, "the first line of this census is missing", write(t, "headless.jsonl", rest))
	garbled := strings.Replace(header, `"hiding":0`, `"hiding":0 0`, 1)
	report(exitUsage, "bad JSON at byte", write(t, "garbled.jsonl", garbled+"\n"+rest))
	_, rest, _ = strings.Cut(rest, "\n")
	if got := report(exitUsage, "but the file has", write(t, "short.jsonl", header+"\n"+rest)); !strings.Contains(got, "INCOMPLETE") {
		t.Errorf("with a holdout lost: %s", got)
	}
}

func TestACensusOutlivesKillsAndAFullDisk(t *testing.T) {
	args := []string{"2x4", "--plan", "quick,lazy:1-2", "--jobs", "1"}
	_, want := takeCensus(t, args...)
	file := filepath.Join(t.TempDir(), "census.jsonl")
	args = append([]string{"census", "--out", file}, args...)
	if o := runCommand(t, exec.Command("sh", append([]string{"-c", `ulimit -f 40; exec far "$@"`, "sh"}, args...)...)); o.code != exitFailure || !strings.Contains(o.err, "cannot save") {
		t.Errorf("on a full disk, exit %d: %s", o.code, o.err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 5 {
		cmd, size := exec.CommandContext(t.Context(), "far", args...), int64(len(want.out)*i/6+random.IntN(len(want.out)/6))
		testkit.Must(t, cmd.Start())
		await(t, "the file to grow", func() bool {
			info, err := os.Stat(file)
			return err == nil && info.Size() > size
		})
		_ = cmd.Process.Signal([]os.Signal{os.Kill, os.Interrupt}[i%2])
		_ = cmd.Wait()
	}
	if got := succeed(t, args...); got != want.out || succeed(t, "report", "--no-kinds", file) != want.err {
		t.Errorf("it ends with %s", succeed(t, "report", "--no-kinds", file))
	}
}

func TestACensusFileCutAnywhereResumes(t *testing.T) {
	args := []string{"2x3", "--plan", "quick"}
	file, want := takeCensus(t, args...)
	saved := testkit.Read(t, file)
	first := strings.IndexByte(saved, '\n')
	for _, cut := range []int{5, first, first + 1, len(saved) / 2, len(saved) - 9, len(saved) - 1} {
		file := write(t, "cut.jsonl", saved[:cut])
		for range 2 {
			got := succeed(t, append([]string{"census", "--out", file}, args...)...)
			if report := expect(t, exitOK, "", "report", "--no-kinds", file); got != want.out || report.out != want.err || report.err != "" {
				t.Fatalf("cut at %d, it became %s", cut, testkit.Read(t, file))
			}
		}
	}
}

func TestTheSampleOfACensusOpensWhole(t *testing.T) {
	got := succeed(t, "report", "--no-kinds", filepath.Join(testkit.Root(), "testdata", "census-v1.jsonl"))
	for _, want := range []string{"1095 machines: 389 halt, 700 nonhalt, 6 unknown", "  machines  2721 (2521 to 2932)"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
}
