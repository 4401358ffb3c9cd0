package sweep

import (
	"slices"
	"time"

	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Status is the verdict on a machine.
type Status string

// The verdicts.
const (
	Halt    Status = "halt"
	NonHalt Status = "nonhalt"
	Unknown Status = "unknown"
)

// SeedID is a machine's number in the bbchallenge seed database, or in the user's list.
type SeedID uint32

// Entry is a machine as it stands in a list.
type Entry struct {
	Machine tm.Machine
	ID      SeedID
	HasID   bool
	// Position counts the machines before this one in the whole input, all shards included.
	Position int64
}

// Record is the result for one machine.
type Record struct {
	Entry
	Status Status
	// Steps is those of a machine that halts, counting the halting transition.
	// Past 2^53 they are in LongSteps too, and past the largest int64 Steps is
	// only that. [Record.ExactSteps] gives them in every case.
	Steps     tm.Steps
	LongSteps Count
	// Score is the cells that are not blank at the halt; see [tm.Machine.HaltWrites]. An older record may have none.
	Score Count

	// By and Size are the stage that decided the machine.
	By   Strategy
	Size Size
	// Setting is the one that worked for summary, and Unshrunk the number of
	// states that its DFA had before shrinking.
	Setting     string
	Unshrunk    int
	Certificate Certificate

	// Tried lists what was run on a machine that is still unknown.
	Tried []Attempt
}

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
	Failed      Reason = "error" // a solver failed, or a checker rejected the certificate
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
	if a.Size != next.Size && !a.By.hasLevels() || a.Part != next.Part {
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
		if old := &tried[i]; old.sameSearch(a) {
			if old.Outcome == Exhausted || old.Part == a.Part && old.finishedPart() {
				return tried
			}
			if begun = true; old.Part == a.Part {
				same = i
			}
		}
	}
	if !begun {
		return append(tried, a)
	}
	if same < 0 {
		same, tried = len(tried), append(tried, a)
	}
	if old := tried[same]; a.Outcome != Exhausted && !a.finishedPart() && old.place().Nodes() > a.place().Nodes() {
		if a.Reason == OnlyAPart { // of another cut
			return tried
		}
		a.Cut, a.Reached = old.Cut, old.Reached
	}
	tried[same] = a
	if a.finishedPart() && finishedParts(tried, a).All() {
		a = Attempt{By: a.By, Size: a.Size, Outcome: Exhausted}
	}
	if a.Outcome != Exhausted {
		return tried
	}
	first := slices.IndexFunc(tried, a.sameSearch)
	return slices.Insert(slices.DeleteFunc(tried, a.sameSearch), first, a)
}

// MergeTried returns what two runs have tried between them.
func MergeTried(earlier, later []Attempt) []Attempt {
	merged := slices.Clone(earlier)
	for _, a := range later {
		merged = withAttempt(merged, a)
	}
	return merged
}
