package bound

// The search's simulator, which notices when one of two words lies left of the head.

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// hash stands for a word. Leading blanks leave it at 0. Two words may share one, so it only says where to look.
type hash uint64

func (h hash) then(b tm.Symbol) hash { return h*0x9e3779b97f4a7c15 + hash(b) }

// A run starts in the middle of the tape, and is dropped if it comes near an end.
const (
	tapeCells   = 1 << 13
	longestWord = 1 << 10
)

// row is a machine state, as the place of its first rule in the table.
type row uint16

const rowLength, tableLength = 16, 512

type entry struct {
	write tm.Symbol
	move  tm.Move
	next  row
}

type tape struct {
	table [tableLength]entry
	cells [tapeCells]tm.Symbol
	// hashes has, for each cell up to the head's, that of all the cells to its left.
	hashes [tapeCells]hash
	// Nothing outside lo to hi has been written.
	lo, hi, head int
	state        row
	steps        tm.Steps
}

func (t *tape) load(m tm.Machine) {
	for slot, rule := range m.Rules {
		t.table[int(slot.State)*rowLength+int(slot.Read)] = entry{rule.Write, rule.Move, row(rule.Next) * rowLength}
	}
}

// begin clears the tape, and puts some cells from the head on.
func (t *tape) begin(state row, right []tm.Symbol) {
	clear(t.cells[t.lo : t.hi+1])
	clear(t.hashes[t.lo : t.hi+1])
	t.state, t.steps = state, 0
	t.lo, t.head = tapeCells/2, tapeCells/2
	t.hi = t.head + copy(t.cells[t.head:], right)
}

// setLeft puts a word in place of all that lies left of the head.
func (t *tape) setLeft(word []tm.Symbol) {
	clear(t.cells[t.lo:t.head])
	clear(t.hashes[t.lo : t.head+1])
	t.lo = t.head - len(word)
	for i, b := range word {
		t.cells[t.lo+i] = b
		t.hashes[t.lo+i+1] = t.hashes[t.lo+i].then(b)
	}
}

// left returns the word left of the head, as a view of the tape.
func (t *tape) left() []tm.Symbol {
	word := t.cells[t.lo:t.head]
	for len(word) > 0 && word[0] == 0 {
		word = word[1:]
	}
	return word
}

func (t *tape) right() []tm.Symbol { return slices.Clone(t.cells[t.head : t.hi+1]) }

func (t *tape) rule() entry { return t.table[t.state+row(t.cells[t.head])] }

// stop is why a run has stopped.
type stop uint8

const (
	atLimit stop = iota
	atHalt
	// atWord says that the head is about to step into a word with one of two hashes. Only then can a swap matter.
	atWord
)

// run goes on up to a step. It does not stop for a word before it has taken one.
func (t *tape) run(limit tm.Steps, one, other hash) stop {
	head, state, steps := t.head, t.state, t.steps
	lo, hi := t.lo, t.hi
	left := t.hashes[head]
	why := atLimit
running:
	for ; steps < limit && longestWord < head && head < tapeCells-longestWord; steps++ {
		rule := t.table[(state+row(t.cells[head]))%tableLength]
		switch {
		case rule.move == tm.Right:
			t.cells[head] = rule.write
			head++
			left = left.then(rule.write)
			t.hashes[head] = left
			hi = max(hi, head)
		case rule.move == tm.Halt:
			why = atHalt
			break running
		case (left == one || left == other) && steps > t.steps:
			why = atWord
			break running
		default:
			t.cells[head] = rule.write
			head--
			left = t.hashes[head]
			lo = min(lo, head)
		}
		state = rule.next
	}
	t.head, t.state, t.steps = head, state, steps
	t.lo, t.hi = lo, hi
	return why
}
