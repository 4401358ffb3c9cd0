package coq

// The theorem for each kind of certificate, once that has been checked. Some are turned into another kind first.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/farsearch/farsearch/far"
	checker "github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/internal/coq/asfar"
	"github.com/farsearch/farsearch/internal/rename"
	"github.com/farsearch/farsearch/internal/respell"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/recursion"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// MaxRun is the most steps that Coq is asked to count one by one, where rules could prove the halt without a count.
const MaxRun = 100_000_000

// OfHalt counts the steps.
func OfHalt(_ context.Context, m tm.Machine, c *halt.Certificate) (Theorem, error) {
	return byRunning(m, c.Steps), nil
}

// OfFAR has a checker of its own.
func OfFAR(_ context.Context, m tm.Machine, c *far.Certificate) (Theorem, error) {
	return byFAR(m, c), nil
}

// OfWeighted has one too.
func OfWeighted(_ context.Context, m tm.Machine, c *weighted.Certificate) (Theorem, error) {
	return byWeights(m, c), nil
}

// OfCycler is a formula with no repeater.
func OfCycler(_ context.Context, m tm.Machine, c *cycler.Certificate) (Theorem, error) {
	return byCycle(m, c.Start, c.Period).later(), nil
}

// OfTranslated is proved as a cycler is.
func OfTranslated(_ context.Context, m tm.Machine, c *translated.Certificate) (Theorem, error) {
	return byCycle(m, c.Start, c.Period).later(), nil
}

// OfBouncer finds the formula afresh, since the record's may come from another tool, in a looser form.
// The search stops at the first, or when the tape is too long.
func OfBouncer(ctx context.Context, m tm.Machine, _ *bouncer.Certificate) (Theorem, error) {
	c, err := new(bouncer.Searcher).Search(ctx, m, tm.MaxSteps, nil)
	if c == nil {
		return Theorem{}, errors.Join(errors.New("the search for bouncers does not find it again"), err)
	}
	return byBouncer(m, c).later(), nil
}

// OfBackward goes by way of FAR.
func OfBackward(ctx context.Context, m tm.Machine, _ *backward.Certificate) (Theorem, error) {
	automaton, err := asfar.Backward(m)
	if err != nil {
		return Theorem{}, err
	}
	return byFAR(m, automaton).later(), automaton.Check(ctx, m)
}

// OfSegment does too.
func OfSegment(ctx context.Context, m tm.Machine, c *segment.Certificate) (Theorem, error) {
	automaton, err := asfar.Segment(ctx, m, checker.Certificate(*c))
	if err != nil {
		return Theorem{}, err
	}
	return byFAR(m, automaton).later(), automaton.Check(ctx, m)
}

// OfRecursion may change the certificate.
func OfRecursion(_ context.Context, m tm.Machine, c *recursion.Certificate) (Theorem, error) {
	if !strings.HasPrefix(string(c.Run.Moves), rules.FacingLeft) {
		return byRecursion(m, c), nil
	}
	respell.Recursion(c, mirrorOf(m))
	return byRecursion(m.Mirror(), c).mirrored(), nil
}

// OfRules may change the certificate. It drops what follows the halt of a run, which may be anything.
func OfRules(ctx context.Context, m tm.Machine, c *rules.Certificate) (Theorem, error) {
	if c.Halts != "" {
		outcome, err := c.ForChecker().Replay(ctx, m)
		if err != nil {
			return Theorem{}, err
		}
		if outcome.Steps.Cmp(big.NewInt(MaxRun)) <= 0 {
			return byRunning(m, tm.Steps(outcome.Steps.Int64())), nil
		}
		moves, facesLeft := strings.CutPrefix(string(c.Run), rules.FacingLeft)
		c.Run = rules.Script(fmt.Sprint(strings.Join(strings.Fields(moves)[:outcome.Reached.Moves-1], " "), " ", outcome.Reached.Blocks))
		if facesLeft {
			c.Run = rules.FacingLeft + c.Run
		}
	}
	if !strings.HasPrefix(string(c.Run), rules.FacingLeft) {
		return byRules(m, c), nil
	}
	respell.Rules(c, mirrorOf(m))
	return byRules(m.Mirror(), c).mirrored(), nil
}

// mirrorOf is for a run that begins facing left. In Coq each begins facing right, so it is proved of the mirror image.
func mirrorOf(m tm.Machine) *respell.Change {
	return &respell.Change{From: m, To: m.Mirror(), Renaming: rename.Mirror(m.Shape())}
}
