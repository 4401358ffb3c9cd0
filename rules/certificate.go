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
// [Certificate.Replay] is the checker, and has a package of its own. All else here is the
// search. The two share only the text of a certificate, which docs/rules.md describes.
package rules

import checker "github.com/farsearch/farsearch/check/rules"

// A certificate and its parts belong to the checker. See [checker.Certificate].
type (
	Certificate = checker.Certificate
	Rule        = checker.Rule
	Tape        = checker.Tape
	Script      = checker.Script
	Outcome     = checker.Outcome
)

// The limits on a certificate.
const (
	MaxBlock     = checker.MaxBlock
	MaxVariables = checker.MaxVariables
	MaxBits      = checker.MaxBits
	MaxDegree    = checker.MaxDegree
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
