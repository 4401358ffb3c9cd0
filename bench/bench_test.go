package bench_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/bench"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	machines := []tm.Machine{tm.MustParse("1RB1LB_1LA---"), tm.MustParse("1RB1RB_0LA---"), tm.MustParse("1RB0LD_1LC1RA_0RB0LC_---1LA")}
	config := bench.Config{Repeats: 3, Workers: 1}
	for _, text := range []string{"halt:1000,cycler", "lazy:1-4"} {
		plan, _ := sweep.ParsePlan(text)
		config.Contenders = append(config.Contenders, bench.Contender{Name: text, Options: sweep.Options{Plan: plan}})
	}
	report, _ := bench.Run(context.Background(), machines, config)
	for _, score := range report.Scores {
		fmt.Println(score.Plan, "decides", score.Proved, "and alone", score.Alone)
	}
	// Output:
	// halt:1000,cycler decides 2 and alone 1
	// lazy:1-4 decides 2 and alone 1
}

func TestNamesStayText(t *testing.T) {
	const name = `=cmd|"<script>&`
	report, err := bench.Run(t.Context(), []tm.Machine{tm.MustParse(testkit.Bouncer)},
		bench.Config{Repeats: 1, Contenders: []bench.Contender{{Name: name, Options: sweep.Options{Plan: sweep.Quick.Plan()}}}})
	testkit.Must(t, err)
	report.List = name
	var out bytes.Buffer
	testkit.Must(t, report.WriteCSV(&out))
	rows, err := csv.NewReader(&out).ReadAll()
	if err != nil || rows[1][0] != "'"+name || rows[1][slices.Index(rows[0], "list")] != "'"+name {
		t.Errorf("the CSV is %q, %v", rows, err)
	}
	testkit.Must(t, report.WritePlot(&out))
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || strings.Count(strings.Join(svg.Texts, " "), name) != 2 {
		t.Errorf("the plot's texts are %q, %v", svg.Texts, err)
	}
}
