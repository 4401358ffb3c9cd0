// Package lazy is the fast exhaustive FAR search.
//
// It answers the question that package direct does, whether a DFA of at most n
// states proves the machine, but works forwards from the blank tape. It follows
// every run that is possible when the tape behind the head is known only by its
// DFA state, and chooses an edge only when some run needs it. A run that halts
// refutes the partial table, and every table that extends it.
//
// Two things keep the tree small. The search tries the targets of every waiting
// edge, and branches on the edge whose subtrees look smallest. And before it
// branches it looks ahead: it gives each waiting edge a new state of its own,
// past the n allowed. No table can do better than that, so a halt found there
// refutes them all.
//
// The tree is the same on every computer. So a search can be split over cores,
// dealt out in parts ([Options.Part]), and stopped and resumed ([Options.From]).
package lazy

import (
	"context"
	"fmt"
	"slices"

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
	// Cores lends cores to split the tree over. Neither the result nor the
	// count of the Meter depends on it.
	Cores *work.Cores

	// Part picks a part of the search. The parts are disjoint and make up the
	// whole, so finding nothing in one says nothing of the others.
	Part tm.Shard
	// Watcher hears how a long search is getting on.
	Watcher Watcher
	// From is a place that the Watcher of the same search was given. The search
	// goes on from there, to the result and the count that it would have had. A
	// place that its tree does not have is taken as the start.
	From Place
	// RuledOut, unless it is empty, is a direction that is known to have no proof, and is not searched.
	RuledOut far.Direction
}

// Search looks in both directions for a DFA of at most the given number of
// states. It returns nil and no error if there is none.
func Search(ctx context.Context, m tm.Machine, states int, options Options) (*far.Certificate, error) {
	directions := far.Directions()
	return solve(ctx, m, directions[:], states, emptyTable, options)
}

// Extend is Search in one direction, among the tables that begin with the given
// prefix of a canonical table. The DFA that it returns is renumbered. It takes
// no notice of the options Watcher and From.
func Extend(
	ctx context.Context,
	m tm.Machine,
	direction far.Direction,
	states int,
	prefix []dfaenum.State,
	options Options,
) (*far.Certificate, error) {
	root, used := slices.Clone(emptyTable), 1
	for e, to := range prefix {
		if e/m.Symbols() >= used || int(to) > used || int(to) >= states || e == 0 && to != 0 {
			return nil, fmt.Errorf("lazy: %v does not begin a canonical table of %d states", prefix, states)
		}
		if e > 0 {
			root = append(root, choice{edge(e), target(to)})
		}
		used = max(used, int(to)+1)
	}
	options.Watcher, options.From = nil, ""
	return solve(ctx, m, []far.Direction{direction}, states, root, options)
}

// emptyTable has only δ(0, 0) = 0, which ignores leading blanks.
var emptyTable = []choice{{}}

// CheckPart returns an error if a search cannot be cut so.
func CheckPart(part tm.Shard) error {
	if part != (tm.Shard{}) && (part.Index < 0 || part.Index >= part.Count || part.Count > MaxParts) {
		return fmt.Errorf("part %d/%d is not I/N, with I from 0 to N-1 and N at most %d", part.Index, part.Count, MaxParts)
	}
	return nil
}

func solve(
	ctx context.Context,
	m tm.Machine,
	directions []far.Direction,
	states int,
	root []choice,
	options Options,
) (*far.Certificate, error) {
	if states < 1 || states > MaxStates {
		return nil, fmt.Errorf("lazy: %d DFA states is not in 1 to %d", states, MaxStates)
	}
	if err := CheckPart(options.Part); err != nil {
		return nil, fmt.Errorf("lazy: %w", err)
	}
	r := &race{Options: options, ctx: ctx, lanes: make([]lane, len(directions))}
	for i, direction := range directions {
		l := &r.lanes[i]
		l.problem = problem{direction.Orient(m), states, root}
		l.direction = direction
		l.start = work.Units(i) * headStart
		tops, err := l.deal(ctx, options.Part, options.Meter)
		if err != nil {
			return nil, err
		}
		l.jobs = newJobs(tops)
	}
	r.resume(options.From)
	for i := range r.lanes {
		if r.lanes[i].direction == options.RuledOut {
			r.lanes[i].jobs = nil
		}
	}
	winner, err := r.run()
	if winner == nil {
		return nil, err
	}
	return &far.Certificate{Direction: winner.direction, DFA: dfaenum.DFA{Symbols: m.Symbols(), Next: winner.proof.table}.Canonical()}, nil
}
