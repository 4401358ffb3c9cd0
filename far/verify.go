package far

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// One error for each condition of the theorem. [Verify] wraps them with the
// rule and the state at fault.
var (
	ErrLeadingZeros   = errors.New("the DFA does not ignore leading blanks")
	ErrTrailingZeros  = errors.New("the NFA does not ignore trailing blanks")
	ErrSteadyRejected = errors.New("the steady state is not accepted")
	ErrNotSteady      = errors.New("the steady state is not steady")
	ErrHaltRule       = errors.New("a halting rule does not lead to the steady state")
	ErrLeftRule       = errors.New("the NFA is not closed under a left rule")
	ErrRightRule      = errors.New("the NFA is not closed under a right rule")
	ErrStartAccepted  = errors.New("the blank tape is accepted")
)

// Verify returns nil if p proves that m never halts from the blank tape. It
// checks every condition of the theorem at every DFA state, on the NFA as given.
// Past a limit on work, which grows with the DFA, it returns [work.ErrNotChecked].
func Verify(ctx context.Context, m tm.Machine, p Proof) error {
	if err := p.validate(m); err != nil {
		return err
	}
	v := verifier{
		Proof: p, m: p.Direction.Orient(m), in: reverse(p.DFA), steady: p.Steady.Append(nil),
		row: newListedSet(p.Accepted.Len()), middle: newListedSet(p.Accepted.Len()),
		allowed: work.NewAllowance(ctx, readsPerUnit*workLimit(p.DFA)),
	}
	// Once the allowance is spent, rows read as empty, and no answer means anything.
	err := v.conditions()
	return cmp.Or(v.allowed.Err(), err)
}

// readsPerUnit is how many entries Verify may read for each unit that completing the proof may take.
const readsPerUnit = 8

func (v *verifier) conditions() error {
	for _, condition := range []func() error{v.leadingZeros, v.trailingZeros, v.steadyAccepted, v.steadyKept} {
		if err := condition(); err != nil {
			return err
		}
	}
	for slot, rule := range v.m.Rules {
		for q := range dfaenum.State(v.DFA.States()) {
			if !v.allowed.Spend(1) {
				return v.allowed.Err()
			}
			if err := v.closedUnder(q, slot, rule); err != nil {
				return fmt.Errorf("%w: rule %v, DFA state %d", err, slot, q)
			}
		}
	}
	return v.startRejected()
}

type verifier struct {
	Proof
	m      tm.Machine
	in     inEdges
	steady []bitmatrix.Index

	row, middle listedSet
	list        []bitmatrix.Index
	allowed     work.Allowance
}

// δ(0, 0) = 0.
func (v *verifier) leadingZeros() error {
	if v.DFA.Step(0, 0) != 0 {
		return ErrLeadingZeros
	}
	return nil
}

// R₀·a = a.
func (v *verifier) trailingZeros() error {
	anyAccepted := v.Accepted.Meets(v.Accepted)
	for i := range bitmatrix.Index(v.Accepted.Len()) {
		leadsIn := anyAccepted
		if !v.NFA[0].Full(i) {
			leadsIn = false
			for _, j := range v.read(0, i) {
				leadsIn = leadsIn || v.Accepted.Has(j)
			}
		}
		if leadsIn != v.Accepted.Has(i) {
			return fmt.Errorf("%w: NFA state %d", ErrTrailingZeros, i)
		}
	}
	return nil
}

// s·a = 1.
func (v *verifier) steadyAccepted() error {
	if !v.Steady.Meets(v.Accepted) {
		return ErrSteadyRejected
	}
	return nil
}

// s·R_b ⊇ s for each symbol b.
func (v *verifier) steadyKept() error {
	for b := range tm.Symbol(v.m.Symbols()) {
		v.row.clear()
		for _, i := range v.steady {
			v.row.add(v.read(b, i))
			if v.NFA[b].Full(i) {
				break
			}
		}
		if !v.row.holds(v.steady) {
			return fmt.Errorf("%w: symbol %d", ErrNotSteady, b)
		}
	}
	return nil
}

// closedUnder checks a rule (f, r) at DFA state q. Each kind of rule sets a
// lower bound on the same row, R_r[q, f], so a full row meets them all.
func (v *verifier) closedUnder(q dfaenum.State, slot tm.Slot, rule tm.Rule) error {
	i := NFAState(v.m, q, slot.State)
	if v.NFA[slot.Read].Full(i) {
		return nil
	}
	v.row.clear()
	v.row.add(v.read(slot.Read, i))
	switch rule.Move {
	case tm.Left:
		return v.leftRule(q, rule)
	case tm.Right:
		return v.rightRule(q, rule)
	default:
		return v.haltRule()
	}
}

// R_r[q, f] ⊇ s.
func (v *verifier) haltRule() error {
	v.allowed.Spend(len(v.steady))
	if !v.row.holds(v.steady) {
		return ErrHaltRule
	}
	return nil
}

// R_r[q, f] holds (δ(q, w), t).
func (v *verifier) rightRule(q dfaenum.State, rule tm.Rule) error {
	if !v.row.bits.Has(NFAState(v.m, v.DFA.Step(q, rule.Write), rule.Next)) {
		return ErrRightRule
	}
	return nil
}

// R_r[q, f] ⊇ R_b[p, t]·R_w for each edge δ(p, b) = q.
func (v *verifier) leftRule(q dfaenum.State, rule tm.Rule) error {
	v.middle.clear()
	for p, b := range v.in.into(q, v.DFA.Symbols) {
		v.middle.add(v.read(b, NFAState(v.m, p, rule.Next)))
	}
	for _, j := range v.middle.members {
		if !v.row.holds(v.read(rule.Write, j)) {
			return ErrLeftRule
		}
	}
	return nil
}

// (0, A) is not in a.
func (v *verifier) startRejected() error {
	if v.Accepted.Has(NFAState(v.m, 0, 0)) {
		return ErrStartAccepted
	}
	return nil
}

// read returns row i of R_b, good until the next call.
func (v *verifier) read(b tm.Symbol, i bitmatrix.Index) []bitmatrix.Index {
	const rowCost = 4
	if !v.allowed.Spend(rowCost + len(v.list)) {
		return nil
	}
	v.list = v.NFA[b].AppendRow(v.list[:0], i)
	return v.list
}

// listedSet is a vector that knows its members, so that emptying it costs no
// more than filling it did.
type listedSet struct {
	bits    bitmatrix.Vector
	members []bitmatrix.Index
}

func newListedSet(length int) listedSet { return listedSet{bits: bitmatrix.NewVector(length)} }

func (s *listedSet) clear() {
	for _, i := range s.members {
		s.bits.Unset(i)
	}
	s.members = s.members[:0]
}

func (s *listedSet) add(list []bitmatrix.Index) {
	for _, i := range list {
		if !s.bits.Has(i) {
			s.bits.Set(i)
			s.members = append(s.members, i)
		}
	}
}

func (s *listedSet) holds(list []bitmatrix.Index) bool {
	for _, i := range list {
		if !s.bits.Has(i) {
			return false
		}
	}
	return true
}
