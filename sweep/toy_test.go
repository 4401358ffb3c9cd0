package sweep

// Everything that a new strategy needs is in this file: a certificate, a search, a theorem, and an entry of the table.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check"
	"github.com/farsearch/farsearch/internal/check/backward"
	"github.com/farsearch/farsearch/internal/coq"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep/internal/reason"
	"github.com/farsearch/farsearch/tm"
)

// total says that a machine has so many rules, and that none of them halts.
type total struct {
	Rules int `json:"rules"`
}

func (c *total) Check(_ context.Context, m tm.Machine) error {
	if m.Undefined() > 0 || c.Rules != m.States()*m.Symbols() {
		return errors.New("the table is not total")
	}
	return nil
}

func searchTotal(_ context.Context, t *task, _ Size) (proposal, error) {
	if t.machine.Undefined() > 0 {
		return proposal{}, nil
	}
	return found(&total{t.machine.States() * t.machine.Symbols()}, nil)
}

// proveTotal has no checker of its own. With no halting rule there is nothing to trace back, so backward reasoning serves.
func proveTotal(ctx context.Context, m tm.Machine, c *total) (check.Verdict, error) {
	if err := c.Check(ctx, m); err != nil {
		return check.Verdict{}, err
	}
	return check.ByBackward(ctx, m, backward.Certificate{})
}

// theoremOfTotal gives Coq the FAR proof with one state.
func theoremOfTotal(ctx context.Context, m tm.Machine, _ *total) (coq.Theorem, error) {
	dfa := dfaenum.DFA{Symbols: m.Symbols(), Next: make([]dfaenum.State, m.Symbols())}
	return coq.OfFAR(ctx, m, &far.Certificate{Direction: far.Rightward, DFA: dfa})
}

var totalKind = kind[*total]{
	name:    "total",
	empty:   newOf[total],
	prove:   proveTotal,
	explain: func(tm.Machine, *total) reason.Text { return reason.Text{Why: "No rule halts."} },
	theorem: theoremOfTotal,
}

var toy = strategy{name: "total", kind: &totalKind, search: searchTotal, scale: inLevels, lo: 1, hi: 1, most: 3}

func mustCompile(t *testing.T, r Record) {
	theorem, err := r.Theorem(t.Context())
	var text bytes.Buffer
	book := coq.NewBook(coq.Standalone, coq.OneFile(coq.Standalone, &text))
	name := filepath.Join(t.TempDir(), "Toy.v")
	testkit.Must(t, errors.Join(err, book.Add(theorem), book.Close(), os.WriteFile(name, text.Bytes(), 0o600)))
	if !strings.Contains(text.String(), fmt.Sprintf("never_halts %q", r.Machine)) {
		t.Error("the file lacks the theorem")
	}
	if _, err := exec.LookPath("coqc"); err == nil && testkit.Long() {
		coqc := exec.Command("coqc", name)
		coqc.Dir = filepath.Dir(name) // for its caches
		testkit.Must(t, coqc.Run())
	}
}

func TestAStrategyIsOneEntry(t *testing.T) {
	defer func(table []strategy) { strategies = table }(strategies)
	strategies = append(slices.Clone(strategies), toy)

	r := decide(t, options(t, "halt:1,total:2"), "1RB1LB_1LA0RA", nil)
	const want = `{"v":1,"machine":"1RB1LB_1LA0RA","status":"nonhalt","by":"total","size":2,"certificate":{"kind":"total","rules":4}}`
	if got := strings.TrimSpace(string(r.AppendJSON(nil))); got != want {
		t.Fatalf("its record is %s", got)
	}
	again, err := ParseRecord([]byte(want))
	testkit.Must(t, errors.Join(err, again.Check(t.Context())))
	if text := string(again.AppendBrief(nil)) + again.Explain(); !strings.HasSuffix(text, "rules 4\nnonhalt, by total:2. No rule halts.\n") {
		t.Errorf("in words it is %q", text)
	}
	mustCompile(t, again)
	again.Machine = tm.MustParse("1RB1LB_1LA---")
	if again.Check(t.Context()) == nil {
		t.Error("a forgery was accepted")
	}
	first := decide(t, options(t, "total:3"), testkit.Antihydra, nil)
	if resumed := decide(t, options(t, "total"), testkit.Antihydra, &first.Record); !resumed.Resumed {
		t.Errorf("what was exhausted is tried again: %+v", resumed.Tried)
	}
}
