package results

import (
	"hash/maphash"
	"math/bits"

	"github.com/farsearch/farsearch/tm"
)

// address is the offset of a line in a store's files, taken end to end.
type address int64

const addressBits = 42 // four terabytes

// index is a hash table from machines to addresses. An entry holds a part of
// the hash and not the machine, so a match must be confirmed from the file.
type index struct {
	entries []uint64 // the tag, then the address plus 1; 0 is free
	seed    maphash.Seed
}

func newIndex(records int64) index {
	return index{make([]uint64, records+records/8+1), maphash.MakeSeed()}
}

// slot is an entry that is free, or has the tag being looked for.
type slot struct {
	entries []uint64
	at      int
	tag     uint64
}

func (x index) probe(m tm.Machine) slot {
	hash := maphash.String(x.seed, m.String())
	at, _ := bits.Mul64(hash, uint64(len(x.entries)))
	return slot{x.entries, int(at) - 1, hash << addressBits}.next()
}

func (s slot) next() slot {
	for {
		s.at++
		if s.at == len(s.entries) {
			s.at = 0
		}
		if entry := s.entries[s.at]; entry == 0 || (entry^s.tag)>>addressBits == 0 {
			return s
		}
	}
}

func (s slot) used() bool { return s.entries[s.at] != 0 }

func (s slot) address() address { return address(s.entries[s.at]%(1<<addressBits)) - 1 }

func (s slot) set(at address) { s.entries[s.at] = s.tag | uint64(at+1) }
