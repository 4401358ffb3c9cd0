package summary

import (
	"math/bits"

	"github.com/farsearch/farsearch/far/internal/table"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// blockID names the content of a block. The blank block is 0.
type blockID = uint32

// side is the end of a block by which the head enters it.
type side uint8

const (
	fromLeft side = iota
	fromRight
)

// result is how a stay in a block ends.
type result uint8

const (
	notRun result = iota
	leavesLeft
	leavesRight
	staysInside
	halts
	staysTooLong // past maxStay, so we do not know
)

// crossing is one stay of the head in a block.
type crossing struct {
	block  blockID // what the head leaves behind
	state  tm.State
	result result
}

const (
	// maxStay bounds the steps of one stay in a block.
	maxStay = 1 << 14
	// stepsPerUnit is how many machine steps cost as much as a unit of work.
	stepsPerUnit = 4
)

// blockMachine is a machine that steps a block at a time. It works out each
// crossing once, for all the closures that use this block size.
type blockMachine struct {
	states, size int
	// history is how many of the rules last used on a cell it is tagged with. If any, size is 1.
	history   int
	cellBits  uint
	rules     [tm.MaxStates][16]tm.Rule
	contents  []uint64 // by block; the leftmost cell is in the lowest bits
	ids       table.Map
	crossings []crossing // by block, state and side
}

func cellBits(m tm.Machine) int { return bits.Len(uint(m.Symbols() - 1)) }

// maxBlock returns the most cells that fit in a block.
func maxBlock(m tm.Machine) int { return 63 / cellBits(m) }

// A tag is a rule's place in the table, from 1. A cell's tags lie above its symbol, newest first.
const (
	tagBits    = 9
	maxHistory = 6
)

// machineFor returns m as a setting sees it.
func machineFor(m tm.Machine, s Setting) *blockMachine {
	b := newBlockMachine(s.Direction.Orient(m), s.block())
	b.history = s.history()
	return b
}

func (b *blockMachine) symbol(cell blockID) tm.Symbol {
	return tm.Symbol(b.contents[cell] % (1 << b.cellBits))
}

func newBlockMachine(m tm.Machine, size int) *blockMachine {
	b := &blockMachine{states: m.States(), size: size, cellBits: uint(cellBits(m))}
	for slot, rule := range m.Rules {
		b.rules[slot.State][slot.Read] = rule
	}
	b.intern(0)
	if size == 1 {
		for symbol := range uint64(m.Symbols()) {
			b.intern(symbol) // so that a block's name is its symbol
		}
	}
	return b
}

func (b *blockMachine) bytes() int { return 8*len(b.contents) + b.ids.Bytes() + 8*len(b.crossings) }

func (b *blockMachine) intern(content uint64) blockID {
	id, fresh := b.ids.Put(uint32(content>>32), uint32(content), blockID(len(b.contents)))
	if fresh {
		b.contents = append(b.contents, content)
		b.crossings = append(b.crossings, make([]crossing, 2*b.states)...)
	}
	return id
}

// cross returns the crossing of a block, and adds to spent if it is a new one.
func (b *blockMachine) cross(block blockID, f tm.State, from side, spent *work.Units) crossing {
	i := (int(block)*b.states+int(f))*2 + int(from)
	if b.crossings[i].result == notRun {
		c, steps := b.run(b.contents[block], f, from)
		b.crossings[i] = c
		*spent += 1 + work.Units(steps/stepsPerUnit)
	}
	return b.crossings[i]
}

// run simulates one stay, with Brent's method to notice one that never ends.
func (b *blockMachine) run(content uint64, f tm.State, from side) (crossing, int) {
	width, mask := int(b.cellBits), uint64(1)<<b.cellBits-1
	end := b.size * width
	at := int(from) * (end - width)
	savedContent, savedAt, savedState := content, at, f
	for steps := 1; steps <= maxStay; steps++ {
		read := content >> (at & 63) & mask
		rule := b.rules[f][read&15]
		if rule.Move == tm.Halt {
			return crossing{result: halts}, steps
		}
		content ^= (read ^ uint64(rule.Write)) << (at & 63)
		if b.history > 0 {
			tags := content>>width<<tagBits | (uint64(f)<<4 | read + 1)
			content = tags%(1<<(tagBits*b.history))<<width | uint64(rule.Write)
		}
		at, f = at+int(rule.Move)*width, rule.Next
		switch {
		case at < 0:
			return crossing{b.intern(content), f, leavesLeft}, steps
		case at >= end:
			return crossing{b.intern(content), f, leavesRight}, steps
		case content == savedContent && at == savedAt && f == savedState:
			return crossing{result: staysInside}, steps
		case steps&(steps-1) == 0:
			savedContent, savedAt, savedState = content, at, f
		}
	}
	return crossing{result: staysTooLong}, maxStay
}
