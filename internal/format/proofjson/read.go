package proofjson

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The limits on an NFA that is spelled out. Its sets are first only counted.
const (
	// MaxStates is the most rows of a matrix.
	MaxStates = 1 << 23
	maxMemory = 1 << 30
	// maxMaskDigits is enough for a bit for each state of the largest dense NFA.
	maxMaskDigits = far.MaxDenseStates/3 + 1
)

// raw is a part of the proof's text. It is not copied, since the text outlives it.
type raw []byte

func (r *raw) UnmarshalJSON(text []byte) error {
	*r = text
	return nil
}

// spelled holds either layout.
type spelled struct {
	Machine raw `json:"machine"`
	far.Certificate
	NFA      raw `json:"nfa"`
	Accepted raw `json:"accepted"`
	Steady   raw `json:"steady_state"`

	Reference *struct {
		Automaton struct {
			far.Certificate
			NFA struct {
				T        raw `json:"t"`
				Accepted raw `json:"accepted"`
			} `json:"nfa"`
		} `json:"automaton"`
		Steady raw `json:"steady_state"`
	} `json:"proof"`
}

// Parse reads one proof, in either layout. It does not verify it. The Rust
// decider may write a seed ID for the machine, which byID is then asked for.
func Parse(ctx context.Context, text []byte, byID func(sweep.SeedID) (tm.Machine, error)) (m tm.Machine, p far.Proof, err error) {
	var s spelled
	if err = strictjson.Unmarshal(text, &s); err != nil {
		return m, p, err
	}
	name := s.Machine
	if unquoted, err := jsontext.AppendUnquote(nil, name); err == nil {
		name = unquoted
	}
	if id, notID := strconv.ParseUint(string(name), 10, 32); notID == nil {
		m, err = byID(sweep.SeedID(id))
	} else {
		m, err = tm.Parse(string(name))
	}
	if err != nil {
		return m, p, fmt.Errorf("its machine: %w", err)
	}
	if r := s.Reference; r != nil {
		if s.NFA != nil || s.Direction != "" || s.DFA.Next != nil {
			return m, p, errors.New(`it has an automaton both inside "proof" and beside it`)
		}
		s.Certificate = r.Automaton.Certificate
		s.NFA = r.Automaton.NFA.T
		s.Accepted = r.Automaton.NFA.Accepted
		s.Steady = r.Steady
	}
	size, err := measure(ctx, s.NFA, m.Symbols())
	if err != nil {
		return m, p, err
	}
	p.Certificate = s.Certificate
	for text := range items(s.NFA) {
		matrix, err := readMatrix(text, size)
		if err != nil {
			return m, p, fmt.Errorf(`"nfa", the matrix for symbol %d: %w`, len(p.NFA), err)
		}
		p.NFA = append(p.NFA, matrix)
	}
	if p.Accepted, err = readVector("accepted", s.Accepted, size); err == nil {
		p.Steady, err = readVector("steady_state", s.Steady, size)
	}
	return m, p, err
}

// items yields the values of a list, which is valid JSON. Anything else has none.
func items(list []byte) func(func([]byte) bool) {
	return func(yield func([]byte) bool) {
		if len(list) == 0 || list[0] != '[' {
			return
		}
		depth, start := 0, 1
		for at, c := range list {
			if depth == 1 && (c == ',' || c == ']') {
				if item := bytes.TrimSpace(list[start:at]); len(item) > 0 && !yield(item) {
					return
				}
				start = at + 1
			}
			switch c {
			case '[':
				depth++
			case ']':
				depth--
			}
		}
	}
}

// measure returns the rows of each matrix, if they agree and the whole is within the limits.
func measure(ctx context.Context, nfa []byte, symbols int) (size int, err error) {
	const rowBytes, entryBytes, bitsPerDigit = 16, 8, 4
	matrices, memory := 0, 0
	for matrix := range items(nfa) {
		rows := 0
		for row := range items(matrix) {
			entries := bytes.Count(row, []byte{','}) + 1
			if row[0]-'0' <= 9 {
				entries = bitsPerDigit * len(row)
			}
			rows++
			memory = memory + rowBytes + entryBytes*entries
		}
		matrices++
		if matrices > 1 && rows != size {
			return 0, fmt.Errorf("the matrix for symbol %d has %d rows, and the first has %d", matrices-1, rows, size)
		}
		size = rows
	}
	if matrices != symbols {
		return 0, fmt.Errorf("the NFA has matrices for %d symbols, but the machine has %d", matrices, symbols)
	}
	if size > MaxStates {
		return 0, work.NotChecked("the NFA has %d states, past the limit of %d", size, MaxStates)
	}
	allowed := work.NewAllowance(ctx, 0)
	allowed.Hold(work.Bytes(memory), maxMemory)
	return size, allowed.Err()
}

const everyState = `"all"`

// appendSet reads a set of NFA states that is a list, or an integer with bit i for state i.
func appendSet(members []bitmatrix.Index, text []byte, size int) ([]bitmatrix.Index, error) {
	if len(text) > 0 && text[0] == '[' {
		for item := range items(text) {
			i, err := strconv.ParseUint(string(item), 10, 32)
			if err != nil || i >= uint64(size) {
				return nil, fmt.Errorf("it holds %.20s, but the NFA's states are whole numbers below %d", item, size)
			}
			members = append(members, bitmatrix.Index(i))
		}
		return members, nil
	}
	n, ok := new(big.Int).SetString(string(text[:min(len(text), maxMaskDigits+1)]), 10)
	if !ok || len(text) > maxMaskDigits || n.Sign() < 0 || n.BitLen() > size {
		return nil, fmt.Errorf("%.20q is not a set of the NFA's %d states", text, size)
	}
	for i := range n.BitLen() {
		if n.Bit(i) == 1 {
			members = append(members, bitmatrix.Index(i))
		}
	}
	return members, nil
}

func readMatrix(text []byte, size int) (matrix *bitmatrix.Sparse, err error) {
	matrix = bitmatrix.NewSparse(size)
	var members []bitmatrix.Index
	var i bitmatrix.Index
	for row := range items(text) {
		if string(row) != everyState {
			if members, err = appendSet(members[:0], row, size); err == nil {
				err = matrix.SetRow(i, members)
			}
			if err != nil {
				return nil, fmt.Errorf("row %d: %w", i, err)
			}
		}
		i++
	}
	return matrix, nil
}

func readVector(name string, text []byte, size int) (bitmatrix.Vector, error) {
	if string(text) == everyState {
		v := bitmatrix.NewVector(size)
		for i := range bitmatrix.Index(size) {
			v.Set(i)
		}
		return v, nil
	}
	members, err := appendSet(nil, text, size)
	if err != nil {
		err = fmt.Errorf("%q: %w", name, err)
	}
	return bitmatrix.NewVector(size, members...), err
}
