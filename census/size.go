package census

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/farsearch/farsearch/census/internal/sprint"
	"github.com/farsearch/farsearch/internal/check/short"
	"github.com/farsearch/farsearch/tm"
)

// guessSize estimates the machines in the scope's shard, in a fraction of a
// second, by Knuth's random probes. It follows only halts within a sprint,
// which have nearly all the children.
func (s *survey) guessSize(ctx context.Context) float64 {
	const machinesSeen = 1 << 20
	quick := *s
	quick.opening = openingOf(quickPlan())
	p := prober{walker: quick.newWalker(ctx), random: rand.New(rand.NewPCG(1, 2))}
	var sum, probes float64
	for ; p.seen < machinesSeen && s.roots() > 0 && ctx.Err() == nil; probes++ {
		sum += p.probe()
	}
	size := sum / max(probes, 1) * float64(s.roots()) / float64(max(s.Shard.Count, 1))
	if s.Roots != nil && s.From.At == "" {
		size += s.From.weight() // those of a census that is being carried on
	}
	return size
}

type prober struct {
	*walker
	random *rand.Rand
	seen   int
}

// probe goes down one way, and returns the size that a tree would have if every way were like it.
func (p *prober) probe() float64 {
	const rootCost = 64
	p.plant(p.random.IntN(p.roots()))
	p.seen += rootCost
	size, ways := 1.0, 1.0
	for depth := p.base; depth < p.leaves; depth++ {
		_, _ = p.confirm(depth, p.claim(depth)) // any error will come again in the census
		if !p.nodes[depth].sprinted {
			break
		}
		children, halting := p.tryChildren(depth)
		size += ways * float64(children)
		if len(halting) == 0 {
			break
		}
		ways *= float64(len(halting))
		rank := halting[p.random.IntN(len(halting))]
		p.enter(depth+1, rank, p.choices(depth)[rank])
	}
	return size
}

// tryChildren returns how many a machine has, and the ranks of those that halt.
func (p *prober) tryChildren(depth int) (children int, halting []int) {
	p.define(depth)
	rank := 0
	for rules := range slices.Chunk(p.choices(depth), sprint.Lanes) {
		var claims [sprint.Lanes]short.Claim
		p.sprintChildren(depth, rules, &claims)
		for i, rule := range rules {
			if depth > 0 || p.First == (tm.Rule{}) || rule == p.First {
				children++
				if claims[i].End > 0 && claims[i].Period == 0 {
					halting = append(halting, rank)
				}
			}
			rank++
		}
	}
	p.seen += children
	return children, halting
}
