package proofjson

import (
	"bytes"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func FuzzRead(f *testing.F) {
	f.Add([]byte(`[{"machine":"1RA---","direction":"R","dfa":[[0,0]],"nfa":[[[0],[1]],["all",[1]]],"accepted":[1],"steady_state":[1]}]`))
	f.Add([]byte(`[{"machine":"1RA---","proof":{"automaton":{"direction":"R","dfa":[[0,0]],"nfa":{"t":[[1,2],[2,2]],"accepted":2}},"steady_state":2}}]`))
	f.Fuzz(func(t *testing.T, content []byte) {
		for text, err := range Split(bytes.NewReader(content)) {
			m, p, bad := Parse(t.Context(), text, func(sweep.SeedID) (tm.Machine, error) { return tm.Parse(testkit.Counter) })
			if err == nil && bad == nil && far.Verify(t.Context(), m, p) == nil && testkit.Simulate(m, 1000).Halted {
				t.Fatalf("a false proof was accepted: %s", text)
			}
		}
	})
}

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		" [ ] ":                   "",
		`[{"a":"}\""} ,{"b":{}}]`: `{"a":"}\""} {"b":{}} `,
		`[{},]`:                   `{} not a JSON list of proofs: ']' is out of place `,
		`[{"a":1`:                 "the file is truncated ",
		`[] []`:                   `not a JSON list of proofs: '[' is out of place `,
	} {
		got := ""
		for object, err := range Split(strings.NewReader(text)) {
			if got += string(object); err != nil {
				got += err.Error()
			}
			got += " "
		}
		if got != want {
			t.Errorf("%s gave %s", text, got)
		}
	}
}
