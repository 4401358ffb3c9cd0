package far

// A large DFA gets a sparse NFA, worked out forwards from the blank tape. Call
// (q, f, r) a node: the left half in DFA state q, the machine in state f,
// reading r. Its exits are the (q', f') in which the head can first step off
// that cell to the right. A node that the run can reach has its exits for a
// row. Every other row is full, which meets any lower bound for free.

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far/internal/table"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxSparseEntries is the most entries that [CompleteSparse] will work out,
// counting the NFA's transitions and the links between its rows.
const MaxSparseEntries = 60_000_000

// The work that a proof may take grows with its DFA, so that a short
// certificate never gets a long check. A unit is one look at a pair of a row
// and an entry, and a new entry counts as several.
const (
	baseWork    = 200_000_000
	workPerEdge = 4_000
	entryWork   = 40
	entryBytes  = 56
)

func workLimit(dfa dfaenum.DFA) work.Units { return baseWork + workPerEdge*work.Units(len(dfa.Next)) }

// CompleteSparse gives c an NFA whose matrices are [*bitmatrix.Sparse], in time
// and memory close to the number of transitions that a run can reach.
func CompleteSparse(ctx context.Context, m tm.Machine, c Certificate) (Proof, error) {
	if err := c.validate(m); err != nil {
		return Proof{}, err
	}
	size := m.States()*c.DFA.States() + 1
	w := spareForwards.Get().(*forward)
	defer w.release()
	w.m = c.Direction.Orient(m)
	w.dfa = c.DFA
	w.allowed = work.NewAllowance(ctx, workLimit(c.DFA))
	if !w.hold(size) {
		return Proof{}, w.allowed.Err()
	}
	w.in = reverse(c.DFA)
	w.ids = append(w.ids, make([]nodeID, size*m.Symbols())...)
	if err := w.run(size); err != nil {
		return Proof{}, err
	}
	if w.halts {
		// Then every NFA that is closed under the rules accepts the blank tape,
		// and the full one shows that as well as any.
		w.nodes = w.nodes[:1]
	}
	return w.proof(c, size)
}

// nodeID is an index in forward.nodes. Node 0 is the blank tail: it collects
// the exits of the nodes on it, and reads a blank after each.
type nodeID = uint32

type node struct {
	state bitmatrix.Index
	read  tm.Symbol
	write tm.Symbol  // what a left rule leaves in the cell
	exits table.List // only those already passed on
	heirs table.List // nodes that have these exits as their own
	pops  table.List // left nodes that come back to their cell by these exits
}

type forward struct {
	m     tm.Machine
	dfa   dfaenum.DFA
	in    inEdges
	ids   []nodeID // by NFA state and symbol; 0 until demanded
	nodes []node
	lists table.Lists
	known table.Set // (node, exit) pairs
	links table.Set // (node, heir) pairs
	queue []fact
	halts bool
	// returns counts the entries of pops, which one node can have for each edge of the DFA.
	returns int
	allowed work.Allowance
}

// spareForwards saves most of the time of a small proof.
var spareForwards = sync.Pool{New: func() any { return new(forward) }}

// release keeps the buffers for another proof, unless they are large.
func (w *forward) release() {
	const mostKept = 1 << 12
	if len(w.ids)+w.known.Len()+w.links.Len() > mostKept {
		return
	}
	w.lists.Reset()
	w.known.Reset()
	w.links.Reset()
	*w = forward{ids: w.ids[:0], nodes: w.nodes[:0], queue: w.queue[:0], lists: w.lists, known: w.known, links: w.links}
	spareForwards.Put(w)
}

type fact struct {
	node nodeID
	exit bitmatrix.Index
}

// hold reports whether the tables are within the limit on memory.
func (w *forward) hold(size int) bool {
	const rowBytes, nodeBytes, returnBytes = 16, 48, 16
	entries := w.known.Len() + w.links.Len()
	held := rowBytes*size*w.dfa.Symbols + nodeBytes*len(w.nodes) + returnBytes*w.returns + entryBytes*entries
	return w.allowed.Hold(work.Bytes(held), 4<<30)
}

func (w *forward) run(size int) error {
	w.nodes = append(w.nodes, node{})
	w.nodes[0].pops = w.lists.Push(0, 0)
	w.add(0, NFAState(w.m, 0, 0))
	for opened := 1; !w.halts; {
		if !w.allowed.Spend(1) || !w.hold(size) {
			return w.allowed.Err()
		}
		if w.known.Len()+w.links.Len() > MaxSparseEntries {
			return fmt.Errorf("%w: its NFA has more than %d entries", ErrTooLarge, MaxSparseEntries)
		}
		switch {
		case opened < len(w.nodes):
			w.open(nodeID(opened))
			opened++
		case len(w.queue) > 0:
			last := w.queue[len(w.queue)-1]
			w.queue = w.queue[:len(w.queue)-1]
			w.passOn(last)
		default:
			return nil
		}
	}
	return nil
}

func (w *forward) demand(state bitmatrix.Index, read tm.Symbol) nodeID {
	id := &w.ids[int(state)*w.dfa.Symbols+int(read)]
	if *id == 0 {
		*id = nodeID(len(w.nodes))
		w.nodes = append(w.nodes, node{state: state, read: read})
	}
	return *id
}

// open applies the rule of a newly demanded node.
func (w *forward) open(id nodeID) {
	n, states := w.nodes[id], bitmatrix.Index(w.m.States())
	q := dfaenum.State(n.state / states)
	rule := w.m.Rule(tm.State(n.state%states), n.read)
	switch rule.Move {
	case tm.Halt:
		w.halts = true
	case tm.Right:
		w.add(id, NFAState(w.m, w.dfa.Step(q, rule.Write), rule.Next))
	case tm.Left:
		w.nodes[id].write = rule.Write
		for p, b := range w.in.into(q, w.dfa.Symbols) {
			w.returns++
			if !w.allowed.Spend(entryWork) {
				return
			}
			below := w.demand(NFAState(w.m, p, rule.Next), b)
			w.nodes[below].pops = w.lists.Push(w.nodes[below].pops, id)
			for exit := range w.lists.All(w.nodes[below].exits) {
				w.comeBack(id, bitmatrix.Index(exit))
			}
		}
	}
}

// comeBack has the head return to the cell of left node id, by the given exit.
func (w *forward) comeBack(id nodeID, by bitmatrix.Index) {
	next := w.demand(by, w.nodes[id].write)
	if !w.allowed.Spend(1) || !w.links.Add(next, id) {
		return
	}
	w.allowed.Spend(entryWork)
	w.nodes[next].heirs = w.lists.Push(w.nodes[next].heirs, id)
	for exit := range w.lists.All(w.nodes[next].exits) {
		w.add(id, bitmatrix.Index(exit))
	}
}

func (w *forward) add(id nodeID, exit bitmatrix.Index) {
	if w.allowed.Spend(1) && w.known.Add(id, uint32(exit)) {
		w.allowed.Spend(entryWork)
		w.queue = append(w.queue, fact{id, exit})
	}
}

func (w *forward) passOn(f fact) {
	w.nodes[f.node].exits = w.lists.Push(w.nodes[f.node].exits, uint32(f.exit))
	for heir := range w.lists.All(w.nodes[f.node].heirs) {
		w.add(heir, f.exit)
	}
	for pop := range w.lists.All(w.nodes[f.node].pops) {
		w.comeBack(pop, f.exit)
	}
}

func (w *forward) proof(c Certificate, size int) (Proof, error) {
	halt := bitmatrix.Index(size - 1)
	p := Proof{Certificate: c, Steady: bitmatrix.NewVector(size, halt)}
	nfa := make([]*bitmatrix.Sparse, c.DFA.Symbols)
	for b := range nfa {
		nfa[b] = bitmatrix.NewSparse(size)
		if err := nfa[b].SetRow(halt, []bitmatrix.Index{halt}); err != nil {
			return Proof{}, err
		}
		p.NFA = append(p.NFA, nfa[b])
	}
	var row []bitmatrix.Index
	for _, n := range w.nodes[1:] {
		row = row[:0]
		for exit := range w.lists.All(n.exits) {
			row = append(row, bitmatrix.Index(exit))
		}
		slices.Sort(row)
		if err := nfa[n.read].SetRow(n.state, row); err != nil {
			return Proof{}, err
		}
	}
	p.Accepted = w.accepted(nfa[0], halt)
	return p, nil
}

// accepted returns the least accepting set: the states from which blanks lead
// to the halt state, or to a full row.
func (w *forward) accepted(blank *bitmatrix.Sparse, halt bitmatrix.Index) bitmatrix.Vector {
	accepted := bitmatrix.NewVector(blank.Size())
	sources := make([]table.List, blank.Size())
	var todo, row []bitmatrix.Index
	for i := range halt + 1 {
		if blank.Full(i) || i == halt {
			accepted.Set(i)
			continue
		}
		row = blank.AppendRow(row[:0], i)
		for _, j := range row {
			if blank.Full(j) {
				todo = append(todo, i)
				break
			}
			sources[j] = w.lists.Push(sources[j], uint32(i))
		}
	}
	for len(todo) > 0 {
		j := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !accepted.Has(j) {
			accepted.Set(j)
			for i := range w.lists.All(sources[j]) {
				todo = append(todo, bitmatrix.Index(i))
			}
		}
	}
	return accepted
}
