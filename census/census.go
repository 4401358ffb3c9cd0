// Package census decides a whole tree of machines as it walks it, and keeps only
// tallies, champions and the machines that stay unknown.
//
// The tree is that of far enumerate, and the verdicts are those that a
// [sweep.Decider] gives. Each has passed its checker. But a machine is decided
// only once, and a child goes on from where its parent halted.
package census

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/farsearch/farsearch/sweep"
)

// Options says what to walk, and how.
type Options struct {
	Scope
	// Decide needs a Plan. A census is quickest if that begins as the presets do.
	Decide sweep.Options
	// Jobs is the number of cores to use, or 0 for all. The results do not depend on it.
	Jobs int
	// From resumes a census of the same scope and plan, from a state that [Output.Tick] was given.
	From State
}

// Place is how far a census has got. The zero Place is the start.
type Place string

// End is the place of a census that is complete.
const End Place = "end"

// State is a census at some place: the tally of all machines before it.
type State struct {
	At Place `json:"at"`
	Tally
}

// Progress is how a census stands, in machines of the whole tree: one of a sample counts for those that it stands for.
type Progress struct {
	// Done takes in those resumed, and those past the place that the state has.
	Done, Resumed float64
	// Total is a guess, and 0 until there is one.
	Total float64
}

// Output says where [Run] sends its results. Either field may be nil. Both are
// called from the goroutine that called Run, and an error ends the run. What they
// are given must not be kept.
type Output struct {
	// Holdout gets the record of each unknown machine, in the order of the tree.
	Holdout func(*sweep.Record) error
	// Tick is called several times a second, and at the end. The state takes in just the holdouts given so far.
	Tick func(*State, Progress) error
}

const (
	tickEvery = 50 * time.Millisecond
	// The jobs that wait for a slow one are bounded in number, and in their holdouts.
	mostWaiting = 1 << 15
	mostHeld    = 1 << 14
	// guessAfter spares a short census the guess at its size.
	guessAfter = 300 * time.Millisecond
)

// survey is what the walkers of one census share.
type survey struct {
	Options
	opening opening
	strata  []stratum
	// The depths of the leaves, of the tops of jobs, of dealing to shards, and down to which machines may be left out.
	leaves, jobs, deal, picky int
}

func newSurvey(o Options) (*survey, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	o.Decide.Bare = true
	if _, err := sweep.NewDecider(o.Decide); err != nil {
		return nil, err
	}
	if o.Jobs <= 0 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	s := &survey{Options: o, opening: openingOf(o.Decide.Plan), strata: o.strata(), leaves: o.leafDepth(), jobs: o.jobDepth(), deal: o.dealDepth()}
	if s.picky = max(s.deal, 1); o.Sample > 1 {
		s.picky = s.leaves
	}
	return s, nil
}

// job is the descendants of one machine. With them go the machines above the jobs that come since the last job.
type job struct {
	route
	at           Place
	above, below harvest
	done         chan struct{}
}

// ranks reads a place, which lists the ranks on the way down to the last job done, as in "@3.0.12".
func (p Place) ranks(depth int) ([]int, error) {
	if p == "" {
		return nil, nil
	}
	ranks := []int{}
	text, ok := strings.CutPrefix(string(p), "@")
	for field := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == '.' }) {
		rank, err := strconv.ParseUint(field, 10, 16)
		ranks, ok = append(ranks, int(rank)), ok && err == nil
	}
	if !ok || len(ranks) != depth {
		return nil, fmt.Errorf("%.40q is not a place in this census", p)
	}
	return ranks, nil
}

func (r route) place() Place {
	ranks := make([]string, len(r.steps))
	for i, s := range r.steps {
		ranks[i] = strconv.Itoa(s.rank)
	}
	return Place("@" + strings.Join(ranks, "."))
}

// Run takes a census, and returns the state that it reached. With an error, or
// if the context ends, that is short of [End], and can be resumed.
func Run(ctx context.Context, options Options, out Output) (State, error) {
	s, err := newSurvey(options)
	if err != nil {
		return State{}, err
	}
	r := &run{survey: s, Output: out, state: State{At: s.From.At}}
	if r.state.Add(&s.From.Tally); s.From.At == End {
		return r.state, r.tick()
	}
	after, err := s.From.At.ranks(s.jobs)
	if err != nil {
		return r.state, err
	}
	r.progress.Resumed, r.freed.L = r.state.weight(), &r.mu
	r.progress.Done = r.progress.Resumed

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	team, ctx := errgroup.WithContext(ctx)
	inOrder, toDo := make(chan *job, mostWaiting), make(chan *job, s.Jobs)
	team.Go(func() error { return r.deal(ctx, after, inOrder, toDo) })
	for range s.Jobs {
		team.Go(func() error { return r.work(ctx, toDo) })
	}
	team.Go(func() error { return r.guess(ctx) })
	err = r.collect(ctx, inOrder)
	stop()
	r.note(func() { r.freed.Broadcast() })
	if failure := team.Wait(); err == nil && r.state.At != End {
		err = cmp.Or(failure, ctx.Err())
	}
	if failure := r.tick(); err == nil {
		err = failure
	}
	return r.state, err
}

func (t *Tally) weight() (machines float64) {
	for _, g := range t.Groups {
		machines += g.Machines()
	}
	return max(machines, float64(t.Machines()))
}

type run struct {
	*survey
	Output
	state  State
	broken bool // a holdout was refused, so the state must not be saved

	mu       sync.Mutex
	freed    sync.Cond
	held     int // holdouts that have not been given out
	progress Progress
}

func (r *run) note(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
}

func (r *run) gather(w *walker) harvest {
	h := w.reap()
	r.note(func() { r.held, r.progress.Done = r.held+len(h.holdouts), r.progress.Done+h.weight })
	return h
}

// deal walks the top of the tree, and makes the jobs.
func (r *run) deal(ctx context.Context, after []int, inOrder, toDo chan<- *job) error {
	defer close(toDo)
	send := func(to chan<- *job, j *job) error {
		select {
		case to <- j:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	w := r.newWalker(ctx)
	w.handOff = func() error {
		defer w.lap()
		j := &job{route: w.route(r.jobs), above: r.gather(w), done: make(chan struct{})}
		j.at = j.place()
		err := send(inOrder, j)
		if err == nil {
			err = send(toDo, j)
		}
		r.note(func() {
			for r.held > mostHeld && ctx.Err() == nil {
				r.freed.Wait()
			}
		})
		return err
	}
	if err := w.walk(after); err != nil {
		return err
	}
	last := &job{at: End, above: r.gather(w), done: make(chan struct{})}
	close(last.done)
	return send(inOrder, last)
}

func (r *run) work(ctx context.Context, toDo <-chan *job) error {
	w := r.newWalker(ctx)
	for j := range toDo {
		if err := w.below(j.route); err != nil {
			return err
		}
		j.below = r.gather(w)
		close(j.done)
	}
	return nil
}

func (r *run) guess(ctx context.Context) error {
	select {
	case <-time.After(guessAfter):
		total := r.guessSize(ctx)
		r.note(func() { r.progress.Total = total })
	case <-ctx.Done():
	}
	return nil
}

// collect adds the jobs to the state in order, to the end or until the context ends.
func (r *run) collect(ctx context.Context, inOrder <-chan *job) (err error) {
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	var first *job
	var done <-chan struct{}
	for next := inOrder; err == nil && r.state.At != End && ctx.Err() == nil; {
		select {
		case first = <-next:
			next, done = nil, first.done
		case <-done:
			next, done, err = inOrder, nil, r.take(first)
		case <-ticker.C:
			err = r.tick()
		case <-ctx.Done():
		}
	}
	return err
}

func (r *run) take(j *job) error {
	for _, h := range [...]*harvest{&j.above, &j.below} {
		for i := 0; i < len(h.holdouts) && r.Holdout != nil; i++ {
			if err := r.Holdout(&h.holdouts[i]); err != nil {
				r.broken = true
				return err
			}
		}
	}
	r.state.Add(&j.above.Tally)
	r.state.Add(&j.below.Tally)
	r.state.At = j.at
	r.note(func() {
		r.held -= len(j.above.holdouts) + len(j.below.holdouts)
		r.freed.Signal()
	})
	return nil
}

func (r *run) tick() error {
	if r.Tick == nil || r.broken {
		return nil
	}
	var p Progress
	r.note(func() { p = r.progress })
	return r.Tick(&r.state, p)
}
