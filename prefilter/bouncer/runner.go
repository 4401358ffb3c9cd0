package bouncer

// The search's formula tapes. Each side of the head is one flat stack of
// tokens, with the head's neighbour on top, so that a step is a pop and a push
// and nothing is allocated. On both stacks a repeater opens below and closes above.

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// shiftStepLimit ends a shift rule that cycles inside its window.
const shiftStepLimit = 1 << 14

type runner struct {
	rules  [32][16]tm.Rule
	fitted []tm.Symbol    // the formula, from left to right
	stacks [2][]tm.Symbol // left, then right
	goal   []tm.Symbol    // the stack behind the head at the start
	window []tm.Symbol
}

func (r *runner) load(m tm.Machine) {
	for slot, rule := range m.Rules {
		r.rules[slot.State][slot.Read] = rule
	}
}

// reachSpecialCase returns the number of macro steps after which the fitted
// formula is a special case of itself, or 0 if that does not come within the limit.
func (r *runner) reachSpecialCase(h head, limit int, spent *work.Units) int {
	home := int(h % 2) // the stack that the head faces at the start, which is empty
	r.start(home)
	state, ahead := h.state(), home
	for steps := 1; steps <= limit; steps++ {
		*spent++
		stack, read := r.stacks[ahead&1], tm.Symbol(0)
		if len(stack) > 0 {
			read, stack = stack[len(stack)-1], stack[:len(stack)-1]
		}
		if read == closeRepeater {
			if !r.shift(state, ahead, spent) {
				return 0
			}
		} else {
			rule := r.rules[state%32][read%16]
			if rule.Move == tm.Halt {
				return 0
			}
			r.stacks[ahead&1] = stack
			state, ahead = rule.Next, int(rule.Move+1)/2
			r.stacks[^ahead&1] = append(r.stacks[^ahead&1], rule.Write)
		}
		if len(r.stacks[home]) == 0 && ahead == home && state == h.state() && specialCase(r.stacks[1-home], r.goal) {
			return steps
		}
	}
	return 0
}

func (r *runner) start(home int) {
	stack := r.stacks[1-home][:0]
	for i := range r.fitted {
		token := r.fitted[i]
		if home == 0 {
			token = r.fitted[len(r.fitted)-1-i]
			if token >= openRepeater {
				token = openRepeater + closeRepeater - token
			}
		}
		stack = append(stack, token)
		if token == closeRepeater {
			sink(stack)
		}
	}
	r.stacks[home], r.stacks[1-home], r.goal = r.stacks[home][:0], stack, append(r.goal[:0], stack...)
}

// opening returns the place of the bracket that opens the repeater on top of a stack.
func opening(stack []tm.Symbol) int {
	i := len(stack) - 2
	for stack[i] != openRepeater {
		i--
	}
	return i
}

// sink aligns the repeater on top of a stack: x(..x) becomes (x..)x, again and again.
func sink(stack []tm.Symbol) {
	for lo, hi := opening(stack), len(stack)-1; lo > 0 && stack[lo-1] == stack[hi-1]; lo, hi = lo-1, hi-1 {
		stack[lo-1], stack[lo] = stack[lo], stack[lo-1]
		stack[hi-1], stack[hi] = stack[hi], stack[hi-1]
	}
}

// shift carries the repeater on top of the stack ahead over to the other
// stack, if a shift rule allows it.
func (r *runner) shift(entry tm.State, ahead int, spent *work.Units) bool {
	from, to := r.stacks[ahead], r.stacks[1-ahead]
	lo := opening(from)
	size := len(from) - lo - 2
	// The window starts as the repeater. The wall behind joins it as the head comes to it.
	window := append(r.window[:0], from[lo+1:][:size]...)
	state := entry
	at := size - 1
	backwards := tm.Move(1 - 2*ahead)
	for steps := 0; at >= 0; steps++ {
		if at == len(window) {
			i := len(to) - 1 - (at - size)
			if i < 0 || to[i] == closeRepeater {
				return false
			}
			window = append(window, to[i])
		}
		rule := r.rules[state%32][window[at]%16]
		*spent++
		if rule.Move == tm.Halt || steps == shiftStepLimit {
			return false
		}
		window[at], state = rule.Write, rule.Next
		at += int(rule.Move * backwards)
	}
	r.window = window
	slices.Reverse(window)
	kept := len(to) - (len(window) - size)
	if state != entry || !slices.Equal(window[size:], to[kept:]) {
		return false
	}
	to = append(append(append(to[:kept], openRepeater), window[:size]...), closeRepeater)
	sink(to)
	r.stacks[ahead], r.stacks[1-ahead] = from[:lo], append(to, window[size:]...)
	return true
}

// specialCase reports whether stack is goal with copies of repeaters written above them.
func specialCase(stack, goal []tm.Symbol) bool {
	var repeater []tm.Symbol // the one below the wall being compared
	for {
		wall, goalWall := wallLength(stack), wallLength(goal)
		extra := wall - goalWall
		if extra < 0 || extra > 0 && (len(repeater) == 0 || extra%len(repeater) != 0) || !slices.Equal(stack[extra:wall], goal[:goalWall]) {
			return false
		}
		for i, symbol := range stack[:extra] {
			if symbol != repeater[i%len(repeater)] {
				return false
			}
		}
		stack, goal = stack[wall:], goal[goalWall:]
		if len(goal) == 0 {
			return len(stack) == 0
		}
		end := slices.Index(goal, closeRepeater) + 1
		if len(stack) < end || !slices.Equal(stack[:end], goal[:end]) {
			return false
		}
		repeater, stack, goal = goal[1:end-1], stack[end:], goal[end:]
	}
}

func wallLength(stack []tm.Symbol) int {
	if i := slices.Index(stack, openRepeater); i >= 0 {
		return i
	}
	return len(stack)
}
