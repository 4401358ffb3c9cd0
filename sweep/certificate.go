package sweep

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/sweep/internal/wire"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
	"github.com/farsearch/farsearch/work"
)

// Kind names a checker: "far", or the name of the strategy that gives it.
type Kind string

// FAR is the kind of certificate that direct, lazy, mitm and summary all give.
const FAR Kind = "far"

// Certificate is a certificate as a record holds it: a JSON object with a
// "kind". It stays in that form because most records are only copied or counted.
type Certificate []byte

// Checker is a decoded certificate, such as a [*far.Certificate] or a [*cycler.Certificate].
type Checker interface {
	// Check returns nil if the certificate holds for the machine.
	Check(context.Context, tm.Machine) error
}

// Kind returns the certificate's kind, or "" if it has none.
func (c Certificate) Kind() Kind {
	if rest, ok := bytes.CutPrefix(c, []byte(`{"kind":"`)); ok {
		name, _, _ := bytes.Cut(rest, []byte{'"'})
		return Kind(name)
	}
	var head struct {
		Kind Kind `json:"kind"`
	}
	_ = strictjson.Unmarshal(c, &head)
	return head.Kind
}

// DFAStates returns the number of rows in a FAR certificate's DFA, and 0 for another kind.
func (c Certificate) DFAStates() int {
	if c.Kind() != FAR {
		return 0
	}
	return bytes.Count(c, []byte{'['}) - 1
}

// longest returns the most bytes that a certificate may have, which bounds the memory that it decodes to.
func (k Kind) longest() int {
	switch k {
	case FAR:
		return math.MaxInt // its DFA has a limit of its own
	case Kind(Weighted), Kind(Rules):
		return 16 << 20
	}
	return 1 << 20
}

// Decode returns the certificate as its own package's type.
func (c Certificate) Decode() (Checker, error) {
	var checker Checker
	kind := c.Kind()
	switch kind {
	case FAR:
		checker = new(far.Certificate)
	case Kind(Halting):
		checker = new(halt.Certificate)
	case Kind(Cycler):
		checker = new(cycler.Certificate)
	case Kind(Translated):
		checker = new(translated.Certificate)
	case Kind(Backward):
		checker = new(backward.Certificate)
	case Kind(Segment):
		checker = new(segment.Certificate)
	case Kind(Bouncer):
		checker = new(bouncer.Certificate)
	case Kind(Weighted):
		checker = new(weighted.Certificate)
	case Kind(Rules):
		checker = new(rules.Certificate)
	case "":
		return nil, cmp.Or(strictjson.Unmarshal(c, new(struct{}), "kind"), errors.New(`the certificate has no "kind"`))
	default:
		return nil, work.NotChecked("there is no checker for a certificate of kind %.20q", kind)
	}
	if len(c) > kind.longest() {
		return nil, work.NotChecked("a %s certificate of %d bytes is past the limit of %d", kind, len(c), kind.longest())
	}
	if err := strictjson.Unmarshal(c, checker, "kind"); err != nil {
		return nil, fmt.Errorf("malformed %s certificate: %w", kind, err)
	}
	return checker, nil
}

// encode returns a certificate's JSON. The three kinds that make up nearly all
// of a large sweep are written by hand, for speed.
func encode(kind Kind, checker Checker) Certificate {
	switch c := checker.(type) {
	case *halt.Certificate:
		return wire.Certificate(string(kind), wire.Field{Key: "steps", Value: int64(c.Steps)})
	case *cycler.Certificate:
		return wire.Certificate(string(kind), wire.Field{Key: "start", Value: int64(c.Start)}, wire.Field{Key: "period", Value: int64(c.Period)})
	case *translated.Certificate:
		return wire.Certificate(string(kind), wire.Field{Key: "start", Value: int64(c.Start)}, wire.Field{Key: "period", Value: int64(c.Period)},
			wire.Field{Key: "shift", Value: int64(c.Shift)})
	}
	var fields bytes.Buffer
	encoder := json.NewEncoder(&fields)
	encoder.SetEscapeHTML(false) // a formula tape has < or > in it
	_ = encoder.Encode(checker)  // plain fields cannot fail
	out := wire.Certificate(string(kind))
	out[len(out)-1] = ','
	return append(out, bytes.TrimSpace(fields.Bytes()[1:])...)
}

// Check returns nil if the record's verdict follows from its certificate alone.
// An unknown record claims nothing, and passes. Past a limit of the checker, or
// for a kind that this release does not know, the error is [work.ErrNotChecked].
func (r *Record) Check(ctx context.Context) error {
	if err := r.validate(); err != nil || r.Status == Unknown {
		return err
	}
	var checker Checker = &halt.Certificate{Steps: r.Steps}
	if len(r.Certificate) > 0 {
		var err error
		if checker, err = r.Certificate.Decode(); err != nil {
			return err
		}
	}
	var proved Record
	if _, err := proved.conclude(ctx, r.Machine, checker); err != nil {
		return err
	}
	switch {
	case proved.Status != r.Status:
		return errors.New("the certificate is for another verdict than the record's")
	case r.Status == Halt && proved.ExactSteps() != r.ExactSteps():
		return fmt.Errorf("the machine halts after %s steps, which is not what the record says", proved.ExactSteps().Rounded())
	case r.Status == Halt && r.Score != "" && r.Score != proved.Score:
		return fmt.Errorf("the score is %s, which is not what the record says", proved.Score.Rounded())
	}
	return nil
}

// conclude runs a checker, and only if it accepts fills in the verdict that it proves. For a halt it returns
// the rule. This is the only place where a verdict is given.
func (r *Record) conclude(ctx context.Context, m tm.Machine, checker Checker) (tm.Slot, error) {
	switch c := checker.(type) {
	case *halt.Certificate:
		slot, score, err := c.Replay(ctx, m)
		if err == nil {
			r.Status, r.Steps, r.Score = Halt, c.Steps, Count(strconv.FormatInt(score, 10))
		}
		return slot, err
	case *rules.Certificate:
		outcome, err := c.Replay(ctx, m)
		if err == nil && outcome.Steps != nil {
			r.Status, r.Score = Halt, Count(outcome.Score.String())
			r.setSteps(Count(outcome.Steps.String()))
		} else if err == nil {
			r.Status = NonHalt
		}
		return outcome.Slot, err
	}
	err := checker.Check(ctx, m)
	if err == nil {
		r.Status = NonHalt
	}
	return tm.Slot{}, err
}
