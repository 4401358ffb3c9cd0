// Package bitmatrix has vectors and square matrices over the Boolean semiring,
// where sum is OR and product is AND.
//
// In FAR a vector is a set of NFA states, and a matrix holds the transitions on
// one symbol: row i is the set of states that i goes to. Only constructors and
// the growth of a [Sparse] allocate.
package bitmatrix

import "github.com/bits-and-blooms/bitset"

// Index is a place in a vector, and a row or column of a matrix.
type Index uint32

// Vector is a set of indexes below a fixed length. Copies share their bits.
// Vectors used together must have the same length.
type Vector struct {
	bits *bitset.BitSet
}

// NewVector returns a vector of the given length that holds the given indexes.
func NewVector(length int, members ...Index) Vector {
	v := Vector{bitset.New(uint(length))}
	for _, i := range members {
		v.Set(i)
	}
	return v
}

// Len returns the vector's length. That of the zero Vector is 0.
func (v Vector) Len() int {
	if v.bits == nil {
		return 0
	}
	return int(v.bits.Len())
}

// Has reports whether v holds i.
func (v Vector) Has(i Index) bool { return v.bits.Test(uint(i)) }

// Set adds i, which must be less than the length.
func (v Vector) Set(i Index) {
	if uint(i) >= v.bits.Len() {
		panic("bitmatrix: index out of range")
	}
	v.bits.Set(uint(i))
}

// Unset removes i.
func (v Vector) Unset(i Index) { v.bits.Clear(uint(i)) }

// Clear removes everything.
func (v Vector) Clear() { v.bits.ClearAll() }

// CopyFrom makes v equal to u.
func (v Vector) CopyFrom(u Vector) { u.bits.Copy(v.bits) }

// Contains reports whether v holds all of u.
func (v Vector) Contains(u Vector) bool { return v.bits.IsSuperSet(u.bits) }

// Meets reports whether v and u share an index: their inner product.
func (v Vector) Meets(u Vector) bool { return v.bits.IntersectionCardinality(u.bits) > 0 }

// Add adds u to v, and reports whether v grew.
func (v Vector) Add(u Vector) bool {
	if v.Contains(u) {
		return false
	}
	v.bits.InPlaceUnion(u.bits)
	return true
}

// AddProduct adds u·m to v, and reports whether v grew.
func (v Vector) AddProduct(u Vector, m *Dense) bool {
	grew := false
	for i := range u.All {
		grew = v.Add(m.Row(i)) || grew
	}
	return grew
}

// All yields the indexes in v, in rising order.
func (v Vector) All(yield func(Index) bool) {
	for i, ok := v.bits.NextSet(0); ok && yield(Index(i)); i, ok = v.bits.NextSet(i + 1) {
	}
}

// Append appends the indexes in v to list, in rising order.
func (v Vector) Append(list []Index) []Index {
	for i := range v.All {
		list = append(list, i)
	}
	return list
}
