// Package bound proves that a machine has no FAR proof with a small DFA.
//
// The evidence is a fooling set: left parts of the tape such that, for each two, the machine
// halts if one is put in place of the other as it runs. No DFA of a proof can send two of them
// to one state. A search that finds no DFA must be taken on trust, but a fooling set is checked
// by running the machine, and it often rules out sizes that no search could get through.
package bound

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/far"
	checker "github.com/farsearch/farsearch/internal/check/bound"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Set is words that are apart in pairs. Words are in digits, from the far end of the tape to the head.
// Witnesses has a halting run for each pair, as the steps before, between and after its swaps.
type Set checker.Set

// States returns the fewest states that the set allows a DFA.
func (s Set) States() int { return max(1, len(s.Words)) }

// Certificate is a fooling set for each direction of a scan. That for L is one of the mirrored machine.
type Certificate struct {
	R Set `json:"R"`
	L Set `json:"L"`
}

// In returns the set for a direction.
func (c Certificate) In(direction far.Direction) Set {
	if direction == far.Leftward {
		return c.L
	}
	return c.R
}

// Check returns nil if a FAR proof of m in each direction needs at least the states of that direction's set.
func (c Certificate) Check(ctx context.Context, m tm.Machine) error {
	for _, direction := range far.Directions() {
		if err := checker.Set(c.In(direction)).Check(ctx, direction.Orient(m)); err != nil {
			return fmt.Errorf("in direction %s, %w", direction, err)
		}
	}
	return nil
}

// MaxLevel is the highest effort level. Each has four times the work of the one below.
const MaxLevel = 8

const (
	firstLevelWork work.Units = 15_000_000
	// A level stops at so many more words than the one below, since a certificate grows as their square.
	wordsPerLevel = 16
	// The direction that is ahead gets one unit of work for so many of the other's. A proof needs only the lower bound.
	laggardShare = 3
)

// LevelWork returns the budget of an effort level.
func LevelWork(level int) work.Units { return firstLevelWork << (2 * (level - 1)) }

// Search returns the largest sets that it finds at an effort level, from 1. They have not been checked.
// If the context or the meter stops it, it returns the sets so far with the error. The meter, which may be nil, counts steps.
func Search(ctx context.Context, m tm.Machine, level int, meter *work.Meter) (Certificate, error) {
	if level < 1 || level > MaxLevel {
		return Certificate{}, fmt.Errorf("bound: level %d is not in 1 to %d", level, MaxLevel)
	}
	right, left := newClique(m), newClique(m.Mirror())
	budget := LevelWork(level)
	var err error
	for err == nil && right.spent+left.spent < budget {
		c := whoseTurn(right, left, wordsPerLevel*level)
		if c == nil {
			break
		}
		before := c.spent
		c.advance()
		err = meter.Spend(ctx, c.spent-before)
	}
	return Certificate{R: right.set(), L: left.set()}, err
}

// whoseTurn returns the search to go on with, or nil if neither is worth it.
func whoseTurn(a, b *clique, enough int) *clique {
	if len(b.members) < len(a.members) || len(b.members) == len(a.members) && b.spent < a.spent {
		a, b = b, a
	}
	laggardRests := len(a.members) >= enough || a.hasStalled()
	leaderRests := len(b.members) >= enough || b.hasStalled()
	switch {
	case !leaderRests && (laggardRests || laggardShare*b.spent < a.spent):
		return b
	case !laggardRests:
		return a
	}
	return nil
}
