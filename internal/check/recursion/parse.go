package recursion

// Reading the text of a certificate. No count that comes from here is negative.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// maxWord is the most cells in the word of a run or in a digit.
const maxWord = 256

func malformed(text, want string) error {
	return fmt.Errorf("%w: %.60q is not %s", ErrMalformed, text, want)
}

func parseVariable(text string) (v int, ok bool) {
	if len(text) != 1 {
		return 0, false
	}
	return int(text[0] - 'a'), text[0]-'a' < MaxVariables
}

// parseCount reads a sum such as "2a+b+3".
func (c *checker) parseCount(text string) (sum affine, err error) {
	for term := range strings.SplitSeq(text, "+") {
		unit := number(1)
		last := max(0, len(term)-1)
		if v, ok := parseVariable(term[last:]); ok {
			term, unit = cmp.Or(term[:last], "1"), variable(v)
		}
		n, err := strconv.ParseUint(term, 10, 62)
		if err != nil {
			return affine{}, malformed(text, "a count like 2a+b+3")
		}
		sum = c.plus(sum, int64(n), unit)
	}
	return sum, nil
}

// parseCounts fills the first of some counts.
func (c *checker) parseCounts(text string, counts []affine) (err error) {
	if strings.Count(text, ",") >= len(counts) {
		return malformed(text, fmt.Sprintf("at most %d counts", len(counts)))
	}
	for i, part := range strings.Split(text, ",") {
		if text != "" && err == nil {
			counts[i], err = c.parseCount(part)
		}
	}
	return err
}

// parseCall reads "3(a+1,2)", where the number is below a limit. A variable with no value is 0.
func (c *checker) parseCall(text string, limit int) (int, *assignment, error) {
	name, rest, _ := strings.Cut(text, "(")
	counts, closed := strings.CutSuffix(rest, ")")
	i, err := strconv.ParseUint(name, 10, 31)
	if err != nil || !closed || int(i) >= limit {
		return 0, nil, fmt.Errorf("%w: it names no rule or family that it may use", ErrMalformed)
	}
	var values assignment
	c.Spend(MaxVariables * MaxVariables)
	return int(i), &values, c.parseCounts(counts, values[:])
}

// parseSplit returns the number of cases, and what each puts for the variables. Between them they leave out no values.
func parseSplit(split Split) (caseOf func(i int64) *assignment, cases int64, err error) {
	text := string(split)
	v, isVariable := parseVariable(text[:1])
	kind := text[1:]
	w, isOrder := parseVariable(strings.TrimPrefix(kind, ">="))
	modulus, badModulus := strconv.ParseUint(strings.TrimPrefix(kind, "%"), 10, 16)
	// put returns the assignment in which x is k·x + rest.
	put := func(x int, k int64, rest affine) *assignment {
		values := unchanged()
		values[x] = rest
		values[x][1+x] = k
		return values
	}
	switch {
	case isVariable && kind == "=0":
		return func(i int64) *assignment { return put(v, i, number(i)) }, 2, nil
	case isVariable && strings.HasPrefix(kind, "%") && badModulus == nil && modulus > 0:
		return func(i int64) *assignment { return put(v, int64(modulus), number(i)) }, int64(modulus), nil
	case isVariable && strings.HasPrefix(kind, ">=") && isOrder && v != w:
		above := variable(v)
		above[0] = 1
		both := []*assignment{put(v, 1, variable(w)), put(w, 1, above)}
		return func(i int64) *assignment { return both[i] }, 2, nil
	}
	return nil, 0, malformed(text, "a split like a=0, a%2 or a>=b, or a carry in a group of its own")
}

func (c *checker) parseStatement(rule Rule) (s statement, err error) {
	var badGiven, badFrom, badTo error
	s.given, badGiven = c.parseEquation(string(rule.Given))
	s.from, badFrom = c.parseTape(string(rule.From))
	s.to, badTo = c.parseTape(string(rule.To))
	badSize := c.parseCounts(string(rule.Size), s.size[:])
	c.hold(&s)
	return s, cmp.Or(badGiven, badFrom, badTo, badSize, c.Err())
}

func (c *checker) parseEquation(text string) (e equation, err error) {
	if text == "" {
		return nothingGiven, nil
	}
	base, rest, _ := strings.Cut(text, "^")
	exponent, value, _ := strings.Cut(rest, "=")
	b, badBase := strconv.ParseUint(base, 10, 16)
	var badExponent, badValue error
	e.base = int64(b)
	e.exponent, badExponent = c.parseCount(exponent)
	e.value, badValue = c.parseCount(value)
	if cmp.Or(badBase, badExponent, badValue) != nil || b < 2 {
		return nothingGiven, malformed(text, "an equation like 2^a=b+1")
	}
	return e, nil
}

func (c *checker) parseTape(text string) (t tape, err error) {
	if len(text) > MaxItems {
		return t, work.NotChecked("a tape is past the limit of %d characters", MaxItems)
	}
	words := strings.Fields(text)
	at := slices.IndexFunc(words, func(w string) bool { return len(w) == 2 && (w[0] == '<' || w[1] == '>') })
	if at < 0 {
		return t, malformed(text, "a tape with a head like A> or <A")
	}
	letter := words[at][1]
	if words[at][0] != '<' {
		letter, t.facing = words[at][0], right
	}
	t.state = tm.State(letter - 'A')
	if int(t.state) >= c.m.States() {
		return t, malformed(words[at], "a state of the machine")
	}
	slices.Reverse(words[at+1:])
	if t.halves[left], err = c.parseHalf(words[:at], left); err == nil {
		t.halves[right], err = c.parseHalf(words[at+1:], right)
	}
	return t, err
}

// parseHalf takes the words from the end of the tape inwards.
func (c *checker) parseHalf(words []string, side int) (h half, err error) {
	h.blank = len(words) > 0 && words[0] == "."
	if h.blank {
		words = words[1:]
	}
	for _, word := range words {
		if strings.ContainsAny(word, "^[") {
			s, err := c.parseStretch(word, side)
			if err != nil {
				return h, err
			}
			h.items = append(h.items, item{stretch: &s})
			continue
		}
		plain, err := c.parseCells(word, side, MaxItems)
		if err != nil {
			return h, err
		}
		for i := len(plain) - 1; i >= 0; i-- {
			h.items = append(h.items, item{cell: plain[i]})
		}
	}
	return h, nil
}

func (c *checker) parseStretch(text string, side int) (s stretch, err error) {
	form, value, isCounter := strings.Cut(text, ":")
	word, count, counted := strings.Cut(form, "^")
	if counted {
		if s.count, err = c.parseCount(count); err != nil {
			return s, err
		}
	}
	if !isCounter {
		s.word, err = c.parseCells(word, side, maxWord)
		return s, err
	}
	list, opened := strings.CutPrefix(word, "[")
	list, closed := strings.CutSuffix(list, "]")
	s.digits, s.endless = strings.Split(list, ","), !counted
	if !opened || !closed || len(s.digits) < 2 {
		return s, malformed(text, "a counter like [00,01]^a:b")
	}
	for i, digit := range s.digits {
		if s.digits[i], err = c.parseCells(digit, side, maxWord); err != nil {
			return s, err
		}
	}
	s.value, err = c.parseCount(value)
	return s, err
}

// parseCells turns a word to read from the head outwards.
func (c *checker) parseCells(text string, side, most int) (cells, error) {
	if len(text) > most {
		return "", work.NotChecked("a word is past the limit of %d cells", most)
	}
	if text == "" || strings.Trim(text, "0123456789"[:c.m.Symbols()]) != "" {
		return "", malformed(text, "symbols of the machine")
	}
	word := []byte(text)
	if side == left {
		slices.Reverse(word)
	}
	return cells(word), nil
}
