package recursion

import (
	"regexp"
	"strings"
)

var (
	// A sum after ^ or : needs brackets, and so does a multiple.
	longCount = regexp.MustCompile(`([\^:])([0-9a-l]*\+[0-9a-l+]*|[0-9]+[a-l])`)
	names     = strings.NewReplacer("a", "n", "b", "m", "c", "k", "d", "j", "e", "p", "f", "q", "g", "r", "h", "s", "i", "t",
		"j", "u", "k", "v", "l", "w", ".", "$", "=", " = ")
)

// Readable writes a rule that has been checked as researchers do, such as "0 1^(2n+4) <C  →  1 B> 10^(n+2)".
// $ is the blank tape. A rule with no To is written as its one tape.
func Readable(rule Rule) string {
	readable := func(text string) string { return names.Replace(longCount.ReplaceAllString(text, "$1($2)")) }
	line := readable(string(rule.From))
	if rule.To != "" {
		line += "  →  " + readable(string(rule.To))
	}
	if rule.Given != "" {
		line += "   where " + readable(string(rule.Given))
	}
	return line
}
