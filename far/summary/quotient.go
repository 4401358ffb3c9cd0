package summary

// Merging many states at once: those that look alike, and whose successors do too.

import (
	"slices"

	"github.com/farsearch/farsearch/far/internal/table"
	"github.com/farsearch/farsearch/work"
)

// alike returns the coarsest classes that keep apart states of different colours,
// and that take each edge of a class to one class. It is Moore's method, on hashes.
func (p partial) alike(colours []uint64) (classes []stateID, spent work.Units) {
	var ids table.Map
	next := make([]uint64, len(colours))
	classes = make([]stateID, len(colours))
	for last, rounds := stateID(0), 1; ; rounds = min(rounds+1, 8) {
		for range rounds {
			for q, colour := range colours {
				for _, to := range p.row(stateID(q)) {
					colour = (colour ^ colour>>31 + 1) * 0x9E3779B97F4A7C15
					if to != noEdge {
						colour += colours[to] ^ colours[to]>>29 + 1
					}
				}
				next[q] = colour
			}
			colours, next = next, colours
		}
		ids.Reset()
		var count stateID
		for q, colour := range colours {
			var fresh bool
			classes[q], fresh = ids.Put(uint32(colour>>32), uint32(colour), count)
			if fresh {
				count++
			}
		}
		spent += work.Units(len(colours) * (2 + rounds/4))
		if count <= last {
			return classes, spent
		}
		last = count
	}
}

// quotient returns the DFA on classes, which are numbered from that of state 0.
func (p partial) quotient(classes []stateID) partial {
	out := partial{p.symbols, slices.Repeat([]stateID{noEdge}, int(slices.Max(classes)+1)*p.symbols)}
	for q, class := range classes {
		for b, to := range p.row(stateID(q)) {
			if to != noEdge {
				out.row(class)[b] = classes[to]
			}
		}
	}
	return out
}

// byOrigins colours each state by its class, and by the classes and symbols that lead to it.
func (p partial) byOrigins(classes []stateID) []uint64 {
	colours := make([]uint64, len(classes))
	origins := make([]uint64, len(classes)) // a filter of those that each state has had, since a set counts each once
	for q, class := range classes {
		colours[q] += hash(nil, uint64(class)+1)
		for b, to := range p.row(stateID(q)) {
			if h := hash([]uint32{class, uint32(b)}, 2); to != noEdge && origins[to]>>(h>>58)&1 == 0 {
				origins[to] |= 1 << (h >> 58)
				colours[to] += h ^ h>>32
			}
		}
	}
	return colours
}
