// Package fst writes the automaton of a FAR proof as an acceptor, in the text form of OpenFst.
//
// It reads a configuration from left to right, with the machine's state before the head's cell.
// The label of symbol b is 1 + b, and that of state f is 11 + f.
package fst

import (
	"bufio"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

type (
	node  int64
	label int
)

func symbolLabel(b tm.Symbol) label { return 1 + label(b) }
func stateLabel(f tm.State) label   { return 1 + tm.MaxSymbols + label(f) }

type writer struct {
	far.Proof
	m   tm.Machine
	out *bufio.Writer
}

// Write writes a proof that has been verified. The first line begins at the start, which is state 0.
func Write(out io.Writer, m tm.Machine, p far.Proof) error {
	w := writer{p, m, bufio.NewWriter(out)}
	if p.Direction == far.Rightward {
		w.forwards()
	} else {
		w.backwards()
	}
	return w.out.Flush()
}

func (w writer) arc(from, to node, on label) {
	_, _ = fmt.Fprintf(w.out, "%d\t%d\t%d\n", from, to, on) // Flush gives any error
}

func (w writer) final(n node) { _, _ = fmt.Fprintln(w.out, n) }

// eachEdge visits those of the NFA. A full row leads just to the steady states, from which every word is accepted anyway.
func (w writer) eachEdge(visit func(from, to bitmatrix.Index, on tm.Symbol)) {
	steady := w.Steady.Append(nil)
	var listed []bitmatrix.Index
	for from := range bitmatrix.Index(w.Accepted.Len()) {
		for b, matrix := range w.NFA {
			row := steady
			if !matrix.Full(from) {
				listed = matrix.AppendRow(listed[:0], from)
				row = listed
			}
			for _, to := range row {
				visit(from, to, tm.Symbol(b))
			}
		}
	}
}

// forwards has the states of the DFA, and then those of the NFA.
func (w writer) forwards() {
	nfa := func(i bitmatrix.Index) node { return node(w.DFA.States()) + node(i) }
	for q := range dfaenum.State(w.DFA.States()) {
		for b := range tm.Symbol(w.m.Symbols()) {
			w.arc(node(q), node(w.DFA.Step(q, b)), symbolLabel(b))
		}
		for f := range tm.State(w.m.States()) {
			w.arc(node(q), nfa(far.NFAState(w.m, q, f)), stateLabel(f))
		}
	}
	w.eachEdge(func(from, to bitmatrix.Index, on tm.Symbol) { w.arc(nfa(from), nfa(to), symbolLabel(on)) })
	for i := range w.Accepted.All {
		w.final(nfa(i))
	}
}

// backwards turns every edge of a proof that reads from right to left. It has a start that stands for all
// the accepting states, the states of the NFA, those of the DFA, and some that wait between the head's state and its cell.
func (w writer) backwards() {
	const start node = 0
	dfaStates, symbols := w.DFA.States(), w.m.Symbols()
	nfa := func(i bitmatrix.Index) node { return 1 + node(i) }
	dfa := func(q int) node { return node(1 + w.Accepted.Len() + q) }
	waiting := func(q int, head tm.Symbol) node { return dfa(dfaStates) + node(q*symbols+int(head)) }
	turn := func(source node, from bitmatrix.Index, on tm.Symbol) {
		w.arc(source, nfa(from), symbolLabel(on))
		if q, f := int(from)/w.m.States(), int(from)%w.m.States(); q < dfaStates {
			w.arc(source, waiting(q, on), stateLabel(tm.State(f)))
		}
	}
	w.eachEdge(func(from, to bitmatrix.Index, on tm.Symbol) {
		if w.Accepted.Has(to) {
			turn(start, from, on)
		}
	})
	w.eachEdge(func(from, to bitmatrix.Index, on tm.Symbol) { turn(nfa(to), from, on) })
	for edge, to := range w.DFA.Next {
		q, b := edge/symbols, tm.Symbol(edge%symbols)
		w.arc(waiting(q, b), dfa(q), symbolLabel(b))
		w.arc(dfa(int(to)), dfa(q), symbolLabel(b))
	}
	w.final(dfa(0))
	w.final(waiting(0, 0)) // a blank under the head may be left out, as any at the end may
}
