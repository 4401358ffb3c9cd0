package behaviour

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func TestTooManyMachinesAreSampledAlikeInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	machines := make([]tm.Machine, 3*MostSorted)
	var forwards, backwards Sampler
	for i := range machines {
		machines[i] = testkit.Random(random, tm.Shape{States: 5, Symbols: 2}, 1)
		forwards.Add(machines[i])
	}
	for _, m := range slices.Backward(machines) {
		backwards.Add(m)
	}
	slices.Reverse(backwards.machines)
	if n := len(forwards.machines); n > MostSorted || n < MostSorted/2 || !slices.Equal(forwards.machines, backwards.machines) {
		t.Errorf("%d and %d were kept", n, len(backwards.machines))
	}
}
