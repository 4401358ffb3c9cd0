package verify

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/work"
)

// FuzzCheckers holds every kind of certificate to the simulator, starting from the samples of each format.
func FuzzCheckers(f *testing.F) {
	samples, err := filepath.Glob(filepath.Join(testkit.Root(), "testdata", "results-v*.jsonl"))
	testkit.Must(f, err)
	for _, name := range samples {
		text, err := os.ReadFile(name)
		testkit.Must(f, err)
		for line := range strings.Lines(string(text)) {
			f.Add([]byte(line))
		}
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		ctx, cancel := context.WithTimeout(work.WithBounds(t.Context(), work.Bounds{Memory: 64 << 20}), 100*time.Millisecond)
		defer cancel()
		r, err := sweep.ParseRecord(line)
		if err != nil || r.Status == sweep.Unknown || r.Check(ctx) != nil {
			return
		}
		if run := testkit.Simulate(r.Machine, 2000); run.Halted && (r.Status != sweep.Halt || r.Steps != run.Steps) {
			t.Fatalf("a false claim was accepted: %s", line)
		}
	})
}
