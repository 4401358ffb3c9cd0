package behaviour

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/farsearch/farsearch/tm"
)

// Kind sorts machines by their growth, and by whether their tapes are a few long runs.
type Kind struct {
	Growth  Growth
	Orderly bool
}

// Kind is a guess.
func (p *Portrait) Kind() Kind {
	return Kind{p.Growth, p.Growth > Logarithmic && p.Orderly()}
}

func (k Kind) String() string {
	switch {
	case k.Growth <= Logarithmic:
		return k.Growth.String()
	case k.Orderly:
		return k.Growth.String() + ", few runs"
	}
	return k.Growth.String() + ", many runs"
}

// The work on a list is bounded: the more machines, the fewer steps for each.
const (
	// MostSorted is the most machines that are worth giving to [Sort].
	MostSorted = 10_000
	listSteps  = 2_000_000_000
	mostSteps  = 50_000_000
)

// Group is the machines of one kind, in the order of the list.
type Group struct {
	Kind
	Machines []tm.Machine
}

// Sort watches each machine, on all cores, and returns the kinds, the commonest first.
func Sort(ctx context.Context, machines []tm.Machine) ([]Group, error) {
	kinds := make([]Kind, len(machines))
	steps := min(listSteps/tm.Steps(max(len(machines), 1)), mostSteps)
	var team errgroup.Group
	team.SetLimit(runtime.GOMAXPROCS(0))
	for i, m := range machines {
		team.Go(func() error {
			p, err := Observe(ctx, m, steps)
			if err == nil {
				kinds[i] = p.Kind()
			}
			return err
		})
	}
	if err := team.Wait(); err != nil {
		return nil, err
	}
	var groups []Group
	for i, kind := range kinds {
		at := slices.IndexFunc(groups, func(g Group) bool { return g.Kind == kind })
		if at < 0 {
			at = len(groups)
			groups = append(groups, Group{Kind: kind})
		}
		groups[at].Machines = append(groups[at].Machines, machines[i])
	}
	slices.SortStableFunc(groups, func(a, b Group) int { return cmp.Compare(len(b.Machines), len(a.Machines)) })
	return groups, nil
}
