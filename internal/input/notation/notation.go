// Package notation finds the machines within one line of text.
//
// A notation is one entry in a table. Each looks at the words from some place
// on, and says whether they are its own. [Find] puts their readings together.
package notation

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/seed"
	"github.com/farsearch/farsearch/tm"
)

// fit is a notation's answer.
type fit uint8

const (
	notMine fit = iota
	mine
	unclear // mine, but damaged, or open to two readings
)

// reading is what a notation makes of some words.
type reading struct {
	fit      fit
	words    int // how many it took
	machines []tm.Machine
	// doubt says why the reading is unclear, or else is a warning.
	doubt error
	// row holds the rules if they stand evenly, and so may be one row of a table.
	row []string
}

func found(words int, machines ...tm.Machine) reading {
	return reading{fit: mine, words: words, machines: machines}
}

func doubted(words int, why error) reading { return reading{fit: unclear, words: words, doubt: why} }

// isSound reports whether a reading gives machines that seem to lack nothing.
func (r reading) isSound() bool { return r.fit == mine && Whole(r.machines...) }

type notation struct {
	name, example string
	read          func(words []Word) reading
}

// notations are asked in this order.
var notations = []notation{
	{"standard", "1RB1LB_1LA---", readStandard},
	{"base64", "https://bbchallenge.org/mAQACAQECAQEBAAAA", readBase64},
	{"seed link", "https://bbchallenge.org/3810716", readSeedLink},
	{"spaced", "1RB 1LB  1LA ---", readSpaced},
	{"damaged", "1RB1LB_1LA1R", readDamaged},
}

// LongestText is that of the largest machine in the standard form.
const LongestText = tm.MaxStates * (ruleWidth*tm.MaxSymbols + 1)

// readStandard takes rows joined by "_", even with stray spaces among them.
func readStandard(words []Word) reading {
	var best reading
	text := ""
	for n, w := range words {
		punctuated := n > 0 && strings.TrimSpace(w.gap) != ""
		if punctuated || len(text) > LongestText || !InAlphabet(w.Text) {
			break
		}
		if best.fit == mine {
			// Only another row can add to a machine.
			rest := text[len(best.machines[0].String()):] + w.Text
			if !strings.HasPrefix(rest, "_") {
				break
			}
		}
		text += w.Text
		if m, ok := Underscored(text); ok {
			best = found(n+1, m)
			text = m.String()
		}
	}
	if best.fit == notMine {
		if m, ok := Underscored(ornament().ReplaceAllString(words[0].Text, "")); ok {
			return found(1, m)
		}
	}
	return best
}

// ornament is a bullet or a number before a machine, or the ending of a file's name.
var ornament = pattern.Lazy(`^(?:-|\d+\.)|\.[a-z]{1,5}$|#\w*$`)

// InAlphabet reports whether text has only the characters that a machine can be spelled with.
func InAlphabet(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool {
		isLetter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		return !isLetter && !strings.ContainsRune("0123456789_-.", c)
	})
}

// Underscored reads two or more rows joined by "_". Dots past the last row are punctuation.
func Underscored(text string) (tm.Machine, bool) {
	width := strings.IndexByte(text, '_')
	if width%ruleWidth == 2 && strings.HasPrefix(text[width:], "__") {
		width++ // the first row ends with a rule like 1R_
	}
	if width <= 0 || width%ruleWidth != 0 {
		return tm.Machine{}, false
	}
	var rows [][]string
	for more := true; more; {
		if len(text) < width {
			return tm.Machine{}, false
		}
		row := RulesOf(text[:width])
		if row == nil {
			return tm.Machine{}, false
		}
		rows = append(rows, row)
		text, more = strings.CutPrefix(text[width:], "_")
	}
	if strings.Trim(text, ".") != "" {
		return tm.Machine{}, false
	}
	m, err := FromRows(rows)
	return m, err == nil
}

// readBase64 takes bbchallenge's older links: "m", then the bytes of the seed database.
func readBase64(words []Word) reading {
	w := words[0]
	if !strings.HasPrefix(w.Text, "mA") || !w.link && len(w.Text) < 2*seed.StateBytes {
		return reading{}
	}
	m, err := decodeBase64(words)
	switch {
	case err == nil:
		return found(1, m)
	case w.link || strings.Count(w.Text, "A") > seed.StateBytes:
		return doubted(1, fmt.Errorf("%.50q is not a machine in base64: %w", w.Text, err))
	}
	return reading{}
}

func decodeBase64(words []Word) (tm.Machine, error) {
	raw, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(words[0].Text[1:], "."))
	switch {
	case err != nil:
		return tm.Machine{}, err
	case len(raw) == 0 || len(raw)%seed.StateBytes != 0:
		return tm.Machine{}, errors.New("it does not end with a whole state")
	case len(words) > 1 && words[1].continuesBase64():
		return tm.Machine{}, errors.New("it seems to go on after a gap")
	}
	return seed.Decode(raw)
}

func (w Word) continuesBase64() bool {
	isAnother := w.rules != nil || strings.Contains(w.Text, "_") || strings.HasPrefix(w.Text, "mA")
	return !isAnother && strings.Count(w.Text, "A") > 1
}

// SeedLink is the doubt about a link that has an ID in place of a machine.
type SeedLink string

func (id SeedLink) Error() string {
	return fmt.Sprintf("%.20s is a seed ID, and needs the seed database or a list with IDs: "+
		"give that as the input, and the IDs with --index", string(id))
}

func readSeedLink(words []Word) reading {
	if id := strings.TrimRight(words[0].Text, "."); words[0].link && IsDigits(id) {
		return doubted(1, SeedLink(id))
	}
	return reading{}
}

// readDamaged takes what is left of a machine, so that it is never passed over as a note.
func readDamaged(words []Word) reading {
	if !words[0].isDamaged() {
		return reading{}
	}
	_, err := tm.Parse(words[0].Text)
	if err == nil {
		err = fmt.Errorf("%.40q is not a machine in any known form", words[0].Text)
	}
	return doubted(1, err)
}
