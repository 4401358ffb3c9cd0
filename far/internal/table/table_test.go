package table

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestContainersAgreeWithMaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var pairs Map
	var bags Bags
	for round := range 6 { // each reuses the memory of the last
		pairs.Reset()
		bags.Reset()
		var set Set
		var held [7]Bag
		var order [7][]uint32
		want := map[[2]uint32]uint32{}
		for i := range uint32(30_000) {
			a, b := random.Uint32N(7), random.Uint32N(3<<(2*(5-round)))
			first, seen := want[[2]uint32{a, b}]
			if got, ok := pairs.Get(a, b); ok != seen || ok && got != first {
				t.Fatalf("Get(%d, %d) is %d, %v", a, b, got, ok)
			}
			if _, fresh := pairs.Put(a, b, i); fresh == seen || set.Add(a, b) == seen || bags.Add(&held[a], b) == seen {
				t.Fatalf("(%d, %d) was seen: %v", a, b, seen)
			}
			if !seen {
				want[[2]uint32{a, b}], order[a] = i, append(order[a], b)
			}
		}
		for a, bag := range held {
			if !slices.Equal(bags.Members(bag), order[a]) {
				t.Fatalf("bag %d has lost its order", a)
			}
		}
	}
}
