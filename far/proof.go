// Package far holds the proofs of Finite Automata Reduction, and their checker.
//
// A proof is an automaton that accepts every configuration from which the
// machine halts, yet rejects the blank tape. It reads the tape up to the head
// with a DFA, crosses on the machine's state into an NFA, and reads the rest.
// The DFA is the hard part to find, and is all that a [Certificate] keeps.
// [Complete] works out an NFA for it, and [Verify] checks the whole against the
// main FAR theorem of "Turing machines deciders, part I". Only Verify has to be
// trusted. The method is Justin Blanchard's.
package far

import (
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
)

// Direction is the way that a proof scans the tape.
type Direction string

// The directions.
const (
	Rightward Direction = "R" // the DFA reads the left half
	Leftward  Direction = "L" // the mirror image
)

// Directions returns both directions, in the order that searches try them.
func Directions() [2]Direction { return [2]Direction{Rightward, Leftward} }

// Orient returns the machine for which a scan in this direction goes rightward.
func (d Direction) Orient(m tm.Machine) tm.Machine {
	if d == Leftward {
		return m.Mirror()
	}
	return m
}

// Certificate is what a search finds: enough to rebuild a proof from.
type Certificate struct {
	Direction Direction   `json:"direction"`
	DFA       dfaenum.DFA `json:"dfa"`
}

// Check returns nil if the certificate proves that m never halts.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	proof, err := CompleteSparse(ctx, m, c) // the quicker at every size
	if err != nil {
		return err
	}
	return Verify(ctx, m, proof)
}

// Proof is a whole automaton. For a machine of S states, NFA state S·q + f is
// where DFA state q leads on machine state f. Any further states are free; the
// proofs made here have one, the halt state.
type Proof struct {
	Certificate
	// NFA[b] holds the transitions on symbol b.
	NFA []bitmatrix.Matrix
	// Accepted is the set of accepting NFA states.
	Accepted bitmatrix.Vector
	// Steady is a set of NFA states from which every word is accepted.
	Steady bitmatrix.Vector
}

// NFAState returns the NFA state for DFA state q and machine state f.
func NFAState(m tm.Machine, q dfaenum.State, f tm.State) bitmatrix.Index {
	return bitmatrix.Index(m.States())*bitmatrix.Index(q) + bitmatrix.Index(f)
}

// ErrMalformed is the error for a proof whose parts do not fit together.
var ErrMalformed = errors.New("malformed proof")

func (c Certificate) validate(m tm.Machine) error {
	if m.States() == 0 {
		return fmt.Errorf("%w: no machine", ErrMalformed)
	}
	if c.Direction != Rightward && c.Direction != Leftward {
		return fmt.Errorf("%w: direction %.20q is neither R nor L", ErrMalformed, c.Direction)
	}
	if err := c.DFA.Validate(); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if c.DFA.Symbols != m.Symbols() {
		return fmt.Errorf("%w: the DFA reads %d symbols, but the machine has %d", ErrMalformed, c.DFA.Symbols, m.Symbols())
	}
	return nil
}

func (p Proof) validate(m tm.Machine) error {
	if err := p.Certificate.validate(m); err != nil {
		return err
	}
	size := p.Accepted.Len()
	if need := m.States() * p.DFA.States(); size < need {
		return fmt.Errorf("%w: the NFA has %d states, and needs at least %d", ErrMalformed, size, need)
	}
	if len(p.NFA) != m.Symbols() {
		return fmt.Errorf("%w: the NFA reads %d symbols, but the machine has %d", ErrMalformed, len(p.NFA), m.Symbols())
	}
	for b, matrix := range p.NFA {
		if matrix == nil || matrix.Size() != size {
			return fmt.Errorf("%w: the matrix for symbol %d does not have %d rows", ErrMalformed, b, size)
		}
	}
	if p.Steady.Len() != size {
		return fmt.Errorf("%w: the steady state does not have length %d", ErrMalformed, size)
	}
	return nil
}

// inEdges lists the edges into each DFA state. Edge e is δ(e/k, e%k).
type inEdges struct {
	start, edges []uint32
}

func reverse(dfa dfaenum.DFA) inEdges {
	in := inEdges{make([]uint32, dfa.States()+2), make([]uint32, len(dfa.Next))}
	for _, to := range dfa.Next {
		in.start[to+2]++
	}
	for q := 2; q < len(in.start); q++ {
		in.start[q] += in.start[q-1]
	}
	for e, to := range dfa.Next {
		in.edges[in.start[to+1]] = uint32(e)
		in.start[to+1]++
	}
	return in
}

// into yields each (p, b) with δ(p, b) = q.
func (in inEdges) into(q dfaenum.State, symbols int) func(func(dfaenum.State, tm.Symbol) bool) {
	return func(yield func(dfaenum.State, tm.Symbol) bool) {
		for _, e := range in.edges[in.start[q]:in.start[q+1]] {
			if !yield(dfaenum.State(e/uint32(symbols)), tm.Symbol(e%uint32(symbols))) {
				return
			}
		}
	}
}
