// Package testkit is what the tests share: the public lists, random machines,
// and a slow, obvious simulator to hold everything else against.
package testkit

import (
	"cmp"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/tm"
)

// Machines that several tests use.
const (
	// Heavy has no proof that lazy can reach, and takes it some 40,000 nodes at size 8.
	Heavy    = "1RB0LA_0RC0RB_1LD1LA_1LC1RE_1RF0RD_1LC---"
	Champion = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_---0LA"
	// Counter is the paper's FAR example.
	Counter = "1RB0LD_1LC1RA_0RB0LC_---1LA"
	// Bouncer is the paper's example of one.
	Bouncer = "1RB1LE_1LC1RD_1LB1RC_1LA0RD_---0LA"
	// These need recursion with one index and with two, or a counter: beside a bouncer, in a bell, and in base 3.
	Recursive   = "1RB---_1RC1RB_1RD1LC_1RE1LB_1LF0RA_0RD0LF"
	Nested      = "1RB2RB1LA4RB3LB_2LB3LA1RA2RA---"
	SyncCounter = "1LB1RC_0LC---_0RD1LD_0LE0RF_1RF0LF_0RA0LA"
	Bell        = "1RB0RF_0LC0RB_1RA1LD_0LC0LE_1LA0LF_---1LE"
	Ternary     = "4LB1RA2RA3RA4RA_1LC2RA3RA1LB4LB_1RA------------"
	// CountingHalter halts after 19,638,939,356 steps.
	CountingHalter = "1RB1RA_1LC0RD_1LA1LB_0LE1RD_1RB1LF_---0LB"
	// TallyingHalter lengthens a run at each turn of its counter, and halts after about 6·10^23 steps.
	TallyingHalter = "1RB3LB3LA2RA3RA_2LA4RB1LB4LA---"
	// Antihydra is open, and no strategy here is going to decide it.
	Antihydra = "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA"
)

// Long reports whether FAR_LONG asks for the checks that take minutes.
func Long() bool { return os.Getenv("FAR_LONG") != "" }

// Root returns the top of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Data returns the path of a public list, or skips the test if they are absent.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := cmp.Or(os.Getenv("FAR_DATA"), filepath.Join(Root(), "..", "shared", "data"))
	if _, err := os.Stat(dir); err != nil {
		t.Skip("no data: the public lists are absent; set FAR_DATA to their folder")
	}
	return filepath.Join(dir, name)
}

// Read returns the content of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	Must(t, err)
	return string(text)
}

// Must ends the test on an error.
func Must(t interface {
	Helper()
	Fatal(...any)
}, err error,
) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Row is a line of a public list: a machine, and the words after it.
type Row struct {
	Machine tm.Machine
	Words   []string
}

// Rows reads the public lists that match a pattern. Their machines must come first on a line.
func Rows(t testing.TB, pattern string) []Row {
	t.Helper()
	paths, err := filepath.Glob(Data(t, pattern))
	Must(t, err)
	var rows []Row
	for _, path := range paths {
		for line := range strings.Lines(Read(t, path)) {
			machine, rest, spaced := strings.Cut(line, "|")
			if !spaced {
				machine = strings.Fields(line)[0]
				rest = line[len(machine):]
			}
			if machine != "machine" {
				rows = append(rows, Row{tm.MustParse(machine), strings.Fields(rest)})
			}
		}
	}
	if len(rows) == 0 {
		t.Fatalf("no machines in %s", pattern)
	}
	return rows
}

// Sized returns the first in the usual run, which must be short, and the second in a long one.
func Sized(usual, long int) int {
	if Long() {
		return long
	}
	return usual
}

// Cases returns a count of cases in a long run, and otherwise a fifth of it.
func Cases(long int) int { return Sized(long/5, long) }

// NeedLong skips a test unless this is a long run.
func NeedLong(t testing.TB) {
	t.Helper()
	if !Long() {
		t.Skip("it is slow; set FAR_LONG=1")
	}
}

// Sample returns every row in a long run, and otherwise one in every so many.
func Sample(rows []Row, every int) []Row {
	if Long() {
		return rows
	}
	return Every(rows, every)
}

// Every returns the first row, and one in every so many after it.
func Every(rows []Row, every int) []Row {
	var sample []Row
	for i := 0; i < len(rows); i += every {
		sample = append(sample, rows[i])
	}
	return sample
}

// Check runs a property on the given number of cases, from a fixed seed unless -rapid.seed gives another.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		Must(t, flag.Set("rapid.seed", "47176870"))
	}
	Must(t, flag.Set("rapid.checks", strconv.Itoa(cases)))
	Must(t, flag.Set("rapid.nofailfile", "true"))
	rapid.Check(t, property)
}

// Machine draws a machine up to a shape, with no halting rule, one or several.
func Machine(t *rapid.T, most tm.Shape) tm.Machine {
	shape := tm.Shape{
		States:  rapid.IntRange(min(2, most.States), most.States).Draw(t, "states"),
		Symbols: rapid.IntRange(2, most.Symbols).Draw(t, "symbols"),
	}
	// rapid favours small numbers, which would make dull machines, so it only draws a seed.
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
	halts := []int{1, 1, 1, 2, 3, 0}[rapid.IntRange(0, 5).Draw(t, "halts")]
	return Random(random, shape, halts)
}

// Random returns a machine that begins with 1RB and has up to the given number of halting rules.
func Random(random *rand.Rand, shape tm.Shape, halts int) tm.Machine {
	rules := make([]tm.Rule, shape.States*shape.Symbols)
	for i := range rules {
		rules[i] = tm.Rule{
			Write: tm.Symbol(random.IntN(shape.Symbols)),
			Move:  tm.Move(2*random.IntN(2) - 1),
			Next:  tm.State(random.IntN(shape.States)),
		}
	}
	rules[0] = tm.Rule{Write: 1, Move: tm.Right, Next: tm.State(min(1, shape.States-1))}
	for range halts {
		rules[1+random.IntN(len(rules)-1)] = tm.Rule{}
	}
	m, _ := tm.New(shape, rules) // every rule is in range
	return m
}

// Oracle is the simulator as the definition has it.
type Oracle struct {
	Machine tm.Machine
	Tape    map[tm.Cell]tm.Symbol
	Head    tm.Cell
	State   tm.State
	Steps   tm.Steps
	Halted  bool
}

// Simulate runs a machine for up to the given steps.
func Simulate(m tm.Machine, steps tm.Steps) *Oracle {
	o := &Oracle{Machine: m, Tape: map[tm.Cell]tm.Symbol{}}
	for o.Steps < steps && !o.Halted {
		o.Step()
	}
	return o
}

// Step takes one step.
func (o *Oracle) Step() {
	rule := o.Machine.Rule(o.State, o.Tape[o.Head])
	o.Steps++
	if rule.Move == tm.Halt {
		o.Halted = true
		return
	}
	o.Tape[o.Head] = rule.Write
	o.Head += tm.Cell(rule.Move)
	o.State = rule.Next
}

// Disguised renames a machine's states and symbols, and may mirror it.
func Disguised(t *rapid.T, m tm.Machine) tm.Machine {
	shuffled := func(n int) []int {
		names := make([]int, n-1)
		for i := range names {
			names[i] = i + 1
		}
		return append([]int{0}, rapid.Permutation(names).Draw(t, "names")...)
	}
	states, symbols := shuffled(m.States()), shuffled(m.Symbols())
	turn := rapid.SampledFrom([]tm.Move{1, -1}).Draw(t, "turn")
	rules := make([]tm.Rule, len(states)*len(symbols))
	for slot, r := range m.Rules {
		if r.Move != tm.Halt {
			renamed := tm.Rule{Write: tm.Symbol(symbols[r.Write]), Move: r.Move * turn, Next: tm.State(states[r.Next])}
			rules[states[slot.State]*len(symbols)+symbols[slot.Read]] = renamed
		}
	}
	copied, err := tm.New(m.Shape(), rules)
	Must(t, err)
	return copied
}
