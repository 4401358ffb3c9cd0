package recursion

// An obvious reading of a certificate's text, which shares nothing with the checker or the search.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

type valuation [12]int

func (v valuation) count(text string) (sum int) {
	for term := range strings.SplitSeq(text, "+") {
		factor := 1
		if letter := term[len(term)-1]; letter >= 'a' {
			term, factor = term[:len(term)-1], v[letter-'a']
		}
		n, err := strconv.Atoi(term)
		if err != nil {
			n = 1
		}
		sum += n * factor
	}
	return sum
}

func (v valuation) meets(given Power) bool {
	if given == "" {
		return true
	}
	parts := strings.FieldsFunc(string(given), func(r rune) bool { return r == '^' || r == '=' })
	power := 1
	for range min(v.count(parts[1]), 20) {
		power *= v.count(parts[0])
	}
	return power == v.count(parts[2])
}

// spell writes one item from left to right.
func (v valuation) spell(item string, onLeft bool) string {
	form, value, isCounter := strings.Cut(item, ":")
	word, count, counted := strings.Cut(form, "^")
	if !counted && !isCounter {
		return word
	}
	if !isCounter {
		return strings.Repeat(word, v.count(count))
	}
	digits, n := strings.Split(strings.Trim(word, "[]"), ","), v.count(value)
	var written []string
	for counted && len(written) < v.count(count) || !counted && n > 0 {
		if !counted {
			n--
		}
		written, n = append(written, digits[n%len(digits)]), n/len(digits)
	}
	if onLeft {
		slices.Reverse(written)
	}
	return strings.Join(written, "")
}

// plainTape is cells from left to right, and the one under the head, which may be just off either end.
type plainTape struct {
	cells string
	at    int
	state tm.State
	blank [2]bool
}

func (v valuation) tape(text Tape) (t plainTape) {
	side := 0
	for item := range strings.FieldsSeq(string(text)) {
		switch {
		case item == ".":
			t.blank[side] = true
		case item[0] == '<':
			t.at, t.state, side = len(t.cells)-1, tm.State(item[1]-'A'), 1
		case strings.HasSuffix(item, ">"):
			t.at, t.state, side = len(t.cells), tm.State(item[0]-'A'), 1
		default:
			t.cells += v.spell(item, side == 0)
		}
	}
	return t
}

// trimmed leaves out the blanks at a blank end, so that equal tapes compare equal.
func (t plainTape) trimmed() plainTape {
	if t.blank[1] {
		t.cells = strings.TrimRight(t.cells, "0")
	}
	if t.blank[0] {
		rest := strings.TrimLeft(t.cells, "0")
		t.cells, t.at = rest, t.at-(len(t.cells)-len(rest))
	}
	return t
}

// errTooLong is no verdict on a rule.
var errTooLong = fmt.Errorf("it takes too many steps")

// runs holds a rule to the simulator at some values.
func (v valuation) runs(m tm.Machine, rule Rule, steps int) error {
	now, want := v.tape(rule.From), v.tape(rule.To).trimmed()
	for ; now.state != want.state || now.trimmed() != want; steps-- {
		switch {
		case steps == 0:
			return errTooLong
		case now.at < 0 && now.blank[0]:
			now.cells, now.at = "0"+now.cells, 0
		case now.at == len(now.cells) && now.blank[1]:
			now.cells += "0"
		case now.at < 0 || now.at == len(now.cells):
			return fmt.Errorf("at %v, %s comes to %v and not to %s", v, rule.From, now, rule.To)
		}
		action := m.Rule(now.state, tm.Symbol(now.cells[now.at]-'0'))
		if action.Move == tm.Halt {
			return fmt.Errorf("at %v, %s halts", v, rule.From)
		}
		now.cells = now.cells[:now.at] + strconv.Itoa(int(action.Write)) + now.cells[now.at+1:]
		now.at, now.state = now.at+int(action.Move), action.Next
	}
	return nil
}
