package wfar

import (
	"bufio"
	"bytes"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

func FuzzRead(f *testing.F) {
	m := tm.MustParse("1RB---_0RC1LC_1RD1RC_1LE1LD_0RA0LE")
	c, err := weighted.Search(f.Context(), m, 1, nil)
	testkit.Must(f, err)
	text, err := Append(nil, m, c)
	testkit.Must(f, err)
	f.Add(text)
	f.Fuzz(func(t *testing.T, content []byte) {
		for entry := range Split(bufio.NewReader(bytes.NewReader(content))) {
			if m, c, err := entry.Parse(); err == nil && c.Check(t.Context(), m) == nil && testkit.Simulate(m, 1000).Halted {
				t.Fatalf("a false proof was accepted: %s", content)
			}
		}
	})
}

func TestAProofWithSeveralWeightingsDoesNotFit(t *testing.T) {
	if _, err := Append(nil, tm.MustParse(testkit.Counter), &weighted.Certificate{Weightings: make([]weighted.Weighting, 2)}); err == nil {
		t.Error("it was written")
	}
}
