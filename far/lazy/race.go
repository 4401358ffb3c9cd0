package lazy

// The two directions race, a node of one for a node of the other, and the first
// proof in that order wins. Cores take subtrees in whatever order they come to
// them, but a subtree counts only when all before it are done. So the answer,
// and the work that it is said to take, do not depend on timing.

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/work"
)

const (
	// headStart is how many nodes the first direction has to itself. Most searches end within it.
	headStart work.Units = 64
	// longestTurn bounds the nodes that a core searches before it hands back the rest of its subtree.
	longestTurn work.Units = 4096

	never = work.Units(math.MaxInt64)
)

// job is a subtree.
type job struct {
	top         path
	taken, done bool
	outcome
}

// lane is one direction's tree.
type lane struct {
	problem
	direction far.Direction
	start     work.Units // when it joins the race
	counted   work.Units // the nodes before the first job
	ahead     work.Units // the nodes of jobs that are done, but not yet counted
	jobs      []*job     // all that is left, in order
	proof     *proof     // at the last node counted
}

func (l *lane) time() work.Units { return l.start + l.counted }

func newJobs(tops []path) []*job {
	jobs := make([]*job, len(tops))
	store := make([]job, len(tops))
	for i, top := range tops {
		store[i].top, jobs[i] = top, &store[i]
	}
	return jobs
}

// finish takes in the outcome of a job, and counts all that it can.
func (l *lane) finish(j *job, o outcome) {
	i := slices.Index(l.jobs, j)
	if i < 0 {
		return // it lay after a proof
	}
	j.outcome = o
	j.done = true
	l.ahead += o.nodes
	if o.proof != nil {
		l.jobs = l.jobs[:i+1]
	}
	l.jobs = slices.Insert(l.jobs, i+1, newJobs(o.rest)...)
	for ; len(l.jobs) > 0 && l.jobs[0].done; l.jobs = l.jobs[1:] {
		first := l.jobs[0]
		l.counted += first.nodes
		l.ahead -= first.nodes
		l.proof = first.proof
	}
}

type race struct {
	Options
	ctx   context.Context
	lanes []lane
	limit work.Units

	helpers sync.WaitGroup
	over    atomic.Bool
	mu      sync.Mutex // guards the lanes, and what follows
	changed sync.Cond
	gauge   gauge
}

// run returns the lane whose proof comes first, or nil.
func (r *race) run() (*lane, error) {
	r.changed.L, r.limit = &r.mu, never
	if r.Meter.Limited() {
		r.limit = r.Meter.Limit - r.Meter.Used
	}
	r.serve(true)
	r.helpers.Wait()
	winner, cost, settled := r.standing()
	if cost > r.limit {
		return nil, r.Meter.Spend(r.ctx, max(r.limit, 0)+1)
	}
	r.Meter.Add(cost)
	if settled {
		return winner, nil
	}
	r.report()
	return nil, r.ctx.Err()
}

// standing says how the race stands at the latest time up to which every lane
// is known: who has won, the nodes spent by then, and whether that is the end.
func (r *race) standing() (winner *lane, cost work.Units, settled bool) {
	known := never
	for i := range r.lanes {
		if l := &r.lanes[i]; len(l.jobs) > 0 {
			known = min(known, l.time())
		} else if l.proof != nil && (winner == nil || l.time() < winner.time()) {
			winner = l
		}
	}
	if winner != nil && winner.time() <= known {
		known = winner.time()
	} else {
		winner = nil
	}
	for i := range r.lanes {
		cost += min(r.lanes[i].counted, max(known-r.lanes[i].start, 0))
	}
	return winner, cost, winner != nil || known == never
}

// next returns the first job that is waiting, in the lane that is furthest behind.
func (r *race) next() (index int, first *job) {
	for i := range r.lanes {
		l := &r.lanes[i]
		if first != nil && l.time()+l.ahead >= r.lanes[index].time()+r.lanes[index].ahead {
			continue
		}
		if at := slices.IndexFunc(l.jobs, func(j *job) bool { return !j.taken }); at >= 0 {
			index, first = i, l.jobs[at]
		}
	}
	return index, first
}

// serve does jobs on one core. The caller's own core stays to the end, and a
// borrowed one leaves when no job is waiting.
func (r *race) serve(stay bool) {
	team := crew{lanes: r.lanes}
	defer team.release()
	r.mu.Lock()
	defer r.mu.Unlock()
	for !r.over.Load() {
		if _, cost, settled := r.standing(); settled || cost > r.limit || r.ctx.Err() != nil {
			r.over.Store(true)
			r.changed.Broadcast()
			return
		}
		index, j := r.next()
		if j == nil && !stay {
			return
		} else if j == nil {
			r.changed.Wait()
			continue
		}
		j.taken = true
		l := &r.lanes[index]
		r.recruit(l)
		turn := min(max(l.counted/8, headStart), longestTurn)
		r.mu.Unlock()
		o := team.walker(index).search(j.top, func(nodes work.Units) bool { return nodes < turn && r.going() })
		r.mu.Lock()
		l.finish(j, o)
		r.changed.Broadcast()
		r.watch(&team)
	}
}

func (r *race) going() bool { return !r.over.Load() && r.ctx.Err() == nil }

// recruit borrows a core, if the search is long enough to repay it and has a job for it.
func (r *race) recruit(l *lane) {
	if l.counted < headStart {
		return
	}
	if _, spare := r.next(); spare != nil && r.Cores.Borrow() {
		r.helpers.Go(func() {
			defer r.Cores.Lend()
			r.serve(false)
		})
	}
}

// crew is one core's walkers, by lane.
type crew struct {
	lanes   []lane
	walkers [2]*walker
}

func (c *crew) walker(index int) *walker {
	if c.walkers[index] == nil {
		c.walkers[index] = newWalker(c.lanes[index].problem)
	}
	return c.walkers[index]
}

func (c *crew) release() {
	for _, w := range c.walkers {
		if w != nil {
			w.release()
		}
	}
}
