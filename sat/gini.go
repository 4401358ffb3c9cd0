package sat

import (
	"context"
	"slices"
	"time"

	"github.com/go-air/gini"
	"github.com/go-air/gini/z"

	"github.com/farsearch/farsearch/work"
)

// Gini solves one formula on the embedded solver. It keeps what it has learnt
// from one call of Solve to the next, until an answer is Unsatisfiable.
type Gini struct {
	formula *Formula
	solver  *gini.Gini
}

// NewGini returns a solver for a formula, which must not change from now on.
func NewGini(f *Formula) *Gini { return &Gini{formula: f} }

func (g *Gini) load() {
	g.solver = gini.NewVc(g.formula.Vars()+1, g.formula.clauses+1)
	for _, l := range g.formula.lits {
		g.solver.Add(toGini(l))
	}
}

func toGini(l Lit) z.Lit {
	if l == 0 {
		return z.LitNull
	}
	return z.Dimacs2Lit(int(l))
}

// Solve decides the formula with the given literals assumed. The meter, which
// may be nil, counts slices of 20,000 propagations.
func (g *Gini) Solve(ctx context.Context, meter *work.Meter, assumptions ...Lit) (Answer, Model, error) {
	if g.formula.refuted || slices.Contains(assumptions, False) {
		return Unsatisfiable, nil, nil
	}
	if g.solver == nil {
		g.load()
	}
	for {
		if err := meter.Spend(ctx, 1); err != nil {
			return Unknown, nil, err
		}
		for _, l := range assumptions {
			if l != True {
				g.see(l)
				g.solver.Assume(toGini(l))
			}
		}
		// gini looks at its deadline only every 20,000 propagations. One that has
		// already passed therefore gives a slice of fixed work, whatever the speed
		// of the computer, and needs no goroutine to stop it.
		switch g.solver.Try(time.Nanosecond) {
		case 1:
			return Satisfiable, g.model(), nil
		case -1:
			// gini v1.0.4 can corrupt itself, and end the process, if it is run
			// again after this answer.
			g.solver = nil
			return Unsatisfiable, nil, nil
		}
	}
}

// see makes sure that the solver knows a variable that may be in no clause.
func (g *Gini) see(l Lit) {
	for g.solver.MaxVar() < toGini(l).Var() {
		g.solver.Lit()
	}
}

func (g *Gini) model() Model {
	model := make(Model, g.solver.MaxVar()+1)
	for v := range z.Var(len(model) - 1) {
		model[v+1] = g.solver.Value((v + 1).Pos())
	}
	return model
}
