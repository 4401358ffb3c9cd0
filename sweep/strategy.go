package sweep

// The table of strategies. Plans, the driver, resuming, reports and the help know a strategy only by its entry.

import (
	"context"

	"github.com/farsearch/farsearch/bound"
	"github.com/farsearch/farsearch/far/direct"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/far/window"
	"github.com/farsearch/farsearch/mitm"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/recursion"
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
	Window     Strategy = "window"
	Summary    Strategy = "summary"
	Weighted   Strategy = "weighted"
	Rules      Strategy = "rules"
	Recursion  Strategy = "recursion"
	// Bounding gives no verdict, but a [Bound].
	Bounding Strategy = "bound"
)

// Size is how far a strategy goes: steps, a depth, DFA states or an effort level.
type Size int64

// scale is what a strategy's size counts, in the words of the help.
type scale string

const (
	// inSteps doubles along a range, where the others go up by one.
	inSteps  scale = "steps simulated"
	inDepth  scale = "a depth"
	inCells  scale = "the cells of a segment"
	inStates scale = "the most DFA states"
	// inLevels is for a search that does at each level all that it does below it.
	inLevels scale = "an effort level, from 1"
)

// searcher returns a certificate that has not been checked, or nothing and no error
// if it has looked everywhere, or an error if it was cut short.
type searcher func(ctx context.Context, t *task, size Size) (proposal, error)

type strategy struct {
	name   Strategy
	kind   anyKind // nil if it gives no verdict
	search searcher
	scale  scale
	lo, hi Size // what a stage with no size runs
	most   Size

	// The rest may be left out.

	// label puts into an attempt the options that make it another search.
	label func(*task, *Attempt)
	// levelWork is the most work that a level takes.
	levelWork func(level int) work.Units
	// inParts says that the search can be cut into parts, and can go on from a checkpoint.
	inParts bool
	// rulesOutDFAs says that once it is exhausted, no FAR proof of that size exists.
	rulesOutDFAs bool
}

const mostSteps = Size(tm.MaxSteps)

// strategies is in the order that tables list them.
var strategies = []strategy{
	{name: Halting, kind: &haltKind, search: watching(halt.Search), scale: inSteps, lo: 1e8, hi: 1e8, most: mostSteps},
	{name: Cycler, kind: &cyclerKind, search: watching(cycler.Search), scale: inSteps, lo: 1e5, hi: 1e5, most: mostSteps},
	{name: Translated, kind: &translatedKind, search: watching(translated.Search), scale: inSteps, lo: 1e6, hi: 1e6, most: mostSteps},
	{name: Backward, kind: &backwardKind, search: plain(backward.Search), scale: inDepth, lo: 100, hi: 100, most: backward.MaxDepth},
	{name: Segment, kind: &segmentKind, search: plain(segment.Search), scale: inCells, lo: 1, hi: 10, most: segment.MaxSize},
	{name: Bouncer, kind: &bouncerKind, search: searchBouncer, scale: inSteps, lo: 250_000, hi: 250_000, most: mostSteps},
	{
		name: Direct, kind: &farKind, search: searchDirect, scale: inStates, lo: 1, hi: 6, most: direct.MaxStates,
		rulesOutDFAs: true,
	},
	{
		name: Lazy, kind: &farKind, search: searchLazy, scale: inStates, lo: 1, hi: 8, most: lazy.MaxStates,
		rulesOutDFAs: true, inParts: true, label: func(t *task, a *Attempt) { a.Part = t.Part },
	},
	{name: MitM, kind: &farKind, search: searchMitM, scale: inStates, lo: 1, hi: 8, most: mitm.MaxStates},
	{name: Window, kind: &smallFARKind, search: searchWindow, scale: inLevels, lo: 12, hi: 12, most: window.MaxLevel},
	{
		name: Summary, kind: &farKind, search: searchSummary, scale: inLevels, lo: 4, hi: 4, most: summary.MaxLevel,
		label: labelSummary, levelWork: summary.LevelWork,
	},
	{name: Weighted, kind: &weightedKind, search: searchWeighted, scale: inLevels, lo: 4, hi: 4, most: weighted.MaxLevel},
	{name: Rules, kind: &rulesKind, search: searchRules, scale: inLevels, lo: 6, hi: 6, most: rules.MaxLevel},
	{name: Recursion, kind: &recursionKind, search: plain(recursion.Search), scale: inLevels, lo: 4, hi: 4, most: recursion.MaxLevel},
	{name: Bounding, search: searchBound, scale: inLevels, lo: 4, hi: 4, most: bound.MaxLevel, levelWork: bound.LevelWork},
}

func findStrategy(name Strategy) *strategy {
	for i := range strategies {
		if strategies[i].name == name {
			return &strategies[i]
		}
	}
	return nil
}

// entry returns an empty one for a name that only another release knows.
func (s Strategy) entry() *strategy {
	if known := findStrategy(s); known != nil {
		return known
	}
	return new(strategy)
}

// SizeMeans says what the strategy's size counts.
func (s Strategy) SizeMeans() string { return string(s.entry().scale) }

// SizeIsStates reports whether the strategy's size is the most states of a DFA.
func (s Strategy) SizeIsStates() bool { return s.entry().scale == inStates }

// IsSweptBySize is [Strategy.SizeIsStates], and is also true of a name that is not ours, as that of an [Own] is.
func (s Strategy) IsSweptBySize() bool {
	known := findStrategy(s)
	return known == nil || known.scale == inStates
}

// RulesOutDFAs reports whether no FAR proof exists of a size at which the strategy is exhausted.
func (s Strategy) RulesOutDFAs() bool { return s.entry().rulesOutDFAs }

// InParts reports whether [Options.Part] cuts up the strategy's search.
func (s Strategy) InParts() bool { return s.entry().inParts }

// Strategies returns every strategy: the prefilters, the FAR searches, those that go beyond FAR, and the lower bound.
func Strategies() []Strategy {
	names := make([]Strategy, len(strategies))
	for i, s := range strategies {
		names[i] = s.name
	}
	return names
}

func (s *strategy) after(size Size) Size {
	if s.scale == inSteps {
		return 2 * size
	}
	return size + 1
}
