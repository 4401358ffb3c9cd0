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

// About the largest automata that Graphviz lays out in a minute.
const (
	// MaxDotNFA is for a whole proof. Past it, only the DFA is drawn.
	MaxDotNFA = 100
	maxDotDFA = 5000
	// maxLayered is the largest DFA that is drawn in ranks, and not by springs.
	maxLayered = 150
)

// FitsDot returns an error if a DFA has too many states to draw.
func FitsDot(dfa dfaenum.DFA) error {
	if dfa.States() > maxDotDFA {
		return fmt.Errorf("a graph has up to %d DFA states, and the proof has %d", maxDotDFA, dfa.States())
	}
	return nil
}

// AppendDFA appends a certificate's DFA alone as a Graphviz graph. The edges
// into a state that no symbol leaves are left out, since they would hide the rest.
func AppendDFA(out []byte, m tm.Machine, c far.Certificate) []byte {
	dead := -1
	for q := 1; q < c.DFA.States(); q++ {
		row := c.DFA.Next[q*c.DFA.Symbols:][:c.DFA.Symbols]
		leaves := slices.ContainsFunc(row, func(to dfaenum.State) bool { return int(to) != q })
		if !leaves {
			dead = q
		}
	}
	note := "the DFA alone"
	if dead >= 0 {
		note += fmt.Sprintf("; an edge that is not drawn goes to state %d, which none leaves", dead)
	}
	out = appendOpening(out, m, c, ": "+note)
	if c.DFA.States() > maxLayered {
		out = append(out, "  layout=sfdp; overlap=prism;\n"...)
	}
	return append(appendDFA(out, m, c, dead), "}\n"...)
}

func appendOpening(out []byte, m tm.Machine, c far.Certificate, note string) []byte {
	out = fmt.Appendf(out, "digraph \"%v\" {\n", m)
	return fmt.Appendf(out, "  label=\"%v, direction %s%s\"; labelloc=t; rankdir=LR; nslimit=2; mclimit=0.3;\n", m, c.Direction, note)
}

func appendDFA(out []byte, m tm.Machine, c far.Certificate, hidden int) []byte {
	half := map[far.Direction]string{far.Rightward: "left", far.Leftward: "right"}[c.Direction]
	out = append(out, "  node [shape=circle];\n  subgraph cluster_dfa {\n"...)
	out = fmt.Appendf(out, "    label=\"DFA: the %s half\";\n    start [shape=point]; start -> d0;\n", half)
	for q := range dfaenum.State(c.DFA.States()) {
		out = fmt.Appendf(out, "    d%d [label=\"%d\"];\n", q, q)
		out = appendEdges(out, 'd', bitmatrix.Index(q), m, func(b tm.Symbol) []bitmatrix.Index {
			if to := c.DFA.Step(q, b); int(to) != hidden || to == q {
				return []bitmatrix.Index{bitmatrix.Index(to)}
			}
			return nil
		})
	}
	return append(out, "  }\n"...)
}

// AppendDot appends a proof's automaton as a Graphviz graph: the DFA, the
// edges on machine states that leave it, and the NFA. Every label is made from
// the parsed machine, so none holds a user's text.
func AppendDot(out []byte, m tm.Machine, p far.Proof) []byte {
	out = appendDFA(appendOpening(out, m, p.Certificate, ""), m, p.Certificate, -1)
	out = append(out, "  subgraph cluster_nfa {\n    label=\"NFA: from the head on\";\n"...)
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
	return fmt.Appendf(out, "  }\n%s}\n", crossings)
}

// appendEdges draws one edge to each target, labelled with all its symbols.
func appendEdges(out []byte, prefix rune, from bitmatrix.Index, m tm.Machine, targets func(tm.Symbol) []bitmatrix.Index) []byte {
	labels := map[bitmatrix.Index][]string{}
	var order []bitmatrix.Index
	for b := range tm.Symbol(m.Symbols()) {
		for _, to := range targets(b) {
			labels[to] = append(labels[to], fmt.Sprint(b))
			order = append(order, to)
		}
	}
	slices.Sort(order)
	for _, to := range slices.Compact(order) {
		out = fmt.Appendf(out, "    %c%d -> %c%d [label=\"%s\"];\n", prefix, from, prefix, to, strings.Join(labels[to], ","))
	}
	return out
}
