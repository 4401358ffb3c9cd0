package summary

import (
	"math/bits"
	"slices"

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
	rules     *ruleTable
	contents  []uint64 // by block; the leftmost cell is in the lowest bits
	ids       table.Map
	crossings []crossing // by block, state and side

	// Where its closures start: the blocks on each side of the head's own, from
	// the ends of the tape inwards, and how the head leaves its own.
	behind, ahead []blockID
	first         crossing
}

type ruleTable [tm.MaxStates][16]tm.Rule

func rulesOf(m tm.Machine) *ruleTable {
	var rules ruleTable
	for slot, rule := range m.Rules {
		rules[slot.State][slot.Read] = rule
	}
	return &rules
}

func cellBits(m tm.Machine) int { return bits.Len(uint(m.Symbols() - 1)) }

// maxBlock returns the most cells that fit in a block.
func maxBlock(m tm.Machine) int { return 63 / cellBits(m) }

// A tag is a rule's place in the table, from 1. A cell's tags lie above its symbol, newest first.
const (
	tagBits    = 9
	maxHistory = 6
)

// machineFor returns m as a setting sees it, starting from a tape that faces the setting's direction.
func machineFor(m tm.Machine, s Setting, start tape) *blockMachine {
	b := newBlockMachine(s.Direction.Orient(m), s.block())
	b.history = s.history()
	return b.from(start.onGrid(b.size))
}

// from sets where closures start, which is a tape of whole blocks.
func (b *blockMachine) from(t tape) *blockMachine {
	content := func(block int) (c uint64) {
		for _, cell := range slices.Backward(t.cells[block*b.size:][:b.size]) {
			c = c<<b.cellBits | lowBits(cell, b.cellBits+tagBits*uint(b.history))
		}
		return c
	}
	b.behind, b.ahead = b.behind[:0], b.ahead[:0]
	for block := range t.head / b.size {
		b.behind = append(b.behind, b.intern(content(block)))
	}
	for block := len(t.cells)/b.size - 1; block > t.head/b.size; block-- {
		b.ahead = append(b.ahead, b.intern(content(block)))
	}
	b.first, _ = b.run(content(t.head/b.size), t.state, t.head%b.size)
	return b
}

func (b *blockMachine) symbol(cell blockID) tm.Symbol {
	return tm.Symbol(b.contents[cell] % (1 << b.cellBits))
}

func newBlockMachine(m tm.Machine, size int) *blockMachine {
	b := &blockMachine{states: m.States(), size: size, cellBits: uint(cellBits(m)), rules: rulesOf(m)}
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
		b.contents = append(table.Grow(b.contents, 1), content)
		b.crossings = append(table.Grow(b.crossings, 2*b.states), make([]crossing, 2*b.states)...)
	}
	return id
}

// cross returns the crossing of a block, and adds to spent if it is a new one.
func (b *blockMachine) cross(block blockID, f tm.State, from side, spent *work.Units) crossing {
	i := (int(block)*b.states+int(f))*2 + int(from)
	if b.crossings[i].result == notRun {
		c, steps := b.run(b.contents[block], f, int(from)*(b.size-1))
		b.crossings[i] = c
		*spent += 1 + work.Units(steps/stepsPerUnit)
	}
	return b.crossings[i]
}

// run simulates one stay, from a cell of the block, with Brent's method to notice one that never ends.
func (b *blockMachine) run(content uint64, f tm.State, cell int) (crossing, int) {
	width, mask := int(b.cellBits), uint64(1)<<b.cellBits-1
	end := b.size * width
	at := cell * width
	savedContent, savedAt, savedState := content, at, f
	for steps := 1; steps <= maxStay; steps++ {
		read := content >> (at & 63) & mask
		rule := b.rules[f][read&15]
		if rule.Move == tm.Halt {
			return crossing{result: halts}, steps
		}
		if b.history > 0 {
			content = tagged(content, b.cellBits, f, rule.Write, b.history)
		} else {
			content ^= (read ^ uint64(rule.Write)) << (at & 63)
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

// machineCache keeps the machines of one search, by direction and by block size or history.
type machineCache struct {
	machines [2][largestBlock + maxHistory + 1]*blockMachine
	last     **blockMachine
}

// maxCachedBytes is the most that is kept of one machine's crossings between runs.
const maxCachedBytes = 1 << 20

func (c *machineCache) get(m tm.Machine, l *ladder, run *survey) *blockMachine {
	if c.last != nil && (*c.last).bytes() > maxCachedBytes {
		*c.last = nil
	}
	s := l.setting()
	place := s.block()
	if s.history() > 0 {
		place = largestBlock + s.history()
	}
	c.last = &c.machines[l.direction][place]
	if *c.last == nil {
		*c.last = machineFor(m, s, run.last[l.direction])
	}
	return *c.last
}
