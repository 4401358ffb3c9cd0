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
	// Problem, unless it is nil, hears of each failure or timeout of a strategy of the caller's own, in the first repeat.
	// The run goes on.
	Problem func(error)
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
	// Work is 0 if another program did some of it.
	Work work.Units `json:"work,omitzero"`
	// The medians of DFA states in the FAR proofs: before shrinking, of those that were shrunk, and in the end.
	MedianUnshrunk int `json:"median_unshrunk,omitzero"`
	MedianStates   int `json:"median_states,omitzero"`
	// LeastCPU and MostCPU are over all the repeats, if there are several.
	LeastCPU time.Duration `json:"cpu_min_ns,omitzero"`
	MostCPU  time.Duration `json:"cpu_max_ns,omitzero"`
	// Unsolved counts the machines that were neither decided nor exhausted.
	Unsolved int `json:"unsolved"`
	// PAR2 is the mean time for a machine, where one that is unsolved counts as twice the timeout. It is 0 if there is no timeout.
	PAR2 time.Duration `json:"par2_ns,omitzero"`

	runs             []run // by machine
	countsWork       bool
	timeout, elapsed time.Duration
}

// Report is the result of a comparison.
type Report struct {
	List     string  `json:"list"` // a name for the machines; Run leaves it empty
	Machines int     `json:"machines"`
	Repeats  int     `json:"repeats"`
	Scores   []Score `json:"plans"`
	// By says what the rows and the plot are to show. It is [ByPlan] if it is empty.
	By Grouping `json:"by,omitempty"`
	// Version is that of the program; Run leaves it empty.
	Version   string `json:"version,omitempty"`
	Processor string `json:"processor"`
	// Disagreements words each search that was exhausted, where another has a proof that it should have found.
	Disagreements []string `json:"disagreements,omitempty"`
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
			score, err := measure(ctx, machines, contender, config)
			if err != nil {
				return Report{}, err
			}
			repeats[i] = append(repeats[i], score)
		}
		config.Problem = nil
	}
	report := Report{Machines: len(machines), Repeats: config.Repeats, Processor: processor()}
	for _, scores := range repeats {
		slices.SortFunc(scores, func(a, b Score) int { return cmp.Compare(a.CPU, b.CPU) })
		score := median(scores)
		if len(scores) > 1 {
			score.LeastCPU, score.MostCPU = scores[0].CPU, scores[len(scores)-1].CPU
		}
		report.Scores = append(report.Scores, score)
	}
	for m := range machines {
		decides := func(s Score) bool { return s.runs[m].status != sweep.Unknown }
		if i := slices.IndexFunc(report.Scores, decides); i >= 0 && !slices.ContainsFunc(report.Scores[i+1:], decides) {
			report.Scores[i].Alone++
		}
		report.Disagreements = append(report.Disagreements, disagreements(report.Scores, m)...)
	}
	return report, nil
}

func median[T any](sorted []T) (middle T) {
	if len(sorted) > 0 {
		middle = sorted[(len(sorted)-1)/2]
	}
	return middle
}
