package tm

// Naming the states and symbols that no rule leads to from the start. That is
// finding a canonical form of a small graph, and is done as in Brendan McKay's
// nauty: colour each by its rules, and where colours tie, try each in turn.

import (
	"cmp"
	"slices"
)

// A vertex is a state, or a symbol plus MaxStates.
type (
	vertex    uint8
	colouring [MaxStates + MaxSymbols]uint64
)

// edge is a rule: its state, the symbol read, the next state and the symbol written.
type edge struct {
	ends [4]vertex
	move Move
}

type leaf struct {
	spelling Machine
	colours  uint64
}

// unreached searches for the least spelling.
type unreached struct {
	naming   naming
	edges    []edge
	vertices []vertex // that have no name, and are in some rule

	best Machine
	path []vertex // the vertices singled out so far
	// leaves has the path to each spelling that has been seen, with its colours.
	leaves map[leaf][]vertex
}

// nameTheRest returns the normal form. States and symbols that are in no rule come last, and are all alike.
func (n *naming) nameTheRest() Machine {
	stray := false
	for f := range uint8(n.shape.States) {
		for r := range uint8(n.shape.Symbols) {
			stray = stray || (n.states.of[f] == 0 || n.symbols.of[r] == 0) && n.rule(f, r).Move != Halt
		}
	}
	if !stray {
		return n.spell(n.states, n.symbols)
	}
	u := unreached{naming: *n, leaves: map[leaf][]vertex{}}
	u.search(u.load())
	return u.best
}

func (u *unreached) load() (colours colouring) {
	n := &u.naming
	for v := range colours {
		if v < MaxStates {
			colours[v] = uint64(n.states.of[v])
		} else {
			colours[v] = MaxStates + 1 + uint64(n.symbols.of[v-MaxStates])
		}
	}
	for i, rule := range n.table() {
		if rule.Move == Halt {
			continue
		}
		f := vertex(i / n.shape.Symbols)
		r := vertex(i % n.shape.Symbols)
		e := edge{[4]vertex{f, MaxStates + r, vertex(rule.Next), MaxStates + vertex(rule.Write)}, rule.Move}
		u.edges = append(u.edges, e)
		for _, v := range e.ends {
			unnamed := colours[v] == 0 || colours[v] == MaxStates+1
			if unnamed && !slices.Contains(u.vertices, v) {
				u.vertices = append(u.vertices, v)
			}
		}
	}
	return colours
}

func blend(hash, value uint64) uint64 {
	hash = (hash ^ value + 1) * goldenRatio
	return hash ^ hash>>29
}

// refine blends into each colour those of its rules, until that tells no more apart.
// It leaves the vertices sorted by colour, and returns those of the first tie.
func (u *unreached) refine(colours *colouring) (tie []vertex) {
	for before, distinct := -1, 0; before < distinct && distinct < len(u.vertices); {
		var sums colouring
		for _, e := range u.edges {
			hash := uint64(e.move + 1)
			for _, v := range e.ends {
				hash = blend(hash*goldenRatio, colours[v])
			}
			for place, v := range e.ends {
				sums[v] += blend(hash, uint64(place))
			}
		}
		for _, v := range u.vertices {
			colours[v] = blend(colours[v]*goldenRatio, sums[v])
		}
		slices.SortFunc(u.vertices, func(a, b vertex) int { return cmp.Compare(colours[a], colours[b]) })
		before, distinct = distinct, 1
		for i := 1; i < len(u.vertices); i++ {
			if colours[u.vertices[i]] != colours[u.vertices[i-1]] {
				distinct++
			}
		}
	}
	for i, v := range u.vertices {
		if len(tie) > 0 && colours[v] != colours[tie[0]] {
			break
		}
		if len(tie) > 0 || i+1 < len(u.vertices) && colours[v] == colours[u.vertices[i+1]] {
			tie = append(tie, v)
		}
	}
	return tie
}

// sum is the same for two colourings that a symmetry takes to each other.
func (u *unreached) sum(colours *colouring) (sum uint64) {
	for _, v := range u.vertices {
		sum += blend(colours[v], 0)
	}
	return sum
}

// search singles out each vertex of a tie that gives the least sum. It returns the depth to go back to.
func (u *unreached) search(colours colouring) int {
	depth := len(u.path)
	tie := u.refine(&colours)
	if len(tie) == 0 {
		return u.offer(u.sum(&colours))
	}
	singled := make([]colouring, len(tie))
	sums := make([]uint64, len(tie))
	for i, v := range tie {
		singled[i] = colours
		singled[i][v] = blend(colours[v], uint64(depth))
		u.refine(&singled[i])
		sums[i] = u.sum(&singled[i])
	}
	for i, v := range tie {
		if sums[i] != slices.Min(sums) {
			continue
		}
		u.path = append(u.path[:depth], v)
		if back := u.search(singled[i]); back < depth {
			return back
		}
	}
	return depth
}

// offer spells the machine in the order of the colours. If that has been seen before, then a
// symmetry takes this branch to the earlier one, from where they part, and the rest of it has nothing new.
func (u *unreached) offer(colours uint64) (back int) {
	states, symbols := u.naming.states, u.naming.symbols
	for _, v := range u.vertices {
		if v < MaxStates {
			states.add(uint8(v))
		} else {
			symbols.add(uint8(v - MaxStates))
		}
	}
	m := u.naming.spell(states, symbols)
	if earlier, seen := u.leaves[leaf{m, colours}]; seen {
		for back < min(len(u.path), len(earlier)) && u.path[back] == earlier[back] {
			back++
		}
		return back
	}
	u.leaves[leaf{m, colours}] = slices.Clone(u.path)
	if u.best.text == "" || m.text < u.best.text {
		u.best = m
	}
	return len(u.path)
}
