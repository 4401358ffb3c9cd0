package sweep

// The strategies against the answer keys, and against machines that halt.

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/tm"
)

func options(t testing.TB, plan string) Options {
	t.Helper()
	p, err := ParsePlan(plan)
	testkit.Must(t, err)
	return Options{Plan: p}
}

// decideAll returns the record of each row. A rejected certificate fails the test.
func decideAll(t testing.TB, o Options, rows []testkit.Row) []Record {
	t.Helper()
	jobs, records := make([]Job, len(rows)), make([]Record, len(rows))
	for i, row := range rows {
		jobs[i].Entry = Entry{Machine: row.Machine, Position: int64(i)}
	}
	testkit.Must(t, Run(t.Context(), o, 0, slices.Values(jobs), Output{Finished: func(r *Result) error {
		records[r.Position] = r.Record
		return r.Err
	}}))
	return records
}

func TestTheSmallestSizes(t *testing.T) {
	rows := testkit.Sample(testkit.Rows(t, "smallest-sizes.tsv"), 4)
	for plan, column := range map[string]int{"direct:1-6": 0, "lazy:1-6": 0, "mitm:1-6": 1} {
		for i, r := range decideAll(t, options(t, plan), rows) {
			got := "-"
			if r.Status == NonHalt {
				got = fmt.Sprint(r.Size)
			}
			if got != rows[i].Words[column] {
				t.Errorf("%s gives %s for %v, want %s", plan, got, r.Machine, rows[i].Words[column])
			}
		}
	}
}

func checkAnswers(t *testing.T, o Options, column, every int) {
	t.Helper()
	rows := testkit.Sample(testkit.Rows(t, "bench-102-answers.tsv"), every)
	for i, r := range decideAll(t, o, rows) {
		if want := rows[i].Words[column] == "yes"; (r.Status == NonHalt) != want || !want && r.Tried[0].Outcome != Exhausted {
			t.Errorf("%v on %v: %s %v", o.Plan, r.Machine, r.Status, r.Tried)
		}
	}
}

func TestTheBenchAnswers(t *testing.T) {
	checkAnswers(t, options(t, "lazy:7"), 0, 1)
	checkAnswers(t, options(t, "direct:7"), 0, 50)
	checkAnswers(t, options(t, "mitm:7"), 1, 1)
	checkAnswers(t, options(t, "mitm:8"), 2, 3)
	checkAnswers(t, options(t, "mitm:9"), 3, 15)
}

func TestCadicalAgreesWithGini(t *testing.T) {
	o := options(t, "mitm:7")
	var err error
	if o.Solver, err = sat.ParseCommand("cadical"); err != nil {
		t.Skip("cadical is not installed")
	}
	checkAnswers(t, o, 1, 4)
	o.PlainMitM = true
	checkAnswers(t, o, 1, 50)
}

func TestNoStageProvesAHaltingMachine(t *testing.T) {
	t.Run("from a tree", func(t *testing.T) { noStageProves(t, halters(t)) })
	t.Run("from the public lists", func(t *testing.T) { noStageProves(t, testkit.Rows(t, "halting/*.txt")) })
}

// halters returns the slowest machines to halt in two trees, so that no list is needed.
func halters(t *testing.T) (rows []testkit.Row) {
	d, err := NewDecider(options(t, "halt:200"))
	testkit.Must(t, err)
	for shape, least := range map[tm.Shape]tm.Steps{{States: 4, Symbols: 2}: 35, {States: 2, Symbols: 4}: 50} {
		testkit.Must(t, tm.Enumerator{Shape: shape, Decide: d.Fate}.Walk(t.Context(), func(m tm.Machine, _ bool) error {
			sim := tm.BorrowSim(m)
			defer sim.Release()
			if sim.Run(200) == tm.Halted && sim.Steps() >= least {
				rows = append(rows, testkit.Row{Machine: m})
			}
			return nil
		}))
	}
	if len(rows) < 500 {
		t.Fatalf("only %d machines halt so late", len(rows))
	}
	slices.SortFunc(rows, func(a, b testkit.Row) int { return strings.Compare(a.Machine.String(), b.Machine.String()) })
	return rows
}

func noStageProves(t *testing.T, rows []testkit.Row) {
	untried := Strategies()
	defer func() {
		if len(untried) > 0 {
			t.Errorf("no plan here has %v", untried)
		}
	}()
	for plan, every := range map[string]int{
		"cycler:10000": 1, "translated:10000": 1, "backward:40@20000": 1, "segment:1-5": 1, "bouncer:10000": 1,
		"window": 1, "lazy:1-4": 1, "direct:1-4": 10, "mitm:1-3": 3, "summary:1": 20, "weighted:1": 10, "recursion:1": 40,
		"halt:10000": 1, "rules:1": 1, "bound:1": 40,
	} {
		untried = slices.DeleteFunc(untried, func(s Strategy) bool { return strings.HasPrefix(plan, string(s)) })
		sample := testkit.Sample(rows, 5*every)
		// The FAR searches try both directions themselves.
		if kind := findStrategy(options(t, plan).Plan[0].Strategy).kind; kind != nil && kind.Name() != FAR {
			sample = slices.Clone(sample)
			for _, row := range sample {
				sample = append(sample, testkit.Row{Machine: row.Machine.Mirror()})
			}
		}
		for _, r := range decideAll(t, options(t, plan), sample) {
			if r.Status == NonHalt {
				t.Errorf("%s says %s of %v", plan, r.Status, r.Machine)
			}
		}
	}
}

func TestEveryStageAgreesWithTheSimulator(t *testing.T) {
	for _, plan := range []string{"halt:300", "cycler:300", "translated:300", "backward:12", "segment:1-3", "bouncer:1000", "window", "weighted:1", "rules:1", "quick"} {
		d, err := NewDecider(options(t, plan))
		testkit.Must(t, err)
		decided := 0
		testkit.Check(t, testkit.Cases(3000), func(t *rapid.T) {
			m := testkit.Machine(t, tm.Shape{States: 6, Symbols: 4})
			r := d.Decide(t.Context(), Job{Entry: Entry{Machine: m}})
			if testkit.Must(t, r.Err); r.Status == Unknown {
				return
			}
			decided++
			if o := testkit.Simulate(m, 1500); o.Halted != (r.Status == Halt) || o.Halted && o.Steps != r.Steps {
				t.Fatalf("%s says %s of %v", plan, r.Status, m)
			}
			again, err := ParseRecord(r.AppendJSON(nil))
			testkit.Must(t, err)
			testkit.Must(t, again.Check(t.Context()))
		})
		if decided < testkit.Cases(100) {
			t.Errorf("%s decided only %d machines", plan, decided)
		}
	}
}

func TestRulesAndHaltGiveTheSameStepsAndScore(t *testing.T) {
	rows := slices.Concat(testkit.Rows(t, "halting/2x*.txt"), testkit.Rows(t, "halting/4x2.txt"), testkit.Sample(testkit.Rows(t, "halting/5x2.txt"), 10))
	plain := decideAll(t, options(t, "halt"), rows)
	for i, r := range decideAll(t, options(t, "rules:4"), rows) {
		if words := rows[i].Words; r.Status != Halt || r.Steps != plain[i].Steps || r.Score != plain[i].Score || string(r.Score) != words[2] {
			t.Errorf("%v: %s, %d steps and score %s by rules, %d and %s by halt; the list has %v", r.Machine, r.Status, r.Steps, r.Score, plain[i].Steps, plain[i].Score, words)
		}
	}
}
