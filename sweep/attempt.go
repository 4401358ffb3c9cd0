package sweep

// What was tried on a machine, and what that spares a later run.

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/work"
)

// Outcome is how a search ended without a verdict.
type Outcome string

// The outcomes.
const (
	Exhausted Outcome = "exhausted" // there is no certificate of that kind and size
	CutShort  Outcome = "cut short" // there may be one
)

// Reason says why a search was cut short.
type Reason string

// The reasons.
const (
	OutOfWork   Reason = "budget"
	OutOfTime   Reason = "timeout"
	OutOfMemory Reason = "memory"
	Interrupted Reason = "interrupted"
	Failed      Reason = "error" // a solver or an [Own] failed, or a checker rejected the certificate
	OnlyAPart   Reason = "part"  // it searched all of its part, and the others may hold a certificate
)

// Attempt is one strategy run at one size. One that was cut short also has the
// limits that it ran under, so that a later sweep knows if it can do better.
type Attempt struct {
	By      Strategy      `json:"by"`
	Size    Size          `json:"size"`
	Setting string        `json:"setting,omitempty"` // if one was pinned
	Outcome Outcome       `json:"outcome"`
	Reason  Reason        `json:"reason,omitempty"`
	Budget  work.Units    `json:"budget,omitempty"`
	Timeout time.Duration `json:"timeout_ns,omitempty"`
	Memory  work.Bytes    `json:"memory,omitempty"`

	// Part is that of a lazy search, and Reached how far one got that was stopped
	// by the clock or the user. Either holds only for the [lazy.Cut] in Cut.
	Part    Part       `json:"part,omitzero"`
	Cut     int        `json:"cut,omitempty"`
	Reached lazy.Place `json:"reached,omitempty"`
}

// sameSearch reports whether two attempts are at one search, or at parts of it.
func (a Attempt) sameSearch(b Attempt) bool {
	return a.By == b.By && a.Size == b.Size && a.Setting == b.Setting
}

// covers reports whether a makes it pointless to run next, which holds limits
// but no outcome yet.
func (a Attempt) covers(next Attempt) bool {
	if a.By != next.By || a.Setting != next.Setting || a.Size < next.Size {
		return false
	}
	if a.Outcome == Exhausted {
		return true
	}
	if a.Size != next.Size && a.By.entry().scale != inLevels || a.Part != next.Part {
		return false
	}
	switch a.Reason {
	case OnlyAPart:
		return a.finishedPart()
	case OutOfWork:
		return a.Budget == 0 || next.Budget != 0 && next.Budget <= a.Budget
	case OutOfTime:
		return next.Timeout != 0 && next.Timeout <= a.Timeout
	case OutOfMemory:
		return next.Memory <= a.Memory
	}
	return false
}

// withAttempt adds an attempt to a list, in place of an earlier one at the same
// stage and part, unless that one ran to its end. The last part of a search to
// finish makes it exhausted.
func withAttempt(tried []Attempt, a Attempt) []Attempt {
	same, begun := -1, false
	for i := range tried {
		old := &tried[i]
		if !old.sameSearch(a) {
			continue
		}
		if old.Outcome == Exhausted || old.Part == a.Part && old.finishedPart() {
			return tried
		}
		begun = true
		if old.Part == a.Part {
			same = i
		}
	}
	switch {
	case !begun:
		return append(tried, a)
	case same < 0:
		tried = append(tried, a)
	default:
		tried[same] = further(tried[same], a)
	}
	if a.finishedPart() && finishedParts(tried, a).All() {
		a = Attempt{By: a.By, Size: a.Size, Outcome: Exhausted}
	}
	if a.Outcome != Exhausted {
		return tried
	}
	first := slices.IndexFunc(tried, a.sameSearch)
	return slices.Insert(slices.DeleteFunc(tried, a.sameSearch), first, a)
}

// further returns the later of two attempts at one part, with the place of whichever got further.
func further(old, a Attempt) Attempt {
	switch {
	case a.Outcome == Exhausted || a.finishedPart() || old.place().Nodes() <= a.place().Nodes():
		return a
	case a.Reason == OnlyAPart: // of another cut
		return old
	}
	a.Cut, a.Reached = old.Cut, old.Reached
	return a
}

// MergeTried returns what two runs have tried between them.
func MergeTried(earlier, later []Attempt) []Attempt {
	merged := slices.Clone(earlier)
	for _, a := range later {
		merged = withAttempt(merged, a)
	}
	return merged
}

// covers reports whether the record has an attempt that makes next pointless,
// and if so makes next that attempt.
func (r *Record) covers(next *Attempt) bool {
	if r == nil {
		return false
	}
	tried := r.Attempts()
	i := slices.IndexFunc(tried, func(old Attempt) bool { return old.covers(*next) })
	if i >= 0 {
		*next = tried[i]
	}
	return i >= 0
}

// end fills in the outcome of a search that gave no verdict, and keeps only the limit that stopped it.
func (a *Attempt) end(ctx context.Context, err error, reached lazy.Place) {
	limits := *a
	*a = Attempt{By: a.By, Size: a.Size, Setting: a.Setting, Part: a.Part, Outcome: CutShort}
	switch {
	case err == nil && a.Part != Part{}:
		a.Reason, a.Cut = OnlyAPart, lazy.Cut
	case err == nil:
		a.Outcome = Exhausted
	case ctx.Err() != nil:
		a.Reason = Interrupted
	case errors.Is(err, context.DeadlineExceeded):
		a.Reason, a.Timeout = OutOfTime, limits.Timeout
	case errors.Is(err, work.ErrMemory):
		a.Reason, a.Memory = OutOfMemory, limits.Memory
	case errors.Is(err, work.ErrBudget):
		a.Reason, a.Budget = OutOfWork, limits.Budget
	default:
		a.Reason = Failed
	}
	// Where a budget ran out is left unsaid, since that would depend on the cores.
	if reached.Nodes() > 0 && (a.Reason == Interrupted || a.Reason == OutOfTime) {
		a.Cut, a.Reached = lazy.Cut, reached
	}
}
