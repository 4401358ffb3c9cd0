package summary

// What the real run says about a block size: on the right grid, the tape
// is a few long runs of a few blocks, and their lengths agree by some modulus.

import (
	"cmp"
	"slices"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	// largestModulus is the largest by which the lengths of runs are compared.
	largestModulus = 12
	// The run stops after surveySteps, or on a tape of surveyCells. A longer one finds no more proofs.
	surveySteps, surveyCells = 30_000, 512
)

// pattern describes the tapes of a run, cut into blocks of one size.
type pattern struct {
	blocks, distinct, runs promise // the logarithms of how many there are
	// agree is, by modulus, the percentage of the long runs' lengths that leave
	// the same remainder as the last length seen between the same blocks.
	agree [largestModulus + 1]promise
}

// survey is the real run, as the schedule uses it.
type survey struct {
	last     [2]tape // by direction
	patterns [largestBlock + 1]pattern
	// headAt is the percentage of the tape that is behind the head, on average, in the first direction.
	headAt promise
	spent  work.Units
}

// newSurvey runs m, and looks at a few tapes from the later part of the run. It returns nil if m halts.
func newSurvey(m tm.Machine) *survey {
	const looks = 6
	var tapes []tape
	for t, i := blankTape(), looks; i < 2*looks; i++ {
		var ok bool
		// The odd steps keep the looks from falling on one moment of a period.
		if t, ok = t.after(m, surveySteps*(i+1)/(2*looks)-37*(2*looks-1-i), surveyCells*(i+1)/(2*looks)); !ok {
			return nil
		}
		tapes = append(tapes, t)
	}
	s := &survey{spent: runCost(tapes[looks-1].steps)}
	for d, direction := range far.Directions() {
		s.last[d] = tapes[looks-1].facing(direction)
	}
	for _, t := range tapes {
		s.headAt += promise(100 * t.head / len(t.cells) / looks)
	}
	s.read(tapes, uint(cellBits(m)))
	return s
}

// run is a row of equal blocks. Its place is a hash of its block and the two beside it.
type run struct {
	place  uint64
	length int
}

func (s *survey) read(tapes []tape, width uint) {
	// windows[i][j] holds the cells of tape i from j on, as many as fit.
	windows := make([][]uint64, len(tapes))
	for i, t := range tapes {
		windows[i] = make([]uint64, len(t.cells)+1)
		for j, cell := range slices.Backward(t.cells) {
			windows[i][j] = windows[i][j+1]<<width | lowBits(cell, width)
		}
	}
	var heads []uint64
	var long []run
	for size := 1; size <= min(largestBlock, 63/int(width)); size++ {
		heads, long = heads[:0], long[:0]
		blocks, mask := 0, uint64(1)<<(uint(size)*width)-1
		for i, t := range tapes {
			var before, current uint64
			length := 0
			for j := t.origin % size; j < len(t.cells); j, blocks, length = j+size, blocks+1, length+1 {
				if block := windows[i][j] & mask; length == 0 || block != current {
					if length > 2 {
						long = append(long, run{(before*0x9E3779B97F4A7C15+current)*0xD6E8FEB86659FD93 + block, length})
					}
					heads = append(heads, block)
					before = current
					current = block
					length = 0
				}
			}
		}
		slices.Sort(heads)
		s.patterns[size] = pattern{log2(blocks), log2(len(slices.Compact(heads))), log2(len(heads)), agreement(long)}
		s.spent += work.Units(blocks/8 + len(heads))
	}
}

func agreement(runs []run) (agree [largestModulus + 1]promise) {
	slices.SortFunc(runs, func(a, b run) int { return cmp.Or(cmp.Compare(a.place, b.place), a.length-b.length) })
	runs = slices.Compact(runs)
	var pairs promise
	for i := 1; i < len(runs); i++ {
		if runs[i].place == runs[i-1].place {
			pairs++
			for modulus := 1; modulus <= largestModulus; modulus++ {
				if (runs[i].length-runs[i-1].length)%modulus == 0 {
					agree[modulus] += 100
				}
			}
		}
	}
	for modulus := range agree {
		agree[modulus] /= pairs + 1
	}
	return agree
}
