package census

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func machinesOf(texts string) (machines []tm.Machine) {
	for text := range strings.FieldsSeq(texts) {
		machines = append(machines, tm.MustParse(text))
	}
	return machines
}

func TestRootsAreKeptOnceAndNotBelowOneAnother(t *testing.T) {
	const late = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_" // E0 comes after 47,176,870 steps
	for given, want := range map[string]string{
		"1RB1LB_1LA1RZ 1LB---_1RA--- 0RB---_------ 1RB---_1LA---": "1RB---_1LA--- 0RB---_------",
		// A rule that is never reached, in a table with room and in a full one.
		"1RB1LC_1RA---_------ 1RB---_1RA---_------": "1RB---_1RA---_------",
		"1RB1LA_1RA1LB 1RB---_1RA---":               "1RB---_1RA---",
		// The unreached rules match only once C and D are swapped.
		"1RB0LC_1RA1LD_------_------ 1RB---_1RA1LC_------_------": "1RB---_1RA1LC_------_------",
		"1RB0LC_1RA1LC_------_------ 1RB0LC_1RA1LD_1RA---_------": "1RB0LC_1RA1LC_------_------ 1RB0LC_1RA1LD_1RA---_------",
		// No tree has a machine that uses every rule.
		"1RB1LB_1LA0RA 1RB---_------": "1RB1LB_1LA0RA 1RB---_------",

		late + "1RF0LA_---1LA " + late + "---0LA_------": late + "---0LA_------",
		late + "1RF0LA_---1LA " + late + "1RF0LA_------": late + "1RF0LA_------",
		late + "1RF0LA_---1LA " + late + "0RF0LA_------": late + "1RF0LA_---1LA " + late + "0RF0LA_------",
	} {
		if got := RootsOf(machinesOf(given)); !slices.Equal(got, machinesOf(want)) {
			t.Errorf("of %s, the roots are %v", given, got)
		}
	}
}

// hasRulesOf needs no renaming, for machines of one tree.
func hasRulesOf(m, part tm.Machine) bool {
	for slot, rule := range part.Rules {
		if rule.Move != tm.Halt && m.Rule(slot.State, slot.Read) != rule {
			return false
		}
	}
	return true
}

func TestOverlappingRootsGiveTheTotalsOfAPlainWalk(t *testing.T) {
	for _, shape := range []string{"3x2", "2x3"} {
		whole := optionsFor(t, shape, "halt:60,cycler:20,translated:20")
		decider, err := sweep.NewDecider(whole.Decide)
		testkit.Must(t, err)
		var tree []sweep.Record
		testkit.Must(t, tm.Enumerator{Shape: whole.Shape, Decide: decider.Fate}.Walk(t.Context(), func(m tm.Machine, _ bool) error {
			tree = append(tree, decider.Decide(t.Context(), sweep.Job{Entry: sweep.Entry{Machine: m}}).Record)
			return nil
		}))
		ctx := t.Context()
		testkit.Check(t, testkit.Cases(500), func(t *rapid.T) {
			var picked, given []tm.Machine
			for range rapid.IntRange(1, 6).Draw(t, "leaves") {
				way := slices.Collect(lineage(rapid.SampledFrom(tree).Draw(t, "leaf").Machine))
				picked = append(picked, rapid.SliceOfN(rapid.SampledFrom(way[min(1, len(way)-1):]), 1, 3).Draw(t, "ancestors")...)
			}
			for _, m := range rapid.Permutation(picked).Draw(t, "order") {
				given = append(given, testkit.Disguised(t, m))
			}
			want := map[sweep.Status]int64{sweep.Halt: 0, sweep.NonHalt: 0, sweep.Unknown: 0}
			for _, r := range tree {
				if slices.ContainsFunc(picked, func(root tm.Machine) bool { return hasRulesOf(r.Machine, root) }) {
					want[r.Status]++
				}
			}
			state, err := Run(ctx, Options{Roots: RootsOf(given), Decide: whole.Decide}, Output{})
			testkit.Must(t, err)
			got := map[sweep.Status]int64{sweep.Halt: state.Count(sweep.Halt), sweep.NonHalt: state.Count(sweep.NonHalt), sweep.Unknown: state.Unknown}
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("below %v it counts %v, not %v", given, got, want)
			}
		})
	}
}

// Neither root of a pair has all the rules of the other, but some machines have the rules of both.
func TestTreesThatMeetShareNoMachine(t *testing.T) {
	for _, given := range []string{
		"1RB---_1LA---_---1RA 1RB1LC_1LA---_------",
		"1RB---_1LA1LC_------ 1RB---_1LA---_0RB---",
	} {
		o := optionsFor(t, "3x2", "halt:30")
		o.Scope = Scope{}
		below := func(roots ...tm.Machine) (holdouts []string) {
			o.Roots = RootsOf(roots)
			_, err := Run(t.Context(), o, Output{Holdout: func(r *sweep.Record) error {
				holdouts = append(holdouts, r.Machine.Normal().String())
				return nil
			}})
			testkit.Must(t, err)
			return slices.Sorted(slices.Values(holdouts))
		}
		roots := machinesOf(given)
		apart := slices.Sorted(slices.Values(slices.Concat(below(roots[0]), below(roots[1]))))
		together := below(roots...)
		if len(slices.Compact(slices.Clone(apart))) == len(apart) {
			t.Errorf("the trees of %s do not meet", given)
		}
		if len(slices.Compact(slices.Clone(together))) != len(together) {
			t.Errorf("below %s a machine comes twice", given)
		}
		for _, text := range apart {
			m := tm.MustParse(text)
			if !slices.ContainsFunc(together, func(kept string) bool { return coreOf(tm.MustParse(kept)) == coreOf(m) }) {
				t.Errorf("below %s, nothing stands for %v", given, m)
			}
		}
	}
}
