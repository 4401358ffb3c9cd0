package sweep

import (
	"context"

	"github.com/farsearch/farsearch/far/direct"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/mitm"
	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
	"github.com/farsearch/farsearch/work"
)

// Strategy names a way to look for a certificate.
type Strategy string

// The strategies.
const (
	Halting    Strategy = "halt"
	Cycler     Strategy = "cycler"
	Translated Strategy = "translated"
	Backward   Strategy = "backward"
	Segment    Strategy = "segment"
	Bouncer    Strategy = "bouncer"
	Direct     Strategy = "direct"
	Lazy       Strategy = "lazy"
	MitM       Strategy = "mitm"
	Summary    Strategy = "summary"
	Weighted   Strategy = "weighted"
	Rules      Strategy = "rules"
)

// Size is how far a strategy goes: steps, a depth, DFA states or an effort level.
type Size int64

// searcher is all that a sweep knows of a strategy. It returns a certificate
// that has not been checked, or nil and no error if it has looked everywhere,
// or an error if it was cut short.
type searcher func(ctx context.Context, t *task, size Size) (Checker, error)

type strategy struct {
	name    Strategy
	kind    Kind
	search  searcher
	lo, hi  Size // what a stage with no size runs
	most    Size
	doubles bool // a range doubles the size, rather than adding 1
}

const mostSteps = Size(tm.MaxSteps)

// strategies is in the order that tables list them.
var strategies = []strategy{
	{Halting, Kind(Halting), watching(halt.Search), 100_000_000, 100_000_000, mostSteps, true},
	{Cycler, Kind(Cycler), watching(cycler.Search), 100_000, 100_000, mostSteps, true},
	{Translated, Kind(Translated), watching(translated.Search), 1_000_000, 1_000_000, mostSteps, true},
	{Backward, Kind(Backward), plain(backward.Search), 100, 100, backward.MaxDepth, false},
	{Segment, Kind(Segment), plain(segment.Search), 1, 10, segment.MaxSize, false},
	{Bouncer, Kind(Bouncer), searchBouncer, 250_000, 250_000, mostSteps, true},
	{Direct, FAR, plain(direct.Search), 1, 6, direct.MaxStates, false},
	{Lazy, FAR, searchLazy, 1, 8, lazy.MaxStates, false},
	{MitM, FAR, searchMitM, 1, 8, mitm.MaxStates, false},
	{Summary, FAR, searchSummary, 4, 4, summary.MaxLevel, false},
	{Weighted, Kind(Weighted), searchWeighted, 4, 4, weighted.MaxLevel, false},
	{Rules, Kind(Rules), plain(rules.Search), 6, 6, rules.MaxLevel, false},
}

// hasLevels reports whether the strategy's sizes are levels of effort, each of which does all that those below it do.
func (s Strategy) hasLevels() bool { return s == Summary || s == Weighted || s == Rules }

func findStrategy(name Strategy) *strategy {
	for i := range strategies {
		if strategies[i].name == name {
			return &strategies[i]
		}
	}
	return nil
}

// Strategies returns every strategy: the prefilters, the FAR searches, and then those that go beyond FAR.
func Strategies() []Strategy {
	names := make([]Strategy, len(strategies))
	for i, s := range strategies {
		names[i] = s.name
	}
	return names
}

// task is the machine in hand, and the buffers that outlive it.
type task struct {
	Options
	machine tm.Machine
	meter   work.Meter
	cores   *work.Cores
	from    lazy.Place
	lookout lookout

	run       prefilter.Run
	running   bool // run is on this machine
	bouncers  bouncer.Searcher
	summaries summary.Searcher
	weights   weighted.Searcher
}

// certificate is a pointer to one of the packages' certificate types.
type certificate[C any] interface {
	*C
	Checker
}

// found keeps a nil pointer from becoming a Checker that is not nil.
func found[C any, P certificate[C]](c P, err error) (Checker, error) {
	if c == nil {
		return nil, err
	}
	return c, err
}

// watching adapts a search on the run that halt, cycler and translated share.
func watching[C any, P certificate[C]](search func(context.Context, *prefilter.Run, tm.Steps, *work.Meter) (P, error)) searcher {
	return func(ctx context.Context, t *task, size Size) (Checker, error) {
		if !t.running {
			t.run.Reset(t.machine)
			t.running = true
		}
		return found(search(ctx, &t.run, tm.Steps(size), &t.meter))
	}
}

// plain adapts a search that needs nothing but the machine.
func plain[C any, P certificate[C]](search func(context.Context, tm.Machine, int, *work.Meter) (P, error)) searcher {
	return func(ctx context.Context, t *task, size Size) (Checker, error) {
		return found(search(ctx, t.machine, int(size), &t.meter))
	}
}

func searchBouncer(ctx context.Context, t *task, size Size) (Checker, error) {
	return found(t.bouncers.Search(ctx, t.machine, tm.Steps(size), &t.meter))
}

func searchLazy(ctx context.Context, t *task, size Size) (Checker, error) {
	options := lazy.Options{Meter: &t.meter, Cores: t.cores, Part: tm.Shard(t.Part), Watcher: &t.lookout, From: t.from}
	return found(lazy.Search(ctx, t.machine, int(size), options))
}

func searchMitM(ctx context.Context, t *task, size Size) (Checker, error) {
	return found(mitm.Search(ctx, t.machine, int(size), mitm.Options{Meter: &t.meter, Solver: t.Solver, Plain: t.PlainMitM}))
}

func searchSummary(ctx context.Context, t *task, size Size) (Checker, error) {
	options := summary.Options{Meter: &t.meter, Memory: t.Memory}
	if t.Setting != nil {
		return found(t.summaries.Pinned(ctx, t.machine, *t.Setting, options))
	}
	return found(t.summaries.Search(ctx, t.machine, int(size), options))
}

func searchWeighted(ctx context.Context, t *task, size Size) (Checker, error) {
	return found(t.weights.Search(ctx, t.machine, int(size), &t.meter))
}
