package far

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// ErrTooLarge is the error for a certificate past one of the limits on size.
var ErrTooLarge = work.NotChecked("the proof is too large")

const (
	// MaxDenseStates is the most NFA states that [CompleteDense] takes.
	MaxDenseStates = 1 << 13
	// denseUpTo is the most NFA states for which Complete is dense.
	denseUpTo = 64
)

// Complete returns a proof with c's DFA, which [Verify] accepts if it accepts
// any. It is [CompleteDense] for a small DFA, and [CompleteSparse] otherwise.
// A nil error does not mean that the proof holds.
func Complete(ctx context.Context, m tm.Machine, c Certificate) (Proof, error) {
	if m.States()*c.DFA.States() < denseUpTo {
		return CompleteDense(ctx, m, c)
	}
	return CompleteSparse(ctx, m, c)
}

// CompleteDense gives c the paper's NFA: the least one that is closed under
// the machine's rules. Its matrices are [*bitmatrix.Dense].
func CompleteDense(ctx context.Context, m tm.Machine, c Certificate) (Proof, error) {
	if err := c.validate(m); err != nil {
		return Proof{}, err
	}
	size := m.States()*c.DFA.States() + 1
	if size > MaxDenseStates {
		return Proof{}, fmt.Errorf("%w: %d NFA states, and the limit for a dense NFA is %d", ErrTooLarge, size, MaxDenseStates)
	}
	m = c.Direction.Orient(m)
	halt := bitmatrix.Index(size - 1)
	p := Proof{Certificate: c, Accepted: bitmatrix.NewVector(size, halt), Steady: bitmatrix.NewVector(size, halt)}
	nfa := make([]*bitmatrix.Dense, m.Symbols())
	for b := range nfa {
		nfa[b] = bitmatrix.NewDense(size)
		nfa[b].Row(halt).Set(halt)
		p.NFA = append(p.NFA, nfa[b])
	}
	for slot, rule := range m.Rules {
		for q := range dfaenum.State(c.DFA.States()) {
			row := nfa[slot.Read].Row(NFAState(m, q, slot.State))
			switch rule.Move {
			case tm.Halt:
				row.Set(halt)
			case tm.Right:
				row.Set(NFAState(m, c.DFA.Step(q, rule.Write), rule.Next))
			}
		}
	}
	for applyLeftRules(ctx, m, c.DFA, nfa) {
	}
	nfa[0].CloseBackwards(p.Accepted)
	return p, ctx.Err()
}

// applyLeftRules goes once over the left rules, and reports whether the NFA grew.
func applyLeftRules(ctx context.Context, m tm.Machine, dfa dfaenum.DFA, nfa []*bitmatrix.Dense) bool {
	grew := false
	for slot, rule := range m.Rules {
		if rule.Move != tm.Left || ctx.Err() != nil {
			continue
		}
		for e, q := range dfa.Next {
			p, b := dfaenum.State(e/dfa.Symbols), e%dfa.Symbols
			row := nfa[slot.Read].Row(NFAState(m, q, slot.State))
			grew = row.AddProduct(nfa[b].Row(NFAState(m, p, rule.Next)), nfa[rule.Write]) || grew
		}
	}
	return grew
}
