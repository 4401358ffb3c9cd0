package sweep

// The kinds of certificate. Each comes in through the entry of a strategy that gives it.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/check"
	backwardChecker "github.com/farsearch/farsearch/internal/check/backward"
	bouncerChecker "github.com/farsearch/farsearch/internal/check/bouncer"
	cyclerChecker "github.com/farsearch/farsearch/internal/check/cycler"
	segmentChecker "github.com/farsearch/farsearch/internal/check/segment"
	translatedChecker "github.com/farsearch/farsearch/internal/check/translated"
	"github.com/farsearch/farsearch/internal/coq"
	"github.com/farsearch/farsearch/internal/respell"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/recursion"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/sweep/internal/reason"
	"github.com/farsearch/farsearch/sweep/internal/wire"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

// Kind names a checker: "far", or the name of the strategy that gives it.
type Kind string

// FAR is the kind of certificate that direct, lazy, mitm, window and summary all give.
const FAR Kind = "far"

// kind is all that a sweep knows of a certificate's type C.
type kind[C Checker] struct {
	name Kind
	// empty returns one for JSON to fill in.
	empty func() C
	// prove is the function of package check that runs its checker.
	prove   prover[C]
	explain func(tm.Machine, C) reason.Text
	// theorem is the function of package coq that states and proves its verdict.
	theorem func(context.Context, tm.Machine, C) (coq.Theorem, error)

	// The rest may be left out.

	// respell carries it over to a copy of its machine, unless it holds of every copy as it is.
	respell func(C, *respell.Change)
	// longest bounds its JSON, and so the memory that it decodes to. It is 1 MiB unless given.
	longest int
	// fields lists it by hand, for the kinds that make up nearly all of a large sweep.
	fields func(C) [3]wire.Field
	// gist sums it up in a line of text. Otherwise that has all of its fields.
	gist func(Certificate) string
}

// anyKind is a [kind] of any type.
type anyKind interface {
	Name() Kind
	maxBytes() int
	newChecker() Checker
	conclude(context.Context, tm.Machine, Checker) (check.Verdict, error)
	encode(Checker) Certificate
	appendGist(out []byte, c Certificate) []byte
	reason(tm.Machine, Checker) reason.Text
	carry(Checker, *respell.Change)
	inCoq(context.Context, tm.Machine, Checker) (coq.Theorem, error)
}

// prover runs the checker of a certificate.
type prover[C any] func(context.Context, tm.Machine, C) (check.Verdict, error)

func byValue[C any](prove prover[C]) prover[*C] {
	return func(ctx context.Context, m tm.Machine, c *C) (check.Verdict, error) { return prove(ctx, m, *c) }
}

func newOf[T any]() *T { return new(T) }

var (
	haltKind = kind[*halt.Certificate]{
		name:  Kind(Halting),
		empty: newOf[halt.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *halt.Certificate) (check.Verdict, error) {
			return check.Halts(ctx, m, c.Steps)
		},
		explain: func(tm.Machine, *halt.Certificate) reason.Text { return reason.Text{} },
		theorem: coq.OfHalt,
		fields:  func(c *halt.Certificate) [3]wire.Field { return [3]wire.Field{wire.Number("steps", c.Steps)} },
	}
	cyclerKind = kind[*cycler.Certificate]{
		name:  Kind(Cycler),
		empty: newOf[cycler.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *cycler.Certificate) (check.Verdict, error) {
			return check.ByCycler(ctx, m, cyclerChecker.Certificate(*c))
		},
		explain: reason.Cycler,
		theorem: coq.OfCycler,
		fields: func(c *cycler.Certificate) [3]wire.Field {
			return [3]wire.Field{wire.Number("start", c.Start), wire.Number("period", c.Period)}
		},
	}
	translatedKind = kind[*translated.Certificate]{
		name:  Kind(Translated),
		empty: newOf[translated.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *translated.Certificate) (check.Verdict, error) {
			return check.ByTranslated(ctx, m, translatedChecker.Certificate(*c))
		},
		explain: reason.Translated,
		theorem: coq.OfTranslated,
		respell: respell.Translated,
		fields: func(c *translated.Certificate) [3]wire.Field {
			return [3]wire.Field{wire.Number("start", c.Start), wire.Number("period", c.Period), wire.Number("shift", c.Shift)}
		},
	}
	backwardKind = kind[*backward.Certificate]{
		name:  Kind(Backward),
		empty: newOf[backward.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *backward.Certificate) (check.Verdict, error) {
			return check.ByBackward(ctx, m, backwardChecker.Certificate(*c))
		},
		explain: reason.Backward,
		theorem: coq.OfBackward,
	}
	segmentKind = kind[*segment.Certificate]{
		name:  Kind(Segment),
		empty: newOf[segment.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *segment.Certificate) (check.Verdict, error) {
			return check.BySegment(ctx, m, segmentChecker.Certificate(*c))
		},
		explain: reason.Segment,
		theorem: coq.OfSegment,
		respell: respell.Segment,
	}
	bouncerKind = kind[*bouncer.Certificate]{
		name:  Kind(Bouncer),
		empty: newOf[bouncer.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *bouncer.Certificate) (check.Verdict, error) {
			return check.ByBouncer(ctx, m, bouncerChecker.Certificate(*c))
		},
		explain: reason.Bouncer,
		theorem: coq.OfBouncer,
		respell: respell.Bouncer,
	}
	farKind = kind[*far.Certificate]{
		name:    FAR,
		empty:   newOf[far.Certificate],
		prove:   byValue(check.ByFAR),
		explain: reason.FAR,
		theorem: coq.OfFAR,
		respell: respell.FAR,
		longest: math.MaxInt, // its DFA has a limit of its own
		gist:    farGist,
	}
	weightedKind = kind[*weighted.Certificate]{
		name:  Kind(Weighted),
		empty: newOf[weighted.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *weighted.Certificate) (check.Verdict, error) {
			return check.ByWeighted(ctx, m, c.ForChecker())
		},
		explain: reason.Weighted,
		theorem: coq.OfWeighted,
		respell: respell.Weighted,
		longest: 16 << 20,
		gist: decoded(func(c *weighted.Certificate) string {
			return fmt.Sprintf("%d and %d DFA states, %d classes, weightings %d",
				c.Left.States(), c.Right.States(), len(c.Classes), len(c.Weightings))
		}),
	}
	rulesKind = kind[*rules.Certificate]{
		name:  Kind(Rules),
		empty: newOf[rules.Certificate],
		prove: func(ctx context.Context, m tm.Machine, c *rules.Certificate) (check.Verdict, error) {
			return check.ByRules(ctx, m, c.ForChecker())
		},
		explain: reason.Rules,
		theorem: coq.OfRules,
		respell: respell.Rules,
		longest: 16 << 20,
		gist:    decoded(func(c *rules.Certificate) string { return fmt.Sprintf("block %d, rules %d", c.Block, len(c.Rules)) }),
	}
	recursionKind = kind[*recursion.Certificate]{
		name:    Kind(Recursion),
		empty:   newOf[recursion.Certificate],
		prove:   byValue(check.ByRecursion),
		explain: reason.Recursion,
		theorem: coq.OfRecursion,
		respell: respell.Recursion,
		gist:    decoded(func(c *recursion.Certificate) string { return fmt.Sprintf("rules %d", len(slices.Concat(c.Groups...))) }),
	}
)

// smallFARKind is for a search whose proofs are many and small. A record that is read back gets [farKind]'s checker.
var smallFARKind = func() kind[*far.Certificate] {
	small := farKind
	small.prove = byValue(check.BySmallFAR)
	return small
}()

func farGist(c Certificate) string {
	return fmt.Sprintf("direction %s, %d DFA states", c.Direction(), c.DFAStates())
}

// decoded adapts a gist that needs the certificate as its own type.
func decoded[T any](gist func(*T) string) func(Certificate) string {
	return func(c Certificate) string {
		fields := new(T)
		if strictjson.Unmarshal(c, fields, "kind") != nil {
			return ""
		}
		return gist(fields)
	}
}

func (k *kind[C]) Name() Kind          { return k.name }
func (k *kind[C]) maxBytes() int       { return cmp.Or(k.longest, 1<<20) }
func (k *kind[C]) newChecker() Checker { return k.empty() }

func (k *kind[C]) conclude(ctx context.Context, m tm.Machine, c Checker) (check.Verdict, error) {
	return k.prove(ctx, m, c.(C))
}

func (k *kind[C]) reason(m tm.Machine, c Checker) reason.Text { return k.explain(m, c.(C)) }

func (k *kind[C]) inCoq(ctx context.Context, m tm.Machine, c Checker) (coq.Theorem, error) {
	return k.theorem(ctx, m, c.(C))
}

func (k *kind[C]) carry(c Checker, by *respell.Change) {
	if k.respell != nil {
		k.respell(c.(C), by)
	}
}

func (k *kind[C]) encode(checker Checker) Certificate {
	if k.fields != nil {
		fields := k.fields(checker.(C))
		return wire.Certificate(string(k.name), fields[:]...)
	}
	return wire.WithKind(string(k.name), strictjson.Append(nil, checker))
}

func (k *kind[C]) appendGist(out []byte, c Certificate) []byte {
	if k.gist != nil && len(c) <= k.maxBytes() {
		if gist := k.gist(c); gist != "" {
			return append(out, gist...)
		}
	}
	return c.appendFields(out)
}

// findKind returns nil for a kind that no strategy gives.
func findKind(name Kind) anyKind {
	for i := range strategies {
		if k := strategies[i].kind; k != nil && k.Name() == name {
			return k
		}
	}
	return nil
}
