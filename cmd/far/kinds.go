package main

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/internal/behaviour"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// sampler keeps the unknown machines of a report, or evenly spaced ones if they are too many to watch.
type sampler struct {
	machines      []tm.Machine
	seen, thinned int64 // one in 2^thinned is kept
}

func (s *sampler) add(r *sweep.Record) {
	if r.Status != sweep.Unknown {
		return
	}
	if len(s.machines) == behaviour.MostSorted && s.seen%(1<<s.thinned) == 0 {
		for i := range behaviour.MostSorted / 2 {
			s.machines[i] = s.machines[2*i]
		}
		s.machines, s.thinned = s.machines[:behaviour.MostSorted/2], s.thinned+1
	}
	if s.seen%(1<<s.thinned) == 0 {
		s.machines = append(s.machines, r.Machine)
	}
	s.seen++
}

func (s *sampler) kinds(ctx context.Context) (results.Kinds, error) {
	groups, err := behaviour.Sort(ctx, s.machines)
	kinds := results.Kinds{Groups: groups, Title: "The unknown machines, by a guess at how the tape grows in n steps"}
	if s.thinned > 0 {
		kinds.Title += fmt.Sprintf(", for a sample of %d", len(s.machines))
	}
	return kinds, err
}
