package sweep

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/check"
	"github.com/farsearch/farsearch/internal/coq"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Certificate is a certificate as a record holds it: a JSON object with a
// "kind". It stays in that form because most records are only copied or counted.
type Certificate []byte

// Checker is a decoded certificate, such as a *far.Certificate or a *cycler.Certificate.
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

// Direction returns that of a FAR certificate, and "" for another kind. It does without decoding, since a DFA may have a million rows.
func (c Certificate) Direction() far.Direction {
	switch {
	case c.Kind() != FAR:
		return ""
	case bytes.Contains(c, []byte(`"L"`)):
		return far.Leftward
	}
	return far.Rightward
}

// Decode returns the certificate as its own package's type.
func (c Certificate) Decode() (Checker, error) {
	name := c.Kind()
	kind := findKind(name)
	switch {
	case name == "":
		return nil, cmp.Or(strictjson.Unmarshal(c, new(struct{}), "kind"), errors.New(`the certificate has no "kind"`))
	case kind == nil:
		return nil, work.NotChecked("there is no checker for a certificate of kind %.20q", name)
	case len(c) > kind.maxBytes():
		return nil, work.NotChecked("a %s certificate of %d bytes is past the limit of %d", name, len(c), kind.maxBytes())
	}
	checker := kind.newChecker()
	if err := strictjson.Unmarshal(c, checker, "kind"); err != nil {
		return nil, fmt.Errorf("malformed %s certificate: %w", name, err)
	}
	return checker, nil
}

// Check returns nil if the record's verdict, and any bound, follow from their certificates alone.
// An unknown record with no bound claims nothing, and passes. Past a limit of the checker, or
// for a kind that this release does not know, the error is [work.ErrNotChecked].
func (r *Record) Check(ctx context.Context) error {
	err := r.validate()
	if err == nil && r.Status != Unknown {
		err = r.checkVerdict(ctx)
	}
	if err == nil && r.Bound != nil {
		err = r.Bound.Check(ctx, r.Machine)
	}
	return err
}

// decoded returns the certificate of a verdict.
func (r *Record) decoded() (anyKind, Checker, error) {
	if len(r.Certificate) == 0 { // an older record of a halt has none
		return &haltKind, &halt.Certificate{Steps: r.Steps}, nil
	}
	checker, err := r.Certificate.Decode()
	return findKind(r.Certificate.Kind()), checker, err
}

// Theorem is for this module's export to Coq. The record must have a verdict that has been checked.
func (r *Record) Theorem(ctx context.Context) (coq.Theorem, error) {
	kind, checker, err := r.decoded()
	if err != nil {
		return coq.Theorem{}, err
	}
	return kind.inCoq(ctx, r.Machine, checker)
}

func (r *Record) checkVerdict(ctx context.Context) error {
	kind, checker, err := r.decoded()
	if err != nil {
		return err
	}
	verdict, err := kind.conclude(ctx, r.Machine, checker)
	if err != nil {
		return err
	}
	var proved Record
	proved.setVerdict(verdict)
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

// setVerdict is the only way in which a search gives a record a verdict.
func (r *Record) setVerdict(v check.Verdict) {
	switch v.Fate() {
	case tm.Halts:
		r.Status = Halt
		r.Bound = nil // there is no proof of any size
		r.Score = Count(v.Score())
		r.setSteps(Count(v.Steps()))
	case tm.NeverHalts:
		r.Status = NonHalt
		r.Hiding = false
	}
}
