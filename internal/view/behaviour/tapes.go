package behaviour

// Tapes as runs of repeated words, and the form that many of them share.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// run is a word, so many times over.
type run struct {
	word  string
	times int
}

// longestWord is the longest that is looked for in a tape.
const longestWord = 32

// runsOf cuts a tape, without its blank ends, into the runs that are shortest to read.
func runsOf(tape []tm.Symbol) (runs []run) {
	digits := make([]byte, len(tape))
	for i, symbol := range tape {
		digits[i] = '0' + byte(symbol)
	}
	text := strings.Trim(string(digits), "0")
	// What a cell costs a reader on its own and in a word that repeats, and what a count costs.
	const plainCost, wordCost, countCost = 2, 5, 2
	cost := make([]int, len(text)+1)
	first := make([]run, len(text))
	var matching [longestWord + 1]int // by size: the cells from here on that equal the one so far ahead
	for i := len(text) - 1; i >= 0; i-- {
		cost[i], first[i] = plainCost+cost[i+1], run{text[i : i+1], 1}
		for size := 1; size <= longestWord && i+size < len(text); size++ {
			matching[size]++
			if text[i] != text[i+size] {
				matching[size] = 0
			}
			// A run may leave its last word to begin the next.
			for times := 1 + matching[size]/size; times >= max(2, matching[size]/size); times-- {
				if c := wordCost*size + countCost + cost[i+times*size]; c < cost[i] {
					cost[i], first[i] = c, run{text[i : i+size], times}
				}
			}
		}
	}
	for i := 0; i < len(text); i += len(first[i].word) * first[i].times {
		if last := len(runs) - 1; first[i].times == 1 && last >= 0 && runs[last].times == 1 {
			runs[last].word = text[i-len(runs[last].word) : i+1]
		} else {
			runs = append(runs, first[i])
		}
	}
	return runs
}

// words writes a record's tape as its runs, with the given text for each count.
func (r Record) words(count func(index, times int) string) []string {
	runs := runsOf(r.Tape)
	// The blanks between the head and the rest are part of the form.
	fromHead := slices.Clone(r.Tape)
	if r.Side == tm.Right {
		slices.Reverse(fromHead)
	}
	if blanks := slices.IndexFunc(fromHead, func(s tm.Symbol) bool { return s != 0 }); blanks > 0 {
		gap, at := run{"0", blanks}, 0
		if blanks <= 3 {
			gap = run{strings.Repeat("0", blanks), 1}
		}
		if r.Side == tm.Right {
			at = len(runs)
		}
		runs = slices.Insert(runs, at, gap)
	}
	var words []string
	repeats := 0
	for _, run := range runs {
		if run.times > 1 {
			run.word += "^" + count(repeats, run.times)
			repeats++
		}
		words = append(words, run.word)
	}
	if r.Side == tm.Right {
		return append(words, r.State.String()+">")
	}
	return slices.Insert(words, 0, "<"+r.State.String())
}

// Words writes a record's tape as in "1^12 0 01^5 A>", where 01^5 is 01 five times over.
func (r Record) Words() []string {
	return r.words(func(_, times int) string { return strconv.Itoa(times) })
}

func (p *Portrait) kept() []Record {
	if i := slices.IndexFunc(p.records, func(r Record) bool { return r.Tape == nil }); i >= 0 {
		return p.records[:i]
	}
	return p.records
}

// Landmarks returns up to so many records whose tapes are worth reading: for each of some
// widths that fall by a third, the nearby record that the machine worked longest for.
func (p *Portrait) Landmarks(most int) (landmarks []Record) {
	for kept := p.kept(); len(kept) > 1 && len(landmarks) < most; {
		from, best := max(1, 2*len(kept)/3), len(kept)-1
		for i := from; i < len(kept); i++ {
			if kept[i].Step-kept[i-1].Step > kept[best].Step-kept[best-1].Step {
				best = i
			}
		}
		landmarks = append(landmarks, kept[best])
		kept = kept[:from]
	}
	slices.Reverse(landmarks)
	return landmarks
}

// fewRuns is the most words that a tape has if it is to be called orderly.
const fewRuns = 16

// Orderly reports whether the widest tapes that were kept are a few long runs.
func (p *Portrait) Orderly() bool {
	return slices.ContainsFunc(p.Landmarks(2), func(r Record) bool { return len(r.Words()) <= min(fewRuns, r.Width/8) })
}

// Formula is a form that several record tapes have, with a letter for each count that varies.
type Formula struct {
	Text    string
	Letters []string
	// Values has those of the letters at each record that fits.
	Values [][]int
}

// Formula returns the form that best fits the records, or nil if none fits enough.
func (p *Portrait) Formula() *Formula {
	type form struct {
		example Record
		counts  [][]int
		worth   int
	}
	const fewestFits = 4
	byText := map[string]*form{}
	forms := []*form{}
	kept := p.kept()
	for i, r := range kept {
		var counts []int
		words := r.words(func(_, times int) string {
			counts = append(counts, times)
			return ""
		})
		if len(words) > fewRuns || len(counts) == 0 || i == 0 {
			continue
		}
		text := strings.Join(words, " ")
		if byText[text] == nil {
			byText[text] = &form{example: r}
			forms = append(forms, byText[text])
		}
		// The records within one sweep into blank tape all look alike, and say little.
		if f := byText[text]; r.Step-kept[i-1].Step >= tm.Steps(r.Width/2) || p.Growth == Linear {
			f.counts = append(f.counts, counts)
			f.worth += r.Width * 1000 / len(words)
		}
	}
	forms = slices.DeleteFunc(forms, func(f *form) bool { return len(f.counts) < fewestFits })
	if len(forms) == 0 {
		return nil
	}
	best := slices.MaxFunc(forms, func(a, b *form) int { return cmp.Compare(a.worth, b.worth) })
	f := &Formula{Values: make([][]int, len(best.counts))}
	f.Text = strings.Join(best.example.words(func(index, times int) string {
		first := best.counts[0][index]
		varies := slices.ContainsFunc(best.counts, func(counts []int) bool { return counts[index] != first })
		if !varies {
			return strconv.Itoa(first)
		}
		for i, counts := range best.counts {
			f.Values[i] = append(f.Values[i], counts[index])
		}
		f.Letters = append(f.Letters, string(rune('a'+len(f.Letters))))
		return f.Letters[len(f.Letters)-1]
	}), " ")
	if f.Letters == nil {
		return nil
	}
	return f
}

// Trend words how the letter at an index changes over the last few values, or is empty if it follows no simple law.
func (f *Formula) Trend(index int) string {
	const looks = 5
	last := f.Values[max(0, len(f.Values)-looks):]
	first, final := last[0][index], last[len(last)-1][index]
	gain := last[1][index] - first
	ratio := float64(final) / float64(last[len(last)-2][index])
	adds, multiplies := gain != 0, ratio > 1.2
	for i := 1; i < len(last); i++ {
		before, now := last[i-1][index], last[i][index]
		adds = adds && now-before == gain
		slack := 3 + 0.05*float64(now)
		multiplies = multiplies && now > before && math.Abs(float64(now)-ratio*float64(before)) <= slack
	}
	switch {
	case adds:
		return fmt.Sprintf("%s changes by %+d", f.Letters[index], gain)
	case multiplies:
		return fmt.Sprintf("%s grows about %.2g times", f.Letters[index], ratio)
	}
	return ""
}
