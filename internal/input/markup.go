package input

// What surrounds machines: comments, markup, and what editors do to punctuation.

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// pattern compiles on first use, since most runs read only plain lists.
func pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

var (
	unescape = strings.NewReplacer(`\_`, "_", `\-`, "-", `\.`, ".", `\*`, " ", "…", "...", "−", "-", "‐", "-", "‑", "-", "＿", "_",
		"\u00ad", "", "\u200b", "", "\u200c", "", "\u200d", "", "\u200e", "", "\u200f", "", "\u2060", "", "\ufeff", "")
	wikiTemplate = pattern(`\{\{\s*[Tt][Mm]\s*\|(?:1=)?([^|{}]*)[^{}]*\}\}`)
	colourCode   = pattern(`\x1b\[[\d;]*[mK]`)
	htmlTag      = pattern(`(?i)</?(?:code|tt|pre|nowiki|math|span|div|b|i|em|strong|p|br|li|ul|ol|table|tbody|thead|tr|td|th)(?: [^<>]*)?/?>`)
	dashAfter    = pattern(`([a-z]{3})[–—―]`)
	dashBefore   = pattern(`[–—―]([A-Za-z]{2})`)
	dashRun      = pattern(`-*[–—―‒][-–—―‒]*`)
)

// plain returns a line without its escapes and templates.
func plain(line string) string {
	if strings.Contains(line, "\x1b") {
		line = colourCode().ReplaceAllString(line, "")
	}
	if strings.Contains(line, "&") {
		line = html.UnescapeString(line)
	}
	if strings.ContainsFunc(line, func(c rune) bool { return c == '\\' || c > '~' }) {
		if !utf8.ValidString(line) {
			line, _ = charmap.Windows1252.NewDecoder().String(line) // every byte has a character
		}
		line = unescape.Replace(line)
		line = dashBefore().ReplaceAllString(dashAfter().ReplaceAllString(line, "$1, "), ", $1")
	}
	if strings.Contains(line, "{{") {
		line = wikiTemplate().ReplaceAllString(line, " $1 ")
	}
	if strings.Contains(line, "<") {
		line = htmlTag().ReplaceAllString(line, " ")
	}
	return line
}

// dashSpellings returns the line with hyphens for the dashes that autocorrect
// makes, once for each number of hyphens that a long dash can have stood for.
func dashSpellings(line string) []string {
	if !strings.ContainsAny(line, "–—―‒") {
		return []string{line}
	}
	var spellings []string
	for long := ruleWidth; long >= 1; long-- {
		spellings = append(spellings, dashRun().ReplaceAllStringFunc(line, func(run string) string {
			hyphens := 0
			for _, c := range run {
				switch c {
				case '-':
					hyphens++
				case '–', '‒':
					hyphens += min(long, 2)
				default:
					hyphens += long
				}
			}
			return strings.Repeat(haltRule, max(1, (hyphens+1)/ruleWidth))
		}))
	}
	return slices.Compact(spellings)
}

var lineComment = pattern(`(?:^|[\s,;"'|)\]])(?:#|//|%\s)|#[^\d-]`)

// cutComment returns what comes before a comment that runs to the end of the line.
func cutComment(line string) (string, bool) {
	if strings.ContainsAny(line, "#%") || strings.Contains(line, "//") {
		if at := lineComment().FindStringIndex(line); at != nil {
			return line[:at[0]+strings.IndexAny(line[at[0]:], "#/%")], true
		}
	}
	return line, false
}

// blockComments follows comments that have an end mark, from line to line.
type blockComments struct {
	opening, closing string
	depth            int
	since            int64 // the line of the opening
}

var (
	commentOpening = pattern(`(?:^|[\s.,;])(\(\*|/\*)(?:[^)]|$)|(<!--)`)
	commentClosing = map[string]string{"(*": "*)", "/*": "*/", "<!--": "-->"}
)

// strip returns what of a line is outside such comments. Only Coq's nest.
func (b *blockComments) strip(line string, number int64) string {
	kept := ""
	for b.depth > 0 || strings.ContainsAny(line, "*!") {
		if b.depth == 0 {
			at := commentOpening().FindStringSubmatchIndex(line)
			if at == nil {
				break
			}
			from, to := max(at[2], at[4]), max(at[3], at[5])
			*b = blockComments{line[from:to], commentClosing[line[from:to]], 1, number}
			if inside, _, ok := strings.Cut(line[to:], b.closing); ok && isEmphasis(b.opening, inside) {
				b.depth, kept, line = 0, kept+line[:to+len(inside)], line[to+len(inside):]
				continue
			}
			kept, line = kept+line[:from]+" ", line[to:]
		}
		end, nested := strings.Index(line, b.closing), strings.Index(line, "(*")
		switch {
		case b.opening == "(*" && nested >= 0 && (end < 0 || nested < end):
			b.depth, line = b.depth+1, line[nested+2:]
		case end < 0:
			return kept
		default:
			b.depth, line = b.depth-1, line[end+len(b.closing):]
		}
	}
	return kept + line
}

// isEmphasis tells Markdown's (**word**) from a Coq comment.
func isEmphasis(opening, inside string) bool {
	return opening == "(*" && len(inside) > 2 && inside[0] == '*' && inside[len(inside)-1] == '*' && !strings.Contains(inside, " ")
}

var (
	markedUp = pattern("^\\s*(?:```|~~~|[>*+•-] |={2,}|\\{\\||\\|[-}+]|!\\s|<[\\w@]+>|\\[?\\d?\\d:\\d\\d)|`|\\*\\*|\\]\\(|\\{\\{|\\[\\[|'''|</\\w|\\s\\d?\\d:\\d\\d\\b")
	sentence = pattern(`(?:\pL\W+\pL.*[.!?]|\pL.*:)\s*$`)
)

// isProse reports whether a line shows that its file is a document or a chat,
// where lines with no machine are to be expected, and not a plain list.
func isProse(line string) bool { return markedUp().MatchString(line) || sentence().MatchString(line) }
