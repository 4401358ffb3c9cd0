package bitmatrix

import (
	"fmt"

	"github.com/bits-and-blooms/bitset"
)

// Matrix is a square matrix that is read a row at a time.
type Matrix interface {
	// Size returns the number of rows, and of columns.
	Size() int
	// Full reports whether row i is marked as holding every index.
	Full(i Index) bool
	// AppendRow appends the indexes in row i to list.
	AppendRow(list []Index, i Index) []Index
}

// Dense is a matrix with a bit for every entry. Its rows are views of one
// block of words, so that a copy is one move of memory.
type Dense struct {
	words []uint64
	rows  []Vector
}

// NewDense returns a matrix of zeros.
func NewDense(size int) *Dense {
	stride := (size + 63) / 64
	m := &Dense{make([]uint64, size*stride), make([]Vector, size)}
	for i := range m.rows {
		m.rows[i].bits = bitset.FromWithLength(uint(size), m.words[i*stride:(i+1)*stride:(i+1)*stride])
	}
	return m
}

// Size returns the number of rows.
func (m *Dense) Size() int { return len(m.rows) }

// Row returns row i. A change to it changes the matrix.
func (m *Dense) Row(i Index) Vector { return m.rows[i] }

// Full returns false: a dense matrix marks no row.
func (m *Dense) Full(Index) bool { return false }

// AppendRow appends the indexes in row i to list.
func (m *Dense) AppendRow(list []Index, i Index) []Index { return m.rows[i].Append(list) }

// CopyFrom makes m equal to other, which has the same size.
func (m *Dense) CopyFrom(other *Dense) { copy(m.words, other.words) }

// Words returns the matrix's own storage, row after row. With at most 64 rows,
// word i is row i, and bit j is column j.
func (m *Dense) Words() []uint64 { return m.words }

// CloseBackwards grows v by m·v until it stops changing, which adds every
// index that has a path into v.
func (m *Dense) CloseBackwards(v Vector) {
	for grew := true; grew; {
		grew = false
		for i, row := range m.rows {
			if !v.Has(Index(i)) && row.Meets(v) {
				v.Set(Index(i))
				grew = true
			}
		}
	}
}

// Sparse is a matrix whose rows are lists, or are marked as full.
type Sparse struct {
	spans   []span
	entries []Index
	listed  Vector
}

type span struct{ start, end uint32 }

// NewSparse returns a matrix in which every row is full.
func NewSparse(size int) *Sparse {
	return &Sparse{spans: make([]span, size), listed: NewVector(size)}
}

// SetRow makes row i a copy of list. It is an error if an index is out of range.
func (m *Sparse) SetRow(i Index, list []Index) error {
	if int(i) >= m.Size() {
		return fmt.Errorf("row %d is not below %d", i, m.Size())
	}
	for _, j := range list {
		if int(j) >= m.Size() {
			return fmt.Errorf("row %d holds %d, which is not below %d", i, j, m.Size())
		}
	}
	m.spans[i] = span{uint32(len(m.entries)), uint32(len(m.entries) + len(list))}
	m.entries = append(m.entries, list...)
	m.listed.Set(i)
	return nil
}

// Size returns the number of rows.
func (m *Sparse) Size() int { return len(m.spans) }

// Full reports whether row i holds every index, having never been set.
func (m *Sparse) Full(i Index) bool { return !m.listed.Has(i) }

// AppendRow appends the indexes in row i to list.
func (m *Sparse) AppendRow(list []Index, i Index) []Index {
	if !m.Full(i) {
		return append(list, m.entries[m.spans[i].start:m.spans[i].end]...)
	}
	for j := range Index(m.Size()) {
		list = append(list, j)
	}
	return list
}
