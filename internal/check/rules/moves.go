package rules

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// The moves of a script that run the machine itself.

// play makes the moves of a script.
func (k *checker) play(start tape, script Script) error {
	k.tape = start
	k.steps, k.plain = polynomial{over: one}, zero
	k.moves = false
	k.weighed = k.Used()
	k.reached = Place{}
	for move := range strings.FieldsSeq(string(script)) {
		k.reached = Place{Moves: k.reached.Moves + 1}
		err := k.make(move)
		k.weigh()
		if err != nil || !k.ok() {
			return fmt.Errorf("move %d (%.20s): %w", k.reached.Moves, move, cmp.Or(err, work.ErrNotChecked))
		}
	}
	return nil
}

func (k *checker) make(move string) error {
	switch {
	case move == "s" || move == "S":
		return k.shift(move == "S")
	case move[0] == 'r':
		return k.repeat(move[1:])
	case move[0] == 'u':
		return k.use(move[1:])
	}
	blocks, err := strconv.ParseUint(move, 10, smallBits)
	if err != nil {
		return fmt.Errorf("%w: no such move", ErrMalformed)
	}
	for ; blocks > 0 && err == nil && k.ok(); blocks-- {
		k.reached.Blocks++
		err = k.step()
		k.weigh()
	}
	return err
}

// weigh holds the tape to the limit on memory, once enough work has been done since the last time for it to have grown much.
func (k *checker) weigh() {
	const leastWork, workPerRun = 1 << 18, 8
	runs := len(k.halves[left].runs) + len(k.halves[right].runs)
	if k.Used()-k.weighed < leastWork+work.Units(workPerRun*runs) {
		return
	}
	k.forgetTerms(k.steps)
	k.Hold(k.held+k.terms+size(k.tape), maxMemory)
	k.weighed = k.Used()
}

// pop takes one block from the run nearest the head.
func (k *checker) pop(h *half) (string, error) {
	last := len(h.runs) - 1
	if last < 0 && h.blank {
		return strings.Repeat("0", k.block), nil
	}
	if last < 0 || h.runs[last].count.constant.sign() <= 0 {
		return "", ErrNoBlock
	}
	r := &h.runs[last]
	if r.count.is(one) {
		h.runs = h.runs[:last]
	} else {
		r.count = k.plus(r.count, minusOne, once)
	}
	return r.block, nil
}

// push joins a run to an equal neighbour, and drops one that is empty or part of the blank end.
func (k *checker) push(h *half, block string, count affine) {
	switch last := len(h.runs) - 1; {
	case count.is(zero) || last < 0 && h.blank && isBlank(block):
	case last >= 0 && h.runs[last].block == block:
		h.runs[last].count = k.plus(h.runs[last].count, one, count)
	default:
		h.runs = append(h.runs, run{block, count})
	}
}

// cross runs the machine from a cell of the window until it leaves. It returns the steps, and the side that it left by.
func (k *checker) cross(at int) (steps int64, side int, err error) {
	for ; 0 <= at && at < len(k.window) && k.Spend(stepWork); steps++ {
		k.slot = tm.Slot{State: k.state, Read: tm.Symbol(k.window[at] - '0')}
		rule := k.m.Rule(k.slot.State, k.slot.Read)
		if rule.Move == tm.Halt {
			k.window[at] = '0' + byte(k.m.HaltWrites(k.slot))
			return steps + 1, 0, errHalts
		}
		k.window[at], k.state = '0'+byte(rule.Write), rule.Next
		at += int(rule.Move)
	}
	k.Spend(16 + len(k.window)/4)
	if at < 0 {
		return steps, left, k.Err()
	}
	return steps, right, k.Err()
}

// step runs the machine through the block that it faces.
func (k *checker) step() error {
	block, err := k.pop(k.ahead())
	if err != nil {
		return err
	}
	k.window = append(k.window[:0], block...)
	entry := 0
	if k.facing == left {
		entry = k.block - 1
	}
	steps, side, err := k.cross(entry)
	k.facing, k.plain, k.moves = side, k.sum(k.plain, word(steps)), true
	k.push(k.behind(), string(k.window), once)
	return err
}

// shift turns u s> w^n into v^n u s>, if the machine turns u s> w into v u s> within those cells. u is one block, or nothing.
func (k *checker) shift(carry bool) (err error) {
	ahead, u, state := k.ahead(), "", k.state
	if len(ahead.runs) == 0 {
		return ErrNoBlock
	}
	if carry {
		if u, err = k.pop(k.behind()); err != nil {
			return err
		}
	}
	w := ahead.runs[len(ahead.runs)-1]
	// The window reads from left to right: u w, which must become v u, or w u, which must become u v.
	before, entry := u+w.block, len(u)
	uAt, vAt := k.block, 0
	if k.facing == left {
		before, entry = w.block+u, k.block-1
		uAt, vAt = 0, len(u)
	}
	k.window = append(k.window[:0], before...)
	steps, side, err := k.cross(entry)
	if err != nil || side != k.facing || k.state != state || string(k.window[uAt:][:len(u)]) != u {
		return ErrNoShift
	}
	ahead.runs = ahead.runs[:len(ahead.runs)-1]
	k.push(k.behind(), string(k.window[vAt:][:k.block]), w.count)
	if carry {
		k.push(k.behind(), u, once)
	}
	if w.count.isConstant() {
		k.plain = k.sum(k.plain, k.times(word(steps), w.count.constant))
	} else {
		k.steps = k.add(k.steps, word(steps), w.count.polynomial())
	}
	return nil
}
