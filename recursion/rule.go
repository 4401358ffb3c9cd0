package recursion

// Rules and proofs, as the search holds them.

type ruleKind uint8

const (
	// crossing takes the head over a run. Its first variable is the number of times that it repeats.
	crossing ruleKind = iota
	// carrying adds one to a counter.
	carrying
	// looping takes the turns of a loop. Its first variable is their number.
	looping
	// forever has no end: its tape leads back to itself.
	forever
)

type rule struct {
	kind      ruleKind
	from, to  tape
	variables int
	// proof is nil while it is being looked for.
	proof *proof
}

func (r *rule) repeats() bool { return r.kind == crossing || r.kind == looping }

// move is some steps, or else a use of a rule.
type move struct {
	steps int
	rule  *rule
	given []count
	// asLarge says that the rule's tape may be no shorter than that of the rule being proved.
	asLarge bool
}

// proof is some moves, and then perhaps cases.
type proof struct {
	moves []move
	split split
	cases []*proof
}

func (p *proof) addStep() {
	if last := len(p.moves) - 1; last >= 0 && p.moves[last].rule == nil {
		p.moves[last].steps++
	} else {
		p.moves = append(p.moves, move{steps: 1})
	}
}

// isLocal reports whether a rule crosses a run, and touches only plain cells behind.
func (r *rule) isLocal() bool { return r.kind == crossing && r.from.behind().firstItem() == nil }
