package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

func runParts(t *testing.T, parts int, args ...string) (files []string) {
	for i := range parts {
		files = append(files, filepath.Join(t.TempDir(), "part.jsonl"))
		if out := succeed(t, append([]string{"decide", "--part", fmt.Sprintf("%d/%d", i, parts), "--out", files[i]}, args...)...); strings.Contains(out, "exhausted") {
			t.Errorf("part %d alone says %s", i, out)
		}
	}
	return files
}

func TestReportJoinsPartsOrNamesThoseMissing(t *testing.T) {
	// Enough parts and sizes that the record is joined in memory.
	args := []string{"--plan", "lazy:1-6", testkit.Heavy, testkit.Counter}
	files := runParts(t, 24, args...)
	report := func(format string, files ...string) string {
		return succeed(t, append([]string{"report", "--no-kinds", "--format", format}, files...)...)
	}
	whole := write(t, "whole.jsonl", succeed(t, append([]string{"decide"}, args...)...))
	if got, want := report("text", files...), report("text", whole); got != want {
		t.Errorf("the parts say\n%s\nand one process\n%s", got, want)
	}
	if got, _, _ := strings.Cut(report("jsonl", files...), "\n"); !strings.HasPrefix(testkit.Read(t, whole), got+"\n") {
		t.Errorf("the parts join to %s", got)
	}
	some := append([]string{files[0], files[2], files[3]}, files[7:]...)
	for _, format := range []string{"text", "html"} {
		if got := report(format, some...); !strings.Contains(got, "INCOMPLETE: lazy:1-6 on "+testkit.Heavy+" lacks parts 1,4-6 of 24") {
			t.Errorf("with parts missing, as %s: %.2000s", format, got)
		}
	}
	half := expect(t, exitOK, "lacks parts", append([]string{"report", "--format", "jsonl"}, some...)...).out
	if got := report("text", write(t, "half.jsonl", half), files[1], files[4], files[5], files[6]); strings.Contains(half, "exhausted") || got != report("text", whole) {
		t.Errorf("joined in two steps: %s", got)
	}
}

func TestBadPartsAreRefused(t *testing.T) {
	for _, part := range []string{"", "3", "4/4", "-1/4", "0/0", "a/b", "0/4097"} {
		expect(t, exitUsage, "I/N", "decide", "--part", part, testkit.Counter)
	}
	expect(t, exitUsage, "no lazy stage", "decide", "--part", "0/2", "--plan", "cycler", testkit.Counter)
	for attempt, message := range map[string]string{`"cut short","part":"2/2"`: "I/N", `"exhausted","part":"0/2"`: "cannot be exhausted"} {
		record := `{"v":1,"machine":"` + testkit.Heavy + `","status":"unknown","tried":[{"by":"lazy","size":3,"outcome":` + attempt + "}]}\n"
		expect(t, exitUsage, message, "report", write(t, "r.jsonl", record))
	}
}

func TestTheSampleOfPartsOpensWhole(t *testing.T) {
	sample := filepath.Join(testkit.Root(), "testdata", "results-v1-parts.jsonl")
	if got := succeed(t, "report", "--format", "jsonl", sample); got != testkit.Read(t, sample) {
		t.Errorf("it reads back as %s", got)
	}
}
