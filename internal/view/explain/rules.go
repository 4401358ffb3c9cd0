package explain

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"

	"github.com/farsearch/farsearch/rules"
)

// shownRules is the most that are listed. The last are kept, since they use the others.
const shownRules = 12

// ruleList writes the rules of a checked certificate as researchers do.
func ruleList(c *rules.Certificate) string {
	var text strings.Builder
	if c.Halts != "" {
		fmt.Fprintf(&text, "It halts on rule %s.\n", c.Halts)
	}
	if len(c.Rules) == 0 {
		return text.String()
	}
	text.WriteString("\nThese hold for all values of their variables, from 0 up. $ is the blank rest of the tape.\n")
	from := max(0, len(c.Rules)-shownRules)
	if from > 0 {
		fmt.Fprintf(&text, "  (%d more come first)\n", from)
	}
	for _, rule := range c.Rules[from:] {
		fmt.Fprintf(&text, "  %s  →  %s\n", readable(rule.From), readable(rule.To))
	}
	return text.String()
}

// readable writes each run by its shortest word, so that "11^a+2" is "1^(2n+4)".
func readable(tape rules.Tape) string {
	const names = "nmkjpqrstuvwxyzi"
	var words []string
	for word := range strings.FieldsSeq(string(tape)) {
		block, count, repeated := strings.Cut(word, "^")
		if !repeated {
			words = append(words, strings.Replace(word, ".", "$", 1))
			continue
		}
		period := strings.Index((block + block)[1:], block) + 1
		terms := strings.Split(count, "+")
		for i, term := range terms {
			digits, name := term, ""
			if last := term[len(term)-1]; last >= 'a' {
				digits, name = term[:len(term)-1], names[last-'a':][:1]
			}
			n, ok := new(big.Int).SetString(cmp.Or(digits, "1"), 10)
			if ok {
				digits = n.Mul(n, big.NewInt(int64(len(block)/period))).String()
			}
			if terms[i] = digits + name; digits == "1" && name != "" {
				terms[i] = name
			}
		}
		if count = strings.Join(terms, "+"); len(terms) > 1 {
			count = "(" + count + ")"
		}
		words = append(words, block[:period]+"^"+count)
	}
	return strings.Join(words, " ")
}
