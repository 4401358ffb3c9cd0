package lazy

import (
	"slices"
	"sync"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// problem is one tree: a machine, scanned rightward, a size, and the choices at the root.
type problem struct {
	m      tm.Machine
	states int
	root   []choice
}

// path names a node of the tree, by which child to take at each fork. Paths
// compare as strings in the order of a depth-first search.
type path string

func (p path) child(rank int) path { return p + path([]byte{byte(rank)}) }

type child struct {
	to     target
	weight weight
}

// fork is a node of the tree. All of it follows from its path.
type fork struct {
	used    int         // DFA states
	refuted []targetSet // by edge; what is refuted here is refuted in the whole subtree

	expanded bool // the rest is known
	isProof  bool
	edge     edge
	children []child
}

// walker stands at one node of a tree, and remembers the forks above it.
type walker struct {
	closure
	at         []byte
	forks      []fork
	candidates []candidate
	expansions work.Units
}

// spareWalkers saves most of the time of the small searches in a sweep.
var spareWalkers = sync.Pool{New: func() any { return new(walker) }}

func newWalker(p problem) *walker {
	w := spareWalkers.Get().(*walker)
	w.reset(p)
	edges := p.states * p.m.Symbols()
	if len(w.candidates) < edges {
		w.candidates = make([]candidate, edges)
		w.forks = make([]fork, edges)
	}
	root := &w.forks[0]
	w.at = w.at[:0]
	*root = fork{used: 1, refuted: slices.Grow(root.refuted[:0], edges)[:edges], children: root.children[:0]}
	clear(root.refuted)
	for _, c := range p.root {
		root.refuted[c.edge] = chosen
		root.used = max(root.used, int(c.to)+1)
		root.expanded = !w.choose(c.edge, c.to)
		if root.expanded {
			break
		}
	}
	return w
}

func (w *walker) release() { spareWalkers.Put(w) }

// expand returns the current fork, with its children.
func (w *walker) expand() *fork {
	f := &w.forks[len(w.at)]
	if !f.expanded {
		f.expanded, f.isProof = true, w.lookAhead(min(nodeEffort, 2*w.mostEffort())) && !w.branch(f)
		w.expansions++
	}
	return f
}

func (w *walker) descend(rank int) {
	f, next := &w.forks[len(w.at)], &w.forks[len(w.at)+1]
	to := f.children[rank].to
	w.at = append(w.at, byte(rank))
	next.used = max(f.used, int(to)+1)
	next.refuted = append(next.refuted[:0], f.refuted...)
	next.refuted[f.edge] = chosen
	next.expanded = !w.choose(f.edge, to)
	next.isProof = false
	next.children = next.children[:0]
}

// ascend goes to the parent, and returns which child it came from.
func (w *walker) ascend() int {
	rank := w.at[len(w.at)-1]
	w.at = w.at[:len(w.at)-1]
	w.undo()
	return int(rank)
}

// seek goes to a node, and reports whether the tree has it.
func (w *walker) seek(to path) bool {
	shared := 0
	for shared < min(len(to), len(w.at)) && to[shared] == w.at[shared] {
		shared++
	}
	for len(w.at) > shared {
		w.ascend()
	}
	for _, rank := range []byte(to[shared:]) {
		if int(rank) >= len(w.expand().children) {
			return false
		}
		w.descend(int(rank))
	}
	return true
}

// proof is a table, and where in the tree it lies.
type proof struct {
	at    path
	table []dfaenum.State
}

// outcome is what came of searching below a node.
type outcome struct {
	nodes work.Units
	proof *proof // at the last of those nodes
	rest  []path // the subtrees that are left, in order
}

// search goes depth first below a node, as long as more allows another node.
func (w *walker) search(top path, more func(nodes work.Units) bool) (o outcome) {
	for w.seek(top); more(o.nodes); {
		o.nodes++
		f, rank := w.expand(), 0
		if f.isProof {
			o.proof = &proof{path(w.at), w.table(f.used)}
			return o
		}
		for rank == len(f.children) {
			if len(w.at) == len(top) {
				return o
			}
			rank = w.ascend() + 1
			f = &w.forks[len(w.at)]
		}
		w.descend(rank)
	}
	o.rest = w.rest(top)
	return o
}

// rest returns the current node, and the subtrees that follow it below top.
func (w *walker) rest(top path) []path {
	here := path(w.at)
	rest := []path{here}
	for depth := len(here) - 1; depth >= len(top); depth-- {
		for rank := int(here[depth]) + 1; rank < len(w.forks[depth].children); rank++ {
			rest = append(rest, here[:depth].child(rank))
		}
	}
	return rest
}

// table returns the current table, with a dead state for the edges not chosen.
func (w *walker) table(used int) []dfaenum.State {
	table := slices.Repeat([]dfaenum.State{dfaenum.State(used)}, (used+1)*w.m.Symbols())
	for _, c := range w.choices {
		table[c.edge] = dfaenum.State(c.to)
	}
	return table
}
