package tm

// The normal form: one spelling for all the mirrored and renamed copies of a machine.

// How far the run is followed. The first use of a new state or symbol is a halt
// of the machine without it, so among few of them it comes within BB(4) = 107 steps, or never.
const (
	fewNamesSteps = 128
	normalSteps   = 1 << 15
)

// Normal returns the spelling that tree normal form gives: the first move is to the right,
// states and symbols are named in the order in which the run first uses them, and a halt is "---".
// What a bounded run does not reach is named in an order that depends on the table alone.
// So a mirrored or renamed copy has the same normal form, and runs for the same steps.
func (m Machine) Normal() Machine {
	if m.states == 0 {
		return m
	}
	n := naming{shape: m.Shape()}
	n.load(m)
	first := n.rules[0].Move
	if first == Left {
		n.mirror()
	}
	n.state(0)
	n.symbol(0)
	n.followRun()
	n.followTable()
	normal := n.nameTheRest()
	if first == Halt { // the run says nothing of left and right
		n.mirror()
		if other := n.nameTheRest(); other.text > normal.text {
			normal = other
		}
	}
	if normal.text == m.text {
		return m
	}
	return normal
}

// names is a renaming of states or of symbols, as far as it has got.
type names struct {
	of    [MaxStates]uint8 // by the old name: the new one plus 1, or 0
	order [MaxStates]uint8 // by the new name: the old one
	count int
	// pending has a bit for each that some rule leads to or writes, and that has no name yet.
	pending uint32
}

func (n *names) add(old uint8) {
	if n.of[old] == 0 {
		n.order[n.count] = old
		n.count++
		n.of[old] = uint8(n.count)
		n.pending &^= 1 << old
	}
}

// inDoubt reports whether two or more are pending, so that their order matters.
func (n *names) inDoubt() bool { return n.pending&(n.pending-1) != 0 }

type naming struct {
	shape           Shape
	rules           [MaxStates * MaxSymbols]Rule
	states, symbols names
}

func (n *naming) state(f State)   { n.states.add(uint8(f)) }
func (n *naming) symbol(b Symbol) { n.symbols.add(uint8(b)) }

func (n *naming) rule(f, r uint8) Rule { return n.rules[int(f)*n.shape.Symbols+int(r)] }

func (n *naming) table() []Rule { return n.rules[:n.shape.States*n.shape.Symbols] }

func (n *naming) load(m Machine) {
	at := 0
	for _, rule := range m.Rules {
		n.rules[at] = rule
		n.states.pending |= 1 << rule.Next
		n.symbols.pending |= 1 << rule.Write
		at++
	}
}

func (n *naming) mirror() {
	for i := range n.table() {
		n.rules[i].Move = -n.rules[i].Move
	}
}

// followRun names what the run uses, for as long as the order is in doubt. The last of each kind needs no run.
func (n *naming) followRun() {
	var short [2*fewNamesSteps + 1]Symbol
	tape := short[:]
	head := fewNamesSteps
	state := State(0)
	for step := 0; step < normalSteps && (n.states.inDoubt() || n.symbols.inDoubt()); step++ {
		if step >= fewNamesSteps && n.hasFewNames() {
			return
		}
		if step == fewNamesSteps {
			tape = make([]Symbol, 2*normalSteps+len(short))
			copy(tape[normalSteps:], short[:])
			head += normalSteps
		}
		rule := n.rule(uint8(state), uint8(tape[head]))
		if rule.Move == Halt {
			return
		}
		n.state(rule.Next)
		n.symbol(rule.Write)
		tape[head] = rule.Write
		head += int(rule.Move)
		state = rule.Next
	}
}

// hasFewNames reports whether the busy beaver of the shape named so far is known to be under [fewNamesSteps].
func (n *naming) hasFewNames() bool {
	states, symbols := n.states.count, n.symbols.count
	return symbols == 1 || states <= 4 && symbols <= 2 || states <= 2 && symbols <= 3
}

// followTable names whatever the rules of the named states and symbols lead to.
func (n *naming) followTable() {
	for before := 0; before < n.states.count+n.symbols.count && n.states.pending|n.symbols.pending != 0; {
		before = n.states.count + n.symbols.count
		for f := 0; f < n.states.count; f++ {
			for r := 0; r < n.symbols.count; r++ {
				rule := n.rule(n.states.order[f], n.symbols.order[r]) // a halt names only what is named
				n.state(rule.Next)
				n.symbol(rule.Write)
			}
		}
	}
}

// spell gives any names that are left in their old order, and returns the machine.
func (n *naming) spell(states, symbols names) Machine {
	for f := range n.shape.States {
		states.add(uint8(f))
	}
	for b := range n.shape.Symbols {
		symbols.add(uint8(b))
	}
	var buffer [64]byte
	text := buffer[:0]
	for _, f := range states.order[:n.shape.States] {
		for _, r := range symbols.order[:n.shape.Symbols] {
			rule := n.rule(f, r)
			rule.Next = State(states.of[rule.Next] - 1)
			rule.Write = Symbol(symbols.of[rule.Write] - 1)
			text = rule.appendText(text)
		}
		text = append(text, '_')
	}
	return Machine{string(text[:len(text)-1]), uint8(n.shape.States), uint8(n.shape.Symbols)}
}
