// Mutate deletes each condition of the trusted code in turn, and sees that some test then fails.
// A mutant that no test catches must be listed in harmless.txt, with the reason.
//
//	go run ./scripts/mutate [--sample N] [--seed S] [--only TEXT]
//
// Run it at the top of the repository. It changes no file there.
package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/pflag"
	"golang.org/x/sync/errgroup"
)

func main() {
	sample := pflag.Int("sample", 0, "try only `N` mutants, at random")
	seed := pflag.Uint64("seed", 1, "choose the sample")
	only := pflag.String("only", "", "try only the mutants whose names have `TEXT` in them")
	pflag.Parse()
	if err := run(*sample, *seed, *only); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run(sample int, seed uint64, only string) error {
	folder, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	harmless, err := readHarmless()
	if err != nil {
		return err
	}
	mutants, overlay, err := instrument(folder, harmless)
	if err != nil {
		return err
	}
	if err := harmless.namesOnly(mutants); err != nil {
		return err
	}
	tests, err := buildTests(folder, overlay)
	if err != nil {
		return err
	}
	mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return !strings.Contains(m.name, only) })
	if 0 < sample && sample < len(mutants) {
		random := rand.New(rand.NewPCG(seed, 0))
		random.Shuffle(len(mutants), func(i, j int) { mutants[i], mutants[j] = mutants[j], mutants[i] })
		mutants = mutants[:sample]
	}
	return try(mutants, tests, harmless)
}

// try prints each mutant that is neither caught nor listed, and then the counts.
func try(mutants []mutant, tests []*test, harmless list) error {
	var caught, listed, missed int
	var counts sync.Mutex
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, m := range mutants {
		group.Go(func() error {
			isCaught := !harmless[m.name] && slices.ContainsFunc(tests, func(t *test) bool { return t.catches(m) })
			counts.Lock()
			defer counts.Unlock()
			switch {
			case isCaught:
				caught++
			case harmless[m.name]:
				listed++
			default:
				missed++
				fmt.Printf("missed, at line %d: %s\n", m.line, m.name)
			}
			return nil
		})
	}
	_ = group.Wait() // none fails
	fmt.Printf("%d mutants: %d caught, %d listed as harmless, %d missed\n", len(mutants), caught, listed, missed)
	if missed > 0 {
		return errors.New("a mutant needs a test, or a reason in " + harmlessFile)
	}
	return nil
}

const harmlessFile = "scripts/mutate/harmless.txt"

// list holds the names of mutants, and of whole files, that change no verdict.
type list map[string]bool

func readHarmless() (list, error) {
	text, err := os.ReadFile(harmlessFile)
	names := list{}
	for line := range strings.Lines(string(text)) {
		if name := strings.TrimSpace(line); name != "" && name[0] != '#' {
			names[name] = true
		}
	}
	return names, err
}

// namesOnly returns an error for each entry that is neither a mutant nor a file.
func (l list) namesOnly(mutants []mutant) (stale error) {
	for name := range l {
		_, notFile := os.Stat(name)
		if notFile != nil && !slices.ContainsFunc(mutants, func(m mutant) bool { return m.name == name }) {
			stale = errors.Join(stale, fmt.Errorf("%s lists what is not there: %s", harmlessFile, name))
		}
	}
	return stale
}
