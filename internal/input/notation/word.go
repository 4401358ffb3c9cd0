package notation

// Cutting a line into words, and telling which of them are rules.

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/farsearch/farsearch/internal/base/pattern"
)

const (
	ruleWidth = 3
	// Halt is the standard spelling of a halting rule.
	Halt = "---"
	// noState stands in a rule that names its symbol and its move, and then halts, as in "1R_".
	noState = '_'
)

// Word is a piece of a line between spaces or punctuation.
type Word struct {
	Text  string
	gap   string // what comes before it, with any wide space as two spaces
	start int
	link  bool // the text is what a link to bbchallenge.org names
	// rules are what the word is made of, in the standard spelling, if it is nothing but rules.
	rules []string
}

// IsSeparator reports whether a character ends a word.
func IsSeparator(c rune) bool {
	return unicode.IsSpace(c) || strings.ContainsRune(",;|/\\\"'`()[]{}<>*~=:!?&+$“”‘’„«»•→，；。", c)
}

var (
	link = pattern.Lazy(`(?i)^(?:https?://)?(?:[\w-]+\.)*bbchallenge\.org/(?:wiki/|w/index\.php\?title=)?` +
		`([\w.%-]*)([^\s,;|"'<>()\[\]]*)`)
	otherLink = pattern.Lazy(`^https?://[^\s,;|"'<>()\[\]]*`)
	wideSpace = pattern.Lazy(`[\s\pZ]{2,}|\n`)
)

// Words cuts up a line.
func Words(line string) []Word {
	var words []Word
	for at := 0; ; {
		skipped := strings.IndexFunc(line[at:], func(c rune) bool { return !IsSeparator(c) })
		if skipped < 0 {
			return words
		}
		w := Word{gap: line[at : at+skipped], start: at + skipped}
		if len(w.gap) > 1 {
			w.gap = strings.ReplaceAll(wideSpace().ReplaceAllString(w.gap, "  "), "\u00a0", " ")
		}
		at = w.start + w.cut(line[w.start:])
		w.rules = RulesOf(w.Text)
		words = append(words, w)
	}
}

// cut takes the word from the start of text, and returns the bytes that it used.
func (w *Word) cut(text string) int {
	end := strings.IndexFunc(text, IsSeparator)
	if end < 0 {
		end = len(text)
	}
	w.Text = text[:end]
	mayBeLink := end < len(text) && (text[end] == ':' || text[end] == '/')
	if mayBeLink {
		if used := w.cutLink(text); used > 0 {
			return used
		}
	}
	// Markdown's _emphasis_, which may have a full stop after it.
	core := strings.TrimRight(w.Text, ".")
	for len(core) > 2 && core[0] == '_' && core[len(core)-1] == '_' {
		core = core[1 : len(core)-1]
		w.Text = core
	}
	return end
}

// cutLink takes a link whole, unless it has a machine elsewhere than bbchallenge.org puts one. Then it returns 0.
func (w *Word) cutLink(text string) int {
	found := link().FindStringSubmatch(text)
	if found != nil && (strings.Contains(found[1], "_") || !IsMachineLike(found[2])) {
		w.Text, _ = url.PathUnescape(found[1]) // a bad escape leaves no word
		w.link = true
		return len(found[0])
	}
	if other := otherLink().FindString(text); !strings.Contains(other, "_") {
		return len(other)
	}
	return 0
}

// order says where a rule's symbol, move and state stand.
type order [ruleWidth]int

var (
	standardOrder = order{0, 1, 2} // 1RB
	orders        = [...]order{
		standardOrder,
		{1, 2, 0}, // B1R, as Marxen and Buntrock write it
		{2, 1, 0}, // BR1, as Coq-BB5 does
	}
)

// RulesOf returns the rules that a word spells, all in one order, or nil. A full stop may follow them.
func RulesOf(text string) []string {
	if len(text)%ruleWidth == 1 {
		text = strings.TrimSuffix(text, ".")
	}
	if len(text)%ruleWidth != 0 {
		return nil
	}
	for _, order := range orders {
		var rules []string
		for at := 0; at < len(text); at += ruleWidth {
			rule := order.standardRule(text[at : at+ruleWidth])
			// Anywhere but last, a "_" is more likely the break between two rows, one of them short.
			if rule == "" || rule[2] == noState && at+ruleWidth < len(text) {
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

// standardRule respells a rule, or returns "" if the text is none.
func (o order) standardRule(text string) string {
	const upper = ^byte('a' - 'A')
	if text == Halt || text == "..." || text == "HHH" {
		return Halt
	}
	write := text[o[0]]
	move := text[o[1]] & upper
	next := text[o[2]]
	if next != noState || o != standardOrder {
		next &= upper
		if next < 'A' || next > 'Z' {
			return ""
		}
	}
	if write < '0' || write > '9' || move != 'L' && move != 'R' {
		return ""
	}
	return string([]byte{write, move, next})
}

// IsDashes reports whether text is only a line or an ellipsis, which may be a halt or an ornament.
func IsDashes(text string) bool { return strings.Trim(text, "-.") == "" }

// AllHalt reports whether some rules are nothing but dashes.
func AllHalt(rules []string) bool { return IsDashes(strings.Join(rules, "")) }

// IsDigits reports whether text is a whole number.
func IsDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// IsProse reports whether a word is letters, and ends as a word of a sentence does.
func (w Word) IsProse() bool {
	text := strings.TrimRight(w.Text, ".")
	last, _ := utf8.DecodeLastRuneInString(text)
	allLetters := !strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsLetter(c) })
	return allLetters && text != "" && !unicode.IsUpper(last)
}

// CountProse returns how many words are those of a sentence.
func CountProse(words []Word) (n int) {
	for _, w := range words {
		if w.IsProse() {
			n++
		}
	}
	return n
}

func textOf(words []Word) string {
	var text strings.Builder
	for _, w := range words {
		text.WriteString(w.Text)
	}
	return text.String()
}
