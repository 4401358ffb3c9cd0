package sat

import (
	"context"
	"slices"
	"time"

	"github.com/go-air/gini"
	"github.com/go-air/gini/inter"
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
// may be nil, counts slices of 20,000 propagations. A formula of more than
// 10,000 variables is sliced, and counted, only if the meter has a limit;
// otherwise it is solved afresh, in one go.
func (g *Gini) Solve(ctx context.Context, meter *work.Meter, assumptions ...Lit) (Answer, Model, error) {
	if g.formula.refuted || slices.Contains(assumptions, False) {
		return Unsatisfiable, nil, nil
	}
	whole := g.formula.Vars() > smallFormula && !meter.Limited()
	if g.solver == nil || whole { // a solver that has run a slice keeps its deadline
		g.load()
	}
	assumed := make([]z.Lit, 0, len(assumptions))
	for _, l := range assumptions {
		if l != True {
			g.see(l)
			assumed = append(assumed, toGini(l))
		}
	}
	for {
		if err := meter.Spend(ctx, 1); err != nil {
			return Unknown, nil, err
		}
		var r result
		var err error
		solver := g.solver
		if whole {
			solver.Assume(assumed...)
			r, err = await(ctx, solver.GoSolve())
		} else {
			r = slice(solver, assumed)
			if r == undecided && g.formula.Vars() > smallFormula {
				solver, r, err = g.finish(ctx, meter, assumed)
			}
		}
		if err != nil {
			return Unknown, nil, err
		}
		switch r {
		case satisfiable:
			return Satisfiable, model(solver), nil
		case unsatisfiable:
			// gini v1.0.4 can corrupt itself, and end the process, if it is run
			// again after this answer.
			g.solver = nil
			return Unsatisfiable, nil, nil
		}
	}
}

// result is gini's answer.
type result int

const (
	unsatisfiable result = iota - 1
	undecided
	satisfiable
)

// slice runs a solver for a fixed amount of work. gini looks at its deadline only
// every 20,000 propagations, so one that has already passed stops it there,
// whatever the speed of the computer, and needs no goroutine.
func slice(solver *gini.Gini, assumed []z.Lit) result {
	solver.Assume(assumed...)
	return result(solver.Try(time.Nanosecond))
}

// smallFormula is the most variables that one slice can be trusted to assign. Each slice starts again from nothing.
const smallFormula = 10_000

// finish looks for a model of a formula that is too large for one slice,
// within a budget. A copy of the solver keeps what the
// last slice assigned as assumptions, which cost a slice nothing, and does so
// again after every few slices. Those that lead nowhere are given up.
func (g *Gini) finish(ctx context.Context, meter *work.Meter, assumed []z.Lit) (*gini.Gini, result, error) {
	patience := 2
	copied, kept := g.solver.Copy(), assigned(g.solver)
	for {
		r := undecided
		for n := 0; n < patience && r == undecided; n++ {
			if err := meter.Spend(ctx, 1); err != nil {
				return nil, undecided, err
			}
			r = slice(copied, slices.Concat(assumed, kept))
		}
		switch r {
		case satisfiable:
			return copied, r, nil
		case undecided:
			kept = assigned(copied)
		case unsatisfiable:
			blamed := map[z.Var]bool{}
			for _, l := range copied.Why(nil) {
				blamed[l.Var()] = true
			}
			for _, l := range assumed {
				delete(blamed, l.Var())
			}
			if len(blamed) == 0 {
				return nil, r, nil
			}
			// The copy is spoilt. The next has longer to work out what was blamed.
			copied = g.solver.Copy()
			patience++
			kept = slices.DeleteFunc(kept, func(l z.Lit) bool { return blamed[l.Var()] })
		}
	}
}

// assigned returns the literals that held when a slice ended.
func assigned(solver *gini.Gini) (lits []z.Lit) {
	for v := z.Var(1); v <= solver.MaxVar(); v++ {
		for _, l := range [...]z.Lit{v.Pos(), v.Neg()} {
			if solver.Value(l) {
				lits = append(lits, l)
			}
		}
	}
	return lits
}

func await(ctx context.Context, running inter.Solve) (result, error) {
	ticker := time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			running.Stop()
			return undecided, ctx.Err()
		case <-ticker.C:
			if r, done := running.Test(); done {
				return result(r), nil
			}
		}
	}
}

// see makes sure that the solver knows a variable that may be in no clause.
func (g *Gini) see(l Lit) {
	for g.solver.MaxVar() < toGini(l).Var() {
		g.solver.Lit()
	}
}

func model(solver *gini.Gini) Model {
	model := make(Model, solver.MaxVar()+1)
	for v := range z.Var(len(model) - 1) {
		model[v+1] = solver.Value((v + 1).Pos())
	}
	return model
}
