// Package proofjson spells out whole FAR proofs as JSON, and reads them back:
// in our own layout, and in that of bbchallenge's Rust decider. docs/formats.md
// describes both.
package proofjson

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/sweep"
)

// MaxReferenceStates is the most NFA states that the Rust decider's widest build takes.
const MaxReferenceStates = 128

// Append appends a proof in our layout.
func Append(out []byte, entry sweep.Entry, p far.Proof) []byte {
	out = fmt.Appendf(out, `{"machine":"%v"`, entry.Machine)
	if entry.HasID {
		out = fmt.Appendf(out, `,"id":%d`, entry.ID)
	}
	out = fmt.Appendf(out, `,"direction":"%s","dfa":%v,"nfa":`, p.Direction, p.DFA)
	var row []bitmatrix.Index
	out = appendMatrices(out, p, func(out []byte, matrix bitmatrix.Matrix, i bitmatrix.Index) []byte {
		if matrix.Full(i) {
			return append(out, `"all"`...)
		}
		row = matrix.AppendRow(row[:0], i)
		return appendList(out, row)
	})
	out = appendList(append(out, `,"accepted":`...), p.Accepted.Append(nil))
	return append(appendList(append(out, `,"steady_state":`...), p.Steady.Append(nil)), '}')
}

// AppendReference appends a proof as the Rust decider prints it.
func AppendReference(out []byte, entry sweep.Entry, p far.Proof) []byte {
	out = fmt.Appendf(out, `{"machine":"%v","proof":{"automaton":{"direction":"%s","dfa":%v,"nfa":{"t":`,
		entry.Machine.Canonical(), p.Direction, p.DFA)
	out = appendMatrices(out, p, func(out []byte, matrix bitmatrix.Matrix, i bitmatrix.Index) []byte {
		return mask(matrix.AppendRow(nil, i)).Append(out, 10)
	})
	return fmt.Appendf(out, `,"accepted":%v}},"steady_state":%v}}`, mask(p.Accepted.Append(nil)), mask(p.Steady.Append(nil)))
}

func appendMatrices(out []byte, p far.Proof, appendRow func([]byte, bitmatrix.Matrix, bitmatrix.Index) []byte) []byte {
	opening := "[["
	for _, matrix := range p.NFA {
		for i := range bitmatrix.Index(matrix.Size()) {
			out = appendRow(append(out, opening...), matrix, i)
			opening = ","
		}
		opening = "],["
	}
	return append(out, "]]"...)
}

func appendList(out []byte, members []bitmatrix.Index) []byte {
	out = append(out, '[')
	for n, i := range members {
		if n > 0 {
			out = append(out, ',')
		}
		out = strconv.AppendUint(out, uint64(i), 10)
	}
	return append(out, ']')
}

func mask(members []bitmatrix.Index) *big.Int {
	n := new(big.Int)
	for _, i := range members {
		n.SetBit(n, int(i), 1)
	}
	return n
}
