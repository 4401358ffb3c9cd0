package recursion

// Trials: a tape with plain numbers for its counts, on which the machine crosses copies of a word.

import (
	"strings"
)

// layout is the half behind the head, with each run's count left open.
type layout struct {
	skeleton skeleton
	// counts are those of the tape that it was taken from.
	counts []count
	// numeral is that of a counter after the skeleton, and beyond is what follows an endless one.
	numeral *numeral
	beyond  *half
	blank   bool
}

func newLayout(h *half) (l layout) {
	for {
		var wall []byte
		for ; !h.isEnd() && h.item == nil; h = h.next {
			wall = append(wall, h.cell)
		}
		l.skeleton = append(l.skeleton, piece{wall: word(wall)})
		if !h.isRun() || len(l.counts) == mostRuns {
			break
		}
		l.skeleton[len(l.counts)].word = h.item.word
		var n count
		n, h = h.wholeRun()
		l.counts = append(l.counts, n)
	}
	l.blank = h == blankEnd
	if h.isCounter() {
		l.numeral, l.beyond = h.item.numeral, h.next
	}
	return l
}

// mostRuns is the most behind the head that a rule may touch. A counter takes three more variables.
const mostRuns = mostVariables - 4

// withoutCells takes cells that are spelt out, before the next item.
func (h *half) withoutCells(w word) (*half, bool) {
	for i := range len(w) {
		if h.isEnd() || h.item != nil || h.cell != w[i] {
			return nil, false
		}
		h = h.next
	}
	return h, true
}

// trial is the machine part of the way over a run.
type trial struct {
	memo  *memo
	head  head
	cells []byte
	// The copies begin at start, and the head has passed so many of their cells.
	start, passed int
	// behind is the half as it was, of which depth cells have been touched.
	behind word
	depth  int
	// A counter begins counterAt cells behind the start.
	numeral   *numeral
	counterAt int
	value     int
	// ended says that the head has left by the back, or the trial has failed.
	ended bool
}

// trialDigits is the length of a counter in a trial.
const trialDigits = 14

// newTrial lays out room for some copies of w.
func (p *prover) newTrial(h head, l *layout, counts []int, value int, w word, copies int) *trial {
	behind := l.skeleton.spell(counts)
	t := &trial{memo: p.memo, head: h, numeral: l.numeral, counterAt: len(behind), value: value}
	if l.numeral != nil {
		behind += l.numeral.spell(value, trialDigits)
	} else if l.blank {
		const blanksPerCell = 6
		behind += strings.Repeat(blankWord, 32+blanksPerCell*copies*len(w))
	}
	t.lay(behind, strings.Repeat(w, copies))
	return t
}

func (t *trial) lay(behind, ahead word) {
	t.behind = behind
	t.cells = make([]byte, len(behind)+len(ahead))
	t.start = len(behind)
	if t.head.facing == left {
		t.start = len(ahead) - 1
	}
	write(t.cells, t.start, t.head.facing, ahead)
	write(t.cells, t.start-t.head.facing.step(), t.head.facing.other(), behind)
	t.memo.effort.spend(16 + len(t.cells)/2)
}

// pass runs until the head has passed so many cells ahead, and reports whether it does.
func (t *trial) pass(cells int) bool {
	onward := t.head.facing
	t.memo.load(t.cells)
	for ; t.passed < cells && !t.ended; t.passed++ {
		result := t.memo.feed(t.head, t.start+t.passed*onward.step(), t.passed+len(t.behind))
		t.ended = result.failed || result.head.facing != onward
		t.head.state = result.head.state
		t.depth = max(t.depth, result.depth-t.passed)
	}
	return !t.ended
}

// sample is what a trial has read behind the head, and what it has left there, short of any counter.
type sample struct {
	head          head
	before, after word
	// counted says that the counter was touched, and gain is what was added to it.
	counted bool
	gain    int
}

func (t *trial) sample() (s sample, ok bool) {
	s.head = t.head
	depth := t.depth
	back := t.head.facing.other()
	s.counted = t.numeral != nil && depth > t.counterAt
	if s.counted {
		depth = t.counterAt
		digits := read(t.cells, t.start+(depth+1)*back.step(), back, len(t.behind)-depth)
		value, isNumber := t.numeral.valueOf(digits)
		if !isNumber {
			return s, false
		}
		s.gain = value - t.value
	}
	s.before = t.behind[:depth]
	s.after = read(t.cells, t.start-(t.passed-1)*back.step(), back, t.passed+depth)
	t.memo.effort.spend(16 + len(s.after)/2)
	return s, true
}
