package main

// The tests that a mutant meets. Each is run once with no mutant, to see how long it takes and which mutants it can notice.

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// tested are the packages whose tests count: the trusted ones, and those that hold the types of certificates.
var tested = []string{"./internal/check/...", "./far", "./bitmatrix", "./dfaenum", "./tm", "./work", "./prefilter", "./weighted", "./bound"}

type test struct {
	program, folder, name string
	takes                 time.Duration
	notices               []string // the numbers of mutants
}

// buildTests returns the tests with the quickest first.
func buildTests(folder, overlay string) ([]*test, error) {
	const format = "{{if or .TestGoFiles .XTestGoFiles}}{{.Dir}}{{end}}"
	packages, err := exec.Command("go", append([]string{"list", "-f", format}, tested...)...).Output()
	if err != nil {
		return nil, err
	}
	var tests []*test
	for i, dir := range strings.Fields(string(packages)) {
		program := filepath.Join(folder, fmt.Sprintf("%d.test", i))
		if out, err := exec.Command("go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", program, dir).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%w: %s", err, out)
		}
		names, err := exec.Command(program, "-test.list", "^(Test|Example|Fuzz)").Output()
		if err != nil {
			return nil, err
		}
		for name := range strings.FieldsSeq(string(names)) {
			tests = append(tests, &test{program: program, folder: dir, name: name})
		}
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, t := range tests {
		group.Go(t.survey)
	}
	err = group.Wait()
	slices.SortFunc(tests, func(a, b *test) int { return cmp.Compare(a.takes, b.takes) })
	return tests, err
}

func (t *test) survey() error {
	log := t.program + "." + t.name
	if err := os.WriteFile(log, nil, 0o600); err != nil {
		return err
	}
	started := time.Now()
	if out, err := t.command(context.Background(), "MUTANT_LOG="+log).CombinedOutput(); err != nil {
		return fmt.Errorf("%s fails with no mutant: %s", t.name, out)
	}
	t.takes = time.Since(started)
	numbers, err := os.ReadFile(log)
	t.notices = strings.Fields(string(numbers))
	return err
}

// catches reports whether the test fails, or runs out of time or memory.
func (t *test) catches(m mutant) bool {
	number := strconv.Itoa(m.number)
	if !slices.Contains(t.notices, number) {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second+5*t.takes)
	defer cancel()
	return t.command(ctx, "MUTANT="+number).Run() != nil
}

// command has the test do without the public lists, so that a fresh clone gets the same counts.
func (t *test) command(ctx context.Context, setting string) *exec.Cmd {
	const bounded = `ulimit -v 6000000; exec "$0" -test.failfast -test.run "^$1\$"`
	c := exec.CommandContext(ctx, "sh", "-c", bounded, t.program, t.name)
	c.Dir = t.folder
	c.Env = append(os.Environ(), setting, "FAR_DATA="+t.program+".none", "FAR_LONG=", "RAPID_NOFAILFILE=true", "RAPID_SHRINKTIME=0s")
	return c
}
