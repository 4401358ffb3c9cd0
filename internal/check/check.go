// Package check is the one place that gives verdicts.
//
// A search proposes a certificate. It becomes a [Verdict] only here, and only once its checker
// has accepted it. The checkers are the packages below this one, and package far. None of
// them can import a search; docs/architecture.md lists every file that they rest on.
package check

import (
	"context"
	"strconv"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check/closed"
	"github.com/farsearch/farsearch/internal/check/cycler"
	"github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/internal/check/translated"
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

// Endless is a certificate that can only prove that a machine never halts.
type Endless interface {
	// Check returns nil if it does.
	Check(context.Context, tm.Machine) error
}

// NeverHalts runs the checker of such a certificate.
func NeverHalts(ctx context.Context, m tm.Machine, c Endless) (Verdict, error) {
	err := c.Check(ctx, m)
	return Verdict{fate: unless(err, tm.NeverHalts)}, err
}

// BySmallFAR runs the checker of small FAR certificates, and the general one if that cannot confirm it.
func BySmallFAR(ctx context.Context, m tm.Machine, c *far.Certificate) (Verdict, error) {
	if closed.Holds(m, *c) {
		return Verdict{fate: tm.NeverHalts}, nil
	}
	return NeverHalts(ctx, m, c)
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
		return Verdict{fate: unless(err, tm.NeverHalts)}, err
	}
	return Verdict{tm.Halts, outcome.Slot, outcome.Steps.String(), outcome.Score.String()}, nil
}

// Short is a claim about a short run: that it halts at step End if Period is 0,
// and otherwise that it repeats the Period steps up to End, moved by Shift.
type Short struct {
	End, Period tm.Steps
	Shift       tm.Cell
}

// ConcludeRun is for a census, which cannot afford to begin each run afresh.
// It has the same checkers go on from where sim stands, and leaves sim at the halt if there is one.
func ConcludeRun(ctx context.Context, sim *tm.Sim, claim Short) (tm.Fate, error) {
	start := claim.End - claim.Period
	switch {
	case claim.Period == 0:
		err := halt.Certificate{Steps: claim.End}.CheckRun(ctx, sim)
		return unless(err, tm.Halts), err
	case claim.Shift == 0:
		err := cycler.Certificate{Start: start, Period: claim.Period}.CheckRun(ctx, sim)
		return unless(err, tm.NeverHalts), err
	}
	err := translated.Certificate{Start: start, Period: claim.Period, Shift: claim.Shift}.CheckRun(ctx, sim)
	return unless(err, tm.NeverHalts), err
}

// unless returns a fate, unless the checker has objected.
func unless(objection error, fate tm.Fate) tm.Fate {
	if objection != nil {
		return tm.Undecided
	}
	return fate
}
