package recursion

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The limits on a check. A unit of work is about one number or cell.
const (
	maxWork   = 2_000_000_000
	maxMemory = 256 << 20
	// cellBytes and stretchBytes allow for the copies that a list leaves behind as it grows.
	cellBytes, stretchBytes = 48, 320
)

// The sides of the head.
const left, right = 0, 1

type tape struct {
	halves [2]half
	state  tm.State
	facing int
}

// statement is a rule, or a family, which has no size and no end.
type statement struct {
	given    equation
	from, to tape
	size     size
}

type checker struct {
	work.Allowance
	pastLimit error
	held      work.Bytes
	m         tm.Machine
	// rules[:proved] hold. The others are the group that is being proved.
	rules    []statement
	proved   int
	families []statement
}

func (c *checker) ok() bool { return c.pastLimit == nil && c.Err() == nil }

// Check returns nil if the certificate proves that m never halts.
func (cert Certificate) Check(ctx context.Context, m tm.Machine) error {
	if m.States() == 0 {
		return fmt.Errorf("%w: there is no machine", ErrMalformed)
	}
	c := &checker{Allowance: work.NewAllowance(ctx, maxWork), m: m}
	err := c.check(cert)
	return cmp.Or(c.pastLimit, c.Err(), err)
}

func (c *checker) check(cert Certificate) error {
	for _, group := range cert.Groups {
		if err := c.proveGroup(group); err != nil {
			return err
		}
	}
	for i, f := range cert.Families {
		family, err := c.parseStatement(Rule{Given: f.Given, From: f.Tape, To: f.Tape})
		if err != nil {
			return fmt.Errorf("family %d: %w", i, err)
		}
		c.families = append(c.families, family)
	}
	for i, f := range cert.Families {
		if err := c.prove(claim{statement: c.families[i], endless: true}, unchanged(), f.Proof); err != nil {
			return fmt.Errorf("family %d: %w", i, err)
		}
	}
	blank := tape{halves: [2]half{{blank: true}, {blank: true}}, facing: right}
	if moves, facesLeft := strings.CutPrefix(string(cert.Run.Moves), "<"); facesLeft {
		blank.facing, cert.Run.Moves = left, Moves(moves)
	}
	start := claim{statement: statement{given: nothingGiven, from: blank}, endless: true, moved: true}
	if err := c.prove(start, unchanged(), cert.Run); err != nil {
		return fmt.Errorf("the run: %w", err)
	}
	return nil
}

func (c *checker) proveGroup(group []Rule) error {
	for i, rule := range group {
		parsed, err := c.parseStatement(rule)
		if err != nil {
			return fmt.Errorf("rule %d: %w", c.proved+i, err)
		}
		c.rules = append(c.rules, parsed)
	}
	for i, rule := range group {
		var err error
		if parsed := c.rules[c.proved+i]; rule.Proof.Split == Carry && len(group) == 1 {
			err = c.proveCarry(parsed, rule.Proof)
		} else {
			err = c.prove(claim{statement: parsed}, unchanged(), rule.Proof)
		}
		if err != nil {
			return fmt.Errorf("rule %d: %w", c.proved+i, err)
		}
	}
	c.proved = len(c.rules)
	return nil
}

// claim is what is left to show in one case. Its tape from is where the moves have come to.
type claim struct {
	statement
	// endless says that it is to come to a family, in place of the tape to.
	endless bool
	moved   bool
	splits  int
}

// prove shows a claim with some counts put for its variables.
func (c *checker) prove(g claim, values *assignment, p Proof) error {
	g.given = c.equationAt(g.given, values)
	g.size = c.sizeAt(g.size, values)
	g.from = c.instance(&g.from, values, g.given)
	g.to = c.instance(&g.to, values, g.given)
	arrived, err := c.play(&g, p.Moves)
	switch {
	case err != nil:
		return err
	case !arrived && p.Split != "":
		return c.proveCases(g, p)
	case p.Split != "" || len(p.Cases) > 0:
		return ErrCases
	case g.endless && (!arrived || !g.moved):
		return ErrNoStep
	case !g.endless && !c.equal(&g.from, &g.to, g.given):
		return ErrWrongEnd
	}
	return nil
}

func (c *checker) proveCases(g claim, p Proof) error {
	g.splits++
	if g.splits > MaxSplits {
		return work.NotChecked("cases within cases are past the limit of %d deep", MaxSplits)
	}
	weight := c.hold(&g.statement)
	defer func() { c.held -= weight }()
	caseOf, count, err := parseSplit(p.Split)
	if err != nil {
		return err
	}
	if count != int64(len(p.Cases)) {
		return ErrCases
	}
	for i, proof := range p.Cases {
		if err := c.prove(g, caseOf(int64(i)), proof); err != nil || !c.ok() {
			return fmt.Errorf("case %d of %.20s: %w", i, p.Split, cmp.Or(err, work.ErrNotChecked))
		}
	}
	return nil
}

// hold counts a statement against the limit on memory.
func (c *checker) hold(s *statement) (weight work.Bytes) {
	for _, h := range []half{s.from.halves[left], s.from.halves[right], s.to.halves[left], s.to.halves[right]} {
		for _, it := range h.items {
			weight += cellBytes
			if it.stretch != nil {
				weight += stretchBytes + work.Bytes(len(it.word))
			}
		}
		c.Spend(len(h.items))
	}
	weight += 4 * stretchBytes
	c.held += weight
	c.Hold(c.held, maxMemory)
	return weight
}

// instance returns a new tape, with counts put for the variables.
func (c *checker) instance(t *tape, values *assignment, given equation) tape {
	result := tape{state: t.state, facing: t.facing}
	for side, h := range t.halves {
		result.halves[side].blank = h.blank
		c.pushAll(&result.halves[side], h.items, values, given)
	}
	return result
}

// stripTape takes from t all that is in front, which it uses up.
func (c *checker) stripTape(t, front *tape, given equation) bool {
	sameHead := t.state == front.state && t.facing == front.facing
	return sameHead && c.strip(&t.halves[left], &front.halves[left], given) && c.strip(&t.halves[right], &front.halves[right], given)
}

// equal uses up both tapes.
func (c *checker) equal(a, b *tape, given equation) bool {
	same := c.stripTape(a, b, given)
	for side, h := range a.halves {
		same = same && len(h.items) == 0 && h.blank == b.halves[side].blank
	}
	return same
}
