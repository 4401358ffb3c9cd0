package bouncer

// The special-case test is done as what it stands for: every tape that one
// formula matches, the other matches too. That takes in the paper's test, and
// also repeaters with no wall between them, which alignment slides into each other.

import (
	"bytes"
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// language is the set of configurations that a formula matches.
type language struct {
	left, right pattern
	state       tm.State
	facing      tm.Move
}

// pattern is a half, read from the head outwards. Blanks follow its end.
type pattern []byte

// places is a sorted set of offsets in a pattern: where a match may have got to.
type places []int

// maxPlaceSets bounds the work of a test. Past it the answer is no.
const maxPlaceSets = 1 << 10

func newLanguage(f formula) language {
	return language{newPattern(f.left), newPattern(f.right), f.state, f.facing}
}

func newPattern(h half) pattern {
	p := pattern(bytes.Clone(h[0].wall))
	for _, g := range h[1:] {
		p = append(append(append(append(p, ')'), g.repeater...), '('), g.wall...)
	}
	slices.Reverse(p)
	return p
}

func (l language) sameHead(f formula) bool { return f.state == l.state && f.facing == l.facing }

func (l language) includes(f formula) bool {
	return l.sameHead(f) && l.left.includes(f.left) && l.right.includes(f.right)
}

// includes keeps one set of places for each way of writing out h's repeaters.
func (p pattern) includes(h half) bool {
	sets := []places{p.enter(nil, 0)}
	for _, g := range slices.Backward(h) {
		for i := range sets {
			sets[i] = p.read(sets[i], g.wall)
		}
		for i := 0; i < len(sets); i++ {
			if len(sets[i]) == 0 || i == maxPlaceSets {
				return false
			}
			next := p.read(sets[i], g.repeater)
			if !slices.ContainsFunc(sets, func(s places) bool { return slices.Equal(s, next) }) {
				sets = append(sets, next)
			}
		}
	}
	// What is left of the pattern must be able to match blanks: its walls are all zeros.
	return !slices.ContainsFunc(sets, func(s places) bool { return !slices.ContainsFunc(s, p.blankFrom) })
}

func (p pattern) blankFrom(at int) bool {
	for ; at < len(p); at++ {
		if p[at] == '(' {
			at += bytes.IndexByte(p[at:], ')')
		} else if p[at] != '0' && p[at] != ')' {
			return false
		}
	}
	return true
}

// read follows a word of a half, which is stored towards the head.
func (p pattern) read(from places, word []byte) places {
	now, next := slices.Clone(from), places(nil)
	for i := len(word) - 1; i >= 0 && len(now) > 0; i-- {
		next = next[:0]
		for _, at := range now {
			if at == len(p) && word[i] == '0' || at < len(p) && p[at] == word[i] {
				next = p.enter(next, min(at+1, len(p)))
			}
		}
		slices.Sort(next)
		now, next = slices.Compact(next), now
	}
	return now
}

// enter appends the places that an offset stands for, passing over brackets.
func (p pattern) enter(set places, at int) places {
	if at < len(p) && p[at] == ')' {
		at = bytes.LastIndexByte(p[:at], '(')
	}
	for at < len(p) && p[at] == '(' {
		set = append(set, at+1)
		at += bytes.IndexByte(p[at:], ')') + 1
	}
	return append(set, at)
}
