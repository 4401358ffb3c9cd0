package table

import "math/bits"

// Bag is a set of numbers held in a [Bags], in the order that they were added.
// The zero Bag is empty.
//
// Each bag has its own small hash table beside its members. Work on one node of
// a closure then stays within a few cache lines, where one table of all pairs
// would miss the cache at every step.
type Bag struct {
	at, count uint32
}

// Len returns the number of members.
func (b Bag) Len() uint32 { return b.count }

// scanUpTo is the most members that a bag has with no hash table.
const scanUpTo = 8

// Bags holds many bags.
type Bags struct {
	words []uint32
}

// Bytes returns the memory in use.
func (s *Bags) Bytes() int { return 4 * len(s.words) }

// Reset drops every bag.
func (s *Bags) Reset() { s.words = s.words[:0] }

// Members returns the members so far. Later additions leave the slice as it is.
func (s *Bags) Members(b Bag) []uint32 { return s.words[b.at:][:b.count] }

// Add adds a number below 2³²-1, and reports whether it is new.
func (s *Bags) Add(b *Bag, value uint32) bool {
	var free *uint32
	if b.count <= scanUpTo {
		for _, member := range s.Members(*b) {
			if member == value {
				return false
			}
		}
	} else {
		free = s.find(*b, value)
		if *free != 0 {
			return false
		}
	}
	if b.count&(b.count-1) == 0 && b.count != 1 {
		s.move(b, value)
		return true
	}
	s.words[b.at+b.count] = value
	b.count++
	if free != nil {
		*free = value + 1
	}
	return true
}

// find returns the slot that holds value+1, or the free one where it belongs.
// Room for 2ᵏ members is followed by 2ᵏ⁺¹ slots.
func (s *Bags) find(b Bag, value uint32) *uint32 {
	k := uint(bits.Len32(b.count - 1))
	slots := s.words[b.at+1<<(k%32):][:2<<(k%32)]
	for i := value * 0x9E3779B1 >> ((31 - k) % 32); ; i = (i + 1) & uint32(len(slots)-1) {
		if slots[i] == 0 || slots[i] == value+1 {
			return &slots[i]
		}
	}
}

// move gives a full bag twice the room, and one more member.
func (s *Bags) move(b *Bag, value uint32) {
	old, size := s.Members(*b), max(2, 2*int(b.count))
	if size > scanUpTo {
		size *= 3
	}
	at := len(s.words)
	s.words = Grow(s.words, size)[:at+size]
	room := s.words[at:]
	clear(room[len(old):])
	room[copy(room, old)] = value
	*b = (Bag{uint32(at), b.count + 1})
	if b.count > scanUpTo {
		for _, member := range s.Members(*b) {
			*s.find(*b, member) = member + 1
		}
	}
}
