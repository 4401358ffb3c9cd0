package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestTheManualIsTrue runs each "$" line of the manual, and compares what it prints.
func TestTheManualIsTrue(t *testing.T) {
	testkit.NeedLong(t)
	t.Parallel()
	for _, tool := range []string{"bash", "go", "python3", "parallel", "coqc", "cadical", "fstcompile"} {
		needTool(t, tool)
	}
	root, scratch := testkit.Root(), t.TempDir()
	testkit.Must(t, os.CopyFS(filepath.Join(scratch, "examples"), os.DirFS(filepath.Join(root, "examples"))))
	testkit.Must(t, os.Mkdir(filepath.Join(scratch, "docs"), 0o700))
	manual := testkit.Read(t, filepath.Join(root, "README.md"))
	for _, page := range []string{"commands", "sweeps", "census", "holdouts", "unknown", "coq", "bound", "recursion", "sizes", "strategies", "export"} {
		manual += testkit.Read(t, filepath.Join(root, "docs", page+".md"))
	}
	for _, block := range consoleBlock.FindAllStringSubmatch(manual, -1) {
		for _, example := range strings.Split("\n"+block[1], "\n$ ")[1:] {
			line, want, _ := strings.Cut(example, "\n")
			cmd := exec.Command("bash", "-c", line)
			if cmd.Dir = scratch; strings.HasPrefix(line, "go ") {
				cmd.Dir = root
			}
			if o := runCommand(t, cmd); o.code != exitOK || strings.TrimSpace(o.out) != strings.TrimSpace(want) {
				t.Errorf("%s\nexits with %d, and prints\n%s%s", line, o.code, o.out, o.err)
			}
		}
	}
	for _, preset := range []sweep.Preset{sweep.Quick, sweep.Default} {
		if stages := strings.ReplaceAll(preset.Plan().String(), ",", ", "); !strings.Contains(manual, stages) {
			t.Errorf("the manual does not give %s as %s", preset, stages)
		}
	}
	if program := testkit.Read(t, filepath.Join(root, "examples", "library", "main.go")); !strings.Contains(manual, program[strings.Index(program, "package"):]) {
		t.Error("the README's program is not that of examples/library")
	}
	example := regexp.MustCompile("(?s)```json\n(.*?)```").FindStringSubmatch(testkit.Read(t, filepath.Join(root, "docs", "recursion.md")))[1]
	record := `{"v":1,"machine":"1RB1LA_0LA0RB","status":"nonhalt","by":"recursion","size":1,"certificate":` + strings.ReplaceAll(example, "\n", "") + "}\n"
	if got := succeed(t, "verify", write(t, "r.jsonl", record)); !strings.HasPrefix(got, "1 certificate accepted") {
		t.Errorf("the example of recursion: %s", got)
	}
	if got := succeed(t, "verify", write(t, "p.json", "["+regexp.MustCompile("```json\n(.*)").FindStringSubmatch(
		testkit.Read(t, filepath.Join(root, "docs", "formats.md")))[1]+"]")); !strings.HasPrefix(got, "1 certificate accepted") {
		t.Errorf("the example of a JSON proof: %s", got)
	}
}
