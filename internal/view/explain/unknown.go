package explain

// What can be said of a machine that no stage decided.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/wrap"
	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Together these take about half a second.
const (
	watchedSteps = 100_000_000
	lemmaLevel   = 3
)

const (
	shownRecords = 4
	shownValues  = 6
	shownLemmas  = 5
)

// Unknown says what was tried on a machine, what it seems to do, and what to try next.
// With all, it lists every stage that ran.
func Unknown(ctx context.Context, r *sweep.Record, all bool) (string, error) {
	text := r.Explain()
	if all {
		line := strings.Split(strings.TrimSpace(string(r.AppendText(nil))), "\t")
		const meaning = "An exhausted stage has no proof to find, but one that was cut short may have."
		text += wrap.Paragraph("Tried: " + line[len(line)-1] + ". " + meaning)
	} else {
		line := strings.Split(strings.TrimSpace(string(r.AppendBrief(nil))), "\t")
		text += "Tried: " + line[len(line)-1] + "\n"
	}
	p, err := behaviour.Observe(ctx, r.Machine, watchedSteps)
	if err != nil {
		return "", err
	}
	if p.Growth == behaviour.Stopped {
		seen := fmt.Sprintf("It was seen to halt after %d steps. For a checked verdict, run far decide --plan halt:%[1]d.", p.Steps)
		return text + "\n" + wrap.Paragraph(seen), nil
	}
	lemmas, err := rules.Lemmas(ctx, r.Machine, lemmaLevel)
	if err != nil {
		return "", err
	}
	return text + "\n" + growth(p) + landmarks(p) + formula(p.Formula()) + lemmaList(lemmas) + "\n" + advice(r.Machine, p), nil
}

func growth(p *behaviour.Portrait) string {
	seen := fmt.Sprintf("After %d steps the tape is %d cells wide.", p.Steps, p.Width)
	if p.Growth == behaviour.Flat {
		return wrap.Paragraph(seen + " A guess: it has stopped growing.")
	}
	as := map[behaviour.Growth]string{
		behaviour.Logarithmic: ", as a counter's does",
		behaviour.CubeRoot:    ", as when one bouncer runs inside another",
		behaviour.SquareRoot:  ", as when the head sweeps the whole tape for each few cells that it gains",
		behaviour.Linear:      ", as a translated cycler's does",
	}[p.Growth]
	return wrap.Paragraph(fmt.Sprintf("%s A guess: in n steps it grows %s%s.", seen, p.GrowthText(), as))
}

func landmarks(p *behaviour.Portrait) string {
	var text strings.Builder
	records := p.Landmarks(shownRecords)
	for i, r := range records {
		if i == 0 {
			text.WriteString("\nSome tapes as the head steps onto a new cell (01^5 is 01 five times):\n")
		}
		step := fmt.Sprintf("  step %*d  ", len(fmt.Sprint(records[len(records)-1].Step)), r.Step)
		text.WriteString(step + shorten(strings.Join(r.Words(), " "), wrap.Width-len(step)) + "\n")
	}
	return text.String()
}

// shorten leaves out the middle of a long tape, and never a part of a count.
func shorten(tape string, width int) string {
	if len(tape) <= width {
		return tape
	}
	const gap = " ... "
	from := (width - len(gap)) / 2
	to := len(tape) - (width-len(gap))/2
	start := strings.LastIndexByte(tape[:from+1], ' ')
	end := to + strings.IndexByte(tape[to-1:]+" ", ' ')
	if word, _, _ := strings.Cut(tape[start+1:], " "); strings.Contains(word, "^") {
		from = max(start, 0)
	}
	if before := tape[:min(end, len(tape))]; strings.Contains(before[strings.LastIndexByte(tape[:to], ' ')+1:], "^") {
		to = min(end, len(tape))
	}
	return strings.TrimSpace(tape[:from]) + gap + strings.TrimSpace(tape[to:])
}

func formula(f *behaviour.Formula) string {
	if f == nil {
		return ""
	}
	var values, trends []string
	for _, v := range f.Values[max(0, len(f.Values)-shownValues):] {
		values = append(values, strings.NewReplacer(" ", ",", "[", "(", "]", ")").Replace(fmt.Sprint(v)))
	}
	for i := range f.Letters {
		if trend := f.Trend(i); trend != "" {
			trends = append(trends, trend)
		}
	}
	text := fmt.Sprintf("The last have (%s) = %s.", strings.Join(f.Letters, ","), strings.Join(values, " "))
	if trends != nil {
		text += " From each of these to the next, " + strings.Join(trends, " and ") + "."
	}
	return fmt.Sprintf("\nA guess at their form, which fits %d such tapes:\n  %s\n%s", len(f.Values), f.Text, wrap.Paragraph(text))
}

func lemmaList(lemmas []rules.Rule) string {
	if len(lemmas) == 0 {
		return ""
	}
	slices.SortStableFunc(lemmas, func(a, b rules.Rule) int { return cmp.Compare(len(a.From)+len(a.To), len(b.From)+len(b.To)) })
	text := "\nThese rules were proved, for all values from 0 up. $ is blank tape.\n"
	for _, rule := range lemmas[:min(len(lemmas), shownLemmas)] {
		text += "  " + rules.Readable(rule) + "\n"
	}
	if more := len(lemmas) - shownLemmas; more > 0 {
		text += fmt.Sprintf("  (and %d longer)\n", more)
	}
	return text
}

func advice(m tm.Machine, p *behaviour.Portrait) string {
	why, plan := "a tape with no plain form suits FAR with larger summaries.", "summary:7"
	switch kind := p.Kind(); {
	case kind.Growth == behaviour.Flat || kind.Growth == behaviour.Linear:
		why, plan = "a longer run may show it to repeat.", "halt:10G,translated:10G"
	case kind.Growth == behaviour.Logarithmic:
		why = "counters most often fall to recursion, to FAR or to weighted automata."
		plan = "recursion:5,weighted:6,summary:7"
	case kind.Orderly:
		why = "long runs on the tape suit rules, unless their counts follow a map like Collatz's, which no stage here can prove."
		plan = "rules:8,weighted:6"
	}
	return wrap.Paragraph("To try next, going by the guess: "+why) +
		fmt.Sprintf("  far decide --plan %s %v\n  far show --records --png records.png %v\n", plan, m, m)
}
