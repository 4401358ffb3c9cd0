package bitmatrix_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/internal/testkit"
)

// The paper's example NFA has states X, Y and Z. It starts in X and Y, and accepts in Z.
func Example() {
	beta := bitmatrix.NewDense(3)
	for _, edge := range [][2]bitmatrix.Index{{0, 0}, {0, 2}, {1, 0}, {2, 2}} {
		beta.Row(edge[0]).Set(edge[1])
	}
	after := bitmatrix.NewVector(3)
	after.AddProduct(bitmatrix.NewVector(3, 0, 1), beta)
	fmt.Println(after.Append(nil), after.Meets(bitmatrix.NewVector(3, 2)))
	// Output: [0 2] true
}

func TestProductAgreesWithSets(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{1, 63, 64, 65, 128, 129}).Draw(t, "size")
		indexes := rapid.SliceOf(rapid.Map(rapid.IntRange(0, size-1), func(i int) bitmatrix.Index { return bitmatrix.Index(i) }))
		members, dense, want := indexes.Draw(t, "vector"), bitmatrix.NewDense(size), map[bitmatrix.Index]bool{}
		for _, i := range indexes.Draw(t, "rows") {
			for _, j := range indexes.Draw(t, "row") {
				if dense.Row(i).Set(j); slices.Contains(members, i) {
					want[j] = true
				}
			}
		}
		copied, got := bitmatrix.NewDense(size), bitmatrix.NewVector(size)
		copied.CopyFrom(dense)
		grew := got.AddProduct(bitmatrix.NewVector(size, members...), copied)
		if !slices.Equal(got.Append(nil), slices.Sorted(maps.Keys(want))) || grew != (len(want) > 0) {
			t.Fatalf("got %v, want %v", got.Append(nil), want)
		}
	})
}

func TestHotOperationsDoNotAllocate(t *testing.T) {
	m, u, v := bitmatrix.NewDense(200), bitmatrix.NewVector(200, 3, 150), bitmatrix.NewVector(200)
	m.Row(150).Set(199)
	if n := testing.AllocsPerRun(10, func() { v.Clear(); v.AddProduct(u, m); m.CloseBackwards(v); v.CopyFrom(u) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestSparseRowsAreFullUntilSet(t *testing.T) {
	m := bitmatrix.NewSparse(3)
	testkit.Must(t, m.SetRow(1, nil))
	if got := fmt.Sprint(m.Full(0), m.AppendRow(nil, 0), m.Full(1), m.AppendRow(nil, 1)); got != "true [0 1 2] false []" {
		t.Error(got)
	}
	if m.SetRow(0, []bitmatrix.Index{3}) == nil || m.SetRow(3, nil) == nil {
		t.Error("an index out of range was taken")
	}
}

func TestAVectorDoesNotGrow(t *testing.T) {
	v := bitmatrix.NewVector(3, 0, 2)
	for i := range v.All {
		if i == 0 {
			break
		}
		t.Errorf("the first member is %d", i)
	}
	defer func() {
		if recover() == nil {
			t.Error("it took an index past its length")
		}
	}()
	v.Set(3)
}
