package bench

// One repeat of one contender.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// run is what a contender made of one machine.
type run struct {
	machine          tm.Machine
	status           sweep.Status
	by               sweep.Strategy
	size             sweep.Size
	states, unshrunk int
	elapsed          time.Duration
	work             work.Units
	searches         []sweep.Search
}

// The outcomes of a run or a search.
const (
	proved    = "proved"
	exhausted = string(sweep.Exhausted)
	cutShort  = string(sweep.CutShort)
)

func outcomeOf(searches []sweep.Search) string {
	switch {
	case slices.ContainsFunc(searches, func(s sweep.Search) bool { return s.Outcome == "" }):
		return proved
	case slices.ContainsFunc(searches, func(s sweep.Search) bool { return s.Outcome == sweep.CutShort && s.By != sweep.Bounding }):
		return cutShort
	}
	return exhausted
}

func measure(ctx context.Context, machines []tm.Machine, contender Contender, config Config) (Score, error) {
	score := Score{Plan: contender.Name, runs: make([]run, len(machines)), timeout: contender.Timeout}
	score.countsWork = !slices.ContainsFunc(contender.Plan, func(s sweep.Stage) bool { return !s.CountsWork(contender.Options) })
	jobs := func(yield func(sweep.Job) bool) {
		for i := 0; i < len(machines) && yield(sweep.Job{Entry: sweep.Entry{Machine: machines[i], Position: int64(i)}}); i++ {
		}
	}
	finished := func(r *sweep.Result) error {
		score.runs[r.Position] = run{r.Machine, r.Status, r.By, r.Size, r.Certificate.DFAStates(), r.Unshrunk, r.Elapsed, r.Work, r.Searches}
		if r.Err != nil && (!errors.Is(r.Err, sweep.ErrOwn) || errors.Is(r.Err, sweep.ErrRejected)) {
			return r.Err
		}
		if problem := errors.Join(r.Err, r.Warning); problem != nil && config.Problem != nil {
			config.Problem(fmt.Errorf("%s, on %v: %w", contender.Name, r.Machine, problem))
		}
		return nil
	}
	contender.Timed = true
	cpu, start := cpuTime(), time.Now()
	err := sweep.Run(ctx, contender.Options, config.Workers, jobs, sweep.Output{Finished: finished})
	score.CPU, score.Wall = cpuTime()-cpu, time.Since(start)
	score.sumUp()
	return score, err
}

func (s *Score) sumUp() {
	var unshrunk, states []int
	var penalised time.Duration
	for _, r := range s.runs {
		s.elapsed += r.elapsed
		if s.countsWork {
			s.Work += r.work
		}
		outcome := outcomeOf(r.searches)
		penalised += s.penalised(r.elapsed, outcome)
		switch outcome {
		case proved:
			s.Proved++
		case cutShort:
			s.Unsolved++
		}
		if r.states > 0 {
			states = append(states, r.states)
		}
		if r.unshrunk > 0 {
			unshrunk = append(unshrunk, r.unshrunk)
		}
	}
	s.Unknown = len(s.runs) - s.Proved
	slices.Sort(unshrunk)
	slices.Sort(states)
	s.MedianUnshrunk, s.MedianStates = median(unshrunk), median(states)
	s.PAR2 = penalised / time.Duration(max(len(s.runs), 1))
}

// penalised is the time that PAR-2 counts, or 0 if there is no timeout.
func (s *Score) penalised(elapsed time.Duration, outcome string) time.Duration {
	if s.timeout == 0 || outcome == cutShort {
		return 2 * s.timeout
	}
	return elapsed
}

// cpuFor shares out the CPU time of the whole repeat, by the time on the clock. A program's own is known only once it has ended.
func (s *Score) cpuFor(elapsed time.Duration) time.Duration {
	return time.Duration(float64(s.CPU) * float64(elapsed) / float64(max(s.elapsed, 1)))
}

// disagreements compares the contenders on one machine.
func disagreements(scores []Score, machine int) (found []string) {
	for _, s := range scores {
		for _, search := range slices.Backward(s.runs[machine].searches) {
			refutes := func(other Score) bool {
				return search.Outcome == sweep.Exhausted && other.runs[machine].refutes(search.Attempt)
			}
			if i := slices.IndexFunc(scores, refutes); i >= 0 {
				proof := scores[i].runs[machine]
				found = append(found, fmt.Sprintf("%v: in the plan %s, %s is exhausted at size %d, but the plan %s has a checked DFA of size %d",
					proof.machine, s.Plan, search.By, search.Size, scores[i].Plan, proof.states))
				break
			}
		}
	}
	return found
}

// refutes reports whether a search could not have missed the run's proof.
// Since mitm needs a pair of DFAs, only its own proofs count against it.
func (r run) refutes(search sweep.Attempt) bool {
	if search.By == sweep.MitM {
		return r.by == sweep.MitM && r.size <= search.Size
	}
	return search.By.IsSweptBySize() && r.states > 0 && sweep.Size(r.states) <= search.Size
}
