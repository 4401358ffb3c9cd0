package main

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// sampler keeps the unknown machines of a report, or a sample if they are too
// many to watch. What it keeps does not depend on the order of the files.
type sampler struct {
	machines []tm.Machine
	thinned  int // one in 2^thinned is kept
}

func (s *sampler) drops(m tm.Machine) bool {
	sum := sha256.Sum256([]byte(m.String()))
	return bits.LeadingZeros64(binary.BigEndian.Uint64(sum[:])) < s.thinned
}

func (s *sampler) add(r *sweep.Record) {
	if r.Status != sweep.Unknown || s.drops(r.Machine) {
		return
	}
	for s.machines = append(s.machines, r.Machine); len(s.machines) > behaviour.MostSorted; {
		s.thinned++
		s.machines = slices.DeleteFunc(s.machines, s.drops)
	}
}

func (s *sampler) kinds(ctx context.Context) (results.Kinds, error) {
	slices.SortFunc(s.machines, func(a, b tm.Machine) int { return strings.Compare(a.String(), b.String()) })
	groups, err := behaviour.Sort(ctx, s.machines)
	kinds := results.Kinds{Groups: groups, Title: "The unknown machines, by a guess at how the tape grows in n steps"}
	if s.thinned > 0 {
		kinds.Title += fmt.Sprintf(", for a sample of %d", len(s.machines))
	}
	return kinds, err
}
