package notation

// What surrounds machines within a line: markup, comments, and what editors do to punctuation.

import (
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/farsearch/farsearch/internal/base/pattern"
)

var (
	escapes = strings.NewReplacer(
		`\_`, "_", `\-`, "-", `\.`, ".", `\*`, " ",
		"…", "...", "−", "-", "‐", "-", "‑", "-", "＿", "_",
		"\u00ad", "", "\u200b", "", "\u200c", "", "\u200d", "", "\u200e", "", "\u200f", "", "\u2060", "", "\ufeff", "")
	wikiTemplate = pattern.Lazy(`\{\{\s*[Tt][Mm]\s*\|(?:1=)?([^|{}]*)[^{}]*\}\}`)
	colourCode   = pattern.Lazy(`\x1b\[[\d;]*[mK]`)
	htmlTag      = pattern.Lazy(`(?i)</?(?:code|tt|pre|nowiki|math|span|div|b|i|em|strong|p|br|li|ul|ol|` +
		`table|tbody|thead|tr|td|th)(?: [^<>]*)?/?>`)
	dashAfter  = pattern.Lazy(`([a-z]{3})[–—―]`)
	dashBefore = pattern.Lazy(`[–—―]([A-Za-z]{2})`)
	dashRun    = pattern.Lazy(`-*[–—―‒][-–—―‒]*`)
)

// unescape returns a line as a reader sees it, with no colour codes, entities or invisible characters.
func unescape(line string) string {
	if strings.Contains(line, "\x1b") {
		line = colourCode().ReplaceAllString(line, "")
	}
	if strings.Contains(line, "&") {
		line = html.UnescapeString(line)
	}
	if !strings.ContainsFunc(line, func(c rune) bool { return c == '\\' || c > '~' }) {
		return line
	}
	if !utf8.ValidString(line) {
		line, _ = charmap.Windows1252.NewDecoder().String(line) // every byte has a character
	}
	// A long dash that touches a word is punctuation, and no halt.
	line = dashAfter().ReplaceAllString(escapes.Replace(line), "$1, ")
	return dashBefore().ReplaceAllString(line, ", $1")
}

// Plain returns a line without its escapes, templates and tags.
func Plain(line string) string {
	line = unescape(line)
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
		spellings = append(spellings, dashRun().ReplaceAllStringFunc(line, func(run string) string { return asHalts(run, long) }))
	}
	return slices.Compact(spellings)
}

// asHalts returns the halts that a run of dashes is nearest to, if the longest dash is so many hyphens.
func asHalts(run string, long int) string {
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
	return strings.Repeat(Halt, max(1, (hyphens+1)/ruleWidth))
}

var lineComment = pattern.Lazy(`(?:^|[\s,;"'|)\]])(?:#|//|%\s)|#[^\d-]`)

// CutComment splits a line where a comment begins that runs to its end.
func CutComment(line string) (before, comment string) {
	if !strings.ContainsAny(line, "#%") && !strings.Contains(line, "//") {
		return line, ""
	}
	at := lineComment().FindStringIndex(line)
	if at == nil {
		return line, ""
	}
	mark := at[0] + strings.IndexAny(line[at[0]:], "#/%")
	return line[:mark], line[mark:]
}
