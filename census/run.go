package census

// Spreading a census over cores. One walker deals out jobs, the others do them, and their harvests are added up in order.

import (
	"cmp"
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/farsearch/farsearch/sweep"
)

const (
	tickEvery = 50 * time.Millisecond
	// The jobs that wait for a slow one are bounded in number, and in their records.
	mostWaiting = 1 << 15
	mostHeld    = 1 << 14
	// guessAfter spares a short census the guess at its size.
	guessAfter = 300 * time.Millisecond
)

// job is the descendants of one machine, or a whole root. With it go the machines above the jobs that come since the last.
type job struct {
	// route is nil if there is nothing more to do.
	*route
	at           Place
	above, below harvest
	done         chan struct{}
}

type run struct {
	*survey
	Output
	state  State
	broken bool // a record was refused, so the state must not be saved

	inOrder, toDo chan *job

	mu       sync.Mutex
	freed    sync.Cond
	held     int // records that have not been given out
	progress Progress
}

func newRun(s *survey, out Output) *run {
	r := &run{survey: s, Output: out, state: State{At: s.From.At}}
	r.state.Add(&s.From.Tally)
	switch {
	case s.From.Trunk != nil:
		r.state.Trunk = new(*s.From.Trunk)
	case s.From.At == "" && s.Shard.Count > 1:
		r.state.Trunk = new(Trunk)
	}
	r.freed.L = &r.mu
	r.progress.Resumed = r.state.weight()
	r.progress.Done = r.progress.Resumed
	return r
}

func (t *Tally) weight() (machines float64) {
	for _, g := range t.Groups {
		machines += g.Machines()
	}
	return max(machines, float64(t.Machines()))
}

func (r *run) goOn(ctx context.Context, after bookmark) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	team, ctx := errgroup.WithContext(ctx)
	r.inOrder = make(chan *job, mostWaiting)
	r.toDo = make(chan *job, r.Jobs)
	team.Go(func() error { return r.deal(ctx, after) })
	for range r.Jobs {
		team.Go(func() error { return r.work(ctx) })
	}
	team.Go(func() error { return r.guess(ctx) })
	err := r.collect(ctx)
	stop()
	r.locked(r.freed.Broadcast)
	if failure := team.Wait(); err == nil && r.state.At != End {
		err = cmp.Or(failure, ctx.Err())
	}
	return cmp.Or(err, r.tick())
}

func (r *run) locked(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
}

func (r *run) gather(w *walker) harvest {
	h := w.reap()
	r.locked(func() {
		r.held += len(h.records)
		r.progress.Done += h.weight
	})
	return h
}

// deal walks the top of each tree, and makes the jobs.
func (r *run) deal(ctx context.Context, after bookmark) error {
	defer close(r.toDo)
	w := r.newWalker(ctx)
	w.handOff = func() error {
		w.charge(w.jobs)
		defer w.clock.lap()
		route := w.route(w.jobs)
		return r.offer(ctx, w, route, r.place(route.bookmark()))
	}
	if after.ranks != nil {
		w.plant(after.root)
		if err := w.rejoin(w.base, after.ranks); err != nil {
			return err
		}
	}
	for root := after.root + 1; root < r.roots(); root++ {
		if err := r.dealRoot(ctx, w, root); err != nil {
			return err
		}
	}
	return r.offer(ctx, w, nil, End)
}

func (r *run) dealRoot(ctx context.Context, w *walker, root int) error {
	w.plant(root)
	if r.Roots == nil {
		return w.visitRoot()
	}
	if _, entered := w.takes(w.base); !entered {
		return nil
	}
	done := r.place(bookmark{root: root})
	if w.base >= w.jobs {
		return r.offer(ctx, w, &route{root: root, undecided: true}, done)
	}
	if err := w.visitRoot(); err != nil {
		return err
	}
	return r.offer(ctx, w, nil, done)
}

// offer makes a job, with what the dealer has found since the last. It then waits while too many records are held.
func (r *run) offer(ctx context.Context, dealer *walker, route *route, at Place) error {
	j := &job{route: route, at: at, above: r.gather(dealer), done: make(chan struct{})}
	queues := []chan *job{r.inOrder, r.toDo}
	if route == nil {
		close(j.done)
		queues = queues[:1]
	}
	for _, queue := range queues {
		select {
		case queue <- j:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	r.locked(func() {
		for r.held > mostHeld && ctx.Err() == nil {
			r.freed.Wait()
		}
	})
	return nil
}

func (r *run) work(ctx context.Context) error {
	w := r.newWalker(ctx)
	for j := range r.toDo {
		if err := w.follow(j.route); err != nil {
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
		r.locked(func() { r.progress.Total = total })
	case <-ctx.Done():
	}
	return nil
}

// collect adds the jobs to the state in order, to the end or until the context ends.
func (r *run) collect(ctx context.Context) (err error) {
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	// It waits either for the next job, or for the one that it has to be done. The other channel is nil.
	var first *job
	var done <-chan struct{}
	next := r.inOrder
	for err == nil && r.state.At != End && ctx.Err() == nil {
		select {
		case first = <-next:
			next, done = nil, first.done
		case <-done:
			next, done = r.inOrder, nil
			err = r.take(first)
		case <-ticker.C:
			err = r.tick()
		case <-ctx.Done():
		}
	}
	return err
}

func (r *run) take(j *job) error {
	harvests := [...]*harvest{&j.above, &j.below}
	for _, h := range harvests {
		for i := range h.records {
			if err := r.give(&h.records[i]); err != nil {
				r.broken = true
				return err
			}
		}
	}
	for _, h := range harvests {
		r.state.Add(&h.Tally)
		if r.state.Trunk != nil {
			r.state.Trunk.add(h.trunk)
		}
	}
	r.state.At = j.at
	r.locked(func() {
		r.held -= len(j.above.records) + len(j.below.records)
		r.freed.Signal()
	})
	return nil
}

func (r *run) give(record *sweep.Record) error {
	switch {
	case record.Status != sweep.Unknown:
		return r.Proof(record)
	case r.Holdout != nil:
		return r.Holdout(record)
	}
	return nil
}

func (r *run) tick() error {
	if r.Tick == nil || r.broken {
		return nil
	}
	var p Progress
	r.locked(func() { p = r.progress })
	return r.Tick(&r.state, p)
}
