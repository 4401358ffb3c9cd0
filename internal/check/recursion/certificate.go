// Package recursion checks proofs by rules that use themselves, which docs/recursion.md describes.
//
// [Certificate.Check] proves each rule for all values of its variables, by induction on a size.
// It then shows that each of some families of tapes leads to one of them, and that the run comes to one.
package recursion

import "errors"

// Certificate is a proof that a machine never halts.
type Certificate struct {
	// Groups holds the rules, which are numbered from 0 through all the groups. A rule
	// may use those of earlier groups freely, and those of its own at a smaller size.
	Groups [][]Rule `json:"groups"`
	// Families each take a step, and come to a family.
	Families []Family `json:"families"`
	// Run takes the blank tape to a family. That is ". A> .", or ". <A ." if its moves begin with "<".
	Run Proof `json:"run"`
}

// Rule says that the machine takes one tape to another, for all values of the variables from 0 up that meet Given.
type Rule struct {
	Given Power `json:"given,omitempty"`
	From  Tape  `json:"from"`
	To    Tape  `json:"to"`
	Size  Size  `json:"size,omitempty"`
	Proof Proof `json:"proof"`
}

// Family is the tapes for all values of the variables that meet Given.
type Family struct {
	Given Power `json:"given,omitempty"`
	Tape  Tape  `json:"tape"`
	Proof Proof `json:"proof"`
}

// Proof is some moves, and then perhaps a split, with a proof for each case.
type Proof struct {
	Moves Moves   `json:"moves,omitempty"`
	Split Split   `json:"split,omitempty"`
	Cases []Proof `json:"cases,omitempty"`
}

// Tape is items around the head, such as ". 1 [00,01]^a:b 0 <C 110^2c+1".
// The head reads the cell that it points at. A dot is the blank rest of the tape, and an end with no dot is anything.
//
//	011          cells
//	011^n        n copies of them
//	[00,01]^k:n  a counter: the k lowest digits of n, with the lowest nearest the head
//	[00,01]:n    an endless counter: the nth word of those digits, shorter words first
type Tape string

// Power is an equation such as "2^a=b+c+1", or empty.
type Power string

// Size is up to three counts, split by commas. The first that differs tells which of two sizes is smaller.
type Size string

// Moves are split by spaces:
//
//	12         so many steps
//	r3(a+1,2)  use rule 3, with these values for its variables
//	f0(2a+1)   the tape is in family 0, at these values; this ends a proof
type Moves string

// Split has these forms, and these cases:
//
//	a=0    a is 0; a is a+1
//	a%3    a is 3a; 3a+1; 3a+2
//	a>=b   a is a+b; b is a+b+1
//	carry  the ways in which a counter gains one
type Split string

// Carry is the split that proves a rule which adds one to a counter.
const Carry Split = "carry"

// The limits on a certificate.
const (
	MaxVariables = 12
	// MaxNumber bounds every constant and multiple, also those that a check works out.
	MaxNumber = 1 << 31
	// MaxItems is the most cells, runs and counters on one side of the head. The constant of a run's count is spelt out.
	MaxItems = 1 << 16
	// MaxSplits is how deep cases may lie within cases.
	MaxSplits = 32
)

// One error for each way that a certificate can be false. Check wraps them with the place.
var (
	ErrMalformed  = errors.New("malformed certificate")
	ErrNoCell     = errors.New("the head faces no cell that is known")
	ErrHalts      = errors.New("the machine halts")
	ErrNoMatch    = errors.New("the tape does not match")
	ErrNotGiven   = errors.New("the equation does not follow from what is given")
	ErrNotSmaller = errors.New("it uses its own group at a size that is not smaller")
	ErrCases      = errors.New("the cases are not those of the split")
	ErrWrongEnd   = errors.New("the proof ends on another tape than the rule's")
	ErrNoStep     = errors.New("a family's proof must take a step, and then come to a family")
	ErrNoCarry    = errors.New("the rule does not have the form of a carry")
)
