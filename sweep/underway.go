package sweep

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/work"
)

// DefaultCheckpointEvery is how much of a lazy search a kill can lose, unless [Options] say otherwise.
const DefaultCheckpointEvery = 15 * time.Second

// Underway is a long search that has not ended.
type Underway struct {
	Entry
	By   Strategy
	Size Size
	// Share, from 0 to 1, and Left are estimates, which take it that no proof will turn up. They are 0 if there are none.
	Share float64
	Left  time.Duration
	// Began is when the search did.
	Began time.Time

	// What the search may take, where that is known.
	work    work.Units
	timeout time.Duration
}

// lookout follows one decider's search, and publishes what the collector needs of it.
type lookout struct {
	underway   atomic.Pointer[Underway]
	checkpoint atomic.Pointer[Record] // the collector takes it

	used atomic.Int64

	current *Underway // nil for a search that is sure to be short
	decider *Decider
	entry   *Entry
	saved   time.Time // when the machine's last checkpoint was made, or it was first heard of
	heard   time.Time // when the search was first heard of
	first   work.Units
	reached lazy.Place
}

// turnTo begins on another machine.
func (l *lookout) turnTo(entry *Entry) {
	l.entry = entry
	l.saved = time.Time{}
}

// begin publishes the search in hand.
func (l *lookout) begin() {
	const fewSteps, stepsPerUnit = 10_000_000, 8
	stage, search := l.decider.task.stage, &l.decider.inHand
	if stage.scale == inSteps && search.Size < fewSteps || stage.scale == inDepth || stage.name == Window {
		return
	}
	l.current = &Underway{Entry: *l.entry, By: search.By, Size: search.Size, Began: time.Now(), work: search.Budget, timeout: search.Timeout}
	if stage.scale == inSteps {
		l.current.work = cmp.Or(search.Budget, work.Units(search.Size/stepsPerUnit))
	} else if stage.levelWork != nil && search.Setting == "" {
		l.current.work = cmp.Or(search.Budget, stage.levelWork(int(search.Size)))
	}
	l.used.Store(0)
	l.underway.Store(l.current)
}

// gauge returns nil unless the work of the search in hand tells how far it has got.
func (l *lookout) gauge() *atomic.Int64 {
	if l.current == nil || l.current.work == 0 {
		return nil
	}
	return &l.used
}

// withLimits raises the share of a search to that of the nearest of its limits.
func (u Underway) withLimits(used work.Units) Underway {
	elapsed, share := time.Since(u.Began), 0.0
	if u.work > 0 {
		share = float64(used) / float64(u.work)
	}
	if u.timeout > 0 {
		share = max(share, float64(elapsed)/float64(u.timeout))
	}
	if share = min(share, 1); share > u.Share {
		u.Share = share
		u.Left = time.Duration(float64(elapsed) * (1 - share) / share)
	}
	return u
}

// from returns how far an earlier run of the search in hand got.
func (l *lookout) from() lazy.Place {
	a := &l.decider.inHand
	for i := range l.decider.tried {
		if old := &l.decider.tried[i]; old.Reached != "" && old.sameSearch(*a) && old.Part == a.Part {
			return old.place()
		}
	}
	return ""
}

// Watch is for [lazy.Options].
func (l *lookout) Watch(p lazy.Progress) {
	now, search := time.Now(), &l.decider.inHand
	if l.reached == "" {
		l.heard, l.first = now, p.Done
	}
	l.reached = p.Place
	if l.saved.IsZero() {
		l.saved = now
	}
	if p.Left > 0 && p.Done > l.first {
		const longest = 100 * 365 * 24 * time.Hour
		left := float64(now.Sub(l.heard)) * float64(p.Left) / float64(p.Done-l.first)
		u := *l.current
		u.Share = float64(p.Done) / float64(p.Done+p.Left)
		u.Left = time.Duration(min(left, float64(longest)))
		l.underway.Store(&u)
	}
	if now.Sub(l.saved) >= cmp.Or(l.decider.task.CheckpointEvery, DefaultCheckpointEvery) {
		a := Attempt{By: search.By, Size: search.Size, Part: search.Part, Outcome: CutShort, Reason: Interrupted}
		a.Cut, a.Reached = lazy.Cut, p.Place
		tried := withAttempt(slices.Clone(l.decider.tried), a)
		l.checkpoint.Store(&Record{Entry: *l.entry, Status: Unknown, Tried: tried, Bound: l.decider.task.bound})
		l.saved = now
	}
}

// end withdraws what was published, and returns where the search was last heard from.
func (l *lookout) end() (reached lazy.Place) {
	reached, l.reached = l.reached, ""
	if l.current != nil {
		l.current = nil
		l.underway.Store(nil)
		l.checkpoint.Store(nil)
	}
	return reached
}

// follow passes on the news of the long searches.
func (c *collector) follow() {
	const longSearch = 300 * time.Millisecond
	c.underway = c.underway[:0]
	for _, l := range c.queue.lookouts {
		if u := l.underway.Load(); u != nil && (u.Share > 0 || time.Since(u.Began) > longSearch) {
			c.underway = append(c.underway, u.withLimits(work.Units(l.used.Load())))
		}
		if r := l.checkpoint.Swap(nil); r != nil && c.Checkpoint != nil {
			c.fail(c.Checkpoint(r))
		}
	}
	if c.Underway != nil {
		c.Underway(c.underway)
	}
}
