// Package bound checks a lower bound on the DFA states of any FAR proof.
//
// A FAR proof that scans rightward knows the tape left of the head only by its DFA state. If two words lead
// to one state, it cannot tell when one is swapped for the other, so it shows that no run with such swaps halts.
// A run with swaps that does halt therefore sets the two words apart, and k words that are apart in pairs need k states.
package bound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The limits on a fooling set.
const (
	MaxWords = 512
	maxTape  = 16 << 20 // bytes, at one for a cell
	maxWork  = 2_000_000_000
	// stepWork is the units for a step. A cell that is copied is one.
	stepWork = 4
)

// Set is words that are apart in pairs.
type Set struct {
	// Words are left parts of the tape, in digits from left to right, without leading blanks.
	Words []string `json:"words"`
	// Witnesses has one for each pair of words, in the order 1 and 0, 2 and 0, 2 and 1, 3 and 0, and so on.
	// A witness is a run from the blank tape, as stretches of steps, after which the machine is on a halting rule.
	// Between two stretches all that lies left of the head is one word of the pair, and is swapped for the other.
	Witnesses [][]tm.Steps `json:"witnesses"`
}

type pair struct {
	one, other string
	witness    []tm.Steps
}

// Check returns nil if every FAR proof of m that scans rightward has a DFA state for each word.
func (s Set) Check(ctx context.Context, m tm.Machine) error {
	pairs, err := s.pairs(m)
	if err != nil {
		return err
	}
	// Every witness begins as the real run does, so that run is made only once.
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.witness[0], b.witness[0]) })
	allowed := work.NewAllowance(ctx, maxWork)
	shared := tape{m: m, allowed: &allowed}
	for _, p := range pairs {
		err := shared.run(p.witness[0] - shared.steps)
		if err == nil {
			err = p.finish(shared)
		}
		if err != nil {
			return cmp.Or(allowed.Err(), fmt.Errorf("the witness for %.40q and %.40q: %w", p.one, p.other, err))
		}
	}
	return allowed.Err()
}

func (s Set) pairs(m tm.Machine) ([]pair, error) {
	if len(s.Words) > MaxWords {
		return nil, work.NotChecked("%d words are past the limit of %d", len(s.Words), MaxWords)
	}
	if want := len(s.Words) * (len(s.Words) - 1) / 2; len(s.Witnesses) != want {
		return nil, fmt.Errorf("%d words need %d witnesses, not %d", len(s.Words), want, len(s.Witnesses))
	}
	var pairs []pair
	for i, word := range s.Words {
		if strings.Trim(word, "0123456789"[:m.Symbols()]) != "" {
			return nil, fmt.Errorf("the word %.40q is not made of the machine's symbols", word)
		}
		for _, earlier := range s.Words[:i] {
			witness := s.Witnesses[len(pairs)]
			if len(witness) == 0 || slices.Min(witness) < 0 {
				return nil, errors.New("a witness must be a list of counts of steps")
			}
			pairs = append(pairs, pair{word, earlier, witness})
		}
	}
	return pairs, nil
}

// finish goes on from the end of the first stretch, on a copy of the tape.
func (p pair) finish(t tape) error {
	t.left, t.right = slices.Clone(t.left), slices.Clone(t.right)
	t.allowed.Spend(len(t.left) + len(t.right))
	for _, steps := range p.witness[1:] {
		t.allowed.Spend(len(t.left) + len(p.one) + len(p.other))
		switch strings.TrimLeft(string(t.left), "0") {
		case p.one:
			t.left = []byte(p.other)
		case p.other:
			t.left = []byte(p.one)
		default:
			return fmt.Errorf("at step %d neither word lies left of the head", t.steps)
		}
		if err := t.run(steps); err != nil {
			return err
		}
	}
	if t.rule().Move != tm.Halt {
		return fmt.Errorf("after %d steps the machine is not on a halting rule", t.steps)
	}
	return nil
}

// tape is two stacks of digits, with blanks below each. The head is on the top of the right one.
type tape struct {
	m           tm.Machine
	allowed     *work.Allowance
	left, right []byte
	state       tm.State
	steps       tm.Steps
}

func pop(stack []byte) (rest []byte, top byte) {
	if len(stack) == 0 {
		return stack, '0'
	}
	return stack[:len(stack)-1], stack[len(stack)-1]
}

func (t *tape) rule() tm.Rule {
	_, read := pop(t.right)
	return t.m.Rule(t.state, tm.Symbol(read-'0'))
}

// run looks at its limits between bursts of steps.
func (t *tape) run(steps tm.Steps) error {
	const burst = 1 << 12
	for ; steps > 0; steps -= burst {
		t.allowed.Spend(stepWork * int(min(steps, burst)))
		if !t.allowed.Hold(work.Bytes(len(t.left)+len(t.right)), maxTape) {
			return t.allowed.Err()
		}
		if err := t.take(min(steps, burst)); err != nil {
			return err
		}
	}
	return nil
}

func (t *tape) take(steps tm.Steps) error {
	for range steps {
		rule := t.rule()
		t.right, _ = pop(t.right)
		switch written := '0' + byte(rule.Write); rule.Move {
		case tm.Right:
			t.left = append(t.left, written)
		case tm.Left:
			rest, next := pop(t.left)
			t.left, t.right = rest, append(t.right, written, next)
		default:
			return fmt.Errorf("the machine halts at step %d, before the witness ends", t.steps+1)
		}
		t.state = rule.Next
		t.steps++
	}
	return nil
}
