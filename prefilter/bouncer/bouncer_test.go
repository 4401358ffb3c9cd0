package bouncer

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/base/fit"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

var repeaterText = regexp.MustCompile(`\((\d+)\)`)

func TestThePapersFittings(t *testing.T) {
	for text, fits := range map[string]bool{"100(100)0000(0)": true, "10110(110)(101)": true, "01(1)(0111)1": false} {
		var tapes [3][]tm.Symbol
		for k := range tapes {
			for _, digit := range repeaterText.ReplaceAllString(text, strings.Repeat("${1}", k)) {
				tapes[k] = append(tapes[k], tm.Symbol(digit-'0'))
			}
		}
		if tokens, ok := fit.Formula(nil, tapes[0], tapes[1], tapes[2]); ok != fits || ok && formulaString(tokens, 1) != "."+text+"A>." {
			t.Errorf("%s: %s, %v", text, formulaString(tokens, 1), ok)
		}
	}
}

func TestThePublishedBouncers(t *testing.T) {
	var searcher Searcher
	rows := testkit.Rows(t, "bouncer-certificates.tsv")
	if len(rows) != 29_799 {
		t.Fatalf("%d certificates", len(rows))
	}
	for _, row := range rows {
		steps, _ := strconv.Atoi(row.Words[2])
		macroSteps, _ := strconv.Atoi(row.Words[3])
		published := Certificate{Formula: row.Words[1], Steps: tm.Steps(steps), MacroSteps: macroSteps}
		if err := published.Check(t.Context(), row.Machine); err != nil {
			t.Errorf("%v, %+v: %v", row.Machine, published, err)
		}
		// Every tape that matches ends with this symbol, so with it flipped the real one cannot.
		flipped := []byte(published.Formula)
		if at := bytes.IndexAny(flipped, "<>"); flipped[at] == '<' && flipped[at+2] != '(' {
			flipped[at+2] ^= 1
		} else {
			flipped[bytes.IndexAny(flipped, "ABCDE")] = 'Z'
		}
		if altered := (Certificate{Formula: string(flipped), Steps: published.Steps, MacroSteps: macroSteps}); altered.Check(t.Context(), row.Machine) == nil {
			t.Errorf("%v: %+v was accepted", row.Machine, altered)
		}
		if c, err := searcher.Search(t.Context(), row.Machine, 250_000, nil); c == nil || c.Check(t.Context(), row.Machine) != nil {
			t.Errorf("%v: found %+v, %v", row.Machine, c, err)
		}
	}
}

func FuzzCheck(f *testing.F) {
	f.Add(".(111)1110(11)00D>.", uint8(64), uint8(41))
	f.Add(".<A1(1)(01).", uint8(4), uint8(9))
	m := tm.MustParse("1RB1LB_1LA0LC_---1LD_1RD0RA") // it halts
	f.Fuzz(func(t *testing.T, formula string, steps, macroSteps uint8) {
		if c := (Certificate{Formula: formula, Steps: tm.Steps(steps), MacroSteps: int(macroSteps)}); c.Check(t.Context(), m) == nil {
			t.Fatalf("%+v was accepted", c)
		}
	})
}
