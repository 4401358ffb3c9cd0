package export

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/format/dvf"
	"github.com/farsearch/farsearch/internal/format/proofjson"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func spell(p far.Proof) string {
	text := fmt.Sprint(p.Certificate, p.Accepted.Append(nil), p.Steady.Append(nil))
	for _, matrix := range p.NFA {
		for i := range bitmatrix.Index(matrix.Size()) {
			text += fmt.Sprint(matrix.AppendRow(nil, i))
		}
	}
	return text
}

func readBack(t *rapid.T, format Format, r *sweep.Record, file *bytes.Buffer) far.Proof {
	if format == JSON || format == Reference {
		for text, err := range proofjson.Split(file) {
			testkit.Must(t, err)
			m, p, err := proofjson.Parse(t.Context(), text, nil)
			if err != nil || m != r.Machine {
				t.Fatalf("%s: %v, %v", format, m, err)
			}
			return p
		}
	}
	reader, err := dvf.NewReader(file)
	testkit.Must(t, err)
	entry, err := reader.Next()
	if err != nil || entry.ID != r.ID || reader.Count != 1 {
		t.Fatalf("%s: %+v, %v", format, entry, err)
	}
	p, err := entry.Decode()
	if err == nil && format == DVF10 {
		p, err = far.CompleteDense(t.Context(), r.Machine, p.Certificate)
	}
	testkit.Must(t, err)
	return p
}

func TestEveryFormatSurvivesARoundTrip(t *testing.T) {
	plan, _ := sweep.ParsePlan("lazy:5@200")
	decider, _ := sweep.NewDecider(sweep.Options{Plan: plan})
	trips := map[Format]int{}
	testkit.Check(t, 500, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 16, Symbols: 3})
		r := decider.Decide(t.Context(), sweep.Job{Entry: sweep.Entry{Machine: m, ID: sweep.SeedID(rapid.Uint32().Draw(t, "id")), HasID: true}}).Record
		if r.Status == sweep.Unknown {
			return
		}
		checker, _ := r.Certificate.Decode()
		want, err := far.CompleteDense(t.Context(), m, *checker.(*far.Certificate))
		testkit.Must(t, err)
		for _, format := range []Format{DVF10, DVF11, JSON, Reference} {
			var file bytes.Buffer
			w := NewWriter(&file, format)
			err := w.Add(t.Context(), &r)
			if _, misfit := errors.AsType[Misfit](err); misfit && m.Symbols() > 2 && format != JSON {
				continue
			}
			testkit.Must(t, errors.Join(err, w.Close()))
			got := readBack(t, format, &r, &file)
			if trips[format]++; spell(got) != spell(want) || far.Verify(t.Context(), m, got) != nil {
				t.Fatalf("%s of %v: got %s, want %s", format, m, spell(got), spell(want))
			}
		}
	})
	if len(trips) != 4 {
		t.Errorf("round trips: %v", trips)
	}
}
