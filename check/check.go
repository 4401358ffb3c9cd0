// Package check is the one place that gives verdicts.
//
// A search proposes a certificate. It becomes a [Verdict] only here, and only once its checker
// has accepted it. The checkers are the packages below this one, and package far. None of
// them can import a search; docs/architecture.md lists every file that they rest on.
package check

import (
	"context"
	"strconv"

	"github.com/farsearch/farsearch/check/cycler"
	"github.com/farsearch/farsearch/check/halt"
	"github.com/farsearch/farsearch/check/rules"
	"github.com/farsearch/farsearch/check/translated"
	"github.com/farsearch/farsearch/tm"
)

// Certificate is a proposal, with its checker.
type Certificate interface {
	// Check returns nil if the certificate holds for the machine.
	Check(context.Context, tm.Machine) error
}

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

// Conclude runs a certificate's checker, and returns what that proves. Two kinds
// can prove a halt. Any other proves that the machine never halts.
func Conclude(ctx context.Context, m tm.Machine, certificate Certificate) (Verdict, error) {
	switch c := certificate.(type) {
	case halt.Certificate:
		return Conclude(ctx, m, &c)
	case rules.Certificate:
		return Conclude(ctx, m, &c)
	case *halt.Certificate:
		slot, score, err := c.Replay(ctx, m)
		if err != nil {
			return Verdict{}, err
		}
		return Verdict{tm.Halts, slot, strconv.FormatInt(int64(c.Steps), 10), strconv.FormatInt(score, 10)}, nil
	case *rules.Certificate:
		outcome, err := c.Replay(ctx, m)
		if err != nil || outcome.Steps == nil {
			return Verdict{fate: unless(err, tm.NeverHalts)}, err
		}
		return Verdict{tm.Halts, outcome.Slot, outcome.Steps.String(), outcome.Score.String()}, nil
	}
	err := certificate.Check(ctx, m)
	return Verdict{fate: unless(err, tm.NeverHalts)}, err
}

// Short is a claim about a short run: that it halts at step End if Period is 0,
// and otherwise that it repeats the Period steps up to End, moved by Shift.
type Short struct {
	End, Period tm.Steps
	Shift       tm.Cell
}

// ConcludeRun is [Conclude] for a census, which cannot afford to begin each run
// afresh. It has the same checkers go on from where sim stands, and leaves sim at the halt if there is one.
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
