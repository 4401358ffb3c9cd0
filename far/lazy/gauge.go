package lazy

// Telling how far a search has got. What is left is estimated by stochastic
// enumeration (Rubinstein): go down a level at a time, keep a random few of the
// nodes, and let each stand for those that were dropped.

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/farsearch/farsearch/work"
)

// Progress is how a search stands.
type Progress struct {
	// Place is for [Options.From].
	Place Place
	// Done is the nodes searched, with those of the runs that this one resumed.
	Done work.Units
	// Left estimates the nodes still to search if there is no proof. It is 0 until there is an estimate.
	Left work.Units
}

// Watcher hears from a long search several times a second, and once more if its
// context ends. Calls do not overlap, and the search waits for them.
type Watcher interface {
	Watch(Progress)
}

const (
	reportEvery   work.Units = 8192
	firstEstimate work.Units = 65536
	// On a machine whose nodes are slow, the clock brings both of those forward.
	fewestNodes    work.Units = 256
	longestSilence            = 300 * time.Millisecond
	// estimateRatio is the nodes searched for each that is spent on an estimate.
	estimateRatio = 64
	// An estimate keeps more nodes of each level than the last did, within these bounds.
	fewestKept, mostKept = 8, 64
	// blended is about how many estimates are averaged.
	blended = 4
)

// gauge keeps the times, in nodes done, of the reports and the estimates.
type gauge struct {
	reported, estimateAt work.Units
	estimates            int
	total                float64
	heard                time.Time // when the last report was
}

func (r *race) done() (nodes work.Units) {
	for i := range r.lanes {
		nodes += r.lanes[i].counted
	}
	return nodes
}

// watch reports, and estimates, if it is time to. It is called with the lock held, and may let go of it for a while.
func (r *race) watch(team *crew) {
	g, done := &r.gauge, r.done()
	if r.Watcher == nil || done < g.reported+fewestNodes {
		return
	}
	if g.heard.IsZero() {
		g.heard = time.Now()
	}
	isSlow := time.Since(g.heard) > longestSilence
	if done < g.reported+reportEvery && !isSlow {
		return
	}
	g.heard = time.Now()
	r.report()
	if done < g.estimateAt || done < firstEstimate && !isSlow {
		return
	}
	var left [2][]path
	for i := range r.lanes {
		for _, j := range r.lanes[i].jobs {
			if !j.done {
				left[i] = append(left[i], j.top)
			}
		}
	}
	kept := min(fewestKept*(g.estimates+1), mostKept)
	total := float64(done)
	cost := work.Units(0)
	g.estimateAt = never
	r.mu.Unlock()
	for i := range r.lanes {
		w := team.walker(i)
		before := w.expansions
		total += w.estimate(left[i], kept, rand.New(rand.NewPCG(uint64(done), 0)), r.going)
		cost += w.expansions - before
	}
	r.mu.Lock()
	if r.going() {
		g.estimates++
		g.total = max(g.total, float64(done))
		g.total += (total - g.total) / float64(min(g.estimates, blended))
		g.estimateAt = done + estimateRatio*cost
	}
}

func (r *race) report() {
	if r.Watcher == nil {
		return
	}
	p := Progress{Place: r.place(), Done: r.done()}
	r.gauge.reported = p.Done
	if r.gauge.estimates > 0 {
		p.Left = max(work.Units(min(r.gauge.total, 1<<62))-p.Done, reportEvery)
	}
	r.Watcher.Watch(p)
}

// sample is a node that stands for a number of those on its level.
type sample struct {
	at     path
	count  float64
	weight weight
}

// estimate returns the nodes below some tops, right on average.
func (w *walker) estimate(tops []path, kept int, random *rand.Rand, going func() bool) (nodes float64) {
	var level []sample
	for depth := range len(w.forks) {
		for _, top := range tops {
			if len(top) == depth {
				level = append(level, sample{top, 1, fullWeight})
			}
		}
		slices.SortFunc(level, func(a, b sample) int { return cmp.Compare(a.at, b.at) })
		for _, s := range level {
			nodes += s.count
		}
		var next []sample
		for _, s := range thin(level, kept, random) {
			if !going() {
				return nodes
			}
			w.seek(s.at)
			for rank, c := range w.expand().children {
				next = append(next, sample{s.at.child(rank), s.count, c.weight})
			}
		}
		level = next
	}
	return nodes
}

// thin keeps at most about so many samples, the heavy ones more often, and raises their counts to make up for the rest.
func thin(samples []sample, kept int, random *rand.Rand) []sample {
	if len(samples) <= kept {
		return samples
	}
	var step float64
	for _, s := range samples {
		step += s.count * float64(s.weight) / float64(kept)
	}
	left, due := samples[:0], random.Float64()
	for _, s := range samples {
		chance := min(s.count*float64(s.weight)/step, 1)
		due += chance
		if due >= 1 {
			due, s.count = due-1, s.count/chance
			left = append(left, s)
		}
	}
	return left
}
