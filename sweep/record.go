package sweep

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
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
	// Hiding says that the machine is a holdout of a census, and has children in no list if it halts.
	Hiding bool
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
	// Sizes is what a machine with a proof keeps of that list. See [Record.SizesOf].
	// It is not nil if the proof came from a search for the smallest.
	Sizes []Attempt
	// Bound, unless it is nil, is the fewest DFA states that a FAR proof can have.
	Bound *Bound
}

// WasCutShort reports whether some search for a verdict on an unknown machine did not run to its end.
func (r *Record) WasCutShort() bool {
	return slices.ContainsFunc(r.Tried, func(a Attempt) bool { return a.Outcome != Exhausted && a.By != Bounding })
}
