package mitm

// The left DFA of a pair is a FAR proof on its own, and so is the right one in
// the other direction. Package lazy settles that weaker question far faster than
// a SAT solver can, so each table prefix that it refutes becomes a clause. No
// model is lost, and the solver is left only the prefixes that might work.

import (
	"context"
	"errors"
	"slices"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/work"
)

const (
	// nogoodWork bounds the nodes that lazy may search for one formula.
	nogoodWork work.Units = 4_000_000
	// nodesPerSlice is how many of those nodes take as long as a slice of gini's.
	nodesPerSlice = 512
	// enoughPrefixes is how many survivors make it cheaper to leave the rest to the solver.
	enoughPrefixes = 20
)

type pruner struct {
	*encoding
	lazy work.Meter
}

// addNogoods adds the clauses. When its own budget runs out it adds fewer.
func (e *encoding) addNogoods(ctx context.Context, meter *work.Meter) error {
	p := pruner{e, work.Meter{Limit: nogoodWork}}
	if meter.Limited() {
		p.lazy.Limit = min(nogoodWork, max(1, meter.Limit-meter.Used)*nodesPerSlice)
	}
	err := p.prune(ctx)
	meter.Add(p.lazy.Used / nodesPerSlice)
	if errors.Is(err, work.ErrBudget) {
		return nil
	}
	return err
}

// prune lengthens the prefixes of both tables in step, so that a side with no
// proof at all is found out first.
func (p *pruner) prune(ctx context.Context) error {
	alive := [2][]survivor{{{}}, {{}}}
	for e := range p.left {
		for side, t := range [2]table{p.left, p.right} {
			if len(alive[side]) >= enoughPrefixes {
				continue
			}
			var err error
			alive[side], err = p.lengthen(ctx, far.Directions()[side], t, alive[side], e)
			if err != nil || len(alive[side]) == 0 {
				return err
			}
		}
	}
	return nil
}

// survivor is a prefix of a table, and a proof that begins so.
type survivor struct {
	prefix, proof []dfaenum.State
}

// lengthen gives edge e each target after each prefix, and returns those that survive.
func (p *pruner) lengthen(ctx context.Context, direction far.Direction, t table, shorter []survivor, e int) ([]survivor, error) {
	var alive []survivor
	for _, s := range shorter {
		prefix, fresh := s.prefix, 0
		if e > 0 {
			fresh = int(slices.Max(prefix)) + 1
		}
		first := 0
		if fresh < p.states && fresh*p.m.Symbols() == e+1 {
			first = fresh // its row is next, so it must be named now
		}
		for y := first; y <= fresh && y < p.states && t[e][y] != sat.False; y++ {
			longer := append(slices.Clip(prefix), dfaenum.State(y))
			if e < len(s.proof) && s.proof[e] == longer[e] {
				alive = append(alive, survivor{longer, s.proof})
				continue
			}
			proof, err := lazy.Extend(ctx, p.m, direction, p.states, longer, lazy.Options{Meter: &p.lazy})
			if err != nil {
				return nil, err
			}
			if proof == nil {
				t.forbid(&p.Formula, longer)
			} else {
				alive = append(alive, survivor{longer, proof.DFA.Next})
			}
		}
	}
	return alive, nil
}
