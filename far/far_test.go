package far_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func certificate(t testing.TB, direction far.Direction, table string) far.Certificate {
	t.Helper()
	c := far.Certificate{Direction: direction}
	testkit.Must(t, json.Unmarshal([]byte(table), &c.DFA))
	return c
}

func Example() {
	m := tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")
	c := far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2, Next: []dfaenum.State{0, 1, 0, 0}}}
	proof, err := far.Complete(context.Background(), m, c)
	if err != nil {
		panic(err)
	}
	fmt.Println(far.Verify(context.Background(), m, proof))
	fmt.Println(far.Verify(context.Background(), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_1LA---"), proof) != nil)
	// Output:
	// <nil>
	// true
}

func TestTheCoqCertificatesVerify(t *testing.T) {
	rows := testkit.Rows(t, "coq-bb5-far-certificates.tsv")
	if len(rows) != 23 {
		t.Fatalf("%d certificates", len(rows))
	}
	for _, row := range rows {
		if c := certificate(t, far.Rightward, row.Words[0]); !bothAccept(t, row.Machine, c) {
			t.Errorf("%v is rejected", row.Machine)
		}
	}
}

// bothAccept verifies the dense NFA and the sparse one, which must agree.
func bothAccept(t interface {
	Helper()
	Fatal(...any)
}, m tm.Machine, c far.Certificate,
) bool {
	t.Helper()
	dense, err := far.CompleteDense(context.Background(), m, c)
	testkit.Must(t, err)
	sparse, err := far.CompleteSparse(context.Background(), m, c)
	testkit.Must(t, err)
	a, b := far.Verify(context.Background(), m, dense), far.Verify(context.Background(), m, sparse)
	if (a == nil) != (b == nil) || a != nil && c.DFA.Next[0] == 0 && (!errors.Is(a, far.ErrStartAccepted) || !errors.Is(b, far.ErrStartAccepted)) {
		t.Fatal(m, c, "dense:", a, "sparse:", b)
	}
	return a == nil
}

func TestSparseAndDenseAgreeAndAreSound(t *testing.T) {
	accepted := 0
	testkit.Check(t, 3000, func(t *rapid.T) {
		m := testkit.Machine(t, tm.Shape{States: 6, Symbols: 4})
		states := rapid.IntRange(1, 14).Draw(t, "states")
		c := far.Certificate{Direction: far.Directions()[rapid.IntRange(0, 1).Draw(t, "direction")], DFA: dfaenum.DFA{Symbols: m.Symbols(), Next: []dfaenum.State{0}}}
		for len(c.DFA.Next) < states*m.Symbols() {
			c.DFA.Next = append(c.DFA.Next, dfaenum.State(rapid.IntRange(0, states-1).Draw(t, "target")))
		}
		if bothAccept(t, m, c) {
			if accepted++; testkit.Simulate(m, 500).Halted {
				t.Fatalf("%v halts, and %v was accepted", m, c)
			}
		}
	})
	if accepted < 100 {
		t.Errorf("only %d proofs were accepted", accepted)
	}
}

// broken completes a proof of the paper's example, lets spoil at it, and verifies it.
func broken(t *testing.T, spoil func(p *far.Proof, nfa []*bitmatrix.Dense)) error {
	t.Helper()
	m := tm.MustParse(testkit.Counter)
	// The paper's DFA, with the count of cells kept modulo 4 in place of 2.
	p, err := far.CompleteDense(t.Context(), m, certificate(t, far.Rightward, "[[0,1],[2,2],[0,3],[0,0]]"))
	testkit.Must(t, err)
	testkit.Must(t, far.Verify(t.Context(), m, p))
	spoil(&p, []*bitmatrix.Dense{p.NFA[0].(*bitmatrix.Dense), p.NFA[1].(*bitmatrix.Dense)})
	return far.Verify(t.Context(), m, p)
}

// acceptLeast renews the accepting set, so that only the condition under test fails.
func acceptLeast(p *far.Proof, nfa []*bitmatrix.Dense) {
	p.Accepted.CopyFrom(p.Steady)
	nfa[0].CloseBackwards(p.Accepted)
}

func TestEachRuleIsCheckedAtEachState(t *testing.T) {
	m := tm.MustParse(testkit.Counter)
	want := map[tm.Move]error{tm.Left: far.ErrLeftRule, tm.Right: far.ErrRightRule, tm.Halt: far.ErrHaltRule}
	broke := map[string]bool{}
	for q := range dfaenum.State(4) {
		for slot, rule := range m.Rules {
			for j := range bitmatrix.Index(17) {
				had := false
				err := broken(t, func(p *far.Proof, nfa []*bitmatrix.Dense) {
					row := nfa[slot.Read].Row(far.NFAState(m, q, slot.State))
					had = row.Has(j)
					row.Unset(j)
					acceptLeast(p, nfa)
				})
				if had && (!errors.Is(err, want[rule.Move]) || !strings.HasSuffix(err.Error(), fmt.Sprintf("rule %v, DFA state %d", slot, q))) {
					t.Errorf("rule %v, state %d, without %d: %v", slot, q, j, err)
				}
				if had {
					broke[fmt.Sprint(rule.Move, q)] = true
				}
			}
		}
	}
	if len(broke) != 3*4 {
		t.Errorf("broke only %v", broke)
	}
}

func TestEachOtherConditionHasItsError(t *testing.T) {
	const halt = 16
	type spoiler func(*far.Proof, []*bitmatrix.Dense)
	cases := map[error][]spoiler{
		far.ErrLeadingZeros:   {func(p *far.Proof, _ []*bitmatrix.Dense) { p.DFA.Next[0] = 1 }},
		far.ErrSteadyRejected: {func(p *far.Proof, _ []*bitmatrix.Dense) { p.Accepted.Clear() }, func(p *far.Proof, _ []*bitmatrix.Dense) { p.Steady.Clear() }},
		far.ErrNotSteady: {
			func(_ *far.Proof, nfa []*bitmatrix.Dense) { nfa[1].Row(halt).Clear() },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.Steady.Set(3) },
		},
		far.ErrStartAccepted: {func(p *far.Proof, nfa []*bitmatrix.Dense) {
			p.NFA = []bitmatrix.Matrix{bitmatrix.NewSparse(halt + 1), bitmatrix.NewSparse(halt + 1)}
			for i := range bitmatrix.Index(halt) {
				p.Accepted.Set(i)
			}
		}},
		far.ErrMalformed: {
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.DFA.Next[3] = 4 },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.DFA.Symbols = 4 },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.DFA.Next = slices.Repeat(p.DFA.Next, 2) },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.Direction = "" },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.NFA = p.NFA[:1] },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.NFA[1] = bitmatrix.NewDense(3) },
			func(p *far.Proof, _ []*bitmatrix.Dense) { p.Steady = bitmatrix.Vector{} },
			func(p *far.Proof, _ []*bitmatrix.Dense) { *p = far.Proof{} },
		},
	}
	for i := range bitmatrix.Index(halt) {
		cases[far.ErrTrailingZeros] = append(cases[far.ErrTrailingZeros], func(p *far.Proof, nfa []*bitmatrix.Dense) {
			if p.Accepted.Has(i) {
				nfa[0].Row(i).Clear()
			} else {
				nfa[0].Row(i).Set(halt)
			}
		})
	}
	for want, spoilers := range cases {
		for i, spoil := range spoilers {
			if err := broken(t, spoil); !errors.Is(err, want) {
				t.Errorf("case %d: got %v, want %v", i, err, want)
			}
		}
	}
}

// padded is a proof of the paper's example with as many DFA states as one likes,
// all of which the run reaches: it also counts the cells, modulo an even number.
func padded(states int) far.Certificate {
	c := far.Certificate{Direction: far.Rightward, DFA: dfaenum.DFA{Symbols: 2, Next: []dfaenum.State{0, 1}}}
	// State 2i+1 and state 2i+2 are the paper's states 1 and 0, after i+1 cells.
	pairs := states / 2
	for i := range pairs {
		one := dfaenum.State(2*((i+1)%pairs) + 1)
		c.DFA.Next = append(c.DFA.Next, one+1, one+1, one+1, one)
	}
	return c
}

func TestALargeProofVerifies(t *testing.T) {
	m, c := tm.MustParse(testkit.Counter), padded(100_000)
	testkit.Must(t, c.Check(t.Context(), m))
	c.DFA.Next[90_003] = 1
	if err := c.Check(t.Context(), m); !errors.Is(err, far.ErrStartAccepted) {
		t.Errorf("with an edge changed: %v", err)
	}
	if _, err := far.CompleteDense(t.Context(), m, c); !errors.Is(err, far.ErrTooLarge) {
		t.Errorf("dense: %v", err)
	}
}

func BenchmarkCheck(b *testing.B) {
	for _, states := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(states), func(b *testing.B) {
			m, c := tm.MustParse(testkit.Counter), padded(states)
			b.ReportAllocs()
			for b.Loop() {
				testkit.Must(b, c.Check(b.Context(), m))
			}
		})
	}
}
