package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

// writtenForms each hold first and then second.
var writtenForms = []string{
	"1RB 1LB\n1LA ---\n1RB 0LB\n1LA 1RB\n", "1RB1LB\n1LA---\n\n1RB0LB\n1LA1RB\n", "A: 1RB 1LB\nB: 1LA halt\nA: 1RB 0LB\nB: 1LA 1RB\n",
	"|   | 0 | 1 |\n|---|---|---|\n| **A** | 1RB | 1LB |\n| **B** | 1LA | — |\n\ntext between\n\n,0,1\nB,1LA,1RB\nA,1RB,0LB\n",
	"  A B\n0 1RB 1LA\n1 1LB ---\n\n  A B\n0 1RB 1LA\n1 0LB 1RB\n",
	first + "\n\n    0    1\nA  1RB  1LB\nB  1LA  ---\n\nSteps 0 to 2:\n.A.\n.1B\n\nhalt: so it does\nand so on\n" + second,
	"1RB 1LB 1LA ---\n1RB 0LB 1LA 1RB\n", "1RB1LB1LA--- 1RB0LB1LA1RB", "1RB 1LB  1LA ---, 1RB 0LB  1LA 1RB", "1RB,1LB,1LA,---\n1RB 0LB / 1LA 1RB",
	"B1RB1L_A1L---\nB1R B0L A1L B1R", "1RB1LB_\n1LA---\n1RB0 LB_1LA1RB",
	"From X Require Import Y.\n(* 1RB1RB_1LA---\n (* in *) 1RB1RB_0LA--- *)\nDefinition l :=\n(makeTM BR1 BL1\n  AL1 None,NG 0 2)::\nnil.\nProof. destruct H as [HL1 HR1].\nQed.\n" +
		"Definition tm : TM := fun '(q, s) =>\n  match q, s with\n  | A, 0 => Some (1, R, B) | A, 1 => Some (0, L, B)\n  | B, 0 => Some (1, L, A) | B, 1 => Some (1, R, B)\n  end.\n",
	"[\n {\"note\": \"1RB1RB_1LA---\", \"machine\": \"" + first + "\", \"kin\": [\"1RB1RB_0LA---\"]},\n {\"x\": \"" + second + "\"}\n]",
	`{"holdouts": ["` + first + `", "` + second + `"]}`, "[\"" + first + "\", // one\n\"" + second + "\",\n]", "['" + first + "', '" + second + "']",
	`{"tm":"` + first + "\"}\n" + `{"tm":"` + second + `"}`,
	"// 1RB1RB_1LA---\n" + first + " // 1RB1RB_0LA---\n/* 1RB1RB_1LA---\n*/ <!-- 1RB1RB_1LA--- -->" + second,
	"Skelet #1: " + first + "\n------\n- _" + second + "_.\n", "[" + first + "](https://bbchallenge.org/" + first + ") and (**" + second + "**)!",
	"ann — Today at 3:14 PM\nhas anyone tried ||1RB1LB_1LA—-||\nbob — Today at 3:15 PM\nno\nbut 1RB0LB_1LA1RB—that one is easy",
	"1RB 1LB  1LA …\n1RB 0LB  1LA 1RB — a note", "1RB1LB_1LA\x97\n<code>1RB0LB&#95;1LA1RB</code>",
	"parent,machine\n1RB1RB_1LA---," + first + "\n\"a\n1RB1RB_0LA---\",\"A 1RB 0LB\nB 1LA 1RB\"\n", first + ",\"never closed\n" + second + "\n",
	"3 4 " + first + "\n5 " + second, "      3 " + first + "\n     12 " + second, "6 steps: " + first + "\n" + second, "steps machine\n6 " + first + "\n7 " + second,
	"\x1b[01;31m" + first + "\x1b[m\x1b[K\n" + second,
	"{| class=x\n! !! 0 !! 1\n|-\n! A\n| 1RB || 1LB\n|-\n! B\n| 1LA || ---\n|}\n" + second, "A 1RB 1LB\n\nB 1LA ---\n\n1RB 0LB\n\n1LA 1RB\n",
	"A0 1RB\nA1 1LB\nB0 1LA\nB1 ---\nA0:1RB, A1:0LB, B0 -> 1LA, B1 = 1RB", "I think " + first + " halts!\nthanks\nhttps://bbchallenge.org/?tm=" + second,
	"note\tmachine\nx\r\t" + first + "\r\n\t" + second + "\r\r\n",
}

func zipped(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		f, _ := w.Create(member[0])
		_, _ = io.WriteString(f, member[1])
	}
	_ = w.Close()
	return out.String()
}

func packedForms() []string {
	var tarred, xzed, book bytes.Buffer
	t := tar.NewWriter(&tarred)
	for _, text := range []string{first, second} {
		_ = t.WriteHeader(&tar.Header{Name: text, Size: int64(len(text))})
		_, _ = io.WriteString(t, text)
	}
	_ = t.Close()
	x, _ := xz.NewWriter(&xzed)
	_, _ = x.Write(tarred.Bytes())
	_ = x.Close()
	sheet := excelize.NewFile()
	for cell, text := range map[string]string{"A1": "note", "B1": "machine", "A2": "like\n1RB1RB_1LA---", "B2": first, "B4": second} {
		_ = sheet.SetCellStr("Sheet1", cell, text)
	}
	_ = sheet.Write(&book)
	bzipped, _ := base64.StdEncoding.DecodeString("QlpoMTFBWSZTWRtIdl4AAAXeAAAQAAJgADAEEACgADEGTECRAnqPWbUHWHiJkUa4+LuSKcKEgNpDsvA=")
	return []string{tarred.String(), xzed.String(), book.String(), string(bzipped), "\x50\x2a\x4d\x18\x01\x00\x00\x00x" + zstded(clean),
		zipped("a", first, "__MACOSX/._a", "\x00\x05", "b.gz", gzipped(second)), gzipped(zipped("a", clean))}
}

func TestWrittenAndPackedForms(t *testing.T) {
	for _, text := range append(writtenForms, packedForms()...) {
		if got := readList(text); got != first+" "+second {
			t.Errorf("%.200q gave %s", text, got)
		}
	}
}

func TestDoubtsAreSaid(t *testing.T) {
	for text, want := range map[string]string{
		"1RB1LC_1LA---":                                    "state C has no row",
		first + " is like " + second:                       second + " stands in a note",
		"6 " + first + "\n6 " + second:                     "taken for counts; name the column id if they are IDs} " + second,
		"A 1RB 1LB\nC 1LA ---":                             "row B is missing",
		"0 1\n1RB 1LB\n1LA":                                "f:",
		"1RB 1XB 1LA\n" + first:                            "{f:1: ",
		"(* open\n" + first:                                "never closed",
		`["` + first + `", "oops"]`:                        `item 2, "oops", is not a machine`,
		`[{"id":5,"machine":"` + first + `"}, {`:           "5=" + first + " {f:1: not JSON",
		first + "\n" + strings.Repeat("\x00", 1<<20):       first + " {f:2: the file ends in zero bytes",
		gzipped(gzipped(gzipped(gzipped(gzipped(first))))): "packed more than 4 times",
	} {
		if got := read(strings.NewReader(text)); !strings.Contains(got, want) {
			t.Errorf("%.80q: want %q in %.300s", text, want, got)
		}
	}
}

func TestStepCountsAreNoIDs(t *testing.T) {
	const four = "1RB1LB_1LA0LC_---1LD_1RD0RA"
	for text, want := range map[string]string{"107 " + four + "\n6 " + first: four + " " + first, "108 " + four + "\n6 " + first: "108=" + four + " 6=" + first} {
		if got := read(strings.NewReader(text)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestABombIsRefused(t *testing.T) {
	frame := zstded(strings.Repeat("#"+strings.Repeat(" ", 1<<12)+"\n", 1<<12))
	if got := read(strings.NewReader(strings.Repeat(frame, 1000))); !strings.Contains(got, "unpacks to more than the limit") {
		t.Error(got)
	}
}

func TestAnArchiveMayHoldOtherThings(t *testing.T) {
	for content, notices := range map[string]int{zipped("README", "Read me", "a.png", "\x89PNG\x00", "a", first): 2, zipped("README", "Read me"): 0} {
		path := filepath.Join(t.TempDir(), "f")
		testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
		failed := false
		for _, err := range (&Source{Args: []string{path}}).All {
			if _, harmless := err.(file.Notice); harmless { //nolint:errorlint // it is never wrapped
				notices--
			} else if err != nil {
				failed = true
			}
		}
		if notices != 0 || failed != (len(content) < 200) {
			t.Errorf("%d notices too few; failed: %v", notices, failed)
		}
	}
}

// writer spells a machine. It needs a line or more of its own if it is tall.
type writer struct {
	tall  bool
	write func(rows [][]string) string
}

func joined(rules, rows string) func([][]string) string {
	return func(table [][]string) string {
		var texts []string
		for _, row := range table {
			texts = append(texts, strings.Join(row, rules))
		}
		return strings.Join(texts, rows)
	}
}

func respelled(rows [][]string, spell func(slot tm.Slot, rule string) string) (out [][]string) {
	for f, row := range rows {
		out = append(out, nil)
		for r, rule := range row {
			out[f] = append(out[f], spell(tm.Slot{State: tm.State(f), Read: tm.Symbol(r)}, rule))
		}
	}
	return out
}

func reordered(rows [][]string, a, b, c int) [][]string {
	return respelled(rows, func(_ tm.Slot, rule string) string { return string([]byte{rule[a], rule[b], rule[c]}) })
}

func labelledRows(rows [][]string, gap string) string {
	return joined(gap, "\n")(respelled(rows, func(slot tm.Slot, rule string) string {
		if slot.Read == 0 {
			return slot.State.String() + gap + rule
		}
		return rule
	}))
}

var standard = joined("", "_")

var writers = []writer{
	{false, standard}, {false, joined(" ", "  ")}, {false, joined(" ", "; ")}, {false, joined("", " ")}, {false, joined("", "")}, {false, joined(" ", " ")},
	{false, joined("", `\_`)},
	{false, func(rows [][]string) string { return strings.ToLower(standard(rows)) }},
	{false, func(rows [][]string) string { return strings.ReplaceAll(joined(" ", "  ")(rows), "---", "—") }},
	{false, func(rows [][]string) string { return joined(" ", "  ")(reordered(rows, 2, 0, 1)) }},
	{false, func(rows [][]string) string { return "https://wiki.bbchallenge.org/wiki/" + standard(rows) }},
	{false, func(rows [][]string) string { return "{{TM|" + standard(rows) + "|halt}}" }},
	{false, func(rows [][]string) string {
		if len(rows[0]) > 2 {
			return "https://bbchallenge.org/" + standard(rows)
		}
		return "https://bbchallenge.org/m" + base64.RawURLEncoding.EncodeToString([]byte(joined("", "")(respelled(rows, func(_ tm.Slot, rule string) string {
			if rule == notation.Halt {
				return "\x00\x00\x00"
			}
			return string([]byte{rule[0] - '0', byte(strings.IndexByte("RL", rule[1])), rule[2] - 'A' + 1})
		}))))
	}},
	{true, func(rows [][]string) string { return joined(" ", "\n")(rows) + "\n" }},
	{true, func(rows [][]string) string { return labelledRows(rows, " ") }},
	{true, func(rows [][]string) string {
		return "\t" + strings.Join(strings.Split("0123456789"[:len(rows[0])], ""), "\t") + "\n" + labelledRows(rows, "\t")
	}},
	{true, func(rows [][]string) string {
		return "(makeTM " + strings.ReplaceAll(joined(" ", " ")(reordered(rows, 2, 1, 0)), notation.Halt, "None") + ",X)::"
	}},
	{true, func(rows [][]string) string {
		return joined(" ", "\n")(respelled(rows, func(slot tm.Slot, rule string) string {
			if rule == notation.Halt {
				return fmt.Sprintf("| %v, %d => None", slot.State, slot.Read)
			}
			return fmt.Sprintf("| %v, %d => Some (%c, %c, %c)", slot.State, slot.Read, rule[0], rule[1], rule[2])
		}))
	}},
}

var surroundings = []string{"%s", "  %s  # like 1RB1RB_1LA---", "**%s**", "- `%s`", "see %s.", "> %s, I think", "| %s | open |", "\"%s\",", "(%s)", "%s Halt 6 4", "<bob> %s?"}

// namedMachine returns a machine whose rules name its last state and symbol, so that they give its shape.
func namedMachine(random *rand.Rand) (tm.Machine, [][]string) {
	for {
		shape := tm.Shape{States: 2 + random.IntN(6), Symbols: 2 + random.IntN(3)}
		if random.IntN(10) == 0 {
			shape = tm.Shape{States: 2 + random.IntN(25), Symbols: 2 + random.IntN(9)}
		}
		m := testkit.Random(random, shape, random.IntN(3))
		var rows [][]string
		for row := range strings.SplitSeq(m.String(), "_") {
			rows = append(rows, notation.RulesOf(row))
		}
		if notation.Named(slices.Concat(rows...), shape.States) == shape {
			return m, rows
		}
	}
}

func TestEveryNotationReadsBackInEverySurrounding(t *testing.T) {
	testkit.Check(t, 3000, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 2))
		w, around := writers[random.IntN(len(writers))], surroundings[random.IntN(len(surroundings))]
		var want, texts []string
		for range 1 + random.IntN(3) {
			m, rows := namedMachine(random)
			if want, texts = append(want, m.String()), append(texts, w.write(rows)); !w.tall {
				texts[len(texts)-1] = fmt.Sprintf(around, texts[len(texts)-1])
			}
		}
		text := strings.Join(texts, "\n")
		if !w.tall && around == "%s" && random.IntN(2) == 0 && strings.Contains(text, "_") {
			quoted := fmt.Sprintf("%q", texts)
			text = []string{strings.Join(texts, " "), strings.ReplaceAll(quoted, `" "`, `", "`)}[random.IntN(2)]
		}
		if got := readList(text); got != strings.Join(want, " ") {
			t.Fatalf("%s\ngave %s", text, got)
		}
	})
}

// TestDamageIsNeverSilent changes, drops or adds one character. A machine that is
// read with no word said must be the same, or be one that the text now spells.
func TestDamageIsNeverSilent(t *testing.T) {
	const alphabet = "0123456789ABCDEHLRXZax_-., \t;|#/*\""
	testkit.Check(t, testkit.Cases(20000), func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 3))
		w := writers[random.IntN(len(writers))]
		m, rows := namedMachine(random)
		text := w.write(rows)
		at, c := random.IntN(len(text)), string(alphabet[random.IntN(len(alphabet))])
		damaged := []string{text[:at] + c + text[at+1:], text[:at] + text[at+1:], text[:at] + c + text[at:]}[random.IntN(3)]
		got := read(strings.NewReader(damaged))
		if !strings.Contains(got, "{") {
			got = got[strings.IndexByte(got, '=')+1:] // a digit in front is an ID
		}
		if strings.Contains(got, "{") || got == m.String() || got == "" && strings.ContainsAny(damaged[:1], "#;") {
			return
		}
		// What it spells has the same number of rules, and differs in one at most.
		spelled, err := tm.Parse(got)
		if err == nil && spelled.Shape() == m.Shape() {
			differing := 0
			for slot, rule := range m.Rules {
				if spelled.Rule(slot.State, slot.Read) != rule {
					differing++
				}
			}
			if differing <= 1 {
				return
			}
		}
		if spellsItself(damaged, got) {
			return
		}
		t.Fatalf("%s\ngave %s", damaged, got)
	})
}

// spellsItself reports whether what was read is all the rules of the text before any comment, in order.
func spellsItself(text, got string) bool {
	var kept []string
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		for _, w := range notation.Words(notation.Plain(line)) {
			kept = append(kept, notation.RulesOf(strings.ReplaceAll(w.Text, "_", ""))...)
		}
	}
	return strings.Join(kept, "") == strings.NewReplacer("_", "", " ", "").Replace(got)
}

func BenchmarkStandardLines(b *testing.B) {
	text := strings.Repeat(testkit.Champion+"\n", 100_000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		for _, err := range Machines(file.New("f", strings.NewReader(text)), document.Options{}) {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}
