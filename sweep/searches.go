package sweep

// Each search, as the table calls it.

import (
	"context"
	"errors"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/direct"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/far/window"
	"github.com/farsearch/farsearch/mitm"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/recursion"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
	"github.com/farsearch/farsearch/work"
)

// task is the machine in hand, and the buffers that outlive it.
type task struct {
	Options
	machine tm.Machine
	stage   *planned
	own     map[*Own]started
	meter   work.Meter
	cores   *work.Cores
	lookout lookout
	// bound, unless it is nil, has been checked.
	bound *Bound

	run       prefilter.Run
	running   bool // run is on this machine
	bouncers  bouncer.Searcher
	windows   window.Searcher
	summaries summary.Searcher
	weights   weighted.Searcher
	runners   rules.Searcher
}

// proposal is what a search has found. The zero value is nothing.
type proposal struct {
	certificate Checker
	// kind is that of the certificate, if it is not the strategy's own.
	kind     anyKind
	setting  string
	unshrunk int
	// checkMemory, unless it is 0, bounds the check.
	checkMemory work.Bytes
	// bound has yet to be checked.
	bound *Bound
}

// pointer is to one of the packages' certificate types.
type pointer[C any] interface {
	*C
	Checker
}

// found keeps a nil pointer from becoming a Checker that is not nil.
func found[C any, P pointer[C]](c P, err error) (proposal, error) {
	if c == nil {
		return proposal{}, err
	}
	return proposal{certificate: c}, err
}

// watching adapts a search on the run that halt, cycler and translated share.
func watching[C any, P pointer[C]](search func(context.Context, *prefilter.Run, tm.Steps, *work.Meter) (P, error)) searcher {
	return func(ctx context.Context, t *task, size Size) (proposal, error) {
		if !t.running {
			t.run.Reset(t.machine)
			t.running = true
		}
		return found(search(ctx, &t.run, tm.Steps(size), &t.meter))
	}
}

// plain adapts a search that needs nothing but the machine.
func plain[C any, P pointer[C]](search func(context.Context, tm.Machine, int, *work.Meter) (P, error)) searcher {
	return func(ctx context.Context, t *task, size Size) (proposal, error) {
		return found(search(ctx, t.machine, int(size), &t.meter))
	}
}

// searchRules goes on to recursion from level 5, two levels lower.
func searchRules(ctx context.Context, t *task, size Size) (proposal, error) {
	const firstLevel, levelsLower = 5, 2
	byRules, err := found(t.runners.Search(ctx, t.machine, int(size), &t.meter))
	budgetIsSpent := t.meter.Limited() && t.meter.Used > t.meter.Limit
	if size < firstLevel || !errors.Is(err, work.ErrBudget) || budgetIsSpent {
		return byRules, err
	}
	byRecursion, err := found(recursion.Search(ctx, t.machine, int(size-levelsLower), &t.meter))
	byRecursion.kind = &recursionKind
	return byRecursion, err
}

func searchBouncer(ctx context.Context, t *task, size Size) (proposal, error) {
	return found(t.bouncers.Search(ctx, t.machine, tm.Steps(size), &t.meter))
}

func searchDirect(ctx context.Context, t *task, size Size) (proposal, error) {
	for _, direction := range far.Directions() {
		if t.bound.rulesOut(direction, size) {
			continue
		}
		if c, err := direct.SearchIn(ctx, t.machine, direction, int(size), &t.meter); c != nil || err != nil {
			return found(c, err)
		}
	}
	return proposal{}, nil
}

func searchLazy(ctx context.Context, t *task, size Size) (proposal, error) {
	options := lazy.Options{Meter: &t.meter, Cores: t.cores, Part: tm.Shard(t.Part), Watcher: &t.lookout, From: t.lookout.from()}
	switch right, left := t.bound.rulesOut(far.Rightward, size), t.bound.rulesOut(far.Leftward, size); {
	case right && left:
		return proposal{}, nil
	case right:
		options.RuledOut = far.Rightward
	case left:
		options.RuledOut = far.Leftward
	}
	return found(lazy.Search(ctx, t.machine, int(size), options))
}

func searchMitM(ctx context.Context, t *task, size Size) (proposal, error) {
	// Its two DFAs are a proof in each direction.
	if t.bound.rulesOut(far.Rightward, size) || t.bound.rulesOut(far.Leftward, size) {
		return proposal{}, nil
	}
	options := mitm.Options{Meter: &t.meter, Solver: t.stage.solver, Plain: t.PlainMitM || t.stage.Plain}
	return found(mitm.Search(ctx, t.machine, int(size), options))
}

func searchWindow(ctx context.Context, t *task, size Size) (proposal, error) {
	return found(t.windows.Search(ctx, t.machine, int(size), &t.meter))
}

func labelSummary(t *task, a *Attempt) {
	if t.Setting != nil {
		a.Setting = t.Setting.String()
	}
}

func searchSummary(ctx context.Context, t *task, size Size) (proposal, error) {
	var proof *summary.Proof
	var err error
	options := summary.Options{Meter: &t.meter, Memory: t.Memory, Rough: t.Bare}
	if t.Setting != nil {
		proof, err = t.summaries.Pinned(ctx, t.machine, *t.Setting, options)
	} else {
		proof, err = t.summaries.Search(ctx, t.machine, int(size), options)
	}
	if proof == nil {
		return proposal{}, err
	}
	return proposal{certificate: &proof.Certificate, setting: proof.Setting.String(), unshrunk: proof.Unshrunk, checkMemory: t.Memory}, err
}

func searchWeighted(ctx context.Context, t *task, size Size) (proposal, error) {
	return found(t.weights.Search(ctx, t.machine, int(size), &t.meter))
}
