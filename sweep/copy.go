package sweep

// Records that no search made: for a copy of a machine, or from a certificate that the caller has.

import (
	"context"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/rename"
	"github.com/farsearch/farsearch/internal/respell"
	"github.com/farsearch/farsearch/tm"
)

// Given stands in place of a strategy in a record that [RecordOf] has made.
const Given Strategy = "given"

// RecordOf returns the record of a machine with a FAR certificate, if the checker accepts that.
func RecordOf(ctx context.Context, m tm.Machine, c far.Certificate) (Record, error) {
	verdict, err := farKind.prove(ctx, m, &c)
	if err != nil {
		return Record{}, err
	}
	r := Record{Entry: Entry{Machine: m}, By: Given, Size: Size(c.DFA.States()), Certificate: farKind.encode(&c)}
	r.setVerdict(verdict)
	return r, nil
}

// For returns the record of a renamed or mirrored copy of its machine. Its certificates are checked, carried over, and checked again.
func (r *Record) For(ctx context.Context, entry Entry) (Record, error) {
	if err := r.Check(ctx); err != nil {
		return Record{}, err
	}
	copied := *r
	copied.Entry = entry
	if entry.Machine == r.Machine {
		return copied, nil
	}
	renaming, isCopy := rename.Between(r.Machine, entry.Machine)
	if !isCopy {
		return Record{}, fmt.Errorf("no renaming was found that makes it %v", entry.Machine)
	}
	by := &respell.Change{From: r.Machine, To: entry.Machine, Renaming: renaming}
	copied.Setting, copied.Unshrunk = "", 0
	copied.Tried, copied.Sizes = ofAnySpelling(r.Tried), ofAnySpelling(r.Sizes)
	if r.Bound != nil {
		c, _ := r.Bound.Decode() // it has been checked
		respell.Bound(&c, by)
		copied.Bound = newBound(c)
		if err := copied.Bound.Check(ctx, entry.Machine); err != nil {
			return Record{}, err
		}
	}
	if r.Status == Unknown {
		return copied, nil
	}
	kind, checker, _ := r.decoded()
	kind.carry(checker, by)
	verdict, err := kind.conclude(ctx, entry.Machine, checker)
	if err != nil {
		return Record{}, err
	}
	copied.setVerdict(verdict)
	copied.Certificate = kind.encode(checker)
	return copied, nil
}

// ofAnySpelling leaves out the parts of a search, and the places in one, since a copy has another tree.
func ofAnySpelling(attempts []Attempt) []Attempt {
	return slices.DeleteFunc(slices.Clone(attempts), func(a Attempt) bool { return a.Part != Part{} || a.Reached != "" })
}
