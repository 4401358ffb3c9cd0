package sweep

// What a record says of the size of a FAR proof.

import (
	"cmp"
	"slices"
)

// Attempts returns all that the record keeps of what was tried.
func (r *Record) Attempts() []Attempt {
	if r.Status == Unknown {
		return r.Tried
	}
	return r.Sizes
}

// Exhausted returns the largest size at which a search that ran to its end has shown that there is no FAR proof, or 0.
func (r *Record) Exhausted() Size { return exhaustedIn(r.Attempts()) }

func exhaustedIn(attempts []Attempt) (largest Size) {
	for _, a := range attempts {
		if a.Outcome == Exhausted && a.By.RulesOutDFAs() {
			largest = max(largest, a.Size)
		}
	}
	return largest
}

// Smallest returns the DFA states of the smallest FAR proof, or 0 if that is not known.
func (r *Record) Smallest() Size { return r.smallestGiven(r.Exhausted()) }

func (r *Record) smallestGiven(exhausted Size) Size {
	fewest := exhausted + 1
	if r.Bound != nil {
		fewest = max(fewest, Size(r.Bound.States()))
	}
	if Size(r.Certificate.DFAStates()) != fewest {
		return 0
	}
	return fewest
}

// SizesOf returns what a record with a proof keeps of some attempts: the searches by size below
// that of its DFA, less those that a larger one has settled. It is nil if there are none.
func (r *Record) SizesOf(attempts []Attempt) (kept []Attempt) {
	bySize := func(a Attempt) bool { return a.By.IsSweptBySize() }
	if r.Status != NonHalt || !slices.ContainsFunc(attempts, bySize) {
		return nil
	}
	states := Size(r.Certificate.DFAStates())
	matters := func(a Attempt) bool { return bySize(a) && (states == 0 || a.Size < states) }
	largest := map[Strategy]Size{}
	for _, a := range attempts {
		if matters(a) && a.Outcome == Exhausted {
			largest[a.By] = max(largest[a.By], a.Size)
		}
	}
	for _, a := range attempts {
		if matters(a) && a.Size >= largest[a.By] {
			kept = append(kept, a)
		}
	}
	slices.SortFunc(kept, func(a, b Attempt) int {
		return cmp.Or(cmp.Compare(a.Size, b.Size), cmp.Compare(a.By, b.By), cmp.Compare(a.Part.Index, b.Part.Index))
	})
	return kept
}

// IsSmallerThan reports whether the record has a FAR proof, and another has a larger one or none.
func (r *Record) IsSmallerThan(other *Record) bool {
	states, others := r.Certificate.DFAStates(), other.Certificate.DFAStates()
	return states > 0 && (others == 0 || states < others)
}
