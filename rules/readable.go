package rules

import (
	"cmp"
	"math/big"
	"strings"
)

// Readable writes a rule that has been checked as researchers do: $ is the blank
// tape, and each run has its shortest word, so that "11^a+2" is "1^(2n+4)".
func Readable(rule Rule) string { return readableTape(rule.From) + "  →  " + readableTape(rule.To) }

func readableTape(tape Tape) string {
	var words []string
	for word := range strings.FieldsSeq(string(tape)) {
		block, count, repeated := strings.Cut(word, "^")
		if !repeated {
			words = append(words, strings.Replace(word, ".", "$", 1))
			continue
		}
		period := strings.Index((block + block)[1:], block) + 1
		words = append(words, block[:period]+"^"+readableCount(count, int64(len(block)/period)))
	}
	return strings.Join(words, " ")
}

// readableCount multiplies a count by a factor.
func readableCount(count string, factor int64) string {
	const names = "nmkjpqrstuvwxyzi"
	terms := strings.Split(count, "+")
	for i, term := range terms {
		digits, name := term, ""
		if last := len(term) - 1; term[last] >= 'a' {
			digits = term[:last]
			name = names[term[last]-'a':][:1]
		}
		if n, ok := new(big.Int).SetString(cmp.Or(digits, "1"), 10); ok {
			digits = n.Mul(n, big.NewInt(factor)).String()
		}
		if digits == "1" && name != "" {
			digits = ""
		}
		terms[i] = digits + name
	}
	if len(terms) > 1 {
		return "(" + strings.Join(terms, "+") + ")"
	}
	return terms[0]
}
