package notation

// A search for the standard form that pays no heed to what is around it. It
// shares nothing with the notations, so that it can find what they have missed.

import (
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/tm"
)

const standardRow = `(?:\d[LRlr][A-Za-z]|---|HHH){2,}`

var (
	standardForm = pattern.Lazy(standardRow + `(?:_` + standardRow + `)+`)
	moreAfter    = pattern.Lazy(`^_?\d[LR]|^_(?:--|HHH)`)
	moreBefore   = pattern.Lazy(`(?:[LR][A-Z]|--|HH)_$`)
)

// Standard returns every machine of two or more states that a text has in the standard form.
func Standard(text string) []tm.Machine {
	if !strings.ContainsAny(text, "_&＿") {
		return nil
	}
	text = unescape(text)
	var machines []tm.Machine
	for _, at := range standardForm().FindAllStringIndex(text, -1) {
		isPart := moreBefore().MatchString(text[max(0, at[0]-ruleWidth):at[0]]) || moreAfter().MatchString(text[at[1]:])
		if m, err := tm.Parse(withoutRuling(respellHalts(text[at[0]:at[1]]))); err == nil && !isPart {
			machines = append(machines, m)
		}
	}
	return machines
}

// respellHalts goes from the end, since the rule before a halt may lead to state H.
func respellHalts(text string) string {
	for at := strings.LastIndex(text, "HHH"); at >= 0; at = strings.LastIndex(text, "HHH") {
		text = text[:at] + Halt + text[at+ruleWidth:]
	}
	return text
}

// withoutRuling takes off the dashes that make the first or the last row wider than the others.
func withoutRuling(text string) string {
	rows := strings.Split(text, "_")
	width := len(text)
	for _, row := range rows {
		width = min(width, len(row))
	}
	if extra := len(rows[0]) - width; IsDashes(text[:extra]) {
		text = text[extra:]
	}
	if end := len(text) - len(rows[len(rows)-1]) + width; IsDashes(text[end:]) {
		text = text[:end]
	}
	return text
}

// Same reports whether two machines have one table, however they spell their halts.
func Same(a, b tm.Machine) bool { return a == b || a.Canonical() == b.Canonical() }
