package rules

// The machine as it acts on whole blocks, worked out as each case is met.

import "github.com/farsearch/farsearch/tm"

// blockID numbers the blocks that have been seen. The blank one is 0.
type blockID int32

// head is twice the state, plus 1 if the head faces right.
type head uint8

func (h head) facing() int     { return int(h & 1) }
func (h head) state() tm.State { return tm.State(h / 2) }

type ending uint8

const (
	unknown ending = iota
	leaves
	halts
	spins // it never leaves the block, or takes too long to
)

// passage is what the machine does in a block.
type passage struct {
	ending
	head  head // after it, or at the halt
	read  tm.Symbol
	block blockID
	// loops lists those that begin here, from 1.
	loops int32
}

type blocks struct {
	rules    *[tm.MaxStates][tm.MaxSymbols]tm.Rule
	size     int
	heads    int
	cells    []string
	ids      map[string]blockID
	passages []passage // by block and head
	carries  map[carryKey]blockID
	window   []byte
	work     int
}

func newBlocks(rules *[tm.MaxStates][tm.MaxSymbols]tm.Rule, states, size int) blocks {
	b := blocks{rules: rules, size: size, heads: 2 * states, ids: map[string]blockID{}, carries: map[carryKey]blockID{}}
	b.id(make([]byte, size))
	return b
}

type carryKey struct {
	behind, ahead blockID
	head          int32
}

// noBlock says that there is no shift.
const noBlock blockID = -1

func (b *blocks) id(cells []byte) blockID {
	id, known := b.ids[string(cells)]
	if !known {
		id = blockID(len(b.cells))
		b.cells = append(b.cells, string(cells))
		b.passages = append(b.passages, make([]passage, b.heads)...)
		b.ids[b.cells[id]] = id
		b.work += 8 + b.heads/4
	}
	return id
}

func (b *blocks) passage(h head, block blockID) *passage {
	if p := &b.passages[int(block)*b.heads+int(h)]; p.ending != unknown {
		return p
	}
	return b.learnPassage(h, block)
}

func (b *blocks) learnPassage(h head, block blockID) *passage {
	p := b.simulate(h, block) // which may move the passages
	at := int(block)*b.heads + int(h)
	b.passages[at] = p
	return &b.passages[at]
}

func (b *blocks) simulate(h head, block blockID) passage {
	b.window = append(b.window[:0], b.cells[block]...)
	at, state := (1-h.facing())*(b.size-1), h.state()
	limit := 1000 + 200*b.size*b.size
	for steps := range limit {
		read := tm.Symbol(b.window[at])
		rule := b.rules[state][read]
		if rule.Move == tm.Halt {
			return passage{ending: halts, head: head(2 * state), read: read}
		}
		b.window[at], state = byte(rule.Write), rule.Next
		at += int(rule.Move)
		if at < 0 || at == b.size {
			b.work += 3 + steps/8
			return passage{ending: leaves, head: head(2*state) + head(rule.Move+1)/2, block: b.id(b.window)}
		}
	}
	b.work += limit / 8
	return passage{ending: spins}
}

// carry returns v if the machine turns u h> w into v u h>, and otherwise noBlock.
func (b *blocks) carry(h head, u, w blockID) blockID {
	key := carryKey{u, w, int32(h)}
	v, known := b.carries[key]
	if !known {
		v = b.simulateCarry(h, u, w)
		b.carries[key] = v
	}
	return v
}

func (b *blocks) simulateCarry(h head, u, w blockID) blockID {
	const mostPassages = 200
	window, at, now := [2]blockID{u, w}, 1, h
	for range mostPassages {
		p := *b.passage(now, window[at])
		b.work++
		if p.ending != leaves {
			break
		}
		window[at], now = p.block, p.head
		at += 1 - 2*(now.facing()^h.facing())
		if at == 2 && now == h && window[1] == u {
			return window[0]
		} else if at < 0 || at == 2 {
			break
		}
	}
	return noBlock
}
