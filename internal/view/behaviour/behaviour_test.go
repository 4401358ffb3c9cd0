package behaviour

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func TestTheGrowthIsRightNineTimesInTen(t *testing.T) {
	testkit.NeedLong(t)
	for _, c := range []struct {
		list  string
		every int
		steps tm.Steps
		want  Growth
	}{
		{"bouncer-certificates.tsv", 100, listSteps / MostSorted, SquareRoot},
		{"bb6-inductive.txt", 2, 1_000_000, CubeRoot},
		{"translated-cyclers/*", 1, listSteps / 100, Linear},
	} {
		rows, right := testkit.Every(testkit.Rows(t, c.list), c.every), 0
		for _, row := range rows {
			p, err := Observe(t.Context(), row.Machine, c.steps)
			if testkit.Must(t, err); p.Growth == c.want {
				right++
			}
		}
		if t.Logf("%s: %d of %d", c.list, right, len(rows)); 10*right < 9*len(rows) || right == 0 {
			t.Errorf("%s: only %d of %d grow like %v", c.list, right, len(rows), c.want)
		}
	}
}

func TestKnownMachinesAreSorted(t *testing.T) {
	for text, want := range map[string]string{
		testkit.Counter: "log n", testkit.Bouncer: "√n, few runs", testkit.Antihydra: "√n, few runs",
		"1RA---": "n, few runs", "0RB---_0LA---": "no growth", "1RB1LB_1LA---": "halts", "------": "halts",
	} {
		groups, err := Sort(t.Context(), []tm.Machine{tm.MustParse(text)})
		if err != nil || groups[0].String() != want {
			t.Errorf("%s is %v, %v; want %s", text, groups, err, want)
		}
	}
}

func TestAntihydrasFormula(t *testing.T) {
	p, err := Observe(t.Context(), tm.MustParse(testkit.Antihydra), 1_000_000)
	testkit.Must(t, err)
	f := p.Formula()
	if got := fmt.Sprint(f.Text, "; ", f.Trend(0), "; ", f.Trend(1), "; ", f.Trend(2)); got != "1^a 0 1^b 0 1^c B>; ; b changes by -2; c changes by +3" {
		t.Error(got)
	}
}

func TestTheWordsOfARecordSpellItsTape(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		r, want := Record{Side: rapid.SampledFrom([]tm.Move{tm.Left, tm.Right}).Draw(t, "side")}, ""
		for range rapid.IntRange(0, 6).Draw(t, "runs") {
			want += strings.Repeat(rapid.StringMatching("[0-2]{1,4}").Draw(t, "word"), rapid.IntRange(1, 12).Draw(t, "times"))
		}
		for _, digit := range want {
			r.Tape = append(r.Tape, tm.Symbol(digit-'0'))
		}
		if r.Side == tm.Right {
			want = strings.TrimLeft(want, "0") + "A>"
		} else {
			want = "<A" + strings.TrimRight(want, "0")
		}
		got := ""
		for _, word := range r.Words() {
			word, count, _ := strings.Cut(word, "^")
			times, _ := strconv.Atoi(count)
			got += strings.Repeat(word, max(times, 1))
		}
		if got != want {
			t.Fatalf("%v spells %s, not %s", r.Words(), got, want)
		}
	})
}
