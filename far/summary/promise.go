package summary

// The weights here are a logistic fit of "this ladder ends in a proof", on half
// of the public lists of hard 6-state machines, then tuned there for least work.
// They speak of settings and of how a closure grows, never of a machine.

import "math/bits"

// promise is a logarithm to base 2, in hundredths: a ladder with 100 more
// promise gets twice the work.
type promise int

// log2 returns the logarithm of n+1, to within a hundredth.
func log2(n int) promise {
	x := uint64(n) + 1
	whole := bits.Len64(x) - 1
	part := int(x << (63 - whole) >> 53 & 1023) // of 1024, between two powers of two
	return promise(100*whole + (100*part+35*part*(1024-part)/1024)/1024)
}

// blockPrior favours small blocks, and sizes that many periods divide.
func blockPrior(size int) promise {
	p := -90 * log2(size-1) / 100
	for _, divisor := range [...]int{2, 3, 4} {
		if size%divisor == 0 {
			p += 130
		}
	}
	if size == 1 {
		p += 100
	}
	return p
}

// gramPrior favours short rows.
func gramPrior(size int) promise { return 200 - 100*log2(max(size-3, 0))/100 }

// reading is a measure of a closure at one moment.
type reading struct {
	spent, states, facts, waiting, rounds promise
}

func (c *closure) reading() reading {
	return reading{
		log2(int(c.spent)), log2(len(c.states)), log2(c.facts),
		log2(max(c.unpassed, len(c.tasks)-c.done+len(c.nextTasks))), log2(c.rounds),
	}
}

// observe rates an unfinished closure, given its reading at half the work. One
// that is going to close finds many exits among few states and few distinct
// blocks, and is slowing down.
func (c *closure) observe(half reading) promise {
	now := c.reading()
	const (
		offset       = 41
		least, most  = -300, 800
		shortestList = 500 // a worklist shorter than this is no better: such a closure is running away
	)
	p := (-54*(now.states-now.spent) + 200*(now.facts-now.spent) - 79*(max(now.waiting, shortestList)-now.spent) -
		30*log2(c.distinctBlocks()) - 147*(now.states-half.states) - 442*(now.rounds-half.rounds) +
		25*(now.waiting-half.waiting)) / 100
	return min(max(p+offset, least), most) * 13 / 10
}

// distinctBlocks counts the blocks that label an edge.
func (c *closure) distinctBlocks() int {
	c.blocksSeen.ClearAll()
	for _, e := range c.edges {
		c.blocksSeen.Set(uint(e.block))
	}
	return int(c.blocksSeen.Count())
}
