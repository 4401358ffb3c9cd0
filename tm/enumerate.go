package tm

import (
	"context"
	"fmt"
	"slices"
)

// Fate is what an [Enumerator] needs to know of a machine.
type Fate uint8

// The fates.
const (
	Undecided Fate = iota // not known; any children are left out
	Halts
	NeverHalts
)

// Shard picks part Index, from 0, of Count. The zero Shard is the whole.
type Shard struct {
	Index, Count int64
}

// Has reports whether the item at a position, from 0, belongs to the shard.
func (s Shard) Has(position int64) bool { return s.Count <= 1 || position%s.Count == s.Index }

// Enumerator lists the machines of a shape in tree normal form, as the Coq
// proof of BB(5) does. The root has every rule undefined. The children of a
// machine that reaches an undefined rule fill it in every way, taking new
// states and symbols in order, and moving right first. The last undefined rule
// is never filled.
type Enumerator struct {
	Shape Shape
	// Shard picks a part of the tree. The parts are disjoint and make up the
	// whole, if Decide answers alike in each.
	Shard Shard
	// First, unless it is the zero Rule, takes only the machines that begin with it.
	First Rule
	// Decide gives a machine's fate, and the rule that it halts on if it does.
	// It is not asked about machines with one undefined rule.
	Decide func(context.Context, Machine) (Fate, Slot, error)
}

// dealDepth is the number of defined rules down to which machines are dealt
// out to shards. Deeper ones go with their ancestor. It is deep enough that a
// 5-state tree falls into hundreds of thousands of parts.
const dealDepth = 6

const goldenRatio = 0x9E3779B97F4A7C15 // of 2⁶⁴; it scatters consecutive numbers

// Walk calls visit on each machine, parents first. lost is true for a machine
// that Decide left undecided: should it halt, its children are missing.
func (e Enumerator) Walk(ctx context.Context, visit func(m Machine, lost bool) error) error {
	if err := e.Shape.validate(); err != nil {
		return err
	}
	if e.First != (Rule{}) && !slices.Contains(e.Shape.Fillings(Shape{1, 1}, true), e.First) {
		return fmt.Errorf("no %v machine in tree normal form begins with %v", e.Shape, e.First)
	}
	root, err := New(e.Shape, make([]Rule, e.Shape.States*e.Shape.Symbols))
	if err != nil {
		return err
	}
	w := walker{Enumerator: e, visit: visit}
	if e.First != (Rule{}) {
		return w.walk(ctx, root.with(Slot{}, e.First), 1, Shape{1, 1}.Naming(e.First))
	}
	return w.walk(ctx, root, 0, Shape{1, 1})
}

type walker struct {
	Enumerator
	visit func(Machine, bool) error
	dealt [dealDepth + 1]int64
}

// walk lists m, which defines depth rules and names the states and symbols in used.
func (w *walker) walk(ctx context.Context, m Machine, depth int, used Shape) error {
	mine := true
	if depth <= dealDepth {
		// Siblings come in regular groups, so dealing in turn would give a shard the same child of each.
		mine = w.Shard.Has(int64(uint64(w.dealt[depth]) * goldenRatio >> 24))
		w.dealt[depth]++
		if !mine && depth == dealDepth {
			return nil
		}
	}
	fate, slot := NeverHalts, Slot{}
	if depth < w.Shape.States*w.Shape.Symbols-1 {
		err := ctx.Err()
		if err == nil {
			fate, slot, err = w.Decide(ctx, m)
		}
		if err != nil {
			return err
		}
	}
	if mine {
		if err := w.visit(m, fate == Undecided); err != nil {
			return err
		}
	}
	if fate != Halts {
		return nil
	}
	if int(slot.State) >= m.States() || int(slot.Read) >= m.Symbols() || m.Rule(slot.State, slot.Read).Move != Halt {
		return fmt.Errorf("%v cannot halt on rule %v", m, slot)
	}
	return w.fill(ctx, m, slot, depth, used)
}

func (w *walker) fill(ctx context.Context, m Machine, slot Slot, depth int, used Shape) error {
	for _, rule := range w.Shape.Fillings(used, depth == 0) {
		if err := w.walk(ctx, m.with(slot, rule), depth+1, used.Naming(rule)); err != nil {
			return err
		}
	}
	return nil
}

// Fillings returns, in order, the rules that tree normal form puts in an undefined slot of a machine
// of shape s, whose rules so far name the states and symbols in used. The first rule of all moves right.
func (s Shape) Fillings(used Shape, first bool) []Rule {
	states := min(used.States+1, s.States)
	symbols := min(used.Symbols+1, s.Symbols)
	rules := make([]Rule, 0, 2*states*symbols)
	for next := range State(states) {
		for write := range Symbol(symbols) {
			rules = append(rules, Rule{write, Right, next})
			if !first {
				rules = append(rules, Rule{write, Left, next})
			}
		}
	}
	return rules
}

// Naming returns the least shape that takes in s, and the state and the symbol of a rule.
func (s Shape) Naming(r Rule) Shape {
	return Shape{max(s.States, int(r.Next)+1), max(s.Symbols, int(r.Write)+1)}
}
