package notation

// Telling what is left of a machine from other text.

import (
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/tm"
)

var (
	anyRule     = pattern.Lazy(`\d[LRlr][A-Za-z]|[A-Z]\d[LR]|---`)
	definedRule = pattern.Lazy(`\d[LR][A-Z]|[A-Z]\d[LR]|\d[lr][a-z]`)
	ruleWord    = pattern.Lazy(`\b\d[LR][A-Z]\b`)
	piece       = pattern.Lazy(`^(?:.?.?[LR].?[A-Z].?|.?\d.?[A-Z].?.?|[A-Z]\d?[LR].?|[A-Z]\d|\d--|--[A-Z\d])$`)
	machineLike = pattern.Lazy(twoLooseRules + `|` + ruleAndBreak + `|` + ruleAlone)
)

const (
	looseRule     = `(?:\d\W{0,2}[LR<>]\W{0,2}[A-Z]|[A-Z]\W{0,2}\d\W{0,2}[LR]|[A-Z][LR]\d|\d\p{Lu}{2}|[LR]\d[A-Z]|\d[lr][a-z])`
	twoLooseRules = `(?:` + looseRule + `(?:[^a-z]{0,6}|[-_. ]*)){2}`
	ruleAndBreak  = `\d[LR][A-Z](?:[_ ]*(?:---|\.\.\.)|_)|_\d[LR][A-Z]`
	ruleAlone     = `^\W*\d[LR][A-Z]\S*\W*$`
)

// IsMachineLike also knows spellings that are not read, so that they get an error and are not passed over.
func IsMachineLike(text string) bool { return machineLike().MatchString(text) }

// isDamaged reports whether a word that is no machine is mostly made of rules all the same.
func (w Word) isDamaged() bool {
	if w.rules != nil || strings.Trim(w.Text, "-._") == "" || len(w.Text) <= ruleWidth {
		return false
	}
	covered := ruleWidth*len(anyRule().FindAllStringIndex(w.Text, -1)) + strings.Count(w.Text, "_")
	return 2*covered >= len(w.Text) && (w.Text == strings.ToUpper(w.Text) || covered >= 2*ruleWidth)
}

// isPiece reports whether a word is what one wrong character can leave of a rule.
func (w Word) isPiece() bool {
	return w.rules == nil && len(w.Text) <= ruleWidth+1 && piece().MatchString(w.Text)
}

// LooksLikeMachine reports whether a line in which no machine was found was meant to have one, or a row of one.
func LooksLikeMachine(line string) bool {
	const shortWord = 4
	rules, dashes, prose := 0, 0, 0
	for _, w := range Words(line) {
		switch {
		case w.rules != nil && IsDashes(w.Text):
			dashes++
		case w.rules != nil || w.isPiece():
			rules++
		case w.IsProse():
			prose += 1 + len(w.Text)/(shortWord+1)
		}
	}
	onlyRules := rules > 0 && rules+dashes > 1 && prose == 0
	return onlyRules || prose < 2 && ruleWord().MatchString(line) || IsMachineLike(line)
}

// Likeness is how much of a machine some text has.
type Likeness uint8

// The likenesses.
const (
	Nothing Likeness = iota
	// Scrap is a rule or a few, as people write when they talk about a machine.
	Scrap
	// Rules is enough of them for a machine, in no form that can be read.
	Rules
	// Damaged is the standard form, with a fault in it.
	Damaged
)

// LikenessOf says how much of a machine there is in a line that could not be read. The machines that were are left aside.
func LikenessOf(line string, read []tm.Machine) Likeness {
	const fewest = 3 // the smallest machines worth listing have three rules and a halt
	line = unescape(line)
	for _, m := range read {
		line = strings.ReplaceAll(line, m.String(), " ")
	}
	rules := 0
	for _, w := range Words(line) {
		n := len(definedRule().FindAllStringIndex(w.Text, -1))
		if n >= fewest && w.isDamaged() && strings.Contains(w.Text, "_") && len(Standard(w.Text)) == 0 {
			return Damaged
		}
		rules += n
	}
	if rules > fewest {
		return Rules
	}
	return Scrap
}

// PastLimit returns an error if a line has the standard form of a machine that is too large.
// Such a one runs out of letters or digits, so its rules would only look damaged.
func PastLimit(line string) error {
	if len(line) < 2*ruleWidth*tm.MaxSymbols {
		return nil
	}
	for field := range strings.FieldsFuncSeq(line, func(c rune) bool { return strings.ContainsRune(" \t,;\"", c) }) {
		rows := strings.Split(field, "_")
		if len(rows) <= tm.MaxStates || strings.Count(field, "L")+strings.Count(field, "R") < len(rows) {
			continue
		}
		if len(Standard(field)) < 2 {
			return fmt.Errorf("%d states, but a machine has 1 to %d", len(rows), tm.MaxStates)
		}
	}
	return nil
}
