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

// Underway is a long lazy search that has not ended.
type Underway struct {
	Entry
	By   Strategy
	Size Size
	// Share, from 0 to 1, and Left are estimates, which take it that no proof will turn up.
	Share float64
	Left  time.Duration
}

// lookout follows one decider's lazy search, and publishes what the collector needs of it.
type lookout struct {
	underway   atomic.Pointer[Underway]
	checkpoint atomic.Pointer[Record] // the collector takes it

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
		l.underway.Store(&Underway{
			Entry: *l.entry,
			By:    search.By,
			Size:  search.Size,
			Share: float64(p.Done) / float64(p.Done+p.Left),
			Left:  time.Duration(min(left, float64(longest))),
		})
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
	if reached != "" {
		l.underway.Store(nil)
		l.checkpoint.Store(nil)
	}
	return reached
}

// follow passes on the news of the long searches.
func (c *collector) follow() {
	c.underway = c.underway[:0]
	for _, l := range c.queue.lookouts {
		if u := l.underway.Load(); u != nil {
			c.underway = append(c.underway, *u)
		}
		if r := l.checkpoint.Swap(nil); r != nil && c.Checkpoint != nil {
			c.fail(c.Checkpoint(r))
		}
	}
	if c.Underway != nil {
		c.Underway(c.underway)
	}
}
