package bouncer

// The special-case test is done as what it stands for: every tape that one
// formula matches, the other matches too. That takes in the paper's test, and
// also repeaters with no wall between them, which alignment slides into each other.

import (
	"bytes"
	"slices"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// language is the set of configurations that a formula matches.
type language struct {
	left, right pattern
	state       tm.State
	facing      tm.Move
}

// pattern is a half, read from the head outwards. Blanks follow its end.
// Once the allowance is spent, it matches nothing.
type pattern struct {
	text    []byte
	allowed *work.Allowance
}

// places is a sorted set of offsets in a pattern: where a match may have got to.
type places []int

// The memory of a test is bounded in places held, at 8 bytes each and as much again to grow.
const (
	placeBytes     = 16
	maxPlaceMemory = 64 << 20
)

func newLanguage(f formula) language {
	return language{newPattern(f.left, f.allowed), newPattern(f.right, f.allowed), f.state, f.facing}
}

func newPattern(h half, allowed *work.Allowance) pattern {
	text := append(make([]byte, 0, 32), h[0].wall...)
	for _, g := range h[1:] {
		text = append(text, ')') // the brackets are turned with the rest
		text = append(text, g.repeater...)
		text = append(text, '(')
		text = append(text, g.wall...)
	}
	slices.Reverse(text)
	return pattern{text, allowed}
}

func (l language) sameHead(f formula) bool { return f.state == l.state && f.facing == l.facing }

func (l language) includes(f formula) bool {
	return l.sameHead(f) && l.left.includes(f.left) && l.right.includes(f.right)
}

// spells reports whether h is the pattern with each repeater written out some times, and then perhaps kept.
// That is the usual way to be included, and is quick to see. It takes as many copies as it can, so it may miss one.
func (p pattern) spells(h half) bool {
	rest := newPattern(h, p.allowed).text
	if !p.allowed.Spend(len(rest) + len(p.text)) {
		return false
	}
	for text := p.text; len(text) > 0; {
		if text[0] != '(' {
			if len(rest) == 0 || rest[0] != text[0] {
				return false
			}
			text, rest = text[1:], rest[1:]
			continue
		}
		bracketed := text[:bytes.IndexByte(text, ')')+1]
		repeater := bracketed[1 : len(bracketed)-1]
		for bytes.HasPrefix(rest, repeater) {
			rest = rest[len(repeater):]
		}
		text, rest = text[len(bracketed):], bytes.TrimPrefix(rest, bracketed)
	}
	return len(bytes.TrimLeft(rest, "0")) == 0
}

// includes keeps one set of places for each way of writing out h's repeaters.
func (p pattern) includes(h half) bool {
	if p.spells(h) {
		return true
	}
	sets := append(make([]places, 0, 4), p.enter(make(places, 0, 4), 0))
	for _, g := range slices.Backward(h) {
		held := 0
		for i := range sets {
			sets[i] = p.read(sets[i], g.wall)
			held += len(sets[i])
			if !p.hold(held) {
				return false
			}
		}
		for i := 0; i < len(sets); i++ {
			if len(sets[i]) == 0 || !p.hold(held) || !p.allowed.Spend(len(sets)+held) {
				return false
			}
			next := p.read(sets[i], g.repeater)
			if !slices.ContainsFunc(sets, func(s places) bool { return slices.Equal(s, next) }) {
				sets, held = append(sets, next), held+len(next)
			}
		}
	}
	// What is left of the pattern must be able to match blanks: its walls are all zeros.
	return !slices.ContainsFunc(sets, func(s places) bool { return !slices.ContainsFunc(s, p.blankFrom) })
}

func (p pattern) hold(places int) bool {
	return p.allowed.Hold(placeBytes*work.Bytes(places), maxPlaceMemory)
}

func (p pattern) blankFrom(at int) bool {
	if !p.allowed.Spend(len(p.text) - at) {
		return false
	}
	for ; at < len(p.text); at++ {
		if p.text[at] == '(' {
			at += bytes.IndexByte(p.text[at:], ')')
		} else if p.text[at] != '0' && p.text[at] != ')' {
			return false
		}
	}
	return true
}

// read follows a word of a half, which is stored towards the head.
func (p pattern) read(from places, word []byte) places {
	const placeCost = 4 // it is sorted too
	if len(word) == 0 {
		return from
	}
	now := append(make(places, 0, 8), from...)
	next := make(places, 0, 8)
	end := len(p.text)
	for i := len(word) - 1; i >= 0 && len(now) > 0; i-- {
		next = next[:0]
		for _, at := range now {
			before := len(next)
			if at == end && word[i] == '0' || at < end && p.text[at] == word[i] {
				next = p.enter(next, min(at+1, end))
			}
			if !p.allowed.Spend(1+placeCost*(len(next)-before)) || !p.hold(len(next)) {
				return nil
			}
		}
		if len(next) > 1 {
			slices.Sort(next)
			next = slices.Compact(next)
		}
		now, next = next, now
	}
	return slices.Clone(now) // without the room that it took on the way
}

// enter appends the places that an offset stands for, passing over brackets.
func (p pattern) enter(set places, at int) places {
	if at < len(p.text) && p.text[at] == ')' {
		at = bytes.LastIndexByte(p.text[:at], '(')
	}
	from := at
	for at < len(p.text) && p.text[at] == '(' {
		set = append(set, at+1)
		at += bytes.IndexByte(p.text[at:], ')') + 1
	}
	p.allowed.Spend((at - from) / copiedPerUnit)
	return append(set, at)
}
