// Package recursion proves that machines never halt by rules that use themselves, and by counters.
//
// A rule takes a tape with variables in its counts to another. Its proof runs the machine on it, splits
// into cases, and uses other rules, or the rule itself on a smaller tape. So a rule may stand for
// exponentially many steps. A counter is an item of the tape, with a value that is a count like any other.
// The ideas are those of mxdys, whose proofs in BusyCoq need a hint for each counter. This search needs none.
//
// [Certificate.Check] calls the checker, which has a package of its own. All else here is the search.
// The two share only the text of a certificate, which docs/recursion.md describes.
package recursion

import checker "github.com/farsearch/farsearch/internal/check/recursion"

// A certificate and its parts. docs/recursion.md gives their text.
type (
	// Certificate has Groups of rules, Families of tapes that lead to each other, and a Run that comes to one.
	// Its method Check(ctx, machine) returns nil if it proves that the machine never halts.
	Certificate = checker.Certificate
	// Rule says that the machine takes the tape From to the tape To, if the equation Given holds. It has a Size and a Proof.
	Rule = checker.Rule
	// Family is a Tape, for all values of the variables that meet Given, and its Proof.
	Family = checker.Family
	// Proof is some Moves, and then perhaps a Split, and a proof for each of its Cases.
	Proof = checker.Proof
	// Tape is items around the head, such as ". 1 [00,01]^a:b 0 <C 110^2c+1".
	Tape = checker.Tape
	// Power is an equation such as "2^a=b+c+1", or empty.
	Power = checker.Power
	// Size is what gets smaller as rules use each other, such as "2a+b,1,a".
	Size = checker.Size
	// Moves are steps and uses of rules, such as "12 r3(a+1,2)".
	Moves = checker.Moves
	// Split is "a=0", "a%3", "a>=b" or [Carry].
	Split = checker.Split
)

// Carry is the split that proves a rule which adds one to a counter.
const Carry = checker.Carry
