package picture

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

// maxDotStates is about the largest NFA that Graphviz lays out in a minute.
const maxDotStates = 100

// FitsDot returns an error if an NFA has too many states to draw.
func FitsDot(size int) error {
	if size > maxDotStates {
		return fmt.Errorf("a graph has up to %d NFA states, and the proof has %d", maxDotStates, size)
	}
	return nil
}

// AppendDot appends a proof's automaton as a Graphviz graph: the DFA, the
// edges on machine states that leave it, and the NFA. Every label is made from
// the parsed machine, so none holds a user's text.
func AppendDot(out []byte, m tm.Machine, p far.Proof) []byte {
	half := map[far.Direction]string{far.Rightward: "left", far.Leftward: "right"}[p.Direction]
	out = fmt.Appendf(out, "digraph \"%v\" {\n  label=\"%v, direction %s\"; labelloc=t; rankdir=LR; nslimit=2; mclimit=0.3;\n", m, m, p.Direction)
	out = fmt.Appendf(out, "  node [shape=circle];\n  subgraph cluster_dfa {\n    label=\"DFA: the %s half\";\n    start [shape=point]; start -> d0;\n", half)
	for q := range dfaenum.State(p.DFA.States()) {
		out = fmt.Appendf(out, "    d%d [label=\"%d\"];\n", q, q)
		out = appendEdges(out, 'd', bitmatrix.Index(q), m, func(b tm.Symbol) []bitmatrix.Index {
			return []bitmatrix.Index{bitmatrix.Index(p.DFA.Step(q, b))}
		})
	}
	out = append(out, "  }\n  subgraph cluster_nfa {\n    label=\"NFA: from the head on\";\n"...)
	var crossings []byte
	for i := range bitmatrix.Index(p.Accepted.Len()) {
		q, f := int(i)/m.States(), tm.State(int(i)%m.States())
		label, shape := "halt", "circle"
		if q < p.DFA.States() {
			label = fmt.Sprintf("%d%v", q, f)
			crossings = fmt.Appendf(crossings, "  d%d -> n%d [label=\"%v\", style=dashed, color=\"%s\"];\n", q, i, f, Hex(StateColour(f)))
		}
		if p.Accepted.Has(i) {
			shape = "doublecircle"
		}
		out = fmt.Appendf(out, "    n%d [label=\"%s\", shape=%s];\n", i, label, shape)
		out = appendEdges(out, 'n', i, m, func(b tm.Symbol) []bitmatrix.Index { return p.NFA[b].AppendRow(nil, i) })
	}
	return append(append(append(out, "  }\n"...), crossings...), "}\n"...)
}

// appendEdges draws one edge to each target, labelled with all its symbols.
func appendEdges(out []byte, prefix rune, from bitmatrix.Index, m tm.Machine, targets func(tm.Symbol) []bitmatrix.Index) []byte {
	labels := map[bitmatrix.Index][]string{}
	var order []bitmatrix.Index
	for b := range tm.Symbol(m.Symbols()) {
		for _, to := range targets(b) {
			labels[to], order = append(labels[to], fmt.Sprint(b)), append(order, to)
		}
	}
	slices.Sort(order)
	for _, to := range slices.Compact(order) {
		out = fmt.Appendf(out, "    %c%d -> %c%d [label=\"%s\"];\n", prefix, from, prefix, to, strings.Join(labels[to], ","))
	}
	return out
}
