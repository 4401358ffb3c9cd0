// Package table has the containers that large closures are built from. They
// hold no pointers, so the collector never scans them, and they can be emptied
// and reused in time proportional to what they held.
package table

import "math/bits"

const firstSlots = 1 << 7

func pair(a, b uint32) uint64 { return (uint64(a)<<32 | uint64(b)) + 1 } // 0 marks a free slot

func slot(key uint64, shift uint8) uint64 {
	key *= 0x9E3779B97F4A7C15
	return (key ^ key>>32) * 0xD6E8FEB86659FD93 >> (shift & 63)
}

// grow returns empty slots, more than there were, taking them from spare if it
// is large enough, and the shift that maps a hash onto them.
func grow[T any](old, spare []T) ([]T, uint8) {
	n := max(firstSlots, 2*len(old))
	if n <= 1<<15 {
		n *= 2 // small tables are cheap to clear, and rehashing them is not
	}
	if cap(spare) < n {
		spare = allocate[T](n)
	} else {
		spare = spare[:n]
		clear(spare)
	}
	return spare, uint8(64 - bits.TrailingZeros(uint(n)))
}

// Set is a set of pairs. The zero value is empty.
type Set struct {
	slots, spare []uint64
	count        int
	shift        uint8
}

// Len returns the number of pairs.
func (s *Set) Len() int { return s.count }

// Reset empties the set.
func (s *Set) Reset() { *s = Set{slots: s.slots[:0], spare: s.spare} }

// Add adds a pair, and reports whether it is new.
func (s *Set) Add(a, b uint32) bool {
	if 2*s.count >= len(s.slots) {
		s.rehash()
	}
	key, mask := pair(a, b), uint64(len(s.slots)-1)
	for i := slot(key, s.shift); ; i = (i + 1) & mask {
		switch s.slots[i] {
		case key:
			return false
		case 0:
			s.slots[i] = key
			s.count++
			return true
		}
	}
}

func (s *Set) rehash() {
	old := s.slots
	s.slots, s.shift = grow(old, s.spare)
	mask := uint64(len(s.slots) - 1)
	for _, key := range old {
		if key != 0 {
			i := slot(key, s.shift)
			for s.slots[i] != 0 {
				i = (i + 1) & mask
			}
			s.slots[i] = key
		}
	}
	s.spare = worthKeeping(old)
}

// Map maps pairs to numbers. The zero value is empty.
type Map struct {
	slots, spare []entry
	count        int
	shift        uint8
}

type entry struct{ a, b, value uint32 } // value is 1 more than that stored; 0 marks a free slot

// Bytes returns the memory in use.
func (m *Map) Bytes() int { return 12 * len(m.slots) }

// Reset empties the map.
func (m *Map) Reset() { *m = Map{slots: m.slots[:0], spare: m.spare} }

// Get returns the number for a pair, if it has one.
func (m *Map) Get(a, b uint32) (uint32, bool) {
	if m.count == 0 {
		return 0, false
	}
	value := m.find(a, b).value
	return value - 1, value != 0
}

// Put gives a pair the number value unless it has one. It returns the pair's
// number, and whether it is new.
func (m *Map) Put(a, b, value uint32) (uint32, bool) {
	if 2*m.count >= len(m.slots) {
		m.rehash()
	}
	e := m.find(a, b)
	if e.value != 0 {
		return e.value - 1, false
	}
	*e = entry{a, b, value + 1}
	m.count++
	return value, true
}

func (m *Map) find(a, b uint32) *entry {
	mask := uint64(len(m.slots) - 1)
	for i := slot(pair(a, b), m.shift); ; i = (i + 1) & mask {
		if e := &m.slots[i]; e.value == 0 || e.a == a && e.b == b {
			return e
		}
	}
}

func (m *Map) rehash() {
	old := m.slots
	m.slots, m.shift = grow(old, m.spare)
	for _, e := range old {
		if e.value != 0 {
			*m.find(e.a, e.b) = e
		}
	}
	m.spare = worthKeeping(old)
}

// List is a list of numbers held in a [Lists]. The zero List is empty.
type List uint32

// Lists holds many lists. A list never changes: Push makes a longer one.
type Lists struct {
	cells []cell
}

type cell struct {
	value uint32
	rest  List
}

// Bytes returns the memory in use.
func (l *Lists) Bytes() int { return 8 * len(l.cells) }

// Reset drops every list.
func (l *Lists) Reset() { l.cells = l.cells[:0] }

// Push returns the list of value followed by rest.
func (l *Lists) Push(rest List, value uint32) List {
	l.cells = append(Grow(l.cells, 1), cell{value, rest})
	return List(len(l.cells))
}

// All yields the numbers of a list, newest first.
func (l *Lists) All(list List) func(func(uint32) bool) {
	return func(yield func(uint32) bool) {
		for list != 0 {
			c := l.cells[list-1]
			if !yield(c.value) {
				return
			}
			list = c.rest
		}
	}
}
