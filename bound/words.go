package bound

// The words that may go into a fooling set, and where the real run has them.

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/farsearch/farsearch/tm"
)

const (
	watchedSteps = 20_000
	// A word keeps its first few sightings, whose tapes are small and quick to halt, and a random few of the rest.
	earlySightings, keptSightings = 3, 6
)

// sighting is a moment of the real run at which the head is about to step into a word.
type sighting struct {
	step  tm.Steps
	state row
	right []tm.Symbol
}

type wordID int32

type word struct {
	id    wordID
	cells []tm.Symbol
	hash  hash
	// sightings is empty for a word that the run never has. A set can hold one such: it stands for a DFA's dead state.
	sightings []sighting
	seen      int
	isMember  bool
}

func (w *word) String() string {
	digits := make([]byte, len(w.cells))
	for i, b := range w.cells {
		digits[i] = '0' + byte(b)
	}
	return string(digits)
}

// commonEnding counts the cells next to the head in which two words agree.
func (w *word) commonEnding(other *word) int {
	a, b := w.cells, other.cells
	n := 0
	for n < min(len(a), len(b)) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}

type lexicon struct {
	symbols int
	byHash  map[hash]*word
	// sighted is the words of the real run, the shortest first.
	sighted []*word
}

// watch runs the machine, and notes the word left of the head before each step to the left.
func watch(t *tape, symbols int, random *rand.Rand) lexicon {
	l := lexicon{symbols: symbols, byHash: map[hash]*word{}}
	t.begin(0, nil)
	for step := tm.Steps(0); step < watchedSteps && t.steps == step; step++ {
		if t.rule().move == tm.Left && t.hi-t.lo < longestWord {
			l.sight(t, random)
		}
		t.run(step+1, 0, 0)
	}
	slices.SortStableFunc(l.sighted, func(a, b *word) int { return cmp.Compare(len(a.cells), len(b.cells)) })
	return l
}

func (l *lexicon) sight(t *tape, random *rand.Rand) {
	w := l.byHash[t.hashes[t.head]]
	if w == nil {
		w = l.add(slices.Clone(t.left()), t.hashes[t.head])
		l.sighted = append(l.sighted, w)
	}
	place := w.seen
	w.seen++
	if place >= keptSightings {
		place = earlySightings + random.IntN(w.seen)
	}
	if place >= keptSightings || !slices.Equal(w.cells, t.left()) {
		return
	}
	if seen := (sighting{t.steps, t.state, t.right()}); place < len(w.sightings) {
		w.sightings[place] = seen
	} else {
		w.sightings = append(w.sightings, seen)
	}
}

func (l *lexicon) add(cells []tm.Symbol, h hash) *word {
	w := &word{id: wordID(len(l.byHash)), cells: cells, hash: h}
	l.byHash[h] = w
	return w
}

// appendLonger appends each word that is one cell longer than w, and those up to some cells longer that the run has.
// The words that reach a DFA's states grow out of each other so.
func (l *lexicon) appendLonger(words []*word, w *word, cells int) []*word {
	if cells == 0 || len(w.cells) >= longestWord {
		return words
	}
	for b := range tm.Symbol(l.symbols) {
		longer := l.byHash[w.hash.then(b)]
		if longer == nil {
			longer = l.add(append(slices.Clone(w.cells), b), w.hash.then(b))
		}
		if w.isMember || len(longer.sightings) > 0 {
			words = append(words, longer)
		}
		words = l.appendLonger(words, longer, cells-1)
	}
	return words
}
