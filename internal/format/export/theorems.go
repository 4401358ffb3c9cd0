package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check"
	checker "github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/internal/format/asfar"
	"github.com/farsearch/farsearch/internal/format/coq"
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
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// maxRun is the most steps that Coq is asked to count one by one, where rules could prove the halt without a count.
const maxRun tm.Steps = 100_000_000

// HoldsTheorems reports whether a format is one of Coq's.
func (f Format) HoldsTheorems() bool { return f == Coq || f == BusyCoq }

func (f Format) dialect() coq.Dialect {
	if f == BusyCoq {
		return coq.BusyCoq
	}
	return coq.Standalone
}

// NewSplitWriter returns a writer of one of Coq's formats, as files of some theorems each.
func NewSplitWriter(format Format, perFile int64, save coq.Saver) *Writer {
	w := NewWriter(io.Discard, format)
	w.book = coq.NewBook(format.dialect(), coq.Folder(format.dialect(), perFile, save))
	return w
}

// IsOneCoqFile reports whether it writes theorems, and does not split them.
func (w *Writer) IsOneCoqFile() bool { return w.format.HoldsTheorems() && w.out != io.Discard }

func (w *Writer) addTheorem(ctx context.Context, r *sweep.Record) error {
	if err := w.format.dialect().Fits(r.Machine); err != nil {
		return Misfit{err}
	}
	if err := r.Check(ctx); err != nil {
		return Rejected{err}
	}
	var certificate sweep.Checker = &halt.Certificate{Steps: r.Steps} // an older record has no certificate
	if len(r.Certificate) > 0 {
		certificate, _ = r.Certificate.Decode() // it has been checked
	}
	if theorem, ok := asItIs(ctx, r, certificate); ok {
		w.Written++
		return w.book.Add(theorem)
	}
	theorem, err := converted(ctx, r.Machine, certificate)
	if err != nil {
		return Misfit{fmt.Errorf("its %.20s certificate cannot be put in a form that Coq checks: %w", r.Certificate.Kind(), err)}
	}
	w.Written++
	w.book.AddLater(theorem)
	return nil
}

// asItIs returns the theorem for a certificate of a kind that has its own checker in Coq.
func asItIs(ctx context.Context, r *sweep.Record, certificate sweep.Checker) (coq.Theorem, bool) {
	switch c := certificate.(type) {
	case *far.Certificate:
		return coq.ByFAR(r.Machine, c), true
	case *weighted.Certificate:
		return coq.ByWeights(r.Machine, c), true
	case *recursion.Certificate:
		if strings.HasPrefix(string(c.Run.Moves), rules.FacingLeft) {
			respell.Recursion(c, mirrorOf(r.Machine))
			return coq.ByRecursion(r.Machine.Mirror(), c).Mirrored(), true
		}
		return coq.ByRecursion(r.Machine, c), true
	case *halt.Certificate:
		return coq.ByRunning(r.Machine, c.Steps), true
	case *rules.Certificate:
		if r.Status == sweep.Halt && 0 < r.Steps && r.Steps <= maxRun {
			return coq.ByRunning(r.Machine, r.Steps), true
		}
		if image := r.Machine.Mirror(); strings.HasPrefix(string(c.Run), rules.FacingLeft) {
			respell.Rules(c, mirrorOf(r.Machine))
			return coq.ByRules(image, untilHalt(ctx, image, c)).Mirrored(), true
		}
		return coq.ByRules(r.Machine, untilHalt(ctx, r.Machine, c)), true
	}
	return coq.Theorem{}, false
}

// mirrorOf is for a run that begins facing left. In Coq each begins facing right, so it is proved of the mirror image.
func mirrorOf(m tm.Machine) *respell.Change {
	return &respell.Change{From: m, To: m.Mirror(), Renaming: rename.Mirror(m.Shape())}
}

// untilHalt drops what follows the halt of a run, which may be anything.
func untilHalt(ctx context.Context, m tm.Machine, c *rules.Certificate) *rules.Certificate {
	if c.Halts != "" {
		outcome, _ := c.ForChecker().Replay(context.WithoutCancel(ctx), m) // it has been checked
		before := strings.Fields(string(c.Run))[:outcome.Reached.Moves-1]
		c.Run = rules.Script(fmt.Sprint(strings.Join(before, " "), " ", outcome.Reached.Blocks))
	}
	return c
}

// converted returns the theorem for a prefilter's proof of non-halting.
func converted(ctx context.Context, m tm.Machine, certificate sweep.Checker) (coq.Theorem, error) {
	var automaton *far.Certificate
	err := errors.ErrUnsupported
	switch c := certificate.(type) {
	case *cycler.Certificate:
		return coq.ByCycle(m, c.Start, c.Period), nil
	case *translated.Certificate:
		return coq.ByCycle(m, c.Start, c.Period), nil
	case *bouncer.Certificate:
		return bounceAgain(ctx, m)
	case *backward.Certificate:
		automaton, err = asfar.Backward(m)
	case *segment.Certificate:
		automaton, err = asfar.Segment(ctx, m, checker.Certificate(*c))
	}
	if err == nil {
		_, err = check.ByFAR(ctx, m, *automaton)
	}
	if err != nil {
		return coq.Theorem{}, err
	}
	return coq.ByFAR(m, automaton), nil
}

// bounceAgain finds a bouncer's formula afresh, since the record's may come from another tool, in a looser form.
// The search stops at the first, or when the tape is too long.
func bounceAgain(ctx context.Context, m tm.Machine) (coq.Theorem, error) {
	c, err := new(bouncer.Searcher).Search(ctx, m, tm.MaxSteps, nil)
	if c == nil {
		return coq.Theorem{}, errors.Join(errors.New("the search for bouncers does not find it again"), err)
	}
	return coq.ByBouncer(m, c), nil
}
