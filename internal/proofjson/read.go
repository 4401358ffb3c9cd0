package proofjson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

// set is a set of NFA states in any of its spellings: a list, "all", or an
// integer with bit i for state i.
type set struct {
	members []bitmatrix.Index
	all     bool
}

// maxMaskDigits is enough for a bit for each state of the largest dense NFA.
const maxMaskDigits = far.MaxDenseStates/3 + 1

func (s *set) UnmarshalJSON(text []byte) error {
	switch {
	case string(text) == `"all"`:
		s.all = true
		return nil
	case bytes.HasPrefix(text, []byte("[")):
		return json.Unmarshal(text, &s.members)
	}
	n := new(big.Int)
	if len(text) > maxMaskDigits || n.UnmarshalJSON(text) != nil || n.Sign() < 0 || string(text) == "null" {
		return fmt.Errorf("%.20s is not a set of NFA states", text)
	}
	for i := range n.BitLen() {
		if n.Bit(i) == 1 {
			s.members = append(s.members, bitmatrix.Index(i))
		}
	}
	return nil
}

func (s set) vector(name string, size int) (bitmatrix.Vector, error) {
	v := bitmatrix.NewVector(size)
	for i := 0; s.all && i < size; i++ {
		v.Set(bitmatrix.Index(i))
	}
	for _, i := range s.members {
		if int(i) >= size {
			return v, fmt.Errorf("%s holds %d, but the NFA has %d states", name, i, size)
		}
		v.Set(i)
	}
	return v, nil
}

// spelled holds either layout.
type spelled struct {
	Machine string `json:"machine"`
	far.Certificate
	NFA      [][]set `json:"nfa"`
	Accepted set     `json:"accepted"`
	Steady   set     `json:"steady_state"`

	Reference *struct {
		Automaton struct {
			far.Certificate
			NFA struct {
				T        [][]set `json:"t"`
				Accepted set     `json:"accepted"`
			} `json:"nfa"`
		} `json:"automaton"`
		Steady set `json:"steady_state"`
	} `json:"proof"`
}

// Parse reads one proof, in either layout. It does not verify it.
func Parse(text []byte) (m tm.Machine, p far.Proof, err error) {
	var s spelled
	if err = json.Unmarshal(text, &s); err != nil {
		return m, p, err
	}
	if m, err = tm.Parse(s.Machine); err != nil {
		return m, p, fmt.Errorf("its machine: %w", err)
	}
	if r := s.Reference; r != nil {
		s.Certificate, s.NFA, s.Accepted, s.Steady = r.Automaton.Certificate, r.Automaton.NFA.T, r.Automaton.NFA.Accepted, r.Steady
	}
	if len(s.NFA) != m.Symbols() {
		return m, p, fmt.Errorf("the NFA has matrices for %d symbols, but the machine has %d", len(s.NFA), m.Symbols())
	}
	p.Certificate = s.Certificate
	for b, rows := range s.NFA {
		matrix := bitmatrix.NewSparse(len(rows))
		for i, row := range rows {
			if row.all {
				continue
			}
			if err = matrix.SetRow(bitmatrix.Index(i), row.members); err != nil {
				return m, p, fmt.Errorf("the matrix for symbol %d: %w", b, err)
			}
		}
		p.NFA = append(p.NFA, matrix)
	}
	if p.Accepted, err = s.Accepted.vector("accepted", len(s.NFA[0])); err == nil {
		p.Steady, err = s.Steady.vector("steady_state", len(s.NFA[0]))
	}
	return m, p, err
}
