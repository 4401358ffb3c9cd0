package document

// Comments. In Markdown and wiki text their marks mean other things, so there a machine in one is named.

import (
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/notation"
)

type comments struct {
	// hashIsMarkup says that the file's name makes # a heading or an item of a list.
	hashIsMarkup bool
	// fenced says that the rows are those of a block of code within markup.
	fenced bool

	// The comment that is open, if it is one with an end mark.
	opening string
	depth   int
	since   int64
}

func (c *comments) isOpen() bool { return c.depth > 0 }

func isComment(text string) bool {
	text = strings.TrimLeft(text, " \t\"\ufeff")
	return strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//") || strings.HasPrefix(text, "% ")
}

var (
	fence = pattern.Lazy("^(?:```[^`]*|~~~[^~]*|</?(?:pre|syntaxhighlight)[^<>]*>)$")
	// markedItem is a heading or an item that shows itself by a template, or by markup at its start.
	markedItem = pattern.Lazy("^#[#*:]*\\s*(?:`|\\[|\\*\\*|'''|<code>)|^#.*\\{\\{\\s*[Tt][Mm]\\s*\\||^##+ .*`")
	numbered   = pattern.Lazy(`^#\d+[.:)]?\s+\S+_`)
	semicolons = pattern.Lazy(`^;+\s`)
)

// isHeading reports whether a row that begins with # is a heading of Markdown, or an item of a wiki's numbered list.
func (r *reader) isHeading(text string) bool {
	if !strings.HasPrefix(text, "#") || r.isCode() {
		return false
	}
	isSubheading := r.genre == markup && strings.HasPrefix(text, "##")
	return r.comments.hashIsMarkup || isSubheading || markedItem().MatchString(text)
}

func (r *reader) isCode() bool { return r.comments.fenced || r.state == inCoq }

// isCommentRow reports whether a whole row is a comment. A ";" may instead follow an empty cell.
func (r *reader) isCommentRow(text string) bool {
	return isComment(text) || semicolons().MatchString(text) && r.heading.comma != ";" && !r.comments.hashIsMarkup
}

func (r *reader) readComment(text string, line int64) {
	if !r.began() && namesACount(text) {
		r.heading.counted = true
	}
	switch {
	case numbered().MatchString(text):
		r.nameUnread(notation.Standard(text), line, inComment)
	case !r.isCode():
		r.passOver(notation.Standard(text), line)
	}
}

var (
	commentOpening = pattern.Lazy(`(?:^|[\s.,;])(\(\*|/\*)(?:[^)]|$)|(<!--)`)
	commentClosing = map[string]string{"(*": "*)", "/*": "*/", "<!--": "-->"}
)

// stripBlocks returns what of a row is outside comments that have an end mark.
func (r *reader) stripBlocks(text string, line int64) string {
	c, kept := &r.comments, ""
	for c.isOpen() || strings.ContainsAny(text, "*!") {
		if !c.isOpen() {
			at := commentOpening().FindStringSubmatchIndex(text)
			if at == nil {
				break
			}
			from, to := max(at[2], at[4]), max(at[3], at[5])
			if !r.opensComment(text[:from], text[from:to], text[to:]) {
				kept += text[:to]
				text = text[to:]
				continue
			}
			c.opening, c.depth, c.since = text[from:to], 1, line
			kept += text[:from] + " "
			text = text[to:]
		}
		inside, rest := c.skip(text)
		if c.opening != "<!--" && !r.isCode() {
			r.passOver(notation.Standard(inside), line)
		}
		if c.isOpen() {
			return kept
		}
		text = rest
	}
	return kept + text
}

// opensComment tells a comment from Markdown's (*emphasis*), and from a stray mark in a sentence.
func (r *reader) opensComment(before, mark, after string) bool {
	inside, _, closes := strings.Cut(after, commentClosing[mark])
	if mark == "<!--" || r.state == inCoq {
		return true
	}
	isBold := len(inside) > 2 && inside[0] == '*' && inside[len(inside)-1] == '*' && !strings.Contains(inside, " ")
	if closes {
		return mark != "(*" || !isBold
	}
	inProse := r.genre >= prose && strings.TrimSpace(before) != "" || notation.CountProse(notation.Words(before)) > 0
	return r.comments.fenced || !inProse
}

// skip goes through the open comment, as far as its end or that of the text. Only Coq's nest.
func (c *comments) skip(text string) (inside, rest string) {
	closing := commentClosing[c.opening]
	for rest = text; c.isOpen(); {
		end := strings.Index(rest, closing)
		nested := strings.Index(rest, "(*")
		switch {
		case c.opening == "(*" && nested >= 0 && (end < 0 || nested < end):
			c.depth++
			rest = rest[nested+len("(*"):]
		case end < 0:
			return text, ""
		default:
			c.depth--
			rest = rest[end+len(closing):]
		}
	}
	return text[:len(text)-len(rest)], rest
}

func (r *reader) endComments() {
	if c := r.comments; c.isOpen() {
		r.fail(c.since, fmt.Errorf("the comment that %s opens here is never closed, so the rest is not read", c.opening))
	}
}
