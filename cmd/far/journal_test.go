//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

const sweepSize = 3000

// sweepCase is a list, the command that sweeps it into a journal, and what an unbroken run prints.
type sweepCase struct {
	list, journal, want string
	args                []string
}

func newSweep(t *testing.T) sweepCase {
	t.Helper()
	random, seen := rand.New(rand.NewPCG(9, 10)), map[tm.Machine]bool{}
	var list strings.Builder
	for len(seen) < sweepSize {
		if m := testkit.Random(random, tm.Shape{States: 5, Symbols: 2}, 1); !seen[m] {
			seen[m] = true
			fmt.Fprintln(&list, m)
		}
	}
	s := sweepCase{list: list.String(), journal: filepath.Join(t.TempDir(), "r.jsonl")}
	s.args = []string{"decide", "--plan", "lazy:1-3,summary:1"}
	s.want = succeed(t, append(s.args, write(t, "list.txt", s.list))...)
	s.args = append(s.args, "--out", s.journal)
	return s
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

// startAndAwait starts a sweep whose input never ends, and returns once it has saved so many records.
func (s sweepCase) startAndAwait(t *testing.T, records int) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "far", append(s.args, "-")...)
	in, err := cmd.StdinPipe()
	testkit.Must(t, err)
	testkit.Must(t, cmd.Start())
	go func() {
		_, _ = in.Write([]byte(strings.Join(strings.SplitAfter(s.list, "\n")[:min(records+300, sweepSize)], "")))
	}()
	await(t, "records", func() bool {
		saved, _ := os.ReadFile(s.journal)
		return bytes.Count(saved, []byte{'\n'}) >= records
	})
	return cmd
}

func (s sweepCase) finish(t *testing.T) {
	t.Helper()
	if succeed(t, append(s.args, write(t, "list.txt", s.list))...) != s.want || succeed(t, "report", "--format", "jsonl", s.journal) != s.want {
		t.Error("the results are not those of an unbroken sweep")
	}
	saved := slices.DeleteFunc(sortedLines(testkit.Read(t, s.journal)), func(line string) bool { return strings.Contains(line, "interrupted") })
	if !slices.Equal(saved, sortedLines(s.want)) {
		t.Errorf("the journal has %d finished records for %d machines", len(saved), sweepSize)
	}
}

func TestAKilledSweepResumes(t *testing.T) {
	s, random := newSweep(t), rand.New(rand.NewPCG(11, 12))
	for i := range 5 {
		cmd := s.startAndAwait(t, 500*i+1+random.IntN(400))
		testkit.Must(t, cmd.Process.Kill())
		_ = cmd.Wait()
	}
	s.finish(t)
}

func TestAnInterruptedSweepResumesAndASecondWriterIsRefused(t *testing.T) {
	s := newSweep(t)
	cmd := s.startAndAwait(t, 1000)
	expect(t, exitFailure, "another process", append(s.args, testkit.Counter)...)
	testkit.Must(t, cmd.Process.Signal(os.Interrupt))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != int(exitInterrupted) {
		t.Errorf("it ended with %v", cmd.ProcessState)
	}
	s.finish(t)
}

func TestAFullDiskLosesNothing(t *testing.T) {
	s := newSweep(t)
	args := append([]string{"-c", `ulimit -f 200; exec far "$@"`, "sh", s.args[0], write(t, "list.txt", s.list)}, s.args[1:]...)
	if o := runCommand(t, exec.Command("sh", args...)); o.code != exitFailure || !strings.Contains(o.err, "cannot save results") {
		t.Errorf("exit %d: %s", o.code, o.err)
	}
	succeed(t, "verify", s.journal)
	s.finish(t)
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	for _, command := range []string{"far enumerate 5x2", "yes 1RB1LB_1LA--- 2>/dev/null | far decide -"} {
		if o := runCommand(t, exec.Command("sh", "-c", command+" | head -n 1")); o.err != "" || strings.Count(o.out, "\n") != 1 {
			t.Errorf("%s: %+v", command, o)
		}
	}
}

func TestATornLineIsDroppedAndOtherDamageIsLeftAlone(t *testing.T) {
	good := succeed(t, "decide", testkit.Counter, testkit.Bouncer)
	for _, cut := range []int{2, len(good) - 10, len(good) - 1} {
		journal := write(t, "r.jsonl", good[:cut])
		expect(t, exitOK, map[bool]string{true: "torn"}[cut < len(good)-1], "decide", "--out", journal, testkit.Counter, testkit.Bouncer)
		if got := testkit.Read(t, journal); got != good {
			t.Errorf("cut at %d, it became %s", cut, got)
		}
	}
	for content, message := range map[string]string{
		good + "oops\n" + good: "r.jsonl:3: not a record", strings.ReplaceAll(good, "\n", "\r"): "untouched", "my thesis": "not a results file", testkit.Counter + "\n": "not a results file",
	} {
		journal := write(t, "r.jsonl", content)
		if expect(t, exitUsage, message, "decide", "--out", journal, testkit.Counter); testkit.Read(t, journal) != content {
			t.Errorf("%q was changed", content)
		}
	}
}

func TestABrokenSolverIsAnErrorAndNeverAVerdict(t *testing.T) {
	for script, message := range map[string]string{
		"echo out of cheese >&2; exit 3":        "out of cheese",
		"kill -KILL $$":                         "signal: killed",
		"echo hello":                            "garbled reply",
		"echo s SATISFIABLE; echo v 0; exit 10": "the checker rejected",
	} {
		o := expect(t, exitFailure, message, "decide", "--plan", "mitm:3", "--solver", write(t, "solver", "#!/bin/sh\n"+script), "1RB1LB_1LA---")
		if !strings.Contains(o.out, `"status":"unknown"`) || !strings.Contains(o.out, "cut short") {
			t.Errorf("%s: %s", script, o.out)
		}
	}
}

func TestNoSolverOutlivesCtrlC(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	testkit.Must(t, syscall.Mkfifo(pipe, 0o600))
	var out bytes.Buffer
	cmd := exec.Command("far", "decide", "--plan", "mitm:3", "--solver", write(t, "solver", "#!/bin/sh\nsleep 1000 >"+pipe+" &\nwait"), testkit.Counter)
	cmd.Stdout = &out
	testkit.Must(t, cmd.Start())
	child, err := os.Open(pipe) // returns once the solver's own child is running
	testkit.Must(t, err)
	testkit.Must(t, cmd.Process.Signal(os.Interrupt))
	_ = child.SetDeadline(time.Now().Add(time.Minute))
	if _, err := child.Read(make([]byte, 1)); os.IsTimeout(err) {
		t.Error("the solver's child is still running")
	}
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != int(exitInterrupted) || !strings.Contains(out.String(), `"outcome":"cut short","reason":"interrupted"`) {
		t.Errorf("%v: %s", cmd.ProcessState, &out)
	}
}
