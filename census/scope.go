package census

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/farsearch/farsearch/tm"
)

// The limits on a scope.
const (
	MaxSample = 1_000_000_000_000_000
	MaxShards = 1_000_000
)

// Scope says which machines of a tree a census takes. Only Shape is needed.
// Whether a machine is taken follows from the scope and its own rules alone.
type Scope struct {
	Shape tm.Shape
	// First, unless it is the zero Rule, takes only the machines that begin with it.
	First tm.Rule
	// Shard takes a part. The parts are disjoint, and make up the whole.
	Shard tm.Shard
	// Sample takes about one machine in so many, at random by Seed. 0 and 1 take all.
	Sample int64
	Seed   uint64
}

// ParseFirst reads a rule that a tree can begin with, such as 1RB.
func ParseFirst(text string) (tm.Rule, error) {
	rules := tm.Shape{States: 2, Symbols: 2}.Fillings(unnamed, true)
	if i := slices.IndexFunc(rules, func(r tm.Rule) bool { return r.String() == text }); i >= 0 {
		return rules[i], nil
	}
	return tm.Rule{}, fmt.Errorf("a machine in tree normal form begins with one of %v", rules)
}

// unnamed is what a machine with no rules uses: state A and the blank.
var unnamed = tm.Shape{States: 1, Symbols: 1}

// Validate returns an error if no census can have this scope.
func (s Scope) Validate() error {
	if _, err := tm.ParseShape(s.Shape.String()); err != nil {
		return err
	}
	switch {
	case s.First != tm.Rule{} && !slices.Contains(s.Shape.Fillings(unnamed, true), s.First):
		return fmt.Errorf("no %v machine in tree normal form begins with %v", s.Shape, s.First)
	case s.Shard != tm.Shard{} && (s.Shard.Index < 0 || s.Shard.Index >= s.Shard.Count || s.Shard.Count > MaxShards):
		return fmt.Errorf("a shard is I of N, with I from 0 to N-1 and N at most %d", MaxShards)
	case s.Sample < 0 || s.Sample > MaxSample:
		return fmt.Errorf("a sample is of one machine in at most %d", int64(MaxSample))
	}
	return nil
}

// leafDepth is the number of rules in a machine that has no children, since the last is never filled.
func (s Scope) leafDepth() int { return s.Shape.States*s.Shape.Symbols - 1 }

// dealDepth is the number of rules down to which machines are dealt out to
// shards. Deeper ones go with their ancestor. Every shard walks the tree above
// it, which has some 400,000 machines at 6 rules and ten times more for each other.
func (s Scope) dealDepth() int {
	if s.Shard.Count <= 1 {
		return -1
	}
	return min(s.leafDepth(), max(6, min(4+digits(s.Shard.Count-1), s.leafDepth()-3)))
}

func digits(n int64) int { return len(strconv.FormatInt(n, 10)) }

// jobDepth is the number of rules in the machine at the top of a job. That makes
// a job some ten thousand machines, or a sample's about as many jobs.
func (s Scope) jobDepth() int {
	depth := max(s.leafDepth()-4, 0)
	if s.Sample > 1 {
		return min(depth, 5)
	}
	return depth
}

// stratum is how one level of the tree is sampled.
type stratum struct {
	weight float64 // the machines that one stands for
	keep   uint64  // a child is kept if its lot is at most this
	begins bool    // it is the first level that is thinned
}

// strata thins the tree as late as it can afford to, because holdouts come in
// families, and a sample of many small subtrees tells more than one of a few large.
func (s Scope) strata() []stratum {
	// The tree grows by more than thinning for each level, so the leaves are most of the cost.
	const thinning = 4
	// Down to here it is walked whole, which costs less than the leaves do, or at least little.
	whole := min(max(s.leafDepth()-digits(s.Sample), 3), 6, s.leafDepth()-2)
	strata := make([]stratum, s.leafDepth()+1)
	for depth, weight := s.leafDepth(), max(s.Sample, 1); depth >= 0; depth, weight = depth-1, weight/thinning {
		if weight < 1 || depth <= max(whole, 0) {
			weight = 1
		}
		strata[depth] = stratum{weight: float64(weight), keep: math.MaxUint64}
	}
	for depth := 1; depth < len(strata); depth++ {
		if above, here := strata[depth-1].weight, &strata[depth]; above < here.weight {
			here.keep = uint64(above / here.weight * (1 << 64))
			here.begins = above == 1
		}
	}
	return strata
}

// name is a hash of the way down to a machine.
type name uint64

func (n name) child(rank int) name { return name(mix(uint64(n) + uint64(rank+1)*0x9E3779B97F4A7C15)) }

// salt is a seed, well mixed.
type salt uint64

func saltOf(seed uint64) salt { return salt(mix(seed + 1)) }

// lot is a random number for a machine.
func (n name) lot(s salt) uint64 { return mix(uint64(n) ^ uint64(s)) }

// mix is the finishing step of SplitMix64 (Steele, Lea and Flood), with David Stafford's constants.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
