package lazy

// The narrow closure is the tuned path. It serves as long as the runs reach at
// most 64 frames and 64 pushes, so that a set is one word.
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
//
// The time goes to mispredicted branches. So a choice is taken back by copying
// the sets, and the indexes into them are mended only when a slot is used again.

import (
	"math/bits"

	"github.com/farsearch/farsearch/tm"
)

const (
	width     = 64          // frames, and pushes
	frameSets = 0           // the first slot of a frame
	pushSets  = width       // the first slot of a push
	maxTarget = 128         // DFA states, those of the look-ahead included
	maxEdges  = 1024        // likewise
	noTarget  = target(255) // of an edge not chosen
	noKey     = ^nodeKey(0) // of the blank tail
	halting   = nodeKey(0)  // stands for every halting rule
)

// nodeKey is a DFA state, plus maxTarget times the number of a distinct rule.
type nodeKey uint16

type narrowNode struct {
	key   nodeKey
	next  tm.State
	write tm.Symbol
	edge  edge // of a push; for a frame, its DFA state
}

// link is an edge. Those into one state are a list.
type link struct {
	from, to target
	symbol   tm.Symbol
	nextIn   edge // plus 1
}

// reached is the part of the closure that is saved at each choice.
type reached struct {
	sets           [2 * width]uint64
	blocked        uint64 // the pushes whose edge is not chosen
	frames, pushes uint8  // how many there are
	needed         uint8  // edges that are not chosen, and have a push
	full           bool   // a node was left out for lack of room
}

type narrow struct {
	reached
	symbols, states int
	keyOf           [32][16]nodeKey // by state and symbol, at DFA state 0
	rules           []tm.Rule

	nodes    [2 * width]narrowNode
	slots    [1 << 16]uint8    // by key: the node, if that node has this key
	writers  [16]uint64        // by symbol: the frames that hold it
	framesAt [maxTarget]uint64 // by DFA state; this and pushesOn may have slots past the last
	pushesOn [maxEdges]uint64
	links    [maxEdges]link
	firstIn  [maxTarget]edge // plus 1

	work   [2]uint64 // frames whose sets grew, and pushes to redo
	opened uint8     // the frames below this one have been followed back

	saved []reached // before any choice, and after each
}

const grown, stale = 0, 1

// reset begins a problem. No edge may be chosen.
func (c *narrow) reset(p problem) {
	if c.symbols != p.m.Symbols() {
		c.symbols = p.m.Symbols()
		for e := range c.links {
			c.links[e] = link{from: target(e / c.symbols), symbol: tm.Symbol(e % c.symbols), to: noTarget}
		}
	}
	if c.saved == nil {
		c.frames = 1
		c.sets[frameSets] = 1
		c.nodes[0].key = noKey
		c.writers[0] = 1
		c.saved = append(c.saved, c.reached)
	}
	c.states, c.rules = p.states, append(c.rules[:0], tm.Rule{})
	clear(c.firstIn[:p.states]) // a look-ahead of a smaller search may have used these states
	for slot, rule := range p.m.Rules {
		id := 0
		if rule.Move != tm.Halt {
			for id = 1; id < len(c.rules) && c.rules[id] != rule; {
				id++
			}
		}
		if id == len(c.rules) {
			c.rules = append(c.rules, rule)
		}
		c.keyOf[slot.State][slot.Read] = nodeKey(id * maxTarget)
	}
}

func below(count uint8) uint64 { return 1<<count - 1 }

func (c *narrow) waiting(e edge) bool { return c.pushesOn[e%maxEdges]&c.blocked != 0 }

func (c *narrow) choose(e edge, to target) bool {
	ok := c.add(e, to)
	c.saved = append(c.saved, c.reached)
	return ok
}

func (c *narrow) undo(e edge) {
	c.saved = c.saved[:len(c.saved)-1]
	c.remove(e)
}

func (c *narrow) try(e edge, to target, effort int) weight {
	size := c.size()
	var w weight
	if c.add(e, to) {
		// The look-ahead at the node has seen the pushes that this choice left alone.
		w = weigh(c.size() - size)
		if effort > 0 && !c.unfold(effort, c.blocked&^c.work[stale]) {
			w = 0
		}
	}
	c.remove(e)
	return w
}

func (c *narrow) size() int { return int(c.frames) + int(c.pushes) + edgeSize*int(c.needed) }

func (c *narrow) lookAhead(effort int) bool {
	c.work, c.opened = [2]uint64{}, c.frames
	ok := c.unfold(effort, 0)
	c.restore()
	return ok
}

func (c *narrow) add(e edge, to target) bool {
	l := &c.links[e%maxEdges]
	l.to, l.nextIn, c.firstIn[to%maxTarget] = to, c.firstIn[to%maxTarget], e+1
	released := c.pushesOn[e%maxEdges] & c.blocked
	c.work = [2]uint64{stale: released}
	c.opened = c.frames
	c.blocked = c.blocked ^ released
	c.needed -= uint8((released | -released) >> 63)
	if e == 0 && !c.reach(c.keyOf[0][0], 1) {
		return false
	}
	for frames := c.framesAt[to%maxTarget] & below(c.opened); frames != 0; frames &= frames - 1 {
		frame := bits.TrailingZeros64(frames) % width
		if !c.reach(c.keyOf[c.nodes[frame].next%32][l.symbol%16]+nodeKey(l.from), 1<<frame) {
			return false
		}
	}
	return c.saturate()
}

func (c *narrow) remove(e edge) {
	l := &c.links[e%maxEdges]
	c.firstIn[l.to%maxTarget], l.to = l.nextIn, noTarget
	c.restore()
}

func (c *narrow) restore() { c.reached = c.saved[len(c.saved)-1] }

// unfold gives new states to the edges of blocked pushes, but for those to skip,
// and returns false if a run halts. It leaves the sets to be restored.
func (c *narrow) unfold(effort int, skip uint64) bool {
	var borrowed [maxTarget]edge
	limit := min(c.states+effort, maxTarget, maxEdges/c.symbols)
	fresh, ok := c.states, true
	for ok && c.blocked&^skip != 0 && fresh < limit && !c.full {
		for blocked := c.blocked &^ skip; blocked != 0 && fresh < limit; blocked &= c.blocked {
			e := c.nodes[pushSets+(bits.Len64(blocked)-1)&(width-1)].edge % maxEdges
			c.links[e].to = target(fresh)
			c.links[e].nextIn = 0
			c.firstIn[fresh%maxTarget] = e + 1
			borrowed[fresh%maxTarget] = e
			released := c.pushesOn[e] & c.blocked
			c.blocked ^= released
			c.work[stale] |= released
			fresh++
		}
		ok = c.saturate()
	}
	for _, e := range borrowed[c.states:max(fresh, c.states)] {
		c.links[e%maxEdges].to = noTarget
	}
	return ok
}

// saturate empties the worklist, and returns false if a run halts.
func (c *narrow) saturate() bool {
	for {
		for pushes := c.work[stale] &^ c.blocked; pushes != 0; pushes &= pushes - 1 {
			push := bits.TrailingZeros64(pushes) % width
			c.work[stale] &^= 1 << push
			node, set := &c.nodes[pushSets+push], c.sets[pushSets+push]
			to := nodeKey(c.links[node.edge%maxEdges].to)
			keys := &c.keyOf[node.next%32]
			for set != 0 {
				b := c.nodes[bits.TrailingZeros64(set)%width].write % 16
				tops := set & c.writers[b]
				set ^= tops
				var under uint64
				for ; tops != 0; tops &= tops - 1 {
					under |= c.sets[frameSets+bits.TrailingZeros64(tops)]
				}
				if !c.reach(keys[b]+to, under) {
					return false
				}
			}
		}
		for ; c.opened < c.frames; c.opened++ {
			node := &c.nodes[c.opened%width]
			for e := c.firstIn[node.edge%maxTarget]; e != 0; {
				l := &c.links[(e-1)%maxEdges]
				if !c.reach(c.keyOf[node.next%32][l.symbol%16]+nodeKey(l.from), 1<<(c.opened%width)) {
					return false
				}
				e = l.nextIn
			}
		}
		c.work[stale] |= meeting((*[width]uint64)(c.sets[pushSets:]), int(c.pushes), c.work[grown])
		c.work[grown] = 0
		if c.work[stale]&^c.blocked == 0 {
			return true
		}
	}
}

// reach adds frames to the set of a node. It returns false if that node halts.
func (c *narrow) reach(key nodeKey, frames uint64) bool {
	slot := c.slots[key] % (2 * width)
	old := c.sets[slot]
	if c.nodes[slot].key != key || old == 0 {
		return c.create(key, frames)
	}
	c.sets[slot] = old | frames
	added := frames &^ old
	c.work[slot/width] |= (added | -added) >> 63 << (slot % width)
	return true
}

func (c *narrow) create(key nodeKey, frames uint64) bool {
	if key/maxTarget == halting {
		return false
	}
	var slot uint8
	rule, q := c.rules[key/maxTarget], edge(key%maxTarget)
	switch {
	case rule.Move == tm.Left && c.frames < width:
		slot = frameSets + c.frames%width
		bit, old := uint64(1)<<(c.frames%width), &c.nodes[slot]
		c.frames++
		c.writers[old.write%16] &^= bit
		c.framesAt[old.edge%maxTarget] &^= bit
		*old = narrowNode{key, rule.Next, rule.Write, q}
		c.writers[rule.Write%16] |= bit
		c.framesAt[q] |= bit
	case rule.Move == tm.Right && c.pushes < width:
		slot = pushSets + c.pushes%width
		bit := uint64(1) << (c.pushes % width)
		old := &c.nodes[slot]
		e := (q*edge(c.symbols) + edge(rule.Write)) % maxEdges
		c.pushes++
		c.pushesOn[old.edge%maxEdges] &^= bit
		*old = narrowNode{key, rule.Next, rule.Write, e}
		// Only noTarget is as large as maxTarget, so open is 1 if the edge is not chosen.
		open := uint64(c.links[e].to / maxTarget)
		others := c.pushesOn[e] & c.blocked
		c.needed += uint8(open &^ ((others | -others) >> 63))
		c.pushesOn[e] |= bit
		c.work[stale] |= bit
		c.blocked |= bit & -open
	default:
		c.full = true
		return true
	}
	c.slots[key], c.sets[slot%(2*width)] = slot, frames
	return true
}
