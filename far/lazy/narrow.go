package lazy

// The narrow closure is the tuned path. It is tried first, and serves as long
// as the runs reach at most 64 frames and 64 pushes, so that a set is one word.
//
// A node is a DFA state and a rule about to be applied there. The tape to the
// right of the head is a stack, and a left rule puts a symbol on it, so call a
// left node a frame. Every node keeps the set of frames that can be on top of
// that stack when it is reached, and a frame's set says what lies under it. The
// blank tail is frame 0, which lies on itself. Then:
//
//   - A frame at q is on top for the node that each edge into q leads back to.
//   - A push, or right node, follows its edge and uncovers each frame in its
//     set. The node that reads the frame's symbol gets the frame's set.
//
// These are the exits of the wide closure seen from the other end, which needs
// one matrix product where exits need two.

import (
	"math/bits"
	"sync"

	"github.com/farsearch/farsearch/tm"
)

const (
	width     = 64            // frames, and pushes
	maxTarget = 128           // DFA states, those of the look-ahead included
	noTarget  = target(255)   // of an edge not chosen
	halting   = ruleID(65535) // stands for every halting rule
)

// The sets that the trail restores share one array.
const (
	frameSets = 0                    // by frame
	pushSets  = width                // by push
	framesAt  = 2 * width            // by DFA state: its frames
	pushesOn  = framesAt + maxTarget // by edge: the pushes that follow it
	setCount  = 1024
	maxEdges  = setCount - pushesOn
)

// ruleID numbers the distinct rules of the machine.
type ruleID uint16

type narrowNode struct {
	key  uint16 // DFA state and rule
	next tm.State
	edge edge // of a push; for a frame, its DFA state
}

// tally is the part of the closure that is small enough to save whole.
type tally struct {
	frames, pushes uint8  // how many there are
	blocked        uint64 // the pushes whose edge is not chosen
	trail          int
}

type mark struct {
	tally
	edge edge
}

type saved struct {
	index uint16
	set   uint64
}

type narrow struct {
	tally
	symbols, states int
	ruleOf          [32][16]ruleID
	rules           []tm.Rule

	sets    [setCount]uint64
	nodes   [2 * width]narrowNode
	slots   []uint8    // by key: the node, if that node has this key
	writers [16]uint64 // by symbol: the frames that hold it
	targets [maxEdges]target
	firstIn [maxTarget]edge // plus 1; the edges into a state are a linked list
	nextIn  [maxEdges]edge

	grown, stale uint64 // the worklist: frames whose sets grew, and pushes to redo
	opened       uint8  // the frames below this one have been followed back
	full         bool   // a node was left out for lack of room
	everFull     bool

	log   []saved
	marks []mark
}

// spareNarrows holds closures with no edge chosen. Most searches in a sweep take
// less time than it does to allocate one.
var spareNarrows = sync.Pool{New: func() any {
	c := new(narrow)
	for e := range c.targets {
		c.targets[e] = noTarget
	}
	c.frames, c.sets[frameSets], c.nodes[0].key = 1, 1, ^uint16(0)
	return c
}}

func newNarrow(p problem) closure {
	c := spareNarrows.Get().(*narrow)
	c.symbols, c.states, c.rules, c.everFull, c.writers = p.m.Symbols(), p.states, c.rules[:0], false, [16]uint64{1}
	clear(c.firstIn[:p.states]) // a look-ahead of a smaller search may have used these states
	for slot, rule := range p.m.Rules {
		id := 0
		for id < len(c.rules) && c.rules[id] != rule {
			id++
		}
		if rule.Move == tm.Halt {
			id = int(halting)
		} else if id == len(c.rules) {
			c.rules = append(c.rules, rule)
		}
		c.ruleOf[slot.State][slot.Read] = ruleID(id)
	}
	if len(c.slots) < maxTarget*len(c.rules) {
		c.slots = make([]uint8, maxTarget*len(c.rules))
	}
	return c
}

func (c *narrow) close() {
	for len(c.marks) > 0 {
		c.undo()
	}
	spareNarrows.Put(c)
}

func (c *narrow) overflowed() bool { return c.everFull }

func (c *narrow) waiting(e edge) bool { return c.sets[(pushesOn+e)%setCount] != 0 }

func (c *narrow) choose(e edge, to target) bool {
	c.begin(e)
	c.targets[e], c.nextIn[e], c.firstIn[to%maxTarget] = to, c.firstIn[to%maxTarget], e+1
	c.release(e)
	ok := e != 0 || c.reach(0, 0, 0, 1)
	for frames := c.sets[framesAt+int(to)]; ok && frames != 0; frames &= frames - 1 {
		ok = c.followBack(bits.TrailingZeros64(frames), e)
	}
	ok = ok && c.saturate()
	c.everFull = c.everFull || ok && c.full
	return ok
}

func (c *narrow) begin(e edge) {
	c.trail = len(c.log)
	c.marks = append(c.marks, mark{c.tally, e})
	c.grown, c.stale, c.opened, c.full = 0, 0, c.frames, false
}

// release puts the pushes that waited for an edge on the worklist.
func (c *narrow) release(e edge) {
	pushes := c.sets[(pushesOn+e)%setCount]
	c.blocked &^= pushes
	c.stale |= pushes
}

func (c *narrow) undo() {
	e := c.rewind()
	c.firstIn[c.targets[e]%maxTarget], c.targets[e] = c.nextIn[e], noTarget
}

func (c *narrow) rewind() edge {
	m := &c.marks[len(c.marks)-1]
	c.marks = c.marks[:len(c.marks)-1]
	log := c.log[m.trail:]
	for i := len(log) - 1; i >= 0; i-- {
		c.sets[log[i].index%setCount] = log[i].set
	}
	c.log, c.tally = c.log[:m.trail], m.tally
	return m.edge
}

func (c *narrow) lookAhead(effort int) bool {
	var borrowed [maxTarget]edge
	limit := min(c.states+effort, maxTarget, maxEdges/c.symbols)
	c.begin(0)
	fresh, ok := c.states, true
	for ok && c.blocked != 0 && fresh < limit && !c.full {
		for blocked := c.blocked; blocked != 0 && fresh < limit; blocked &= c.blocked {
			e := c.nodes[pushSets+bits.TrailingZeros64(blocked)%width].edge
			c.targets[e], c.nextIn[e], c.firstIn[fresh], borrowed[fresh] = target(fresh), 0, e+1, e
			c.release(e)
			fresh++
		}
		ok = c.saturate()
	}
	for _, e := range borrowed[c.states:max(fresh, c.states)] {
		c.targets[e] = noTarget
	}
	c.rewind()
	return ok
}

func (c *narrow) saturate() bool {
	for {
		for stale := c.stale &^ c.blocked; stale != 0; stale &= stale - 1 {
			push := bits.TrailingZeros64(stale) % width
			c.stale &^= 1 << push
			node, set := c.nodes[pushSets+push], c.sets[pushSets+push]
			to := c.targets[node.edge]
			for b := 0; set != 0; b++ {
				tops := set & c.writers[b%16]
				if tops == 0 {
					continue
				}
				set ^= tops
				var under uint64
				for ; tops != 0; tops &= tops - 1 {
					under |= c.sets[frameSets+bits.TrailingZeros64(tops)]
				}
				if !c.reach(to, node.next, tm.Symbol(b), under) {
					return false
				}
			}
		}
		for ; c.opened < c.frames; c.opened++ {
			for e := c.firstIn[c.nodes[c.opened%width].edge%maxTarget]; e != 0; e = c.nextIn[e-1] {
				if !c.followBack(int(c.opened), e-1) {
					return false
				}
			}
		}
		if c.grown != 0 {
			c.stale |= meeting((*[width]uint64)(c.sets[pushSets:]), int(c.pushes), c.grown)
			c.grown = 0
		}
		if c.stale&^c.blocked == 0 {
			return true
		}
	}
}

// followBack takes the head left from a frame, back along an edge into its state.
func (c *narrow) followBack(frame int, e edge) bool {
	p, b := e/2, e%2
	if c.symbols != 2 {
		p, b = e/edge(c.symbols), e%edge(c.symbols)
	}
	return c.reach(target(p), c.nodes[frame%width].next, tm.Symbol(b), 1<<(frame%width))
}

// reach adds frames to the set of the node (q, f, r). It returns false if that node halts.
func (c *narrow) reach(q target, f tm.State, r tm.Symbol, frames uint64) bool {
	rule := c.ruleOf[f%32][r%16]
	if rule == halting {
		return false
	}
	key := uint16(rule)*maxTarget + uint16(q)
	id := c.slots[key] % (2 * width)
	old := c.sets[id]
	if c.nodes[id].key != key || old == 0 {
		c.create(q, rule, key, frames)
		return true
	}
	if frames&^old != 0 {
		c.set(uint16(id), old|frames)
		bit, isPush := uint64(1)<<(id%width), -uint64(id/width)
		c.stale |= bit & isPush
		c.grown |= bit &^ isPush
	}
	return true
}

func (c *narrow) create(q target, id ruleID, key uint16, frames uint64) {
	var slot uint8
	rule := c.rules[id]
	switch {
	case rule.Move == tm.Left && c.frames < width:
		slot = frameSets + c.frames
		bit := uint64(1) << c.frames
		c.frames++
		c.nodes[slot%width] = narrowNode{key, rule.Next, edge(q)}
		for b := range c.symbols {
			c.writers[b%16] &^= bit
		}
		c.writers[rule.Write%16] |= bit
		c.set(framesAt+uint16(q), c.sets[framesAt+int(q)]|bit)
	case rule.Move == tm.Right && c.pushes < width:
		slot = pushSets + c.pushes
		bit, e := uint64(1)<<c.pushes, edge(int(q)*c.symbols+int(rule.Write))
		c.pushes++
		c.nodes[slot%(2*width)] = narrowNode{key, rule.Next, e}
		c.set(pushesOn+uint16(e), c.sets[(pushesOn+e)%setCount]|bit)
		c.stale |= bit
		if c.targets[e] == noTarget {
			c.blocked |= bit
		}
	default:
		c.full = true
		return
	}
	c.slots[key] = slot
	c.set(uint16(slot), frames)
}

func (c *narrow) set(index uint16, set uint64) {
	c.log = append(c.log, saved{index, c.sets[index%setCount]})
	c.sets[index%setCount] = set
}
