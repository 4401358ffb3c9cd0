// Package check is the one place that gives verdicts.
//
// A search proposes a certificate. It becomes a [Verdict] only here, and only once its checker
// has accepted it. Each kind has its own way in, so no caller can choose what a certificate proves.
// The checkers are the packages below this one, and package far. None of
// them can import a search; docs/architecture.md lists every file that they rest on.
package check

import (
	"context"
	"strconv"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check/backward"
	"github.com/farsearch/farsearch/internal/check/bouncer"
	"github.com/farsearch/farsearch/internal/check/closed"
	"github.com/farsearch/farsearch/internal/check/cycler"
	"github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/internal/check/recursion"
	"github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/internal/check/short"
	"github.com/farsearch/farsearch/internal/check/translated"
	"github.com/farsearch/farsearch/internal/check/weighted"
	"github.com/farsearch/farsearch/tm"
)

// Verdict is what a checker has accepted. No other package can make one, bar the zero Verdict, which is undecided.
type Verdict struct {
	fate         tm.Fate
	slot         tm.Slot
	steps, score string
}

// Fate says whether the machine halts.
func (v Verdict) Fate() tm.Fate { return v.fate }

// Slot returns the rule that it halts on.
func (v Verdict) Slot() tm.Slot { return v.slot }

// Steps returns the steps of a machine that halts, in decimal.
func (v Verdict) Steps() string { return v.steps }

// Score returns the cells that are not blank when it halts, in decimal.
func (v Verdict) Score() string { return v.score }

// ByCycler runs the checker of cyclers.
func ByCycler(ctx context.Context, m tm.Machine, c cycler.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// ByTranslated runs the checker of translated cyclers.
func ByTranslated(ctx context.Context, m tm.Machine, c translated.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// ByBackward runs the checker of backward reasoning.
func ByBackward(ctx context.Context, m tm.Machine, c backward.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// BySegment runs the checker of halting segments.
func BySegment(ctx context.Context, m tm.Machine, c segment.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// ByBouncer runs the checker of bouncers.
func ByBouncer(ctx context.Context, m tm.Machine, c bouncer.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// ByWeighted runs the checker of weighted automata.
func ByWeighted(ctx context.Context, m tm.Machine, c weighted.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// ByRecursion runs the checker of recursion and counters.
func ByRecursion(ctx context.Context, m tm.Machine, c recursion.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// ByFAR runs the general checker of FAR certificates.
func ByFAR(ctx context.Context, m tm.Machine, c far.Certificate) (Verdict, error) {
	return neverHalts(c.Check(ctx, m))
}

// BySmallFAR runs the checker of small FAR certificates, and the general one if that cannot confirm it.
func BySmallFAR(ctx context.Context, m tm.Machine, c far.Certificate) (Verdict, error) {
	if closed.Holds(m, c) {
		return neverHalts(nil)
	}
	return ByFAR(ctx, m, c)
}

// Halts runs the checker of a halt.
func Halts(ctx context.Context, m tm.Machine, steps tm.Steps) (Verdict, error) {
	slot, score, err := halt.Certificate{Steps: steps}.Replay(ctx, m)
	if err != nil {
		return Verdict{}, err
	}
	return Verdict{tm.Halts, slot, strconv.FormatInt(int64(steps), 10), strconv.FormatInt(score, 10)}, nil
}

// ByRules runs the checker of rules, which can prove either verdict.
func ByRules(ctx context.Context, m tm.Machine, c rules.Certificate) (Verdict, error) {
	outcome, err := c.Replay(ctx, m)
	if err != nil || outcome.Steps == nil {
		return neverHalts(err)
	}
	return Verdict{tm.Halts, outcome.Slot, outcome.Steps.String(), outcome.Score.String()}, nil
}

// neverHalts gives that verdict, unless a checker has objected.
func neverHalts(objection error) (Verdict, error) {
	if objection != nil {
		return Verdict{}, objection
	}
	return Verdict{fate: tm.NeverHalts}, nil
}

// Short is the verdict on a short run. It fits in a byte, since a census makes billions. The zero Short is undecided.
type Short struct{ ending short.Ending }

// ByShortRun is for a census, which cannot afford to begin each run afresh.
// It has the checker of short runs go on from a parent's halt.
func ByShortRun(parent *short.Run, rule tm.Rule, claim short.Claim, child *short.Run) (Short, error) {
	ending, err := parent.Check(rule, claim, child)
	return Short{ending}, err
}

// Ending says how the run ends.
func (s Short) Ending() short.Ending { return s.ending }

// Fate says whether the machine halts.
func (s Short) Fate() tm.Fate {
	switch s.ending {
	case short.Nothing:
		return tm.Undecided
	case short.Halts:
		return tm.Halts
	}
	return tm.NeverHalts
}
