package input

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// Each of these holds a machine at every %s.
var (
	markdown = []string{
		"# %s", "## `%s`", "### Notes on %s", "- %s", "1. [%s](https://bbchallenge.org/%[1]s&status=halt)", "> **%s** halts, unlike %s",
		"| machine | like |\n|------|------|\n| %s | %s |", "| a | b |\n|:--- |---:|\n| x | `%s` |", "```\n%s\n```", "~~%s~~",
		"<details><summary>%s</summary>", "![run](pictures/%s.png)", "[1]: https://example.org/a#%s", "_%s_", "(*%s*)", "* [ ] %s // %s",
	}
	wiki = []string{
		"# {{TM|%s|undecided}}", "#* {{TM|%s|halt|note=%s}}", "== %s ==", "; %s : a cycler", ":<code>%s</code>", "[[%s|this one]]",
		"{| class=x\n|-\n| {{TM|%s}} || 6\n|}", "'''%s''' is open.<ref>%s</ref>", "<td title=\"%s\">x</td>",
	}
	prose = []string{
		"I think that %s halts.", "Is %s like %s?", "About 90 %% of them are like %s, I think.", "It is number #3, and not %s.",
		"The machine %s (issue # 12) became %s.", "See file_%s_v2.txt for more.", "First---%s---then the rest.", "%s, they say, is like %s.",
		"She wrote \"%s\" on the board.", "Run it with x=%s;y=2.", "In C# the string is %s.",
	}
	// chatter has no machine, and is no error.
	chatter = []string{
		"", "------", "|------|------|", "--- --- --- ---", "+------+------+", "------ ------", "======", "* * *", "... ... ... ...",
		"Rows 2---3 are alike.", "The rule 1RB is first, and 0LA 1RC come later.", "It reaches 0^inf <A 1RB 1^n.", "Put --- in place of 1RZ.",
		"A0 -> 1RB is the start.", "We fix 1RB--- and go on.", "ls /* lists them all.", "Pages 10---12 of the paper ------ see there.",
	}
)

func TestNoMachineInADocumentIsDroppedOrMadeUp(t *testing.T) {
	testkit.Check(t, testkit.Cases(4000), func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 4))
		genre := random.IntN(3)
		forms := slices.Concat([][]string{markdown, wiki, prose}[genre], prose)
		name := []string{"f", "f.txt", []string{"f.md", "f.wiki", "f"}[genre]}[random.IntN(3)]
		lines := []string{[]string{"Some **notes**", "'''Notes'''", "Has anyone tried these?"}[genre]}
		var machines []string
		for range 1 + random.IntN(30) {
			form := forms[random.IntN(len(forms))]
			var holes []any
			for range strings.Count(form, "%s") {
				m := testkit.Random(random, tm.Shape{States: 2 + random.IntN(6), Symbols: 2 + random.IntN(3)}, random.IntN(3))
				machines = append(machines, m.String())
				holes = append(holes, m)
			}
			lines = append(lines, fmt.Sprintf(form, holes...), chatter[random.IntN(len(chatter))])
		}
		random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		text, said := strings.Join(lines, "\n"), ""
		for entry, err := range Machines(file.New(name, strings.NewReader(text)), document.Options{}) {
			switch {
			case err == nil && slices.Contains(machines, entry.Machine.String()):
				said += entry.Machine.String() + "\n"
			case err != nil && (file.IsNotice(err) || errors.Is(err, document.ErrNoList)):
				said += err.Error() + "\n"
			default:
				t.Fatalf("%s\nas %s gave %v, %v", text, name, entry.Machine, err)
			}
		}
		for _, m := range machines {
			if !strings.Contains(said, m) {
				t.Fatalf("%s\nas %s loses %s:\n%s", text, name, m, said)
			}
		}
	})
}

func TestMarksMeanWhatTheTextMakesThem(t *testing.T) {
	for text, want := range map[string]string{
		"| machine | steps |\n|------|------|\n| " + first + " | 6 |": first,
		"## `" + second + "`\nCompare with `" + first + "`.":          second + " " + first,
		"Open:\n# {{TM|" + second + "|undecided}}\n* " + first:        second + " " + first,
		"# " + second + "\n; was " + second + "\n" + first:            first,
		"note;machine\n; " + first:                                    first,
		first + "\nby Ann\nIt halts at once.":                         first,
		first + "\nrows 2---3 are alike":                              first,
		"1RB 1LB  1LA 1R_\n1RB0L__1LA1RB":                             "1RB1LB_1LA1RZ 1RB0LZ_1LA1RB",
		"------_------\n1RB---_------":                                "------_------ 1RB---_------",
		"------\n0RA---":                                              "------ 0RA---",
		"3810716.0," + first + "\n1.2345678E7," + second:              "3810716=" + first + " 12345678=" + second,
	} {
		if got := read(strings.NewReader(text)); got != want {
			t.Errorf("%q gave %s", text, got)
		}
	}
}

func TestARefusalNamesItsCause(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat("1R[0LA_", 26) + "1LA---":                    "27 states, but a machine has 1 to 26",
		strings.Repeat("1RA", 11) + "_" + strings.Repeat("1LB", 11): "11 symbols, but a machine has 2 to 10",
		"153165\n187986\n":                           "--index",
		"0 _ 1 r b\nb 1 1 r halt\n":                  "a simulator's program",
		"blank: '0'\nstart state: A\ntable:\n  A:\n": "a simulator's program",
		"id,machine\n1.23457E+07," + first:           "with all its digits",
		"\x04\x22\x4d\x18 and so on":                 "lz4 files are not read",
		gzipped(first) + "more":                      "something that is not gzip follows",
		"\x28\xb5\x2f\xfd\x00\xa0\x01\x00\x00":       "window past the limit",
		zipped(".hidden/a", first):                   "no machine was found",
	} {
		if got := read(strings.NewReader(text)); !strings.Contains(got, want) || strings.Count(got, "{") != 1 {
			t.Errorf("%.60q: want %q in %s", text, want, got)
		}
	}
}
