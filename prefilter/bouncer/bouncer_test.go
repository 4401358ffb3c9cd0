package bouncer

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/base/fit"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

func (f formula) String() string {
	left, right, head := newPattern(f.left, nil).text, newPattern(f.right, nil).text, f.state.String()+">"
	slices.Reverse(left)
	if f.facing == tm.Left {
		head = "<" + f.state.String()
	}
	return "." + strings.NewReplacer("(", ")", ")", "(").Replace(string(left)) + head + string(right) + "."
}

func TestThePapersMacroSteps(t *testing.T) {
	m := tm.MustParse(testkit.Bouncer)
	for _, c := range []struct {
		from  string
		steps int
		want  string
	}{
		{".A>.", 4, ".11C>."},
		{".101(11)0D>10(100)11.", 0, ".10(11)10D>101(001)1."},
		{".(111)1111B>(01)0101011.", 0, ".(111)1111B>010101(01)1."},
		{".(111)1110<A010101(01)1.", 13, ".(111)1111110110D>(01)1."},
		{".(111)1110(11)00D>.", 25, ".(111)1110(11)<A0101011."},
		{".(111)1110(11)00D>.", 26, ".(111)1110<A010101(01)1."},
		{".(111)1110(11)00D>.", 40, ".(111)1111110(11)110D>1."},
		{".(111)1110(11)00D>.", 41, ".(111)1111110(11)1100D>."},
	} {
		f, err := parseFormula(c.from, m)
		testkit.Must(t, err)
		f.allowed = new(work.NewAllowance(t.Context(), maxWork))
		f.left.align(f.allowed)
		f.right.align(f.allowed)
		for range c.steps {
			testkit.Must(t, f.macroStep(m))
		}
		if f.String() != c.want {
			t.Errorf("%s after %d steps is %v, want %s", c.from, c.steps, f, c.want)
		}
	}
	// The synchronous formula of the paper's example of growth, at g(n) = 3n² + 42n + 64.
	for n := range tm.Steps(4) {
		testkit.Must(t, Certificate{".(111)1111110(11)1100D>.", 3*n*n + 42*n + 64, 47}.Check(t.Context(), m))
	}
}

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

func TestInclusionAgreesWithRegularExpressions(t *testing.T) {
	halves, included := rapid.StringMatching(`([01]|\([01]{1,2}\)){0,4}`), 0
	testkit.Check(t, "5000", func(t *rapid.T) {
		general, special := halves.Draw(t, "general"), halves.Draw(t, "special")
		oracle := regexp.MustCompile("^0*" + strings.ReplaceAll(general, ")", ")*") + "$")
		want, repeaters := true, strings.Count(special, "(")
		for counts := range 1 << (2 * repeaters) {
			tape := repeaterText.ReplaceAllStringFunc(special, func(r string) string {
				defer func() { counts >>= 2 }()
				return strings.Repeat(strings.Trim(r, "()"), []int{0, 1, 2, 5}[counts&3])
			})
			want = want && oracle.MatchString("00000000"+tape)
		}
		if got := newPattern(parseHalf([]byte(general)), new(work.NewAllowance(t.Context(), maxWork))).includes(parseHalf([]byte(special))); got != want {
			t.Fatalf("%s in %s: got %v", special, general, got)
		} else if got {
			included++
		}
	})
	if included < 200 {
		t.Errorf("only %d inclusions", included)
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
		published := Certificate{row.Words[1], tm.Steps(steps), macroSteps}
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
		if altered := (Certificate{string(flipped), published.Steps, macroSteps}); altered.Check(t.Context(), row.Machine) == nil {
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
		if c := (Certificate{formula, tm.Steps(steps), int(macroSteps)}); c.Check(t.Context(), m) == nil {
			t.Fatalf("%+v was accepted", c)
		}
	})
}
