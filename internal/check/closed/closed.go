// Package closed checks a small FAR certificate in machine words, for a sweep that finds millions.
// It builds a set of configurations that holds the blank tape and is closed under the rules, and sees that none halts.
//
// A node is a rule about to be applied, and the DFA state of the tape to the left of the head.
// Each cell to the right of the head is blank, or was written by a node that moved left. Call such a node
// a frame, and let frame 0 stand for the blanks. Each node has the set of frames that may lie next on its right.
// A configuration is in the closed set if the head's node is followed by one of its frames, that frame
// by one of its own, and so on down to frame 0, which is followed by itself.
package closed

import (
	"math/bits"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

// The limits, which also bound the work: each round but the last adds a frame to some node's set.
const (
	maxFrames = 64
	maxNodes  = 160
	maxEdges  = 256
	maxPlaces = 1024 // DFA states, times rules
)

// frameSet has a bit for each frame.
type frameSet uint64

type node struct {
	next   frameSet
	self   frameSet // its own bit, if it is a frame
	behind uint8    // the DFA state
	rule   tm.Rule
}

type closure struct {
	m       tm.Machine
	symbols int
	slots   int
	mirror  tm.Move // 1 or -1
	// at has the number of the node for each DFA state and rule, or 0.
	at [maxPlaces]uint8
	// nodes begins with frame 0, and frames has the number of each frame's node.
	nodes                 [maxNodes]node
	frames                [maxFrames]uint8
	nodeCount, frameCount int
	grew, failed          bool
}

// Holds reports whether it can confirm that the certificate proves that m never halts.
// If not, the certificate is false or is too large, and [far.Certificate.Check] will say which.
func Holds(m tm.Machine, certificate far.Certificate) bool {
	dfa := certificate.DFA
	c := closure{m: m, symbols: m.Symbols(), slots: m.States() * m.Symbols(), mirror: 1, nodeCount: 1, frameCount: 1}
	if certificate.Direction == far.Leftward {
		c.mirror = -1
	}
	wellFormed := dfa.Validate() == nil && dfa.Symbols == c.symbols && dfa.Step(0, 0) == 0
	if !wellFormed || len(dfa.Next) > maxEdges || dfa.States()*c.slots > maxPlaces {
		return false
	}
	const blanks frameSet = 1
	c.nodes[0].next = blanks
	c.join(0, 0, 0, blanks)
	for opened := 1; c.grew && !c.failed; {
		c.grew = false
		for i := 1; i < c.nodeCount && !c.failed; i++ {
			switch n := &c.nodes[i]; {
			case n.rule.Move == tm.Right:
				c.stepRight(n, dfa)
			case i >= opened: // a left step does not depend on the node's set, so once is enough
				c.stepLeft(n, dfa)
			}
		}
		opened = c.nodeCount
	}
	return !c.failed
}

// stepRight takes the head onto each frame that may be next, which uncovers those that may follow that.
func (c *closure) stepRight(n *node, dfa dfaenum.DFA) {
	behind := int(dfa.Step(dfaenum.State(n.behind), n.rule.Write))
	for next := n.next; next != 0; next &= next - 1 {
		frame := &c.nodes[c.frames[bits.TrailingZeros64(uint64(next))]]
		c.join(behind, n.rule.Next, frame.rule.Write, frame.next)
	}
}

// stepLeft takes the head back over each edge that leads to the node's DFA state.
func (c *closure) stepLeft(n *node, dfa dfaenum.DFA) {
	for edge, to := range dfa.Next {
		if to == dfaenum.State(n.behind) {
			c.join(edge/c.symbols, n.rule.Next, tm.Symbol(edge%c.symbols), n.self)
		}
	}
}

// join adds frames to the set of a node.
func (c *closure) join(behind int, state tm.State, read tm.Symbol, frames frameSet) {
	number := &c.at[behind*c.slots+int(state)*c.symbols+int(read)]
	if *number == 0 {
		*number = c.newNode(behind, c.m.Rule(state, read))
	}
	n := &c.nodes[*number]
	if frames&^n.next != 0 {
		n.next |= frames
		c.grew = true
	}
}

func (c *closure) newNode(behind int, rule tm.Rule) uint8 {
	if rule.Move == tm.Halt || c.nodeCount == maxNodes || c.frameCount == maxFrames {
		c.failed = true
		return 0
	}
	rule.Move *= c.mirror
	number := uint8(c.nodeCount)
	c.nodeCount++
	c.nodes[number] = node{behind: uint8(behind), rule: rule}
	if rule.Move == tm.Left {
		c.nodes[number].self = 1 << c.frameCount
		c.frames[c.frameCount] = number
		c.frameCount++
	}
	return number
}
