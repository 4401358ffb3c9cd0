package farsearch_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch"
	"github.com/farsearch/farsearch/internal/testkit"
)

func ExampleDecide() {
	record, err := farsearch.Decide(context.Background(), "1RB0LD_1LC1RA_0RB0LC_---1LA")
	fmt.Println(record.Status, record.By, err)
	// Output: nonhalt window <nil>
}

func ExampleDecideAll() {
	ctx := context.Background()
	entries, _ := farsearch.ReadList("examples/holdouts.txt")
	records, _ := farsearch.DecideAll(ctx, entries, farsearch.Plan("lazy:1-3,rules:1"), farsearch.Jobs(2))
	for _, record := range []farsearch.Record{records[0], records[1], records[5]} {
		fmt.Println(record.Status, record.Steps, farsearch.Verify(ctx, record))
	}
	// Output:
	// nonhalt 0 <nil>
	// unknown 0 the record has no verdict to check
	// halt 47176870 <nil>
}

func TestBadInputIsAnError(t *testing.T) {
	if _, err := farsearch.Decide(t.Context(), "1RB1LB_1LA"); err == nil {
		t.Error("a short row was taken")
	}
	if _, err := farsearch.Decide(t.Context(), testkit.Counter, farsearch.Plan("lasy")); err == nil || !strings.Contains(err.Error(), "did you mean lazy") {
		t.Errorf("a bad plan gives %v", err)
	}
	if _, err := farsearch.DecideAll(t.Context(), make([]farsearch.Entry, 1)); err == nil {
		t.Error("an empty entry was taken")
	}
	name := filepath.Join(t.TempDir(), "list.csv")
	testkit.Must(t, os.WriteFile(name, []byte("id,machine\n7,"+testkit.Counter+"\n8,1RB1LB_1LA\n"), 0o600))
	if entries, err := farsearch.ReadList(name); len(entries) != 1 || entries[0].ID != 7 || err == nil || !strings.Contains(err.Error(), "list.csv:3") {
		t.Errorf("a list with a bad line gives %v, %v", entries, err)
	}
}

func TestLimitsLeaveAMachineUnknown(t *testing.T) {
	r, err := farsearch.Decide(t.Context(), testkit.Heavy, farsearch.Plan("lazy:20"), farsearch.Timeout(time.Millisecond), farsearch.Memory(1<<20))
	if err != nil || r.Status != farsearch.Unknown {
		t.Errorf("with a timeout: %s, %v", r.Status, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := farsearch.Decide(ctx, testkit.Counter); !errors.Is(err, context.Canceled) || r.Status != farsearch.Unknown {
		t.Errorf("cancelled: %s, %v", r.Status, err)
	}
}

func TestVerifyRejectsAForgery(t *testing.T) {
	r, err := farsearch.Decide(t.Context(), testkit.Counter)
	testkit.Must(t, err)
	forged, err := farsearch.ParseRecord([]byte(strings.Replace(string(r.AppendJSON(nil)), testkit.Counter, "1RB1LB_1LA0LC_---1LD_1RD0RA", 1)))
	if err != nil || farsearch.Verify(t.Context(), forged) == nil || farsearch.Verify(t.Context(), farsearch.Record{}) == nil {
		t.Errorf("a forgery passed, or did not parse: %v", err)
	}
}
