package bouncer

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

var repeaterText = regexp.MustCompile(`\((\d+)\)`)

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

func TestInclusionAgreesWithRegularExpressions(t *testing.T) {
	halves, included := rapid.StringMatching(`([01]|\([01]{1,2}\)){0,4}`), 0
	testkit.Check(t, 5000, func(t *rapid.T) {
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
		if got := newPattern(parseHalf([]byte(general), '(', ')'), new(work.NewAllowance(t.Context(), maxWork))).includes(parseHalf([]byte(special), '(', ')')); got != want {
			t.Fatalf("%s in %s: got %v", special, general, got)
		} else if got {
			included++
		}
	})
	if included < 200 {
		t.Errorf("only %d inclusions", included)
	}
}

func TestAFormulaIsReadJustWhenItFitsTheGrammar(t *testing.T) {
	grammar := regexp.MustCompile(`^\.([01]|\([01]+\))*(<[A-E]|[A-E]>)([01]|\([01]+\))*\.$`)
	texts := rapid.StringMatching(`\.?([012]|\([01]*\)|[().<]){0,3}(<?[AEF]>?)([012]|\([01]*\)|[().>B]){0,3}\.?`)
	m, read := tm.MustParse(testkit.Bouncer), 0
	testkit.Check(t, 20000, func(t *rapid.T) {
		text := texts.Draw(t, "text")
		f, err := parseFormula(text, m)
		if (err == nil) != grammar.MatchString(text) || err == nil && f.String() != text {
			t.Fatalf("%q: %v", text, err)
		}
		if err == nil {
			read++
		}
	})
	if read < 100 {
		t.Errorf("only %d were read", read)
	}
}

func TestAMacroStepThatHaltsOrIsNoShiftIsRefused(t *testing.T) {
	for _, test := range []struct {
		machine, formula string
		want             error
	}{
		{"1RA---", ".A>1.", tm.ErrHalted},
		{"1RA---", ".A>(01).", tm.ErrHalted},
		{"1LA1LA", ".A>(1).", errNoShiftRule},
		{"1RB1RB_1RB1RB", ".A>(1).", errNoShiftRule},
		{"---1LB_1RC---_---1RA", ".0A>(1).", errNoShiftRule},
		{"---1LB_0RC---_---0RA", ".0A>(1).", nil},
	} {
		m := tm.MustParse(test.machine)
		f, err := parseFormula(test.formula, m)
		testkit.Must(t, err)
		f.allowed = new(work.NewAllowance(t.Context(), maxWork))
		if err := f.macroStep(m); !errors.Is(err, test.want) {
			t.Errorf("%s on %s: %v, want %v", test.machine, test.formula, err, test.want)
		}
	}
}

func TestEachConditionRejects(t *testing.T) {
	for _, test := range []struct {
		machine string
		Certificate
		want string
	}{
		{"1RA---", Certificate{".(1)A>.", 0, 1}, "<nil>"},
		{"1RA---", Certificate{".(1)A>.", -1, 1}, "steps is -1"},
		{"1RA---", Certificate{".(1)A>.", 0, MaxMacroSteps + 1}, "macro_steps is"},
		{"1RA---", Certificate{".(1)" + strings.Repeat("(1)", MaxFormula/3) + "A>.", 0, 1}, "past the limit"},
		{"1RA---", Certificate{".(1)<0)A>.", 0, 1}, "not a formula"},
		{"1RA---", Certificate{".(1)a>.", 0, 1}, "not a formula"},
		{"1RA---", Certificate{".(1)A>1.", 0, 1}, "does not match"},
		{"1RA---_1RB---", Certificate{".(1)B>.", 0, 1}, "does not match"},
		{"1RB---_------", Certificate{".(1)A>.", 5, 1}, "halts"},
		{"1RB---_------", Certificate{".(1)A>.", 0, 2}, "macro step 2: the machine halts"},
		// The head turns, in its own state.
		{"0LA---", Certificate{".A>.", 0, 1}, "not a special case"},
		// A shift alone may be no step at all.
		{"0RA---", Certificate{".(0)A>(0).", 0, 1}, "not a special case"},
		// The run goes on past its count, but not for long.
		{"1RA---", Certificate{".A>(0)(0).", 0, 1}, "not a special case"},
	} {
		if err := test.Check(t.Context(), tm.MustParse(test.machine)); !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%s, %.40v: %v, want %q", test.machine, test.Certificate, err, test.want)
		}
	}
}
