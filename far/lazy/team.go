package lazy

// A team splits one tree over cores. A walker that sees an idle core hands it
// the children still to come at its shallowest fork. The answer is the first
// proof in depth-first order, whoever finds it, so it does not depend on timing.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/farsearch/farsearch/dfaenum"
)

const pollEvery = 32

var errTooWide = errors.New("lazy: the narrow closure overflowed")

// job is a subtree: that below the choices or, if rest is not empty, those
// below the given targets of one more edge.
type job struct {
	choices []choice
	edge    edge
	rest    targetSet
	refuted []targetSet
}

// path is a place in the tree.
type path []choice

func (p path) before(other path) bool {
	return slices.CompareFunc(p, other, func(a, b choice) int { return cmp.Compare(a.to, b.to) }) < 0
}

type team struct {
	problem
	Options
	ctx        context.Context
	newClosure func(problem) closure
	helpers    sync.WaitGroup

	mu    sync.Mutex // guards the Meter too
	first path
	proof []dfaenum.State
	err   error
}

// solve returns the first table below root that is a proof, or nil.
func solve(ctx context.Context, p problem, newClosure func(problem) closure, root job, options Options) ([]dfaenum.State, error) {
	if options.Meter.Limited() {
		options.Cores = nil
	}
	t := &team{problem: p, Options: options, ctx: ctx, newClosure: newClosure}
	t.walk(root)
	t.Cores.Lend()
	t.helpers.Wait()
	t.Cores.Reclaim()
	if t.proof != nil {
		return t.proof, nil
	}
	return nil, t.err
}

func (t *team) report(at path, table []dfaenum.State) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.proof == nil || at.before(t.first) {
		t.first, t.proof = at, table
	}
}

// poll pays for the work done, stops the walker if it should, and shares its work.
func (w *walker) poll() {
	w.mu.Lock()
	err := w.Meter.Spend(w.ctx, w.unpaid)
	if err == nil && w.closure.overflowed() {
		err = errTooWide
	}
	w.unpaid, w.err = 0, cmp.Or(w.err, err)
	w.stopped = w.stopped || w.err != nil || w.proof != nil && w.first.before(w.choices(w.depth))
	w.mu.Unlock()

	depth := slices.IndexFunc(w.forks[:w.depth], func(f fork) bool { return f.rest != 0 })
	if w.stopped || depth < 0 || !w.Cores.Borrow() {
		return
	}
	f, t := &w.forks[depth], w.team
	j := job{w.choices(depth), f.edge, f.rest, slices.Clone(f.refuted)}
	f.rest = 0
	t.helpers.Go(func() {
		defer t.Cores.Lend()
		t.walk(j)
	})
}
