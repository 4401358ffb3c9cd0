package summary

import (
	"slices"

	"github.com/farsearch/farsearch/far/internal/table"
	"github.com/farsearch/farsearch/work"
)

// family is a way to sum up a stack of blocks in a few words. The blank tape's
// summary is empty.
type family interface {
	// push appends to out the summary of old with one more block on top.
	push(out, old []uint32, block blockID) []uint32
}

func (s Setting) family() family {
	switch s.Family {
	case Runs:
		return runs(s)
	case Blocks:
		return blocks(s)
	case Cells:
		return cells(s)
	case Counts:
		return counts(s)
	default:
		return ngrams(s)
	}
}

// runs keeps (block, count) pairs, oldest first.
type runs Setting

func (s runs) push(out, old []uint32, block blockID) []uint32 {
	out = append(out, old...)
	if top := len(out) - 2; top >= 0 && out[top] == block {
		out[top+1]++
		if int(out[top+1]) >= s.Threshold+s.Modulus {
			out[top+1] = uint32(s.Threshold)
		}
		return out
	}
	if len(out) >= 2*(s.Oldest+s.Recent) {
		out = slices.Delete(out, 2*s.Oldest, 2*s.Oldest+2)
	}
	return append(out, block, 1)
}

// blocks keeps the oldest blocks, then the least-recently-used list, then the
// recent blocks, each part oldest first. They fill in that order but for the
// list, which takes what falls out of the recent ones.
type blocks Setting

func (s blocks) push(out, old []uint32, block blockID) []uint32 {
	out = append(append(out, old...), block)
	if len(out) <= s.Oldest+s.Recent {
		return out
	}
	newest := len(out) - s.Recent - 1 // of the list
	if i := slices.Index(out[s.Oldest:newest], out[newest]); i >= 0 {
		return slices.Delete(out, s.Oldest+i, s.Oldest+i+1)
	}
	if newest-s.Oldest >= s.LRU {
		return slices.Delete(out, s.Oldest, s.Oldest+1)
	}
	return out
}

// cells keeps the number of blocks by the modulus, then the recent blocks.
type cells Setting

func (s cells) push(out, old []uint32, block blockID) []uint32 {
	if len(old) == 0 {
		return append(out, 0, block)
	}
	out = append(out, (old[0]+1)%uint32(s.Modulus))
	return append(append(out, old[max(1, len(old)-s.Recent+1):]...), block)
}

// ngrams keeps the recent blocks, then a sorted set of hashes: one for each
// row of Recent+1 blocks in the stack.
type ngrams Setting

func (s ngrams) push(out, old []uint32, block blockID) []uint32 {
	out = append(out, old...)
	if len(old) == 0 {
		out = append(out, make([]uint32, s.Recent)...)
	}
	gram := uint32(hash(out[:s.Recent], uint64(block)+1) >> 32)
	copy(out, out[1:s.Recent])
	out[s.Recent-1] = block
	if i, seen := slices.BinarySearch(out[s.Recent:], gram); !seen {
		out = slices.Insert(out, s.Recent+i, gram)
	}
	return out
}

// counts keeps the number of cells pushed, up to the point where its parts are
// full; the last Gram-1 cells; the rows that wait, oldest first; and then the
// table, newest first. A row is a hash, whose low bits hold its count in the table.
type counts Setting

const countBits = 10 // enough for maxField

func (s counts) push(out, old []uint32, cell blockID) []uint32 {
	pushed := 0
	if len(old) > 0 {
		pushed, old = int(old[0]), old[1:]
	}
	cells := min(pushed, s.Gram-1)
	waiting := min(pushed, s.Delay)
	window, queue, table := old[:cells], old[cells:][:waiting], old[cells+waiting:]
	row := uint32(hash(window, uint64(cell)+1)*0x9E3779B97F4A7C15>>32) &^ (1<<countBits - 1)
	out = append(out, uint32(min(pushed+1, max(s.Gram-1, s.Delay, 1))))
	if s.Gram > 1 {
		out = append(append(out, window[max(0, cells+2-s.Gram):]...), cell)
	}
	if waiting < s.Delay {
		return append(append(out, queue...), row)
	}
	if s.Delay > 0 {
		out, row = append(append(out, queue[1:]...), row), queue[0]
	}
	if s.LRU == 0 {
		return out
	}
	at := slices.IndexFunc(table, func(entry uint32) bool { return (entry^row)>>countBits == 0 })
	if at < 0 {
		return append(append(out, row|uint32(1%s.Modulus)), table[:min(len(table), s.LRU-1)]...)
	}
	count := (table[at] - row + 1) % uint32(s.Modulus)
	return append(append(append(out, row|count), table[:at]...), table[at+1:]...)
}

func hash(words []uint32, seed uint64) uint64 {
	h := seed * 0xD6E8FEB86659FD93
	for _, w := range words {
		h = (h ^ h>>29 + uint64(w) + 1) * 0x9E3779B97F4A7C15
	}
	return h
}

// names gives each list of words a number. It tells lists apart by a 64-bit
// hash: a collision can only merge two DFA states, which the checker would see
// if it mattered.
type names struct {
	ids   table.Map
	words []uint32
	ends  []uint32 // list i is words[ends[i]:ends[i+1]]
}

func (n *names) reset() {
	n.ids.Reset()
	n.words, n.ends = n.words[:0], append(n.ends[:0], 0)
}

func (n *names) len() int { return len(n.ends) - 1 }

func (n *names) list(id stateID) []uint32 { return n.words[n.ends[id]:n.ends[id+1]] }

func (n *names) name(list []uint32) stateID {
	h := hash(list, 1)
	id, fresh := n.ids.Put(uint32(h>>32), uint32(h), stateID(n.len()))
	if fresh {
		n.words = append(table.Grow(n.words, len(list)), list...)
		n.ends = append(n.ends, uint32(len(n.words)))
	}
	return id
}

func (n *names) bytes() int { return n.ids.Bytes() + 4*len(n.words) + 4*len(n.ends) }

// summaries is the DFA whose states are the summaries of a family.
type summaries struct {
	names
	family  family
	scratch []uint32
}

func (s *summaries) start(f family) {
	s.family = f
	s.reset()
	s.name(nil)
}

func (s *summaries) push(q stateID, block blockID) (stateID, work.Units) {
	if q == 0 && block == 0 {
		return 0, 0
	}
	s.scratch = s.family.push(s.scratch[:0], s.list(q), block)
	return s.name(s.scratch), 3 + work.Units(len(s.scratch)/4)
}
