package sweep

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func inPart(t *testing.T, plan string, part Part, earlier *Record) Result {
	o := options(t, plan)
	o.Part = part
	return decide(t, o, testkit.Heavy, earlier)
}

func TestPartsJoinInAnyOrderAndOnlyWhenAllAreThere(t *testing.T) {
	const plan, parts = "lazy:1-6", 4
	whole := inPart(t, plan, Part{}, nil)
	var runs [][]Attempt
	for i := range int64(parts) {
		runs = append(runs, inPart(t, plan, Part{i, parts}, nil).Tried)
	}
	// Neither a part of another number of parts, nor one given twice, fills a gap.
	strangers := MergeTried(inPart(t, plan, Part{0, parts + 1}, nil).Tried, inPart(t, plan, Part{1, 2}, nil).Tried)
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		joined := Record{Tried: strangers}
		for n, i := range random.Perm(parts) {
			if slices.ContainsFunc(joined.Tried, func(a Attempt) bool { return a.Outcome == Exhausted }) {
				t.Fatalf("exhausted after %d parts: %v", n, joined.Tried)
			}
			if want := (Unjoined{6, parts, []int64{int64(i)}}); n == parts-1 && !reflect.DeepEqual(joined.Unjoined()[17], want) {
				t.Fatalf("it lacks %v; want %v last", joined.Unjoined(), want)
			}
			joined.Tried = MergeTried(MergeTried(joined.Tried, runs[i]), runs[i])
		}
		if !slices.Equal(joined.Tried, whole.Tried) || joined.Unjoined() != nil {
			t.Fatalf("joined to %v", joined.Tried)
		}
	}
	if one := inPart(t, plan, Part{0, 1}, nil); !slices.Equal(one.Tried, whole.Tried) {
		t.Errorf("the only part gives %v", one.Tried)
	}
}

func TestAPartIsRepeatedOnlyIfItWasCutOtherwise(t *testing.T) {
	first := inPart(t, "lazy:6", Part{0, 2}, nil)
	if again := inPart(t, "lazy:6", Part{0, 2}, &first.Record); !again.Resumed {
		t.Errorf("it ran again, to %v", again.Tried)
	}
	if smaller := inPart(t, "lazy:5", Part{0, 2}, &first.Record); smaller.Resumed {
		t.Error("a part of one size stood for that of another")
	}
	first.Tried[0].Cut++
	if other := inPart(t, "lazy:6", Part{1, 2}, &first.Record); !reflect.DeepEqual(other.Unjoined(), []Unjoined{{6, 2, []int64{0}}}) {
		t.Errorf("a part of another cut was joined: %v", other.Tried)
	}
	if again := inPart(t, "lazy:6", Part{0, 2}, &first.Record); again.Work != first.Work || len(again.Tried) != 1 || again.Tried[0].Cut != lazy.Cut {
		t.Errorf("a part of another cut became %v", again.Tried)
	}
}

func TestAPlaceIsTrustedOnlyUnderItsOwnCut(t *testing.T) {
	whole := inPart(t, "lazy:6", Part{}, nil)
	for cut, want := range map[int]int64{lazy.Cut: 2, lazy.Cut + 1: int64(whole.Work), 0: int64(whole.Work)} {
		earlier := Record{Status: Unknown, Tried: []Attempt{{By: Lazy, Size: 6, Outcome: CutShort, Reason: Interrupted, Cut: cut, Reached: "R1:- L1:-"}}}
		earlier.Machine = whole.Machine
		if r := inPart(t, "lazy:6", Part{}, &earlier); int64(r.Work) != want || !slices.Equal(r.Tried, whole.Tried) {
			t.Errorf("cut %d: %d nodes, to %v; want %d", cut, r.Work, r.Tried, want)
		}
	}
}

func TestMergingKeepsTheFurthestPlace(t *testing.T) {
	near := Attempt{By: Lazy, Size: 9, Outcome: CutShort, Reason: Interrupted, Cut: lazy.Cut, Reached: "R90:01 L9:1"}
	further, budget := near, Attempt{By: Lazy, Size: 9, Outcome: CutShort, Reason: OutOfWork, Budget: 50}
	further.Reached = "R100:02 L10:2"
	for _, order := range [][]Attempt{{near, further}, {further, near}, {further, budget}, {budget, further}} {
		if got := MergeTried(nil, order); len(got) != 1 || got[0].Reached != further.Reached || got[0].Reason != order[1].Reason {
			t.Errorf("%v merged to %v", order, got)
		}
	}
}

func TestWorkersHandOutCheckpointsThatResumeTheSearch(t *testing.T) {
	o := options(t, "lazy:7-32")
	o.CheckpointEvery = time.Nanosecond
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var saved Record
	var estimated []Underway
	job := Job{Entry: Entry{Machine: tm.MustParse(testkit.Heavy)}}
	err := Run(ctx, o, 2, slices.Values([]Job{job}), Output{
		Checkpoint: func(r *Record) (err error) {
			saved, err = ParseRecord(r.AppendJSON(nil))
			return err
		},
		Underway: func(searches []Underway) {
			if len(searches) > 0 && searches[0].Share > 0 && searches[0].Size >= 9 {
				estimated = append(estimated, searches[0])
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || len(saved.Tried) < 2 || saved.Tried[0].Outcome != Exhausted {
		t.Fatalf("%v, with the checkpoint %+v", err, saved)
	}
	if u := estimated[0]; u.Machine != job.Machine || u.Size < 9 || u.Share <= 0 || u.Share >= 1 || u.Left <= 0 {
		t.Errorf("underway: %+v", u)
	}
	// With no time to go further, the search is found where it was left.
	last := saved.Tried[len(saved.Tried)-1]
	stopped, stop := context.WithCancel(t.Context())
	stop()
	var watcher lookout
	watcher.decider, watcher.entry = new(Decider), &job.Entry
	_, err = lazy.Search(stopped, job.Machine, int(last.Size), lazy.Options{From: last.Reached, Watcher: &watcher})
	if !errors.Is(err, context.Canceled) || last.Reached.Nodes() == 0 || watcher.end() != last.Reached {
		t.Errorf("%v, from %+v", err, last)
	}
}
