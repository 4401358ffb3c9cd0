package recursion

// A fast way to run a recursive machine on plain cells.
//
// When the head turns back at a cell, that cell and those behind it are a window. What the machine does in a window is
// what it does in the window less its last cell, and then at that cell, where it may turn back into another window.
// A trie remembers each result by the cells read. Package rules has the same idea for runs, with a proof to show for it.

import "github.com/farsearch/farsearch/tm"

type nodeID int32

// node is the result for the cells on the way to it.
type node struct {
	parent nodeID
	// The last cells of the window are changed to patches[patchAt:][:patchLength]. The others are as in the parent.
	patchAt, patchLength int32
	leaves               head
}

type memo struct {
	table   *table
	symbols int
	effort  *effort
	// The first nodes are the roots, one for each head.
	nodes    []node
	children []nodeID
	patches  []byte
	// cells is the tape that is being run on.
	cells   []byte
	nesting int
}

// mostMemo bounds the nodes of a memo, and a sixteenth of its patches. Past that it starts afresh.
const mostMemo = 1 << 21

func newMemo(m tm.Machine, table *table, effort *effort) *memo {
	memo := &memo{table: table, symbols: m.Symbols(), effort: effort}
	memo.forget()
	return memo
}

func (m *memo) forget() {
	const roots = 2 * tm.MaxStates
	m.nodes = append(m.nodes[:0], make([]node, roots)...)
	m.children = append(m.children[:0], make([]nodeID, roots*m.symbols)...)
	m.patches = m.patches[:0]
}

func (m *memo) isFull() bool { return len(m.nodes) > mostMemo || len(m.patches) > 16*mostMemo }

// load puts a tape in place.
func (m *memo) load(cells []byte) {
	if m.isFull() {
		m.forget()
	}
	m.cells = cells
}

// outcome is how the head left a stretch of cells.
type outcome struct {
	head head
	// depth is the cells of the stretch that it touched.
	depth int
	// failed says that the machine halted, or the work ran out.
	failed bool
}

// feed runs the machine from a cell, and through the room cells behind it, until the head leaves them all.
func (m *memo) feed(h head, at, room int) outcome {
	const mostNesting = 1 << 14
	action := m.table[h.state][m.cells[at]]
	if action.halts || !m.effort.spend(2) || m.isFull() || m.nesting > mostNesting {
		return outcome{failed: true}
	}
	if action.head.facing == h.facing || room == 0 {
		m.cells[at] = action.write
		return outcome{head: action.head}
	}
	m.nesting++
	back := m.cross(head{h.state, action.head.facing}, at, room+1)
	m.nesting--
	back.depth--
	return back
}

// cross runs the machine on the window of some width that begins at a cell.
func (m *memo) cross(h head, start, width int) outcome {
	onward, step := h.facing, h.facing.step()
	id, depth := nodeID(2*int(h.state)+int(onward)), 0
	for depth < width && h.facing == onward {
		child := m.children[int(id)*m.symbols+int(m.cells[start+depth*step])]
		if child == 0 {
			break
		}
		id, h = child, m.nodes[child].leaves
		depth++
	}
	m.recall(id, start, step, depth)
	for ; depth < width && h.facing == onward; depth++ {
		at := start + depth*step
		slot := int(id)*m.symbols + int(m.cells[at])
		result := m.feed(h, at, depth)
		if result.failed {
			return result
		}
		h = result.head
		id = m.remember(id, h, at, step, result.depth+1)
		m.children[slot] = id
	}
	return outcome{head: h, depth: depth}
}

// recall writes a node's result on the tape.
func (m *memo) recall(id nodeID, start, step, depth int) {
	m.effort.spend(2 + depth)
	for unwritten := depth; unwritten > 0; depth-- {
		n := &m.nodes[id]
		for first := depth - int(n.patchLength); unwritten > first; {
			unwritten--
			m.cells[start+unwritten*step] = m.patches[int(n.patchAt)+unwritten-first]
		}
		id = n.parent
	}
}

func (m *memo) remember(parent nodeID, leaves head, last, step, changed int) nodeID {
	m.effort.spend(4 + changed/4)
	m.nodes = append(m.nodes, node{parent, int32(len(m.patches)), int32(changed), leaves})
	m.children = append(m.children, make([]nodeID, m.symbols)...)
	for i := changed - 1; i >= 0; i-- {
		m.patches = append(m.patches, m.cells[last-i*step])
	}
	return nodeID(len(m.nodes) - 1)
}

// read returns some cells, going one way from the first.
func read(cells []byte, first int, way side, length int) word {
	w := make([]byte, length)
	for i := range w {
		w[i] = cells[first+i*way.step()]
	}
	return word(w)
}

// write is the reverse of read.
func write(cells []byte, first int, way side, w word) {
	for i := range len(w) {
		cells[first+i*way.step()] = w[i]
	}
}
