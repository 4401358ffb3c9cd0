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
	"github.com/farsearch/farsearch/internal/check/halt"
	"github.com/farsearch/farsearch/internal/check/rules"
	"github.com/farsearch/farsearch/internal/check/short"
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

// Shortly is for a census, which cannot afford to begin each run afresh. It has the checker
// of short runs go on from a parent's halt, and returns no ending but one that this has accepted.
func Shortly(parent *short.Run, rule tm.Rule, claim short.Claim, child *short.Run) (short.Ending, error) {
	return parent.Check(rule, claim, child)
}

// unless returns a fate, unless the checker has objected.
func unless(objection error, fate tm.Fate) tm.Fate {
	if objection != nil {
		return tm.Undecided
	}
	return fate
}
