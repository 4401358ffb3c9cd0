package sweep

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	plan, _ := ParsePlan("halt:1000,lazy:1-8")
	decider, _ := NewDecider(Options{Plan: plan})
	result := decider.Decide(context.Background(), Job{Entry: Entry{Machine: tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")}})
	fmt.Printf("%s", result.AppendJSON(nil))
	// Output: {"v":1,"machine":"1RB0LD_1LC1RA_0RB0LC_---1LA","status":"nonhalt","by":"lazy","size":2,"certificate":{"kind":"far","direction":"R","dfa":[[0,1],[0,0]]},"sizes":[{"by":"lazy","size":1,"outcome":"exhausted"}]}
}

func TestPlans(t *testing.T) {
	for preset, stages := range presets {
		if got := preset.Plan().String(); got != stages {
			t.Errorf("%s is %s", preset, got)
		}
	}
	for _, bad := range []string{"", "lazy:", "lazy:0", "lazy:33", "lazy:5-2", "lazy:1-", "lazy,", "fast", "halt:1.5", "lazy:3@0", "quick:2"} {
		if _, err := ParsePlan(bad); err == nil {
			t.Errorf("%q was taken", bad)
		}
	}
}

func FuzzPlan(f *testing.F) {
	f.Add("cycler, bouncer,lazy:1-8@100,quick")
	f.Fuzz(func(t *testing.T, text string) {
		if plan, err := ParsePlan(text); err == nil {
			if again, err := ParsePlan(plan.String()); err != nil || !slices.Equal(again, plan) {
				t.Fatalf("%v reads back as %v, %v", plan, again, err)
			}
		}
	})
}

func FuzzRecord(f *testing.F) {
	for line := range strings.Lines(testkit.Read(f, "../testdata/results-v1.jsonl")) {
		f.Add([]byte(strings.TrimSpace(line)))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		r, err := ParseRecord(line)
		if general, generalErr := unmarshalRecord(line); (err == nil) != (generalErr == nil) || err == nil && !reflect.DeepEqual(r, general) {
			t.Fatalf("the fast path gives %+v, %v, and the general one %+v, %v", r, err, general, generalErr)
		}
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		if r.Status == NonHalt && r.Check(ctx) == nil && testkit.Simulate(r.Machine, 1000).Halted {
			t.Fatalf("a false proof was accepted: %s", line)
		}
		if text := r.AppendText(nil); bytes.Count(text, []byte{'\t'}) != 3 || bytes.Count(text, []byte{'\n'}) != 1 {
			t.Fatalf("as text it is %q", text)
		}
	})
}

func decide(t *testing.T, o Options, machine string, earlier *Record) Result {
	t.Helper()
	d, err := NewDecider(o)
	testkit.Must(t, err)
	return d.Decide(t.Context(), Job{Entry{Machine: tm.MustParse(machine)}, earlier})
}

func TestAFalseCertificateLeavesTheMachineUnknown(t *testing.T) {
	for _, lie := range []struct {
		kind    anyKind
		checker Checker
	}{
		{&cyclerKind, &cycler.Certificate{Period: 2}},
		{&haltKind, &halt.Certificate{Steps: 5}},
		{&rulesKind, &rules.Certificate{Block: 1, Run: "3"}},
		{&rulesKind, &rules.Certificate{Block: 1, Run: "3", Halts: "B1"}},
	} {
		d, err := NewDecider(options(t, "cycler,halt"))
		testkit.Must(t, err)
		d.stages[0].strategy = &strategy{name: Cycler, kind: lie.kind, search: func(context.Context, *task, Size) (proposal, error) {
			return proposal{certificate: lie.checker}, nil
		}}
		r := d.Decide(t.Context(), Job{Entry: Entry{Machine: tm.MustParse("1RB1LB_1LA---")}})
		if r.Status != Unknown || !errors.Is(r.Err, ErrRejected) || r.Tried[0].Outcome != CutShort {
			t.Errorf("%+v gives %+v", lie.checker, r)
		}
	}
}

func TestEveryStrategyReportsATimeoutAsCutShort(t *testing.T) {
	const open = "1RB1LD_1RC0RB_0LA0RE_0LC1LA_1LA0RF_---0RA"
	for _, s := range strategies {
		o := Options{Plan: Plan{{Strategy: s.name, Lo: s.most, Hi: s.most}}, Timeout: time.Nanosecond}
		r := decide(t, o, open, nil)
		if len(r.Tried) != 1 || r.Tried[0].Outcome != CutShort || r.Tried[0].Reason != OutOfTime {
			t.Errorf("%s: %s %+v", s.name, r.Status, r.Tried)
		}
		// The driver looks at the clock first, so the search is also called by itself, on a context that has ended.
		d, err := NewDecider(o)
		testkit.Must(t, err)
		d.task.machine = tm.MustParse(open)
		d.task.stage = &d.stages[0]
		d.task.lookout.turnTo(&Entry{})
		ended, cancel := context.WithDeadline(t.Context(), time.Time{})
		found, err := s.search(ended, &d.task, s.most)
		cancel()
		if found.certificate != nil || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s by itself: %v, %v", s.name, found, err)
		}
	}
}

func TestResumingSkipsWhatIsSettled(t *testing.T) {
	const plan = "halt:100,lazy:1-4,lazy:12@50,summary:1"
	first := decide(t, options(t, plan), testkit.Antihydra, nil)
	if again := decide(t, options(t, plan), testkit.Antihydra, &first.Record); !again.Resumed || again.Work != 0 || !slices.Equal(again.Tried, first.Tried) {
		t.Errorf("the same plan again: %+v", again)
	}
	stronger, alone := decide(t, options(t, "lazy:1-5"), testkit.Antihydra, &first.Record), decide(t, options(t, "lazy:5"), testkit.Antihydra, nil)
	if stronger.Resumed || stronger.Work != alone.Work || len(stronger.Tried) != len(first.Tried)+1 {
		t.Errorf("a stronger plan: %+v", stronger)
	}
	if more := decide(t, options(t, "lazy:12@200"), testkit.Antihydra, &first.Record); more.Resumed {
		t.Error("a larger budget was not tried")
	}
}

func randomJobs(n int) []Job {
	random, jobs := rand.New(rand.NewPCG(7, 8)), make([]Job, n)
	for i := range jobs {
		jobs[i].Entry = Entry{Machine: testkit.Random(random, tm.Shape{States: 5, Symbols: 2}, 1), Position: int64(i)}
	}
	return jobs
}

func TestResultsDoNotDependOnTheWorkers(t *testing.T) {
	var one, many bytes.Buffer
	jobs, o := randomJobs(20_000), options(t, "quick,lazy:1-5,summary:1")
	testkit.Must(t, Run(t.Context(), o, 1, slices.Values(jobs), Output{Ordered: &one}))
	testkit.Must(t, Run(t.Context(), o, 7, slices.Values(jobs), Output{Ordered: &many}))
	if !bytes.Equal(one.Bytes(), many.Bytes()) || bytes.Count(one.Bytes(), []byte{'\n'}) != len(jobs) {
		t.Error("the results differ")
	}
}

// The first machine never ends, so every other result must be finished, and most spilled, behind it.
func TestASlowMachineHoldsUpNothing(t *testing.T) {
	jobs := slices.Repeat([]Job{{Entry: Entry{Machine: tm.MustParse("1RB1LB_1LA---")}}}, 3*maxHeld/slotBytes)
	for i := range jobs {
		jobs[i].Position = int64(i)
	}
	jobs[0].Machine = tm.MustParse(testkit.Antihydra)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var out bytes.Buffer
	finished := 0
	err := Run(ctx, options(t, "halt:10,lazy:32"), 2, slices.Values(jobs), Output{Ordered: &out, Finished: func(*Result) error {
		if finished++; finished == len(jobs)-1 {
			cancel()
		}
		return nil
	}})
	lines := bytes.Split(bytes.TrimSpace(out.Bytes()), []byte{'\n'})
	if !errors.Is(err, context.Canceled) || len(lines) != len(jobs) || !bytes.Contains(lines[0], []byte(Interrupted)) {
		t.Fatalf("%v, with %d lines of %d, from %s", err, len(lines), len(jobs), lines[0])
	}
	for i, line := range lines {
		if r, err := ParseRecord(line); err != nil || r.Position != int64(i) {
			t.Fatalf("line %d is %s", i, line)
		}
	}
}

func BenchmarkQuick(b *testing.B) {
	jobs := randomJobs(100_000)
	for b.Loop() {
		testkit.Must(b, Run(b.Context(), options(b, "quick"), 1, slices.Values(jobs), Output{Ordered: io.Discard}))
	}
	b.ReportMetric(float64(b.N*len(jobs))/b.Elapsed().Seconds(), "machines/s")
}

// BenchmarkRecordJSON holds the JSON that is written and read by hand against the libraries'.
func BenchmarkRecordJSON(b *testing.B) {
	line := []byte(`{"v":1,"machine":"1RB1LB_1LA0LC_0RC1LD_1RD0RA_1LE---","pos":123456,"status":"nonhalt","by":"translated","size":300,` +
		`"certificate":{"kind":"translated","start":16,"period":3,"shift":1}}`)
	r, err := ParseRecord(line)
	testkit.Must(b, err)
	var w wireRecord
	testkit.Must(b, json.Unmarshal(line, &w))
	certificate, _ := r.Certificate.Decode()
	var out []byte
	for _, c := range []struct {
		name string
		do   func()
	}{
		{"write/hand", func() { out = r.AppendJSON(out[:0]) }},
		{"write/library", func() { out, _ = json.Marshal(&w) }},
		{"certificate/hand", func() { out = translatedKind.encode(certificate) }},
		{"certificate/library", func() { out, _ = json.Marshal(certificate) }},
		{"read/hand", func() { _, _ = ParseRecord(line) }},
		{"read/library", func() { _, _ = unmarshalRecord(line) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.do()
			}
		})
	}
}
