// Package rules decides machines by rules about run-length tapes. It finds the
// exact step count of a machine that halts after 10^1000 steps, and proves by
// induction that others never halt.
//
// The tape is cut into blocks of one size, and written as runs of equal blocks.
// A shift crosses a whole run at once. A rule takes a tape with variables in
// its counts to another, and is proved by running the machine on it. One that
// comes back to its own tape with the variables moved by constants is applied
// many times at once, also within the proof of another. One that comes back
// with no variable running out is applied for ever. The ideas are those of
// Heiner Marxen and Jürgen Buntrock, of Shawn and Terry Ligocki, and of mxdys.
//
// [Certificate.Replay] calls the checker, which has a package of its own. All else here is the
// search. The two share only the text of a certificate, which docs/rules.md describes.
package rules

import (
	"context"
	"math/big"

	checker "github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/tm"
)

// Certificate is some rules, and a run from the blank tape that uses them.
type Certificate struct {
	// Block is the number of cells in a block.
	Block int `json:"block"`
	// Rules may each use those before them.
	Rules []Rule `json:"rules"`
	Run   Script `json:"run"`
	// Halts names the halting rule that Run ends on, such as "E0". If it is
	// empty, Run ends on a tape to which the last rule applies for ever.
	Halts string `json:"halts,omitempty"`
}

// Rule says that the machine takes one tape to another, for all values of the variables from 0 up.
type Rule struct {
	From  Tape   `json:"from"`
	To    Tape   `json:"to"`
	Proof Script `json:"proof"`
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

// FacingLeft may begin the run of a certificate. The head then starts on the last cell of a block, as in a mirror image.
const FacingLeft = checker.FacingLeft

// Outcome is what a certificate proves.
type Outcome struct {
	// Steps is nil if the machine never halts, and otherwise counts the halting one.
	Steps *big.Int
	// Score is the cells that are not blank at the end; see [tm.Machine.HaltWrites].
	Score *big.Int
	// Slot is the rule that halts.
	Slot tm.Slot
}

// The limits on a certificate.
const (
	MaxBlock     = checker.MaxBlock
	MaxVariables = checker.MaxVariables
	// MaxBits is the size of the largest number: about 39,000 digits.
	MaxBits = checker.MaxBits
	// MaxDegree is that of a rule's step count, which each level of induction raises by one.
	MaxDegree = checker.MaxDegree
)

// The checker's errors, one for each way that a certificate can be false.
var (
	ErrMalformed  = checker.ErrMalformed
	ErrNoBlock    = checker.ErrNoBlock
	ErrNoShift    = checker.ErrNoShift
	ErrNoMatch    = checker.ErrNoMatch
	ErrNoRepeat   = checker.ErrNoRepeat
	ErrWrongTape  = checker.ErrWrongTape
	ErrWrongEnd   = checker.ErrWrongEnd
	ErrNotForever = checker.ErrNotForever
)

// Check returns nil if the certificate holds. [Certificate.Replay] says what it proves.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	return c.ForChecker().Check(ctx, m)
}

// Replay proves each rule, runs the machine from the blank tape, and returns how that ends.
func (c Certificate) Replay(ctx context.Context, m tm.Machine) (Outcome, error) {
	outcome, err := c.ForChecker().Replay(ctx, m)
	return Outcome{outcome.Steps, outcome.Score, outcome.Slot}, err
}

// ForChecker returns the copy that the checker is given.
func (c Certificate) ForChecker() checker.Certificate {
	plain := checker.Certificate{Block: c.Block, Run: checker.Script(c.Run), Halts: c.Halts}
	for _, r := range c.Rules {
		plain.Rules = append(plain.Rules, checker.Rule{From: checker.Tape(r.From), To: checker.Tape(r.To), Proof: checker.Script(r.Proof)})
	}
	return plain
}
