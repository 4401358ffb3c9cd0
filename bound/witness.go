package bound

// Looking for a run that sets two words apart.

import (
	"math/rand/v2"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	// A run that keeps coming back to the two words may go on for so many times its length.
	extension = 4
	// mostSwaps keeps a witness short to write.
	mostSwaps = 64
	// What the work of starting a run, and of a stop in one, comes to in steps.
	startCost, stopCost = 40, 10
)

// effort is how hard a pair is tried: so many runs from each word, of so many steps.
type effort struct {
	runs   int
	length tm.Steps
}

// pairKey has the earlier word first.
type pairKey [2]wordID

func keyOf(a, b *word) pairKey { return pairKey{min(a.id, b.id), max(a.id, b.id)} }

// finding is a witness, or else the effort that has failed to find one.
type finding struct {
	witness []tm.Steps
	failed  effort
}

// splicer tries pairs, and remembers how each went.
type splicer struct {
	tape     tape
	random   *rand.Rand
	effort   effort
	findings map[pairKey]finding
	spent    work.Units
}

// areApart tries a pair that has not yet been tried at the present effort.
func (s *splicer) areApart(a, b *word) bool {
	witness := s.findWitness(a, b)
	s.findings[keyOf(a, b)] = finding{witness, s.effort}
	return witness != nil
}

// findWitness starts from each word's sightings in turn. It takes one twice only if the run from there can go another way.
func (s *splicer) findWitness(a, b *word) []tm.Steps {
	pair := [2]*word{a, b}
	first := s.random.IntN(keptSightings)
	var hasChoices [2]bool
	for run := range s.effort.runs {
		for side, from := range pair {
			if run >= len(from.sightings) && !hasChoices[side] {
				continue
			}
			witness, chose := s.splice(from.sightings[(first+run)%len(from.sightings)], from, pair[1-side])
			if witness != nil {
				return witness
			}
			hasChoices[side] = hasChoices[side] || chose
		}
	}
	return nil
}

// splice swaps a word for another where it was sighted, and runs on. Whenever the head is about to step
// into one of the two again, it may swap them, by chance. It returns the witness, if the run halts.
func (s *splicer) splice(at sighting, from, to *word) (witness []tm.Steps, chose bool) {
	t := &s.tape
	t.begin(at.state, at.right)
	t.setLeft(to.cells)
	defer func() { s.spent += startCost + work.Units(t.steps) + work.Units(len(to.cells)) }()
	stretches := append(make([]tm.Steps, 0, mostSwaps+1), at.step)
	odds := 2 << s.random.IntN(4)
	var lastSwap tm.Steps
	for limit := s.effort.length; ; limit = min(t.steps+s.effort.length, extension*s.effort.length) {
		switch t.run(limit, from.hash, to.hash) {
		case atLimit:
			return nil, chose
		case atHalt:
			return append(slices.Clone(stretches), t.steps-lastSwap), chose
		}
		chose = true
		s.spent += stopCost
		if len(stretches) < mostSwaps && s.random.IntN(odds) == 0 && s.swap(from, to) {
			stretches = append(stretches, t.steps-lastSwap)
			lastSwap = t.steps
		}
	}
}

// swap reports whether one of two words was really there.
func (s *splicer) swap(a, b *word) bool {
	if s.tape.hashes[s.tape.head] != a.hash {
		a, b = b, a
	}
	s.spent += stopCost + work.Units(len(b.cells))
	if !slices.Equal(s.tape.left(), a.cells) {
		return false
	}
	s.tape.setLeft(b.cells)
	return true
}
