// Package census decides a whole tree of machines as it walks it, and keeps only
// tallies, champions and the machines that stay unknown.
//
// The tree is that of far enumerate, and the verdicts are those that a [sweep.Decider]
// gives, though another stage may get the credit. Each has passed its checker. But a
// machine is decided only once, and a child goes on from where its parent halted.
package census

import (
	"context"
	"errors"
	"runtime"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Options says what to walk, and how.
type Options struct {
	Scope
	// Roots, unless it is nil, takes the trees below these machines, themselves included, in
	// place of a shape's. Of the scope only Shard may then be set. See [RootsOf].
	Roots []tm.Machine
	// Decide needs a Plan. A census is quickest if that begins as the presets do.
	Decide sweep.Options
	// Jobs is the number of cores to use, or 0 for all. The results do not depend on it.
	Jobs int
	// From resumes a census of the same scope and plan, from a state that [Output.Tick] was given.
	From State
}

// State is a census at some place: the tally of all machines before it.
type State struct {
	At Place `json:"at"`
	Tally
	// Trunk is nil unless the census is one of several shards, and was begun by a release that keeps it.
	Trunk *Trunk `json:"trunk,omitempty"`
}

// Progress is how a census stands, in machines of the whole tree: one of a sample counts for those that it stands for.
type Progress struct {
	// Done takes in those resumed, and those past the place that the state has.
	Done, Resumed float64
	// Total is a guess, and 0 until there is one.
	Total float64
}

// Output says where [Run] sends its results. Any field may be nil. All are
// called from the goroutine that called Run, and an error ends the run. What they
// are given must not be kept.
type Output struct {
	// Holdout gets the record of each unknown machine, in the order of the tree.
	Holdout func(*sweep.Record) error
	// Proof likewise gets that of each machine that is decided, and that the plan quick does not decide.
	Proof func(*sweep.Record) error
	// Tick is called several times a second, and at the end. The state takes in just the records given so far.
	Tick func(*State, Progress) error
}

// survey is what the walkers of one census share.
type survey struct {
	Options
	rivalries   map[int]*rivalry // by the number of a root
	opening     opening
	salt        salt
	keepsProofs bool
}

// tree is how a census cuts up the tree of one shape. Depths count the rules of a machine.
type tree struct {
	shape        tm.Shape
	strata       []stratum
	leaves       int
	jobs         int // the tops of jobs
	deal         int // where subtrees are dealt to shards, or -1
	lastFiltered int // down to which a visit may leave a machine out
}

func newSurvey(o Options) (*survey, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	if _, err := sweep.NewDecider(o.Decide); err != nil {
		return nil, err
	}
	if o.Jobs <= 0 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	return &survey{Options: o, opening: openingOf(o.Decide.Plan), salt: saltOf(o.Seed), rivalries: rivalriesOf(o.Roots)}, nil
}

func (o Options) validate() error {
	if o.Roots == nil {
		return o.Validate()
	}
	if o.First != (tm.Rule{}) || o.Sample > 1 {
		return errors.New("a census below some machines takes all of them: it has no first rule, and is no sample")
	}
	for _, root := range o.Roots {
		if root.States() == 0 {
			return errors.New("a root has no machine")
		}
	}
	return Scope{Shape: tm.Shape{States: 1, Symbols: tm.MinSymbols}, Shard: o.Shard}.Validate()
}

func (s *survey) treeOf(shape tm.Shape) tree {
	scope := s.Scope
	scope.Shape = shape
	t := tree{shape: shape, strata: scope.strata(), leaves: scope.leafDepth(), jobs: scope.jobDepth(), deal: scope.dealDepth()}
	t.lastFiltered = max(t.deal, 1)
	if s.Sample > 1 {
		t.lastFiltered = t.leaves
		// A leaf that has been drawn needs nothing more, unless it is given a group or a shard of its own.
		if last := t.strata[t.leaves]; last.weight > 1 && !last.begins && t.leaves > max(t.deal, 1) {
			t.lastFiltered--
		}
	}
	return t
}

func (s *survey) roots() int {
	if s.Roots == nil {
		return 1
	}
	return len(s.Roots)
}

func (s *survey) root(i int) tm.Machine {
	if s.Roots != nil {
		return s.Roots[i]
	}
	blank, _ := tm.New(s.Shape, make([]tm.Rule, s.Shape.States*s.Shape.Symbols)) // the shape is valid
	return blank
}

// Run takes a census, and returns the state that it reached. With an error, or
// if the context ends, that is short of [End], and can be resumed.
func Run(ctx context.Context, options Options, out Output) (State, error) {
	s, err := newSurvey(options)
	if err != nil {
		return State{}, err
	}
	s.keepsProofs = out.Proof != nil
	r := newRun(s, out)
	if s.From.At == End {
		return r.state, r.tick()
	}
	after, err := s.bookmark(s.From.At)
	if err == nil {
		err = r.goOn(ctx, after)
	}
	return r.state, err
}
