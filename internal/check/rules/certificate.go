// Package rules checks proofs by rules about run-length tapes, which docs/rules.md describes.
//
// [Certificate.Replay] proves each rule, and then runs the machine from the blank tape. Each move takes
// a tape to one that the machine really comes to, for all values of the variables, and adds the exact steps.
package rules

import (
	"math/big"

	"github.com/farsearch/farsearch/tm"
)

// Certificate is some rules, and a run from the blank tape that uses them.
type Certificate struct {
	// Block is the number of cells in a block.
	Block int
	// Rules may each use those before them.
	Rules []Rule
	Run   Script
	// Halts names the halting rule that Run ends on, such as "E0". If it is
	// empty, Run ends on a tape to which the last rule applies for ever.
	Halts string
}

// Rule says that the machine takes one tape to another, for all values of the variables from 0 up.
type Rule struct {
	From  Tape
	To    Tape
	Proof Script
}

// Tape is runs of blocks around the head, such as ". 11^a+2 01 A> 10^2a+b". The
// head, "A>" or "<A", is about to read the block that it points at. A dot is
// the blank rest of the tape; an end with no dot stands for anything.
type Tape string

// Script is moves split by spaces:
//
//	12    run the machine through 12 blocks, one at a time
//	s     shift: cross the run that the head faces
//	S     the same, carrying along the block behind the head
//	r3b   apply rule 3, from 0, again and again until its variable b runs out
//	u3    use rule 3 once
type Script string

// FacingLeft may begin the run, which then starts from ". <A ." in place of ". A> .". Both are the blank tape.
const FacingLeft = "<"

// Outcome is what a certificate proves.
type Outcome struct {
	// Steps is nil if the machine never halts, and otherwise counts the halting one.
	Steps *big.Int
	// Score is the cells that are not blank at the end; see [tm.Machine.HaltWrites].
	Score *big.Int
	// Slot is the rule that halts.
	Slot tm.Slot
	// Reached is how far the run got before the halt. What follows is not read.
	Reached Place
}

// Place is in a script: the moves that were begun, and the blocks that the last has gone into.
type Place struct{ Moves, Blocks int64 }

// The limits on a certificate.
const (
	MaxBlock     = 256
	MaxVariables = 16
	// MaxBits is the size of the largest number: about 39,000 digits.
	MaxBits = 1 << 17
	// MaxDegree is that of a rule's step count, which each level of induction raises by one.
	MaxDegree = 12
)
