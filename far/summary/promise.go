package summary

// The promise of a ladder is the output of a small network, with one hidden
// layer, in integers. Its inputs speak of the setting, of the real run and of
// how the ladder's last closure grew, and never of which machine it is.
// scripts/fit-promise.py fits its weights.

import "math/bits"

// promise is a logarithm to base 2, in hundredths: a ladder with 100 more
// promise gets twice the work. The network's inputs have the same scale.
type promise int32

// log2 returns the logarithm of n+1, to within a hundredth.
func log2(n int) promise {
	x := uint64(n) + 1
	whole := bits.Len64(x) - 1
	part := int(x << (63 - whole) >> 53 & 1023) // of 1024, between two powers of two
	return promise(100*whole + (100*part+35*part*(1024-part)/1024)/1024)
}

func flag(set bool) promise {
	if set {
		return 100
	}
	return 0
}

// The inputs come in groups, so that one which many ladders share is weighed once.
type (
	kindInputs  [17]promise
	blockInputs [17]promise
	fitInputs   [4]promise
	pastInputs  [20]promise
)

// Where each group's weights begin.
const (
	kindAt  = 0
	blockAt = kindAt + len(kindInputs{})
	fitAt   = blockAt + len(blockInputs{})
	pastAt  = fitAt + len(fitInputs{})
	inputs  = pastAt + len(pastInputs{})
)

// weightUnit is the weight that stands for 1.
const weightUnit = 256

// layer is the hidden layer, as a sum over some of the inputs.
type layer [len(outputWeights)]promise

func (h *layer) weigh(at int, group []promise) {
	for i, x := range group {
		if x != 0 {
			for j, w := range &inputWeights[at+i] {
				h[j] += x * w
			}
		}
	}
}

// promise returns the network's output for the sum of two layers.
func (h *layer) promise(other *layer) promise {
	var sum promise
	for j, w := range outputWeights {
		sum += max(h[j]+other[j], 0) / weightUnit * w
	}
	return sum / weightUnit
}

func (k kind) inputs() kindInputs {
	return kindInputs{
		100, flag(k.Family == Runs), flag(k.Family == Blocks), flag(k.Family == Cells), flag(k.Family == NGrams), flag(k.Family == Counts),
		log2(max(k.Modulus-1, 0)), flag(k.Modulus > 0 && k.Modulus%2 == 0), flag(k.Modulus > 0 && k.Modulus%3 == 0),
		log2(k.Recent), flag(k.Family == Blocks && k.Recent == 0), log2(k.Oldest), log2(max(k.Threshold-2, 0)), flag(k.Threshold == 1),
		log2(k.Delay), log2(k.History), flag(k.firstRung > 0),
	}
}

// blockInputs describes a block size, and how it suits the run beside the size that suits it best.
func (s *survey) blockInputs(direction, size uint8) blockInputs {
	patterns := &s.patterns
	p, best := patterns[size], patterns[1]
	for _, other := range patterns[2:] {
		if other.blocks > 0 && other.runs-other.blocks < best.runs-best.blocks {
			best = other
		}
	}
	var divisor promise // how much fewer the runs are than with any size that divides this one
	for d := range size / 2 {
		if size%(d+1) == 0 {
			divisor = min(divisor, patterns[d+1].runs-patterns[1].runs)
		}
	}
	last := s.last[direction]
	before, after := patterns[max(size-1, 1)], patterns[min(size+1, largestBlock)]
	return blockInputs{
		log2(int(size) - 1),
		flag(size == 1),
		flag(size%2 == 0),
		flag(size%3 == 0),
		flag(size%4 == 0),
		flag(size%5 == 0),
		patterns[1].blocks - 800,
		p.distinct,
		p.runs - p.blocks,
		best.runs - best.blocks,
		p.runs - patterns[1].runs - divisor,
		p.distinct - (before.distinct+after.distinct)/2,
		p.runs - (before.runs+after.runs)/2,
		p.agree[1],
		(2*s.headAt - 100) * (1 - 2*promise(direction)),
		promise(200*last.origin/len(last.cells) - 100),
		log2(last.origin) - log2(len(last.cells)-last.origin),
	}
}

// fitInputs describes how a kind's modulus suits the run on a block size.
func (s *survey) fitInputs(size uint8, k kind) fitInputs {
	if k.Modulus < 2 {
		return fitInputs{}
	}
	patterns := &s.patterns
	p := &patterns[size]
	in := fitInputs{p.agree[k.Modulus], p.agree[k.Modulus] - p.agree[1]/promise(k.Modulus)}
	if whole := int(size) * k.Modulus; whole <= largestBlock {
		in[2], in[3] = patterns[whole].runs-p.runs, patterns[whole].distinct-p.distinct
	}
	return in
}

// reading is a measure of a closure at one moment, in logarithms.
type reading struct {
	spent, states, edges, facts, waiting, rounds, blocks promise
}

func (c *closure) reading() reading {
	return reading{
		log2(int(c.spent)), log2(len(c.states)), log2(len(c.edges)), log2(c.facts),
		log2(max(c.unpassed, len(c.tasks)-c.done+len(c.nextTasks))), log2(c.rounds), log2(int(c.blocksSeen.Count())),
	}
}

// pastInputs describes a ladder's last closure, which was refuted or else was
// read at half its work too. One that is going to close tends to find many
// exits among few states and few distinct blocks, and to slow down.
func (l *ladder) pastInputs(now, half reading, v verdict, realBlocks promise) pastInputs {
	in := pastInputs{
		flag(v == refuted), flag(v != refuted), log2(rungs[l.rung] - 1), now.spent - 1300,
		now.states - now.spent + 500, now.edges - now.states, now.facts - now.spent + 300, now.waiting - now.spent + 700,
		now.rounds - 700, now.blocks, now.blocks - realBlocks,
	}
	if v != refuted {
		grown := []promise{
			now.states - half.states, now.facts - half.facts, now.waiting - half.waiting, now.rounds - half.rounds, now.blocks - half.blocks,
		}
		copy(in[11:], grown)
	}
	if below := l.lastRefuted; below.spent > 0 {
		copy(in[16:], []promise{100, now.spent - below.spent, now.rounds - below.rounds, now.blocks - below.blocks})
	}
	return in
}
