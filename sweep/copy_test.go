package sweep

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func mustCarryOver(t *rapid.T, r Record) Record {
	twin := testkit.Disguised(t, r.Machine)
	copied, err := r.For(t.Context(), Entry{Machine: twin})
	testkit.Must(t, err)
	again, err := ParseRecord(copied.AppendJSON(nil))
	testkit.Must(t, err)
	testkit.Must(t, again.Check(t.Context()))
	if again.Machine != twin || again.Status != r.Status || again.ExactSteps() != r.ExactSteps() || again.Exhausted() != r.Exhausted() {
		t.Fatalf("%s became %s", r.AppendJSON(nil), again.AppendJSON(nil))
	}
	return again
}

func TestEveryKindOfProofCarriesOverToACopy(t *testing.T) {
	hard := []string{testkit.Counter, testkit.Bouncer, testkit.Champion, testkit.Recursive, testkit.SyncCounter, testkit.Ternary, "1RB2LA1RA1RA_1LB1LA3RB---"}
	kinds := map[Kind]bool{}
	plans := []string{"halt:300", "cycler:300", "translated:300", "backward:12", "segment:1-3", "bouncer:1000", "lazy:1-3", "weighted:1", "rules:1", "recursion:1", "bound:1@9000"}
	for _, plan := range plans {
		o := options(t, plan)
		var records []Record
		for _, m := range hard {
			records = append(records, decide(t, o, m, nil).Record)
		}
		d, err := NewDecider(o)
		testkit.Must(t, err)
		testkit.Check(t, testkit.Cases(500), func(t *rapid.T) {
			random := d.Decide(t.Context(), Job{Entry: Entry{Machine: testkit.Machine(t, tm.Shape{States: 5, Symbols: 4})}})
			for _, r := range []Record{random.Record, rapid.SampledFrom(records).Draw(t, "hard")} {
				kinds[mustCarryOver(t, mustCarryOver(t, r)).Certificate.Kind()] = true
			}
		})
	}
	for _, s := range strategies {
		if s.kind != nil && !kinds[s.kind.Name()] {
			t.Errorf("no %s certificate was carried over", s.kind.Name())
		}
	}
}

func TestAFalseRecordOrAnotherMachineIsNotCarriedOver(t *testing.T) {
	r := decide(t, options(t, "lazy"), testkit.Counter, nil).Record
	if _, err := r.For(t.Context(), Entry{Machine: tm.MustParse(testkit.Bouncer)}); err == nil {
		t.Error("another machine got the proof")
	}
	r.Certificate = Certificate(strings.Replace(string(r.Certificate), "[0,0]", "[1,0]", 1))
	if _, err := r.For(t.Context(), Entry{Machine: r.Machine}); err == nil {
		t.Error("a false proof was passed on")
	}
}

func TestTheSmallestDFAIsKnownOnlyFromWholeSearches(t *testing.T) {
	const m = "1RB0RE_1LC1RB_0RD0LC_1RA---_1RD0LA" // its smallest has 3 states, and mitm needs 4
	for _, test := range []struct {
		plan                string
		goesOn              bool
		exhausted, smallest Size
	}{
		{"lazy:1-8", false, 2, 3},
		{"direct:2,lazy:3", false, 2, 3},
		{"lazy:2", false, 2, 0},
		{"lazy:6", false, 0, 0},
		{"mitm:1-8", false, 0, 0},
		{"lazy:2@1,summary:1", false, 0, 0},
		{"lazy:6", true, 2, 3},
		{"summary:1,lazy:1-8", true, 2, 3},
		{"summary:1,lazy:1", true, 1, 0},
		{"mitm:1-8,direct:2-3", true, 2, 3},
	} {
		o := options(t, test.plan)
		o.Smallest = test.goesOn
		r := decide(t, o, m, nil)
		again, err := ParseRecord(r.AppendJSON(nil))
		testkit.Must(t, err)
		if again.Exhausted() != test.exhausted || again.Smallest() != test.smallest {
			t.Errorf("%+v: %s", test, r.AppendJSON(nil))
		}
		if resumed := decide(t, o, m, &again); !resumed.Resumed || !slices.Equal(resumed.Sizes, again.Sizes) {
			t.Errorf("%+v is not resumed: %s", test, resumed.AppendJSON(nil))
		}
	}
	o := options(t, "lazy:2")
	o.Part = Part{Index: 0, Count: 2}
	if r := decide(t, o, m, nil); r.Exhausted() != 0 {
		t.Errorf("one part exhausts a size: %s", r.AppendJSON(nil))
	}
}

func TestAStageMayHaveItsOwnSolver(t *testing.T) {
	for text, want := range map[string]string{
		"mitm:7+plain":               "mitm:7+plain",
		"mitm:1-3@1e+2+solver=gini":  "mitm:1-3@100+solver=gini",
		"mitm+solver=sh -e+plain":    "mitm:1-8+plain+solver=sh -e",
		"lazy:7+plain":               "are for mitm",
		"mitm+fast":                  "+fast is neither",
		"mitm+solver=no-such-solver": "cannot run the solver",
	} {
		plan, err := ParsePlan(text)
		if err == nil && plan.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, %v", text, plan, err)
		}
	}
}
