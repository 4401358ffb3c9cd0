package census

import (
	"context"
	"math/rand/v2"

	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// guessSize estimates the machines in the scope's shard, in a fraction of a
// second, by Knuth's random probes. It follows only halts within a sprint,
// which have nearly all the children.
func (s *survey) guessSize(ctx context.Context) float64 {
	const machinesSeen = 1 << 20
	quick := *s
	quick.opening = openingOf(sweep.Quick.Plan())
	w, random := quick.newWalker(ctx), rand.New(rand.NewPCG(1, 2))
	var sum, probes float64
	for seen := 0; seen < machinesSeen && ctx.Err() == nil; probes++ {
		w.nodes[0].used, w.sprinter.table = unnamed, [tableSize]op{}
		for depth, ways := 0, 1.0; depth < s.leaves && ways > 0; depth++ {
			_, _ = w.sprint(depth) // any error will come again in the census
			var halting []int
			choices := w.choices(depth)
			for rank, rule := range choices {
				if seen++; depth == 0 && s.First != (tm.Rule{}) && rule != s.First {
					continue
				}
				w.enter(depth+1, rank, rule)
				if sum += ways; w.sprinter.run(&w.nodes[depth].moment, new(moment)).Ending == prefilter.Halts {
					halting = append(halting, rank)
				}
			}
			if ways *= float64(len(halting)); ways > 0 {
				rank := halting[random.IntN(len(halting))]
				w.enter(depth+1, rank, choices[rank])
			}
		}
	}
	return sum / max(probes, 1) / float64(max(s.Shard.Count, 1))
}
