package summary

// The closure finds everything that the machine can do when all it remembers
// of the tape behind the head is a DFA state. An exit is a pair (q, f): the
// head steps right into a block, in state f, with q behind it. Two kinds of
// node collect exits:
//
//   - A pop (q, f): the head steps left in state f, into a tape known only as
//     q. Its exits are the ways that it can come back.
//   - A call (pop, w): the head comes back by an exit of that pop, and finds
//     block w. Its exits are the ways that it can then get past w.
//
// So the edges into q are walked once for each machine state, not once for each
// block. Node 0, the tail, is a call that finds a blank after each of its own exits.

import (
	"context"
	"math/bits"

	"github.com/bits-and-blooms/bitset"

	"github.com/farsearch/farsearch/far/internal/table"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

type (
	stateID = uint32 // a DFA state
	nodeID  = uint32
	exitID  = uint32 // a DFA state and a machine state
)

const stateBits = 5 // of an exitID, for the machine state

// pusher is a DFA whose edges are asked for one at a time, each only once.
// Its states are numbered from 0, the blank tape, with no large gaps.
type pusher interface {
	// push returns δ(q, block), or noEdge, and the work that it took.
	push(q stateID, block blockID) (stateID, work.Units)
	bytes() int
}

type edge struct {
	from  stateID
	block blockID
	to    stateID
}

type dfaState struct {
	edgesIn table.List
	popped  uint32 // the machine states that have a pop here
	// out holds the first edges that leave it, each as its block plus 1 and its target.
	// Most states have no more, which saves a look-up in a large table.
	out [2][2]uint32
}

const isPop = ^blockID(0)

type node struct {
	exits   table.Bag
	sources table.Bag  // calls whose exits this node has as its own
	passed  uint32     // how many exits have been passed on
	users   table.List // of a pop, its calls; of a call, the nodes that it is a source of
	block   blockID    // of a call; isPop for a pop
}

// task is an item of the worklist.
type task struct {
	node  nodeID
	value uint32
	kind  taskKind
}

type taskKind uint8

const (
	passExits taskKind = iota // the node has new exits; value is 0, or where to stop
	openCall                  // the node is a new call, and value is its pop
	walkEdge                  // value is an edge into the pop's state; the kind adds the pop's machine state
)

// verdict is how a closure ends.
type verdict uint8

const (
	unfinished verdict = iota
	closed
	refuted
	tooLarge
)

// closure holds the buffers of one closure, for reuse by the next.
type closure struct {
	machine *blockMachine
	dfa     pusher

	states  []dfaState
	edges   []edge
	pops    []nodeID // by DFA state and machine state
	nodes   []node
	lists   table.Lists
	targets table.Map // (q, block) to δ(q, block), past the first edges of q
	callIDs table.Map // (pop, block) to a call, but for a pop's first call, which is the next node
	bags    table.Bags

	blocksSeen bitset.BitSet

	tasks, nextTasks []task
	done, rounds     int // tasks done in this round, and rounds begun
	facts, unpassed  int // exits over all nodes, and those not yet passed on
	refuted          bool
	gaveUp           bool // it counts as refuted, but no run was seen to halt
	spent            work.Units
}

const pollUnits = 1 << 14

// advance works until the closure ends, has spent the budget since its start,
// or outgrows the memory. An unfinished closure can be advanced again.
func (c *closure) advance(ctx context.Context, budget work.Units, memory work.Bytes) verdict {
	for poll := min(budget, c.spent+pollUnits); !c.refuted; {
		// First in, first out: a short path to a halt is found before a long one is followed.
		if c.done == len(c.tasks) {
			if len(c.nextTasks) == 0 {
				return closed
			}
			c.tasks, c.nextTasks, c.done = c.nextTasks, c.tasks[:0], 0
			c.rounds++
		}
		if c.spent >= poll {
			if c.spent >= budget || ctx.Err() != nil {
				return unfinished
			}
			if c.bytes() > memory {
				return tooLarge
			}
			poll = min(budget, c.spent+pollUnits)
		}
		c.done++
		c.do(c.tasks[c.done-1])
	}
	return refuted
}

func (c *closure) start(machine *blockMachine, dfa pusher) {
	c.machine = machine
	c.dfa = dfa
	c.refuted = false
	c.gaveUp = false
	c.spent = setupUnits
	c.states = c.states[:0]
	c.edges = c.edges[:0]
	c.pops = c.pops[:0]
	c.nextTasks = c.nextTasks[:0]
	c.tasks, c.done, c.rounds = c.tasks[:0], 0, 0
	c.lists.Reset()
	c.targets.Reset()
	c.callIDs.Reset()
	c.bags.Reset()
	c.blocksSeen.ClearAll()
	c.facts, c.unpassed = 0, 0
	c.nodes = append(c.nodes[:0], node{})
	c.reach(0)
	// The head may step left onto blanks that it never wrote.
	for q := c.push(0, 0); q != 0 && !c.refuted; {
		edges := len(c.edges)
		q = c.push(q, 0)
		c.refuted = c.refuted || len(c.edges) == edges // blanks do not lead back to state 0
	}
	var q stateID
	for _, block := range machine.behind {
		q = c.push(q, block)
	}
	// Each block ahead is a call, under a pop that is fed by the block before it.
	var owner nodeID
	for _, block := range machine.ahead {
		pop := c.newNode(isPop)
		c.include(owner, c.call(pop, block))
		owner = pop
	}
	c.spent += work.Units(len(machine.behind))
	c.leave(owner, q, machine.first)
}

// setupUnits is the cost of starting a closure.
const setupUnits = 32

// bytes returns the memory in use, doubled to allow for growth and for garbage.
func (c *closure) bytes() work.Bytes {
	return 2 * work.Bytes(24*len(c.states)+12*len(c.edges)+4*len(c.pops)+28*len(c.nodes)+12*(len(c.tasks)+len(c.nextTasks))+
		c.lists.Bytes()+c.targets.Bytes()+c.callIDs.Bytes()+c.bags.Bytes()+c.dfa.bytes()+c.machine.bytes())
}

func (c *closure) do(t task) {
	switch t.kind {
	case passExits:
		c.pass(t.node, t.value)
	case openCall:
		c.comeBack(t.node, c.passed(t.value))
	default:
		e := c.edges[t.value]
		c.enter(t.node, e.from, e.block, tm.State(t.kind-walkEdge), fromRight)
	}
}

// exitsPerPass keeps a task short, so that budgets and interrupts are noticed.
const exitsPerPass = 128

// pass hands a node's new exits to each of its users, many at once. The task
// repeats until it has passed all that the node had when it began.
func (c *closure) pass(id nodeID, end uint32) {
	n := c.nodes[id]
	if end == 0 {
		end = n.exits.Len()
	}
	exits := c.bags.Members(n.exits)[n.passed:min(end, n.passed+exitsPerPass)]
	c.nodes[id].passed = n.passed + uint32(len(exits))
	c.unpassed -= len(exits)
	if c.nodes[id].passed < end {
		c.done--
		c.tasks[c.done].value = end
	} else if end < n.exits.Len() {
		c.nextTasks = append(c.nextTasks, task{id, 0, passExits})
	}
	if id == 0 {
		c.comeBack(0, exits)
	}
	for user := range c.lists.All(n.users) {
		if n.block == isPop {
			c.comeBack(user, exits)
		} else {
			c.addAll(user, exits)
		}
	}
}

func (c *closure) comeBack(call nodeID, by []exitID) {
	block := c.nodes[call].block
	for i := 0; i < len(by) && !c.refuted; i++ {
		c.enter(call, by[i]>>stateBits, block, tm.State(by[i]%(1<<stateBits)), fromLeft)
	}
}

// passed returns the exits that a node's users have been given.
func (c *closure) passed(id nodeID) []exitID {
	return c.bags.Members(c.nodes[id].exits)[:c.nodes[id].passed]
}

// enter runs the head through a block that has q behind it, and gives the
// exits that follow to the node owner.
func (c *closure) enter(owner nodeID, q stateID, block blockID, f tm.State, from side) {
	c.spent++
	c.leave(owner, q, c.machine.cross(block, f, from, &c.spent))
}

func (c *closure) leave(owner nodeID, q stateID, x crossing) {
	switch x.result {
	case leavesRight:
		c.addAll(owner, []exitID{c.push(q, x.block)<<stateBits | exitID(x.state)})
	case leavesLeft:
		c.include(owner, c.call(c.pop(q, x.state), x.block))
	case halts:
		c.refuted = true
	case staysTooLong:
		c.refuted, c.gaveUp = true, true
	}
}

// include makes the exits of a call those of the owner too.
func (c *closure) include(owner, call nodeID) {
	c.spent++
	if call != owner && c.bags.Add(&c.nodes[owner].sources, call) {
		c.nodes[call].users = c.lists.Push(c.nodes[call].users, owner)
		c.addAll(owner, c.passed(call))
	}
}

func (c *closure) addAll(id nodeID, exits []exitID) {
	n := &c.nodes[id]
	had := n.exits.Len()
	for _, exit := range exits {
		c.bags.Add(&n.exits, exit)
	}
	added := int(n.exits.Len() - had)
	c.spent += work.Units(len(exits) + added)
	c.facts += added
	c.unpassed += added
	if added > 0 && had == n.passed {
		c.nextTasks = append(c.nextTasks, task{id, 0, passExits})
	}
}

func (c *closure) push(q stateID, block blockID) stateID {
	out := &c.states[q].out
	switch {
	case out[0][0] == block+1:
		return out[0][1]
	case out[1][0] == block+1:
		return out[1][1]
	case out[1][0] != 0:
		if to, ok := c.targets.Get(q, block); ok {
			return to
		}
	}
	to, cost := c.dfa.push(q, block)
	if to == noEdge {
		c.refuted = true
		return 0
	}
	c.spent += 2 + cost
	switch {
	case out[0][0] == 0:
		out[0] = [2]uint32{block + 1, to}
	case out[1][0] == 0:
		out[1] = [2]uint32{block + 1, to}
	default:
		c.targets.Put(q, block, to)
	}
	c.blocksSeen.Set(uint(block))
	c.reach(to)
	e, s := uint32(len(c.edges)), &c.states[to]
	c.edges = append(table.Grow(c.edges, 1), edge{q, block, to})
	s.edgesIn = c.lists.Push(s.edgesIn, e)
	for popped := s.popped; popped != 0; popped &= popped - 1 {
		f := bits.TrailingZeros32(popped)
		c.nextTasks = append(c.nextTasks, task{c.pops[int(to)*c.machine.states+f], e, walkEdge + taskKind(f)})
	}
	return to
}

func (c *closure) reach(q stateID) {
	if more := int(q) + 1 - len(c.states); more > 0 {
		c.states = append(table.Grow(c.states, more), make([]dfaState, more)...)
		c.pops = append(table.Grow(c.pops, more*c.machine.states), make([]nodeID, more*c.machine.states)...)
	}
}

func (c *closure) pop(q stateID, f tm.State) nodeID {
	id := &c.pops[int(q)*c.machine.states+int(f)]
	if *id == 0 {
		*id = c.newNode(isPop)
		c.states[q].popped |= 1 << f
		for e := range c.lists.All(c.states[q].edgesIn) {
			c.nextTasks = append(c.nextTasks, task{*id, e, walkEdge + taskKind(f)})
		}
	}
	return *id
}

func (c *closure) newNode(block blockID) nodeID {
	c.nodes = append(table.Grow(c.nodes, 1), node{block: block})
	return nodeID(len(c.nodes) - 1)
}

// call must be the first thing to follow a new pop.
func (c *closure) call(pop nodeID, block blockID) nodeID {
	id := nodeID(len(c.nodes))
	if pop+1 < id {
		if c.nodes[pop+1].block == block {
			return pop + 1
		}
		if old, fresh := c.callIDs.Put(pop, block, id); !fresh {
			return old
		}
	}
	c.spent++
	c.newNode(block)
	p := &c.nodes[pop]
	p.users = c.lists.Push(p.users, id)
	if p.passed > 0 {
		c.nextTasks = append(c.nextTasks, task{id, pop, openCall})
	}
	return id
}
