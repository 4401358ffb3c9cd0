package input

// Finding the machine in a line of text. The rule is never to read a damaged
// machine as a smaller good one: whatever looks like a part of it is handed to
// tm.Parse, which then says what is wrong.

import (
	"errors"
	"regexp"
	"strings"
	"unicode"

	"github.com/farsearch/farsearch/tm"
)

var (
	errNoMachine = errors.New("no machine on this line")

	rulePattern = `(?:\d[LRlr][A-Za-z]|---|\.\.\.)`
	oneRule     = regexp.MustCompile(`^` + rulePattern + `$`)
	nearRule    = regexp.MustCompile(`^(?:\d[A-Za-z]\w{0,2}|[-.]{2,4})$`)
	twoRules    = regexp.MustCompile(rulePattern + `_?` + rulePattern + `|_` + rulePattern + `|\d[LRlr][A-Za-z].*_|^\d[LR][A-Z].`)
	onlyDashes  = regexp.MustCompile(`^[-.]+$`)
)

// word is a piece of a line.
type word struct {
	text       string
	start, end int
}

func isSeparator(c rune) bool {
	return unicode.IsSpace(c) || strings.ContainsRune(",;|\"'`()[]<>“”‘’\ufeff\u200b", c)
}

func splitWords(line string) []word {
	var words []word
	start := -1
	for i, c := range line + " " {
		if separator := isSeparator(c); separator && start >= 0 {
			words, start = append(words, word{line[start:i], start, i}), -1
		} else if !separator && start < 0 {
			start = i
		}
	}
	return words
}

// unlink takes the machine out of a link to bbchallenge.org, and leaves other words alone.
func unlink(text string) string {
	if at := strings.Index(strings.ToLower(text), "bbchallenge.org/"); at >= 0 && at < len(text) {
		_, text, _ = strings.Cut(text[at:], "/")
		if end := strings.IndexAny(text, "&?#/"); end >= 0 {
			text = text[:end]
		}
	}
	return strings.TrimRight(text, ":")
}

// findMachine returns the machine in a line, and the offset at which it begins.
func findMachine(line string) (tm.Machine, int, error) {
	words := splitWords(line)
	// A whole machine wins over anything before it that only looks like one, such as a note.
	for _, w := range words {
		if text := unlink(w.text); strings.Contains(text, "_") {
			if m, err := tm.Parse(text); err == nil {
				return m, w.start, nil
			} else if strings.HasSuffix(text, "_") {
				break
			}
		}
	}
	for i, w := range words {
		text, rest := unlink(w.text), words[i+1:]
		switch {
		case oneRule.MatchString(text) && (text[0] > '.' || len(rest) > 0 && oneRule.MatchString(rest[0].text)):
			m, err := tm.Parse(strings.ReplaceAll(line[w.start:spacedEnd(words[i:])], "\u00a0", " "))
			return m, w.start, err
		case !twoRules.MatchString(text) || onlyDashes.MatchString(text) && len(text) != 6:
		case !strings.Contains(text, "_") && len(rest) > 0 && twoRules.MatchString(rest[0].text):
			m, err := tm.Parse(line[w.start:lastRow(words[i:])])
			if err == nil && m.States() == 1 {
				err = errors.New("rows must be joined by _, by ; or by two spaces")
			}
			return m, w.start, err
		default:
			m, err := tm.Parse(text)
			return m, w.start, err
		}
	}
	return tm.Machine{}, 0, errNoMachine
}

// spacedEnd returns where a machine in the spaced form ends: at the last rule
// of the line, or at any damaged rules that follow it.
func spacedEnd(words []word) int {
	last := 0
	for i, w := range words {
		if oneRule.MatchString(w.text) && w.text[0] > '.' || i == last+1 && nearRule.MatchString(w.text) {
			last = i
		}
	}
	return words[last].end
}

// lastRow returns the end of the run of words that look like rows of rules.
func lastRow(words []word) int {
	last := 0
	for last+1 < len(words) && twoRules.MatchString(words[last+1].text) {
		last++
	}
	return words[last].end
}
