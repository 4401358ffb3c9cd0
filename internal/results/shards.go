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

// Whole is the sum of the shards of one census.
type Whole struct {
	Census
	Gaps Gaps
	// Takes has the best take of each shard that is there, in order.
	Takes []*Take
	// Repeats are the others.
	Repeats []*Take
}

// join sorts takes into censuses, and marks those that are outdone.
func join(takes []*Take) []*Whole {
	var wholes []*Whole
	var shards []map[int64]*Take
	for _, take := range takes {
		at := slices.IndexFunc(wholes, func(w *Whole) bool { return take.difference(w.Subject) == "" })
		if at < 0 {
			at = len(wholes)
			wholes = append(wholes, &Whole{Census: Census{Subject: take.Subject}})
			shards = append(shards, map[int64]*Take{})
		}
		best, other := take, shards[at][take.Shard]
		if other != nil {
			if compareTakes(best, other) <= 0 {
				best, other = other, best
			}
			other.outdone = true
			wholes[at].Repeats = append(wholes[at].Repeats, other)
		}
		shards[at][take.Shard] = best
	}
	for i, whole := range wholes {
		whole.Takes = slices.SortedFunc(maps.Values(shards[i]), func(a, b *Take) int { return cmp.Compare(a.Shard, b.Shard) })
		whole.addUp()
	}
	return wholes
}

// compareTakes is positive if a is the better: finished, or with more of the tree, or with more decided.
func compareTakes(a, b *Take) int {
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

// Alone returns a census that has just been taken, as a whole.
func Alone(c Census) *Whole {
	w := &Whole{Census: Census{Subject: c.Subject}, Takes: []*Take{{Census: &c}}}
	w.addUp()
	return w
}

func (w *Whole) addUp() {
	var missing, unfinished []int64
	var next int64
	for _, take := range w.Takes {
		for ; next < take.Shard; next++ {
			missing = append(missing, next)
		}
		next++
		w.Add(&take.Tally)
		if take.At != census.End {
			unfinished = append(unfinished, take.Shard)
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

func (w *Whole) shardGap(shards []int64, why string) {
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
func (w *Whole) stranded() (shards []int64) {
	// An older file has no trunk. Hardly any shard is empty by chance if the mean is this large.
	const manyMachines = 12
	var fullest census.Trunk
	tied := false
	finished := slices.DeleteFunc(slices.Clone(w.Takes), func(t *Take) bool { return t.At != census.End })
	for _, take := range finished {
		switch {
		case take.Trunk == nil || *take.Trunk == fullest:
		case take.Trunk.Halting > fullest.Halting:
			fullest, tied = *take.Trunk, false
		case take.Trunk.Halting == fullest.Halting:
			tied = true // each lacks what the other has
		}
	}
	for _, take := range finished {
		differs := take.Trunk != nil && (tied || *take.Trunk != fullest)
		barren := take.Trunk == nil && take.Machines() == 0 && w.Machines() > manyMachines*w.Shards
		if differs || barren {
			shards = append(shards, take.Shard)
		}
	}
	return shards
}

// Censuses returns those in the files.
func (s *Store) Censuses() []*Whole { return s.wholes }

// Census returns the one census that the files are of, or nil if none is of any. Anything
// else beside it is an error. A shard that comes twice is passed to warn, and counted once.
func (s *Store) Census(warn func(error)) (*Whole, error) {
	if len(s.wholes) == 0 {
		return nil, nil
	}
	whole := s.wholes[0]
	for _, seg := range s.segments {
		switch {
		case seg == s.merged:
		case seg.headless:
			return nil, &file.Problem{File: seg.name, Err: errHeadless}
		case seg.strays > 0:
			return nil, &file.Problem{File: seg.name, Err: errNotFromACensus}
		}
	}
	if len(s.wholes) > 1 {
		other := s.wholes[1]
		why := fmt.Errorf("this census has %s as in %s", other.difference(whole.Subject), whole.Takes[0].File)
		return nil, &file.Problem{File: other.Takes[0].File, Err: why}
	}
	for _, take := range whole.Repeats {
		warn(fmt.Errorf("%s: shard %d/%d is repeated, and only its best take is counted", take.File, take.Shard, take.Shards))
	}
	return whole, nil
}

var errHeadless = errors.New("the first line of this census is missing or damaged, so its holdouts cannot be counted")

var errNotFromACensus = errors.New("these results are not from a census, and cannot be added to one; " +
	"report them apart, or carry the census on with far census --from")
