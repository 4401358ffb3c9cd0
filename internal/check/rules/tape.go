package rules

// The checker's tapes, and their text.

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// run is a block, as digits from left to right, some number of times. The count is at least 0 for all values of the variables.
type run struct {
	block string
	count affine
}

// half is one side of the head, with the nearest run last.
type half struct {
	runs []run
	// blank says that the tape beyond is blank. Otherwise it is unknown.
	blank bool
}

// The sides of the head.
const left, right = 0, 1

type tape struct {
	halves [2]half // left, then right
	state  tm.State
	facing int // the half that the head reads next
}

func (t *tape) ahead() *half  { return &t.halves[t.facing] }
func (t *tape) behind() *half { return &t.halves[1-t.facing] }

func (t *tape) clone() tape {
	c := *t
	for side := range t.halves {
		c.halves[side].runs = slices.Clone(t.halves[side].runs)
	}
	return c
}

// variables returns 1 more than the highest variable.
func (t *tape) variables() (n int) {
	for _, h := range &t.halves {
		for _, r := range h.runs {
			n = max(n, len(r.count.times))
		}
	}
	return n
}

func isBlank(block string) bool { return strings.Trim(block, "0") == "" }

// maxRuns is the most in the text of one tape.
const maxRuns = 1 << 10

func (x *arithmetic) parseTape(text Tape, m tm.Machine, block int) (t tape, err error) {
	if strings.Count(string(text), " ") > maxRuns {
		return t, work.NotChecked("a tape is past the limit of %d runs", maxRuns)
	}
	words := strings.Split(string(text), " ")
	head := slices.IndexFunc(words, func(w string) bool { return len(w) == 2 && (w[0] == '<' || w[1] == '>') })
	if head < 0 {
		return t, fmt.Errorf("%.60q has no head like A> or <A", text)
	}
	letter := words[head][1]
	if words[head][0] != '<' {
		letter = words[head][0]
		t.facing = right
	}
	t.state = tm.State(letter - 'A')
	if int(t.state) >= m.States() {
		return t, fmt.Errorf("%q is not a state of the machine", words[head])
	}
	slices.Reverse(words[head+1:])
	if t.halves[left], err = x.parseHalf(words[:head], m, block); err == nil {
		t.halves[right], err = x.parseHalf(words[head+1:], m, block)
	}
	return t, err
}

// parseHalf takes the words from the end of the tape inwards.
func (x *arithmetic) parseHalf(words []string, m tm.Machine, block int) (h half, err error) {
	h.blank = len(words) > 0 && words[0] == "."
	if h.blank {
		words = words[1:]
	}
	for _, word := range words {
		cells, count, repeated := strings.Cut(word, "^")
		r := run{cells, once}
		if repeated {
			r.count, err = x.parseCount(count)
		}
		if len(cells) != block || strings.Trim(cells, "0123456789"[:m.Symbols()]) != "" {
			err = fmt.Errorf("it is not %d of the machine's symbols", block)
		}
		if err != nil {
			return h, fmt.Errorf("the run %.60q: %w", word, err)
		}
		h.runs = append(h.runs, r)
	}
	return h, nil
}

// parseCount reads a sum such as "2a+b+3".
func (x *arithmetic) parseCount(text string) (count affine, err error) {
	const mostDigits = 40
	for term := range strings.SplitSeq(text, "+") {
		digits, unit := term, once
		if n := len(term) - 1; n >= 0 && term[n]-'a' < MaxVariables {
			digits = cmp.Or(term[:n], "1")
			unit = variable(int(term[n] - 'a'))
		}
		if len(digits) > mostDigits {
			return count, work.NotChecked("a number in a rule is past the limit of %d digits", mostDigits)
		}
		n, ok := new(big.Int).SetString(digits, 10)
		if !ok || n.Sign() < 0 {
			return count, errors.New("its count is not like 2a+b+3")
		}
		count = x.plus(count, integerOf(n), unit)
	}
	return count, nil
}
