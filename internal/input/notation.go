package input

// The notations in which a machine stands within a line. Each looks at the
// words from some place on, and says whether they are its own.

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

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

type notation struct {
	name, example string
	read          func(words []word) reading
}

// notations are asked in this order.
var notations = []notation{
	{"standard", "1RB1LB_1LA---", readStandard},
	{"base64", "https://bbchallenge.org/mAQACAQECAQEBAAAA", readBase64},
	{"seed link", "https://bbchallenge.org/3810716", readSeedLink},
	{"spaced", "1RB 1LB  1LA ---", readSpaced},
	{"damaged", "1RB1LB_1LA1R", readDamaged},
}

// longestText is that of the largest machine in the standard form.
const longestText = tm.MaxStates * (ruleWidth*tm.MaxSymbols + 1)

// readStandard takes rows joined by "_", even with stray spaces among them.
func readStandard(words []word) reading {
	var best reading
	text := ""
	for n, w := range words {
		if n > 0 && strings.TrimSpace(w.gap) != "" || len(text) > longestText || !inAlphabet(w.text) {
			break
		}
		if best.fit == mine && !strings.HasPrefix(w.text, "_") && !strings.HasPrefix(text[len(best.machines[0].String()):], "_") {
			break
		}
		text += w.text
		if m, ok := underscored(text); ok {
			best, text = found(n+1, m), m.String()
		}
	}
	if best.fit == notMine {
		if core := ornament().ReplaceAllString(words[0].text, ""); core != words[0].text {
			if m, ok := underscored(core); ok {
				return found(1, m)
			}
		}
	}
	return best
}

// ornament is a bullet or a number before a machine, or the ending of a file's name.
var ornament = pattern(`^(?:-|\d+\.)|\.[a-z]{1,5}$|#\w*$`)

func inAlphabet(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool {
		return (c < '0' || c > '9') && (c|' ' < 'a' || c|' ' > 'z') && c != '_' && c != '-' && c != '.'
	})
}

// underscored reads two or more rows joined by "_". Dots past the last row are punctuation.
func underscored(text string) (tm.Machine, bool) {
	width, last := strings.IndexByte(text, '_'), strings.LastIndexByte(text, '_')
	if end := last + 1 + width; width <= 0 || end > len(text) || strings.Trim(text[end:], ".") != "" {
		return tm.Machine{}, false
	}
	var rules []string
	for row := range strings.SplitSeq(text[:last+1+width], "_") {
		spelled := rulesOf(row)
		if len(row) != width || len(spelled)*ruleWidth != width {
			return tm.Machine{}, false
		}
		rules = append(rules, spelled...)
	}
	m, err := build(rules, width/ruleWidth)
	return m, err == nil
}

// readBase64 takes bbchallenge's older links: "m", then the bytes of the seed database.
func readBase64(words []word) reading {
	const bytesPerState = 6
	w := words[0]
	if !strings.HasPrefix(w.text, "mA") || !w.link && len(w.text) < 2*bytesPerState {
		return reading{}
	}
	raw, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(w.text[1:], "."))
	if err == nil && (len(raw) == 0 || len(raw)%bytesPerState != 0) {
		err = errors.New("it does not end with a whole state")
	} else if len(words) > 1 && strings.Count(words[1].text, "A") > 1 && words[1].rules == nil && !strings.Contains(words[1].text, "_") && !strings.HasPrefix(words[1].text, "mA") {
		err = errors.New("it seems to go on after a gap")
	}
	var m tm.Machine
	if err == nil {
		m, err = decodeRules(raw)
	}
	switch {
	case err == nil:
		return found(1, m)
	case w.link || strings.Count(w.text, "A") > bytesPerState:
		return doubted(1, fmt.Errorf("%.50q is not a machine in base64: %w", w.text, err))
	}
	return reading{}
}

// seedLink is the doubt about a link that has an ID in place of a machine.
type seedLink string

func (id seedLink) Error() string {
	return fmt.Sprintf("%.20s is a seed ID, and needs the seed database or a list with IDs: give that as the input, and the IDs with --index", string(id))
}

func readSeedLink(words []word) reading {
	if id := strings.TrimRight(words[0].text, "."); words[0].link && isDigits(id) {
		return doubted(1, seedLink(id))
	}
	return reading{}
}

// readDamaged takes what is left of a machine, so that it is never passed over as a note.
func readDamaged(words []word) reading {
	if !words[0].isDamaged() {
		return reading{}
	}
	_, err := tm.Parse(words[0].text)
	if err == nil {
		err = fmt.Errorf("%.40q is not a machine in any known form", words[0].text)
	}
	return doubted(1, err)
}

// readSpaced takes rules with no "_": rows split by wider gaps than rules are, or no rows at all.
func readSpaced(words []word) reading {
	n := spacedLength(words)
	if n == 0 {
		return reading{}
	}
	r := readRules(words[:n])
	// A dash at either end may be punctuation, or an empty cell.
	for _, part := range [][]word{words[:n-1], words[1:n]} {
		if r.fit == mine || len(part) == 0 {
			break
		}
		edge := words[0]
		if part[0].start == edge.start {
			edge = words[n-1]
		}
		if other := readRules(part); isDashes(edge.text) && other.fit == mine && other.doubt == nil && other.machines[0].States() > 1 && isWhole(other.machines) {
			other.row, r = r.row, other
		}
	}
	r.words = n
	return r
}

// spacedLength returns how many words are rules, counting damaged ones among and just after them.
func spacedLength(words []word) int {
	const mostDamaged = 2
	n := 0
	for i, w := range words {
		switch {
		case i > n+mostDamaged || w.link || i > 0 && strings.Contains(w.text, "_") && readStandard(words[i:]).fit == mine:
			return n
		case w.rules != nil || i == n && i > 0 && (w.isPiece() || w.isDamaged()):
			if i > n && isDashes(w.text) && isDigits(textOf(words[n:i])) {
				return n // a count, and then a dash
			}
			n = i + 1
		case i == 0 && w.isPiece() && len(words) > 1 && strings.TrimSpace(words[1].gap) == "":
		case n == 0 || w.isProse() || len(w.text) > ruleWidth*tm.MaxSymbols:
			return n
		}
	}
	return n
}

// readRules finds the rows: they end at any gap that is not like the first.
func readRules(words []word) reading {
	inner := ""
	if len(words) > 1 && len(words[0].rules) <= 1 {
		inner = words[1].gap
	}
	var rows [][]string
	var breaks []string
	damaged := false
	for i, w := range words {
		if i == 0 || w.gap != inner {
			rows, breaks = append(rows, nil), append(breaks, w.gap)
		}
		if damaged = damaged || w.rules == nil; w.rules == nil {
			w.rules = []string{w.text}
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], w.rules...)
	}
	all := slices.Concat(rows...)
	switch {
	case damaged:
		if _, err := parseRows(rows); err != nil && len(rows) > 1 {
			return doubted(0, err)
		}
		at := slices.IndexFunc(words, func(w word) bool { return w.rules == nil })
		return doubted(0, fmt.Errorf("%.40q stands among rules, and is not one like 1RB or ---", words[at].text))
	case len(rows) == 1:
		r := readFlat(all)
		r.row = all
		return r
	}
	if several := splitMachines(rows, breaks); several != nil {
		return found(0, several...)
	}
	m, err := parseRows(rows)
	if err == nil {
		return found(0, m)
	}
	if m, exact := exactShape(all); exact { // the gaps are only uneven
		return found(0, m)
	}
	r := doubted(0, err)
	if len(all) == len(words) {
		r.row = all
	}
	return r
}

// splitMachines returns the machines if the rows make several whole ones: split
// by a second kind of break, or each a machine by itself.
func splitMachines(rows [][]string, breaks []string) []tm.Machine {
	var machines []tm.Machine
	for from := 0; from < len(rows); {
		to := from + 1
		for to < len(rows) && breaks[to] == breaks[1] {
			to++
		}
		m, err := parseRows(rows[from:to])
		if err != nil || m.States() < 2 || lostRow(m) != nil {
			machines = nil
			break
		}
		machines, from = append(machines, m), to
	}
	if len(machines) > 1 {
		return machines
	}
	// Two spaces and ";" are the spaced form's own breaks.
	if _, err := parseRows(rows); err == nil && (breaks[1] == "  " || strings.TrimSpace(breaks[1]) == ";") {
		return nil
	}
	machines = nil
	for _, row := range rows {
		m, exact := exactShape(row)
		if !exact || m.States() < 2 {
			return nil
		}
		machines = append(machines, m)
	}
	return machines
}
