// Package bench runs several plans on one list, side by side.
//
// The repeats are interleaved (A, B, A, B), so that a computer whose speed
// drifts slows every plan alike. Compare ratios from one run, not times from two.
package bench

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Contender is a plan, with its options, under a name.
type Contender struct {
	Name string
	sweep.Options
}

// Config says what to compare.
type Config struct {
	Contenders []Contender
	Repeats    int // at least 1
	Workers    int // 0 for all cores
}

// Score is how one contender did. Its figures are from the repeat of median CPU time.
type Score struct {
	Plan string `json:"plan"`
	// Proved counts the machines decided, either way, and Alone those that no other contender decided.
	Proved  int           `json:"proved"`
	Alone   int           `json:"alone"`
	Unknown int           `json:"unknown"`
	CPU     time.Duration `json:"cpu_ns"`
	Wall    time.Duration `json:"wall_ns"`
	Work    work.Units    `json:"work"`
	// The medians of DFA states in the FAR proofs, before and after shrinking.
	MedianUnshrunk int `json:"median_unshrunk"`
	MedianStates   int `json:"median_states"`

	decided []bool
	times   []time.Duration // of the machines decided
}

// Report is the result of a comparison.
type Report struct {
	List     string  `json:"list"` // a name for the machines; Run leaves it empty
	Machines int     `json:"machines"`
	Repeats  int     `json:"repeats"`
	Scores   []Score `json:"plans"`
}

// Run compares the contenders. It measures the CPU time of the whole process,
// so nothing else should be running in it.
func Run(ctx context.Context, machines []tm.Machine, config Config) (Report, error) {
	if config.Repeats < 1 {
		return Report{}, errors.New("bench: there must be at least one repeat")
	}
	repeats := make([][]Score, len(config.Contenders))
	for range config.Repeats {
		for i, contender := range config.Contenders {
			score, err := measure(ctx, machines, contender, config.Workers)
			if err != nil {
				return Report{}, err
			}
			repeats[i] = append(repeats[i], score)
		}
	}
	report := Report{Machines: len(machines), Repeats: config.Repeats}
	for _, scores := range repeats {
		slices.SortFunc(scores, func(a, b Score) int { return cmp.Compare(a.CPU, b.CPU) })
		report.Scores = append(report.Scores, median(scores))
	}
	for m := range machines {
		decides := func(s Score) bool { return s.decided[m] }
		if i := slices.IndexFunc(report.Scores, decides); i >= 0 && !slices.ContainsFunc(report.Scores[i+1:], decides) {
			report.Scores[i].Alone++
		}
	}
	return report, nil
}

func median[T any](sorted []T) (middle T) {
	if len(sorted) > 0 {
		middle = sorted[(len(sorted)-1)/2]
	}
	return middle
}

func measure(ctx context.Context, machines []tm.Machine, contender Contender, workers int) (Score, error) {
	score := Score{Plan: contender.Name, decided: make([]bool, len(machines))}
	var unshrunk, states []int
	jobs := func(yield func(sweep.Job) bool) {
		for i := 0; i < len(machines) && yield(sweep.Job{Entry: sweep.Entry{Machine: machines[i], Position: int64(i)}}); i++ {
		}
	}
	contender.Timed = true
	cpu, start := cpuTime(), time.Now()
	err := sweep.Run(ctx, contender.Options, workers, jobs, sweep.Output{Finished: func(r *sweep.Result) error {
		score.Work += r.Work
		if r.Status != sweep.Unknown {
			score.decided[r.Position] = true
			score.times = append(score.times, r.Elapsed)
		}
		if n := r.Certificate.DFAStates(); n > 0 {
			unshrunk = append(unshrunk, max(n, r.Unshrunk))
			states = append(states, n)
		}
		return r.Err
	}})
	score.CPU, score.Wall = cpuTime()-cpu, time.Since(start)
	score.Proved = len(score.times)
	score.Unknown = len(machines) - len(score.times)
	slices.Sort(unshrunk)
	slices.Sort(states)
	slices.Sort(score.times)
	score.MedianUnshrunk, score.MedianStates = median(unshrunk), median(states)
	return score, err
}
