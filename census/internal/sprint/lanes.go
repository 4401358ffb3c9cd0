package sprint

// Running eight children at once. It is chosen where the processor has AVX-512 and the table has at most 16
// places, as it does up to 8x2, 4x4 and 2x8. Then each field of the table fits in a word, so each lane can have its own.

import (
	"math/bits"

	"github.com/farsearch/farsearch/internal/check/short"
	"github.com/farsearch/farsearch/tm"
)

const (
	fieldBits = 4
	packedOps = 64 / fieldBits
)

// packed is a table, with a word for each field of an [op].
type packed struct {
	rows, flips, moves uint64
}

func (p *packed) set(at int, o op) {
	shift := uint(at*fieldBits) % 64
	const field uint64 = 1<<fieldBits - 1
	p.rows = p.rows&^(field<<shift) | uint64(o.row)&field<<shift
	p.flips = p.flips&^(field<<shift) | uint64(o.flip)&field<<shift
	p.moves = p.moves&^(field<<shift) | uint64(o.move)&field<<shift
}

// heat is what the kernel is given. It keeps the head's cell two bits up from the low end, and a row likewise.
// Their sum is then the number of bits by which to rotate a word of the table.
type heat struct {
	// table lacks the children's rule. That is in own, and goes to the place of the first step.
	table                                 packed
	tape, row, visited, cell, neighbours  uint64
	step, horizon, window, longest, lanes uint64
	own                                   [Lanes]op
}

func (s *Sprinter) together(from *short.Moment, rules []tm.Rule, claims *[Lanes]short.Claim) {
	const up = 2
	cell := uint64(1)<<s.cellBits - 1
	read := from.Tape & cell
	h := heat{
		table:      s.packed,
		tape:       bits.RotateLeft64(from.Tape, up),
		row:        uint64(from.Row) << up,
		visited:    bits.RotateLeft64(s.visited(from), up),
		cell:       cell << up,
		neighbours: bits.RotateLeft64(1<<s.cellBits|1<<63, up),
		step:       uint64(from.Steps),
		horizon:    uint64(s.horizon),
		window:     uint64(s.firstWindow()),
		longest:    uint64(s.longestWindow()),
		lanes:      1<<len(rules) - 1,
	}
	h.table.set(int(from.Row|uint(read)), op{})
	for i, rule := range rules {
		h.own[i%Lanes] = s.compile(tm.Symbol(read), rule)
	}
	race(&h, claims)
}
