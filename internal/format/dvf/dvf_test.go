package dvf

import (
	"bytes"
	"testing"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// FuzzRead checks whatever it can read against a machine that halts.
func FuzzRead(f *testing.F) {
	m := tm.MustParse("1RB1LB_1LA---")
	p, err := far.CompleteDense(f.Context(), m, far.Certificate{Direction: far.Leftward, DFA: dfaenum.DFA{Symbols: 2, Next: []dfaenum.State{0, 1, 1, 0}}})
	testkit.Must(f, err)
	var file bytes.Buffer
	testkit.Must(f, Write(&file, []Entry{Encode(0, DFAOnly, p), Encode(1, WithNFA, p)}))
	f.Add(file.Bytes())
	f.Add([]byte("\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x0b\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, content []byte) {
		r, err := NewReader(bytes.NewReader(content))
		for err == nil {
			var e Entry
			e, err = r.Next()
			if p, bad := e.Decode(); err == nil && bad == nil {
				if far.Verify(t.Context(), m, p) == nil || p.Check(t.Context(), m) == nil {
					t.Fatal("a false proof was accepted")
				}
				if again := Encode(e.ID, e.Type, p); !bytes.Equal(again.Data, e.Data) {
					t.Fatalf("%x is written back as %x", e.Data, again.Data)
				}
			}
		}
	})
}
