// Package lazy is the fast exhaustive FAR search.
//
// It answers the question that package direct does, whether a DFA of at most n
// states proves the machine, but works forwards from the blank tape. It follows
// every run that is possible when the tape behind the head is known only by its
// DFA state, and chooses an edge only when some run needs it. A run that halts
// refutes the partial table, and every table that extends it.
//
// Two things keep the tree small. The search tries every target of every
// waiting edge, and branches on the edge with the fewest left. And before it
// branches it looks ahead: it gives each waiting edge a new state of its own,
// past the n allowed. No table can do better than that, so a halt found there
// refutes them all.
package lazy

import (
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxStates is the largest DFA that may be asked for.
const MaxStates = 32

// Options tunes a search. The zero value is fine.
type Options struct {
	// Meter counts nodes of the search tree.
	Meter *work.Meter
	// Cores lends cores to split the tree over. The result does not depend on
	// it. It is not used under a limited Meter, whose limit must fall at the
	// same node every time.
	Cores *work.Cores
}

// Search looks in both directions for a DFA of at most the given number of
// states. It returns nil and no error if there is none.
func Search(ctx context.Context, m tm.Machine, states int, options Options) (*far.Certificate, error) {
	for _, direction := range far.Directions() {
		if c, err := Extend(ctx, m, direction, states, nil, options); c != nil || err != nil {
			return c, err
		}
	}
	return nil, nil
}

// Extend is Search in one direction, among the tables that begin with the
// given prefix of a canonical table. The DFA that it returns is renumbered.
func Extend(ctx context.Context, m tm.Machine, direction far.Direction, states int, prefix []dfaenum.State, options Options) (*far.Certificate, error) {
	if states < 1 || states > MaxStates {
		return nil, fmt.Errorf("lazy: %d DFA states is not in 1 to %d", states, MaxStates)
	}
	p := problem{m: direction.Orient(m), states: states}
	root, err := p.root(prefix)
	if err != nil {
		return nil, err
	}
	table, err := solve(ctx, p, newNarrow, root, options)
	if errors.Is(err, errTooWide) {
		table, err = solve(ctx, p, newWide, root, options)
	}
	if table == nil {
		return nil, err
	}
	return &far.Certificate{Direction: direction, DFA: dfaenum.DFA{Symbols: m.Symbols(), Next: table}.Canonical()}, nil
}

// problem is one machine, scanned rightward, and one size.
type problem struct {
	m      tm.Machine
	states int
}

// root returns the job of searching below a prefix.
func (p problem) root(prefix []dfaenum.State) (job, error) {
	root, used := job{choices: []choice{{}}}, 1
	for e, to := range prefix {
		if e/p.m.Symbols() >= used || int(to) > used || int(to) >= p.states || e == 0 && to != 0 {
			return job{}, fmt.Errorf("lazy: %v does not begin a canonical table of %d states", prefix, p.states)
		}
		if e > 0 {
			root.choices = append(root.choices, choice{edge(e), target(to)})
		}
		used = max(used, int(to)+1)
	}
	return root, nil
}

// edge is a place in the table: δ(q, b) is edge q·symbols + b.
type edge uint16

// target is a DFA state.
type target uint8

// closure is all that the machine can do under a partial table.
type closure interface {
	// choose adds an edge, and reports whether the machine still cannot halt.
	// The first edge is δ(0, 0) = 0. Either way, undo takes it back.
	choose(e edge, to target) bool
	undo()
	// waiting reports whether some run needs an edge that is not chosen.
	waiting(e edge) bool
	// lookAhead returns false only if no table that extends this one is a proof.
	lookAhead(effort int) bool
	// overflowed reports whether a choice ever had more consequences than fit.
	overflowed() bool
	close()
}
