package results

// Adding up the shards of a census, in a way that does not depend on the order of the files.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/input/file"
)

// Joined is the sum of the shards of one census.
type Joined struct {
	Census
	Gaps Gaps
	// Runs has the best run of each shard that is there, in order.
	Runs []*ShardRun
	// Repeats are the others.
	Repeats []*ShardRun
}

// join sorts runs into censuses, and marks those that are outdone.
func join(runs []*ShardRun) []*Joined {
	var censuses []*Joined
	var shards []map[int64]*ShardRun
	for _, run := range runs {
		at := slices.IndexFunc(censuses, func(w *Joined) bool { return run.difference(w.Subject) == "" })
		if at < 0 {
			at = len(censuses)
			censuses = append(censuses, &Joined{Census: Census{Subject: run.Subject}})
			shards = append(shards, map[int64]*ShardRun{})
		}
		best, other := run, shards[at][run.Shard]
		if other != nil {
			if compareRuns(best, other) <= 0 {
				best, other = other, best
			}
			other.outdone = true
			censuses[at].Repeats = append(censuses[at].Repeats, other)
		}
		shards[at][run.Shard] = best
	}
	for i, joined := range censuses {
		joined.Runs = slices.SortedFunc(maps.Values(shards[i]), func(a, b *ShardRun) int { return cmp.Compare(a.Shard, b.Shard) })
		joined.addUp()
	}
	return censuses
}

// compareRuns is positive if a is the better: finished, or with more of the tree, or with more decided.
func compareRuns(a, b *ShardRun) int {
	if finished := a.At == census.End; finished != (b.At == census.End) {
		if finished {
			return 1
		}
		return -1
	}
	return cmp.Or(
		cmp.Compare(a.Machines(), b.Machines()),
		cmp.Compare(b.Unknown, a.Unknown),
		cmp.Compare(a.records, b.records),
		bytes.Compare(a.appendJSON(nil), b.appendJSON(nil)))
}

// Alone returns a census that has just been taken, with no other shard.
func Alone(c Census) *Joined {
	w := &Joined{Census: Census{Subject: c.Subject}, Runs: []*ShardRun{{Census: &c}}}
	w.addUp()
	return w
}

func (w *Joined) addUp() {
	var missing, unfinished []int64
	var next int64
	for _, run := range w.Runs {
		for ; next < run.Shard; next++ {
			missing = append(missing, next)
		}
		next++
		w.Add(&run.Tally)
		if run.At != census.End {
			unfinished = append(unfinished, run.Shard)
		}
	}
	for ; next < w.Shards; next++ {
		missing = append(missing, next)
	}
	w.shardGap(missing, "missing")
	w.shardGap(unfinished, "unfinished")
	w.shardGap(w.stranded(), "short of a subtree: an ancestor stayed unknown there, which halts in another shard; "+
		"take it again, with no --timeout")
	if w.First != "" && w.Machines() == 0 && len(missing)+len(unfinished) == 0 {
		w.Gaps.Addf("the root of the tree is unknown, so nothing below it was walked; the plan needs a stage that finds halts")
	}
	w.Gaps.Sampled = w.Sample > 1
	if w.From != nil {
		for _, lack := range w.From.Lacks {
			w.Gaps.Addf("in the machines that it began from, %.300s", lack)
		}
	}
}

func (w *Joined) shardGap(shards []int64, why string) {
	switch {
	case len(shards) == 0:
	case w.Shards == 1:
		w.Gaps.Addf("the census is %s", why)
	case len(shards) == 1:
		w.Gaps.Addf("shard %d of %d is %s", shards[0], w.Shards, why)
	default:
		w.Gaps.Addf("shards %s of %d are %s", spans(shards), w.Shards, why)
	}
}

// stranded returns the finished shards that did not see the same top of the tree as the others.
func (w *Joined) stranded() (shards []int64) {
	// An older file has no trunk. Hardly any shard is empty by chance if the mean is this large.
	const manyMachines = 12
	var fullest census.Trunk
	tied := false
	finished := slices.DeleteFunc(slices.Clone(w.Runs), func(t *ShardRun) bool { return t.At != census.End })
	for _, run := range finished {
		switch {
		case run.Trunk == nil || *run.Trunk == fullest:
		case run.Trunk.Halting > fullest.Halting:
			fullest, tied = *run.Trunk, false
		case run.Trunk.Halting == fullest.Halting:
			tied = true // each lacks what the other has
		}
	}
	for _, run := range finished {
		differs := run.Trunk != nil && (tied || *run.Trunk != fullest)
		barren := run.Trunk == nil && run.Machines() == 0 && w.Machines() > manyMachines*w.Shards
		if differs || barren {
			shards = append(shards, run.Shard)
		}
	}
	return shards
}

// Censuses returns those in the files.
func (s *Store) Censuses() []*Joined { return s.censuses }

// Census returns the one census that the files are of, or nil if none is of any. Anything
// else beside it is an error. A shard that comes twice is passed to warn, and counted once.
func (s *Store) Census(warn func(error)) (*Joined, error) {
	if len(s.censuses) == 0 {
		return nil, nil
	}
	joined := s.censuses[0]
	for _, seg := range s.segments {
		switch {
		case seg == s.merged:
		case seg.headless:
			return nil, &file.Problem{File: seg.name, Err: errHeadless}
		case seg.strays > 0:
			return nil, &file.Problem{File: seg.name, Err: errNotFromACensus}
		}
	}
	if len(s.censuses) > 1 {
		other := s.censuses[1]
		why := fmt.Errorf("this census has %s as in %s", other.difference(joined.Subject), joined.Runs[0].File)
		return nil, &file.Problem{File: other.Runs[0].File, Err: why}
	}
	for _, run := range joined.Repeats {
		warn(fmt.Errorf("%s: shard %d/%d is repeated, and only its best run is counted", run.File, run.Shard, run.Shards))
	}
	return joined, nil
}

var errHeadless = errors.New("the first line of this census is missing or damaged, so its holdouts cannot be counted")

var errNotFromACensus = errors.New("these results are not from a census, and cannot be added to one; " +
	"report them apart, or carry the census on with far census --from")
