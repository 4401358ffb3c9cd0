package explain

// A lower bound on a FAR proof, and its witnesses as tapes.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/bound"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/wrap"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Bound words a record's bound, which has been checked, and shows its simplest witness. With all, it shows every one.
func Bound(ctx context.Context, r *sweep.Record, all bool) (string, error) {
	if r.Bound == nil {
		return "", nil
	}
	c, err := r.Bound.Decode()
	if err != nil {
		return "", err
	}
	var witnesses []witness
	for _, direction := range far.Directions() {
		witnesses = appendWitnesses(witnesses, direction, c.In(direction))
	}
	if len(witnesses) == 0 {
		return "\nNo lower bound on a FAR proof was found.\n", nil
	}
	if !all {
		witnesses = []witness{slices.MinFunc(witnesses, func(a, b witness) int { return slices.Compare(a.intricacy(), b.intricacy()) })}
	}
	var text strings.Builder
	text.WriteString("\n" + wrap.Paragraph(fmt.Sprintf("A lower bound: %v. That many parts of the tape need a DFA state each, "+
		"since the machine halts if one is put in place of another. A bar marks the end of the part.", r.Bound)))
	for _, w := range witnesses {
		tapes, err := w.tapes(ctx, r.Machine)
		if err != nil {
			return "", err
		}
		text.WriteString(tapes)
	}
	return text.String(), nil
}

type witness struct {
	direction  far.Direction
	one, other string
	stretches  []tm.Steps
}

func appendWitnesses(witnesses []witness, direction far.Direction, set bound.Set) []witness {
	runs := set.Witnesses
	for i, word := range set.Words {
		for j, earlier := range set.Words[:i] {
			witnesses = append(witnesses, witness{direction, word, earlier, runs[j]})
		}
		runs = runs[i:]
	}
	return witnesses
}

// intricacy is the swaps, and then the steps.
func (w witness) intricacy() []tm.Steps {
	return []tm.Steps{tm.Steps(len(w.stretches)), w.stretches[0] + w.stepsToHalt()}
}

// stepsToHalt counts from the first swap, and counts the halting step.
func (w witness) stepsToHalt() tm.Steps {
	steps := tm.Steps(1)
	for _, stretch := range w.stretches[1:] {
		steps += stretch
	}
	return steps
}

// tapes shows the real tape at the first swap, and the tape that the swap makes of it.
func (w witness) tapes(ctx context.Context, m tm.Machine) (string, error) {
	sim := tm.BorrowSim(w.direction.Orient(m))
	defer sim.Release()
	if err := sim.Advance(ctx, w.stretches[0]); err != nil {
		return "", err
	}
	lo, hi := sim.Extent()
	var cells []byte
	for _, symbol := range sim.Tape(lo, hi) {
		cells = append(cells, '0'+byte(symbol))
	}
	was, rest := strings.TrimLeft(string(cells[:sim.Head()-lo]), "0"), string(cells[sim.Head()-lo:])
	swapped := w.one
	if was == w.one {
		swapped = w.other
	}
	draw := func(word string) string {
		word = strings.Repeat("0", max(len(was), len(swapped))-len(word)) + word
		if w.direction == far.Leftward {
			return fmt.Sprintf("%s <%v | %s", reversed(rest), sim.State(), reversed(word))
		}
		return fmt.Sprintf("%s | %v> %s", word, sim.State(), rest)
	}
	halts := fmt.Sprintf("halts in %d steps", w.stepsToHalt())
	if more := len(w.stretches) - 2; more > 0 {
		halts += fmt.Sprintf(", with more swaps of the two (%d)", more)
	}
	return fmt.Sprintf("  %s   is the tape at step %d\n  %s   %s\n", draw(was), w.stretches[0], draw(swapped), halts), nil
}

func reversed(word string) string {
	cells := []byte(word)
	slices.Reverse(cells)
	return string(cells)
}
