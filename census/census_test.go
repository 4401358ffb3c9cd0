package census

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	options := Options{Scope: Scope{Shape: tm.Shape{States: 3, Symbols: 2}}, Decide: sweep.Options{Plan: sweep.Default.Plan()}}
	state, _ := Run(context.Background(), options, Output{})
	fmt.Println(state.Machines(), state.Unknown, state.Longest, state.Busiest.Score)
	// Output: 5417 0 {1RB---_1LB0RC_1LC1LA 21 5} 6
}

func optionsFor(t testing.TB, shape, plan string) Options {
	t.Helper()
	var o Options
	var errShape, errPlan error
	o.Shape, errShape = tm.ParseShape(shape)
	o.Decide.Plan, errPlan = sweep.ParsePlan(plan)
	testkit.Must(t, errors.Join(errShape, errPlan))
	return o
}

// findings is a tally and its holdouts, as lines of JSON.
type findings struct {
	Tally
	holdouts []string
}

func (f *findings) keep(r *sweep.Record) error {
	f.holdouts = append(f.holdouts, string(r.AppendJSON(nil)))
	return nil
}

func (f findings) mustEqual(t *testing.T, what string, want findings) {
	t.Helper()
	if !reflect.DeepEqual(f.Tally, want.Tally) || !slices.Equal(f.holdouts, want.holdouts) {
		t.Errorf("%s: %+v and %d holdouts\nwant %+v and %d", what, f.Tally, len(f.holdouts), want.Tally, len(want.holdouts))
	}
}

// byVerdict merges the rows of the stages, whose shares the sprint may change.
func (f findings) byVerdict() findings {
	rows := f.Rows
	f.Rows = nil
	for _, row := range rows {
		f.addRow(Row{Status: row.Status, Machines: row.Machines})
	}
	return f
}

func take(t *testing.T, o Options) (f findings) {
	t.Helper()
	state, err := Run(t.Context(), o, Output{Holdout: f.keep})
	if f.Tally = state.Tally; err != nil || state.At != End {
		t.Fatalf("it ended at %q: %v", state.At, err)
	}
	return f
}

// listAndDecide is the slow way: list the tree, and then decide each machine from the start.
func listAndDecide(t *testing.T, o Options) (f findings) {
	t.Helper()
	o.Decide.Plan = afterSprint(o.Decide.Plan)
	decider, err := sweep.NewDecider(o.Decide)
	testkit.Must(t, err)
	testkit.Must(t, tm.Enumerator{Shape: o.Shape, Decide: decider.Fate}.Walk(t.Context(), func(m tm.Machine, lost bool) error {
		if o.First != (tm.Rule{}) && m.Rule(0, 0) != o.First {
			return nil
		}
		r := decider.Decide(t.Context(), sweep.Job{Entry: sweep.Entry{Machine: m}})
		if r.Status == sweep.Halt {
			f.challenge(Champion{m.String(), r.ExactSteps(), r.Score})
		}
		if r.Status != sweep.Unknown {
			f.addRow(Row{r.By, r.Size, r.Status, 1})
			return nil
		}
		if f.Unknown++; lost {
			f.Hiding++
		}
		if strings.Contains(string(r.AppendJSON(nil)), string(sweep.CutShort)) {
			f.CutShort++
		}
		return f.keep(&r.Record)
	}))
	return f
}

func TestAgreesWithListingAndDeciding(t *testing.T) {
	cases := [][2]string{
		{"1x2", "default"}, {"1x5", "default"}, {"2x2", "default"}, {"3x2", "default"}, {"2x3", "default"},
		// Openings that are short, in another order, or lacking, and a tree whose halts come from rules.
		{"2x3", "halt:40,translated:33"}, {"3x2", "translated:8-64,cycler:500,halt:16"}, {"3x2", "cycler:3,halt:30,translated:2"},
		{"2x3", "halt:100"}, {"3x2", "halt:50@2,translated:50"}, {"2x3", "halt:3,cycler:50,translated:50,rules:1"},
	}
	if testkit.Long() {
		cases = append(cases, [2]string{"2x4", "default"}, [2]string{"4x2", "default"}, [2]string{"4x2", "halt:128,translated:128"})
	}
	for _, c := range cases {
		o := optionsFor(t, c[0], c[1])
		take(t, o).byVerdict().mustEqual(t, fmt.Sprint(c), listAndDecide(t, o).byVerdict())
	}
	o := optionsFor(t, "2x3", "quick")
	for _, first := range []string{"1RB", "0RA"} {
		o.First, _ = ParseFirst(first)
		take(t, o).byVerdict().mustEqual(t, first, listAndDecide(t, o).byVerdict())
	}
}

// Large shapes have wider cells, and fill the sprinter's word.
func TestTheSprintSaysOnlyWhatThePlanWould(t *testing.T) {
	random, sprinted := rand.New(rand.NewPCG(1, 2)), 0
	for _, shape := range []string{"6x2", "26x2", "3x3", "2x6", "4x10"} {
		s, err := newSurvey(optionsFor(t, shape, "halt:300,cycler:300,translated:300,halt:600,cycler:600,translated:600"))
		testkit.Must(t, err)
		w := s.newWalker(t.Context())
		for range testkit.Cases(1500) {
			w.plant(0)
			for depth, tries := 0, 0; depth < w.leaves && tries < 20; tries++ {
				verdict, err := w.confirm(depth, w.claim(depth))
				testkit.Must(t, err)
				r := w.decider.Decide(t.Context(), sweep.Job{Entry: sweep.Entry{Machine: w.machine(depth)}})
				if stage := w.opening.stages[verdict.Ending()]; stage.Strategy != "" {
					if sprinted++; r.By != stage.Strategy || r.Status == sweep.Halt && (int(r.Steps) != w.nodes[depth].run.Steps() || r.Score != countOf(int64(w.nodes[depth].run.Score())) || r.HaltedOn != w.nodes[depth].haltedOn) {
						t.Fatalf("%v: the sprint says %s, and the plan %+v", r.Machine, stage.Strategy, r)
					}
				}
				if w.nodes[depth].sprinted {
					depth, tries = depth+1, 0
				}
				rank := random.IntN(len(w.choices(depth - 1)))
				w.enter(depth, rank, w.choices(depth - 1)[rank])
			}
		}
	}
	if sprinted < testkit.Cases(100_000) {
		t.Errorf("only %d machines ended within the sprint", sprinted)
	}
}

// The search is given another table than the checker has, so that it lies of each ending.
func TestALyingSprintGivesNoVerdict(t *testing.T) {
	for ending, lie := range map[string]string{"halts": "1RB---_------", "cycles": "0RB---_0LA---", "drifts": "1RA---_------"} {
		o := optionsFor(t, "2x2", "quick")
		o.Roots = []tm.Machine{tm.MustParse("1RB1LB_1LA---")}
		s, err := newSurvey(o)
		testkit.Must(t, err)
		w := s.newWalker(t.Context())
		w.plant(0)
		for slot, rule := range tm.MustParse(lie).Rules {
			w.sprinter.Define(slot, rule)
		}
		err = w.visitRoot()
		if h := w.reap(); !errors.Is(err, sweep.ErrRejected) || h.Machines() > 0 {
			t.Errorf("told that it %s, it gives %v and %+v", ending, err, h.Tally)
		}
	}
}

func TestWorkersResumeBelowRoots(t *testing.T) {
	whole := optionsFor(t, "2x4", "halt:300,translated:300")
	o := whole
	o.Scope = Scope{}
	for _, first := range whole.Shape.Fillings(unnamed, true) {
		o.Roots = append(o.Roots, tm.MustParse(first.String()+"---------_------------"))
	}
	want, got := take(t, whole), findings{}
	for o.From.At != End {
		ctx, stop := context.WithCancel(t.Context())
		until := len(got.holdouts) + len(want.holdouts)/7
		o.From, _ = Run(ctx, o, Output{Holdout: func(r *sweep.Record) error {
			if len(got.holdouts) >= until {
				stop()
			}
			return got.keep(r)
		}})
		stop()
	}
	got.Tally = o.From.Tally
	got.addRow(Row{sweep.Halting, 300, sweep.Halt, 1}) // the root of the whole tree
	got.mustEqual(t, "below the first rules", want)
}

func TestWorkersAndShardsChangeNothing(t *testing.T) {
	for _, shape := range []string{"2x2", "2x3", "2x4"} {
		o := optionsFor(t, shape, "quick,window:3")
		o.Jobs = 1
		want := take(t, o)
		o.Jobs = 5
		take(t, o).mustEqual(t, shape+" on 5 cores", want)

		const shards = 3
		var sum findings
		for i := range int64(shards) {
			o.Shard = tm.Shard{Index: i, Count: shards}
			part := take(t, o)
			sum.Add(&part.Tally)
			sum.holdouts = append(sum.holdouts, part.holdouts...)
			if share := float64(part.Machines()) / float64(want.Machines()); shape == "2x4" && (share < 0.3 || share > 0.37) {
				t.Errorf("shard %d has %.2f of %s", i, share, shape)
			}
		}
		slices.Sort(sum.holdouts)
		slices.Sort(want.holdouts)
		sum.mustEqual(t, shape+" in shards", want)
	}
}

func TestWorkersResumeFromWhereTheyWereStopped(t *testing.T) {
	for _, scope := range []Scope{{}, {Shard: tm.Shard{Index: 1, Count: 2}}, {Sample: 3, Seed: 1}} {
		o := optionsFor(t, "2x4", "halt:300,translated:300")
		scope.Shape = o.Shape
		o.Scope = scope
		want, got, stops := take(t, o), findings{}, 0
		for ; o.From.At != End; stops++ {
			ctx, stop := context.WithCancel(t.Context())
			until := len(got.holdouts) + len(want.holdouts)/7
			state, err := Run(ctx, o, Output{Holdout: func(r *sweep.Record) error {
				if len(got.holdouts) >= until {
					stop()
				}
				return got.keep(r)
			}})
			if stop(); state.At != End && !errors.Is(err, context.Canceled) || state.Unknown != int64(len(got.holdouts)) {
				t.Fatalf("at %q with %d of %d holdouts: %v", state.At, len(got.holdouts), state.Unknown, err)
			}
			o.From, got.Tally = state, state.Tally
		}
		for i := range want.Groups {
			got.Groups[i].Seconds = want.Groups[i].Seconds
		}
		if got.mustEqual(t, fmt.Sprint(scope), want); stops < 4 {
			t.Errorf("it was stopped only %d times", stops)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for i, spoil := range []func(*Options){
		func(o *Options) { o.Shape.Symbols = 1 },
		func(o *Options) { o.First = tm.Rule{Write: 1, Move: tm.Left} },
		func(o *Options) { o.Shard = tm.Shard{Index: 2, Count: 2} },
		func(o *Options) { o.Sample = -1 },
		func(o *Options) { o.Decide.Plan[0].Lo = 0 },
		func(o *Options) { o.From.At = "@1.2" },
		func(o *Options) { o.From.At = "@3.99.0" },
		func(o *Options) { o.From.At = "@0.0.0" }, // 0RA never halts
	} {
		o := optionsFor(t, "4x2", "quick")
		spoil(&o)
		if state, err := Run(t.Context(), o, Output{}); err == nil || state.At == End {
			t.Errorf("case %d was taken", i)
		}
	}
}

func TestASampleHoldsTheTruthAndIsNotBiased(t *testing.T) {
	const seeds, every = 60, 100
	o := optionsFor(t, "4x2", "halt:300,translated:300")
	truth := take(t, o)
	for status, figure := range map[sweep.Status]func(Totals) float64{
		sweep.Halt: func(t Totals) float64 { return t.Halt }, sweep.Unknown: func(t Totals) float64 { return t.Unknown },
	} {
		want, held, mean := float64(truth.Count(status)), 0, 0.0
		for o.Sample, o.Seed = every, 0; o.Seed < seeds; o.Seed++ {
			sample := take(t, o)
			in := sample.Estimate(figure, every)
			if mean += in.Estimate / seeds; in.Low <= want && want <= in.High {
				held++
			}
			if in.High > 2*in.Low || sample.Machines() > 3*truth.Machines()/every {
				t.Fatalf("%s: %d machines give %+v", status, sample.Machines(), in)
			}
		}
		if held < seeds*9/10 || mean < 0.96*want || mean > 1.04*want {
			t.Errorf("%s: %d of %d intervals hold %.0f, and the mean is %.0f", status, held, seeds, want, mean)
		}
	}
}

func TestTheGuessAtTheSizeIsClose(t *testing.T) {
	for shape, want := range map[string]float64{"4x2": 858_909, "5x2": 181_385_789} {
		s, err := newSurvey(optionsFor(t, shape, "halt:1"))
		testkit.Must(t, err)
		if got := s.guessSize(t.Context()); got < 0.9*want || got > 1.1*want {
			t.Errorf("%s: %.0f, want %.0f", shape, got, want)
		}
	}
}

// BenchmarkCensus takes a 64th of the 5-state tree on one core.
func BenchmarkCensus(b *testing.B) {
	o := optionsFor(b, "5x2", "default")
	o.Jobs, o.Shard = 1, tm.Shard{Index: 3, Count: 64}
	var machines int64
	for b.Loop() {
		state, _ := Run(b.Context(), o, Output{})
		machines += state.Machines()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(machines), "ns/machine")
}
