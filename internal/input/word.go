package input

// Cutting a line into words, and telling which of them are rules.

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	ruleWidth = 3
	haltRule  = "---"
)

// word is a piece of a line between spaces or punctuation.
type word struct {
	text  string
	gap   string // what comes before it, with any wide space as two spaces
	start int
	link  bool // the text is what a link to bbchallenge.org names
	// rules are what the word is made of, in the standard spelling, if it is nothing but rules.
	rules []string
}

func isSeparator(c rune) bool {
	return unicode.IsSpace(c) || strings.ContainsRune(",;|/\\\"'`()[]{}<>*~=:!?&+$“”‘’„«»•→，；。", c)
}

var (
	link      = pattern(`(?i)^(?:https?://)?(?:[\w-]+\.)*bbchallenge\.org/(?:wiki/|w/index\.php\?title=)?([\w.%-]*)([^\s,;|"'<>()\[\]]*)`)
	otherLink = pattern(`^https?://[^\s,;|"'<>()\[\]]*`)
	wideSpace = pattern(`[\s\pZ]{2,}|\n`)
)

func splitWords(line string) []word {
	var words []word
	for at := 0; ; {
		skipped := strings.IndexFunc(line[at:], func(c rune) bool { return !isSeparator(c) })
		if skipped < 0 {
			return words
		}
		w := word{gap: line[at : at+skipped], start: at + skipped}
		if len(w.gap) > 1 {
			w.gap = strings.ReplaceAll(wideSpace().ReplaceAllString(w.gap, "  "), "\u00a0", " ")
		}
		at = w.start + w.cut(line[w.start:])
		w.rules = rulesOf(w.text)
		words = append(words, w)
	}
}

// cut takes the word from the start of text, and returns the bytes that it used.
func (w *word) cut(text string) int {
	end := strings.IndexFunc(text, isSeparator)
	if end < 0 {
		end = len(text)
	}
	if w.text = text[:end]; end < len(text) && (text[end] == ':' || text[end] == '/') {
		if found := link().FindStringSubmatch(text); found != nil && (strings.Contains(found[1], "_") || !machineLike().MatchString(found[2])) {
			if w.text, w.link = found[1], true; strings.Contains(w.text, "%") {
				w.text, _ = url.PathUnescape(w.text) // a bad escape leaves no word
			}
			return len(found[0])
		}
		if found := otherLink().FindString(text); found != "" && !strings.Contains(found, "_") {
			return len(found)
		}
	}
	// Markdown's _emphasis_, which may have a full stop after it.
	for core := strings.TrimRight(w.text, "."); len(core) > 2 && core[0] == '_' && core[len(core)-1] == '_'; {
		core = core[1 : len(core)-1]
		w.text = core
	}
	return end
}

// orders are the ways to spell a rule: where its symbol, move and state stand.
var orders = [...][ruleWidth]int{
	{0, 1, 2}, // 1RB, the standard
	{1, 2, 0}, // B1R, as Marxen and Buntrock write it
	{2, 1, 0}, // BR1, as Coq-BB5 does
}

// rulesOf returns the rules that a word spells, all in one order, or nil. A full stop may follow them.
func rulesOf(text string) []string {
	if len(text)%ruleWidth == 1 {
		text = strings.TrimSuffix(text, ".")
	}
	if len(text)%ruleWidth != 0 {
		return nil
	}
	for _, order := range orders {
		var rules []string
		for at := 0; at < len(text); at += ruleWidth {
			rule := standardRule(text[at:at+ruleWidth], order)
			if rule == "" {
				break
			}
			rules = append(rules, rule)
		}
		if len(rules)*ruleWidth == len(text) {
			return rules
		}
	}
	return nil
}

func standardRule(text string, order [ruleWidth]int) string {
	const upper = ^byte('a' - 'A')
	write, move, next := text[order[0]], text[order[1]]&upper, text[order[2]]&upper
	switch {
	case text == haltRule || text == "...":
		return haltRule
	case write-'0' > 9 || move != 'L' && move != 'R' || next-'A' > 'Z'-'A':
		return ""
	}
	return string([]byte{write, move, next})
}

// isDashes reports whether text is only a line or an ellipsis, which may be a halt or an ornament.
func isDashes(text string) bool { return strings.Trim(text, "-.") == "" }

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

const rulePattern = `(?:\d[LRlr][A-Za-z]|[A-Z]\d[LR]|---)`

var (
	anyRule  = pattern(rulePattern)
	ruleWord = pattern(`\b\d[LR][A-Z]\b`)
	// machineLike also knows spellings that are not read, so that they get an error and are not passed over.
	machineLike = pattern(`(?:(?:\d\W{0,2}[LR<>]\W{0,2}[A-Z]|[A-Z]\W{0,2}\d\W{0,2}[LR]|[A-Z][LR]\d|\d\p{Lu}{2}|[LR]\d[A-Z]|\d[lr][a-z])` +
		`(?:[^a-z]{0,6}|[-_. ]*)){2}|\d[LR][A-Z](?:[_ ]*(?:---|\.\.\.)|_)|_\d[LR][A-Z]|^\W*\d[LR][A-Z]\S*\W*$`)
)

// isDamaged reports whether a word that is no machine is mostly made of rules all the same.
func (w word) isDamaged() bool {
	if w.rules != nil || strings.Trim(w.text, "-._") == "" || len(w.text) <= ruleWidth {
		return false
	}
	covered := ruleWidth*len(anyRule().FindAllStringIndex(w.text, -1)) + strings.Count(w.text, "_")
	return 2*covered >= len(w.text) && (w.text == strings.ToUpper(w.text) || covered >= 2*ruleWidth)
}

// isProse reports whether a word is letters, and ends as a word of a sentence does.
func (w word) isProse() bool {
	text := strings.TrimRight(w.text, ".")
	last, _ := utf8.DecodeLastRuneInString(text)
	return !strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsLetter(c) }) && text != "" && !unicode.IsUpper(last)
}

var piece = pattern(`^(?:.?.?[LR].?[A-Z].?|.?\d.?[A-Z].?.?|[A-Z]\d?[LR].?|[A-Z]\d|\d--|--[A-Z\d])$`)

// isPiece reports whether a word is what one wrong character can leave of a rule.
func (w word) isPiece() bool {
	return w.rules == nil && len(w.text) <= ruleWidth+1 && piece().MatchString(w.text)
}

// looksLikeMachine reports whether a line in which no machine was found was meant to have one, or a row of one.
func looksLikeMachine(line string) bool {
	const shortWord = 4
	rules, dashes, prose := 0, 0, 0
	for _, w := range splitWords(line) {
		switch {
		case w.rules != nil && isDashes(w.text):
			dashes++
		case w.rules != nil || w.isPiece():
			rules++
		case w.isProse():
			prose += 1 + len(w.text)/(shortWord+1)
		}
	}
	return rules > 0 && rules+dashes > 1 && prose == 0 || prose < 2 && ruleWord().MatchString(line) || machineLike().MatchString(line)
}
