package bench

// The three tables of a report. A cell that does not apply is empty.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/work"
)

// Grouping says what a row of a report stands for.
type Grouping string

// The groupings.
const (
	ByPlan    Grouping = "plan"
	ByMachine Grouping = "machine" // and plan
	BySize    Grouping = "size"    // and plan
)

// cell is one of a row, under its heading.
type cell struct {
	heading, text string
	isNumber      bool
}

type row []cell

func word(heading, text string) cell { return cell{heading, text, false} }

func count[N ~int | ~int64](heading string, n N) cell {
	return cell{heading, strconv.FormatInt(int64(n), 10), true}
}

func seconds(heading string, d time.Duration, digits int) cell {
	return cell{heading, strconv.FormatFloat(d.Seconds(), 'f', digits, 64), true}
}

func (c cell) onlyIf(applies bool) cell {
	if !applies {
		c.text = ""
	}
	return c
}

// The digits after the point, for the time of a whole plan and of a part.
const wholeDigits, partDigits = 3, 6

func (r Report) rows() (rows []row) {
	for i := range r.Scores {
		switch s := &r.Scores[i]; r.By {
		case ByMachine:
			for _, machine := range s.runs {
				rows = append(rows, s.machineRow(machine))
			}
		case BySize:
			for _, size := range s.sizes() {
				rows = append(rows, s.sizeRow(size))
			}
		default:
			rows = append(rows, s.planRow(r.Scores[0].CPU))
		}
	}
	return rows
}

// planRow gives the speed as a ratio to some CPU time.
func (s *Score) planRow(baseline time.Duration) row {
	return row{
		word("plan", s.Plan),
		count("proved", s.Proved),
		count("alone", s.Alone),
		count("unknown", s.Unknown),
		seconds("cpu_s", s.CPU, wholeDigits),
		seconds("wall_s", s.Wall, wholeDigits),
		{"speed", fmt.Sprintf("%.2f", float64(max(1, baseline))/float64(max(1, s.CPU))), true},
		count("work", s.Work).onlyIf(s.countsWork),
		count("median_unshrunk", s.MedianUnshrunk).onlyIf(s.MedianUnshrunk > 0),
		count("median_states", s.MedianStates).onlyIf(s.MedianStates > 0),
		count("unsolved", s.Unsolved),
		seconds("par2_s", s.PAR2, partDigits).onlyIf(s.timeout > 0),
		seconds("cpu_min_s", s.LeastCPU, wholeDigits).onlyIf(s.MostCPU > 0),
		seconds("cpu_max_s", s.MostCPU, wholeDigits).onlyIf(s.MostCPU > 0),
	}
}

func (s *Score) machineRow(r run) row {
	outcome := outcomeOf(r.searches)
	return row{
		word("plan", s.Plan),
		word("machine", r.machine.String()),
		word("status", string(r.status)),
		word("outcome", outcome),
		word("stage", fmt.Sprintf("%s:%d", r.by, r.size)).onlyIf(outcome == proved),
		count("dfa_states", r.states).onlyIf(r.states > 0),
		seconds("cpu_seconds", s.cpuFor(r.elapsed), partDigits),
		seconds("wall_seconds", r.elapsed, partDigits),
		seconds("par2_seconds", s.penalised(r.elapsed, outcome), partDigits).onlyIf(s.timeout > 0),
		count("work", r.work).onlyIf(s.countsWork),
	}
}

// atSize is all the searches of one contender at one size.
type atSize struct {
	size               sweep.Size
	machines           int
	outcomes           map[string]int
	elapsed, penalised time.Duration
	work               work.Units
}

func (s *Score) sizes() (sizes []*atSize) {
	bySize := map[sweep.Size]*atSize{}
	for _, r := range s.runs {
		searches := map[sweep.Size][]sweep.Search{}
		for _, search := range r.searches {
			searches[search.Size] = append(searches[search.Size], search)
		}
		for size, all := range searches {
			if bySize[size] == nil {
				bySize[size] = &atSize{size: size, outcomes: map[string]int{}}
			}
			s.addMachine(bySize[size], all)
		}
	}
	for _, size := range slices.Sorted(maps.Keys(bySize)) {
		sizes = append(sizes, bySize[size])
	}
	return sizes
}

func (s *Score) addMachine(to *atSize, searches []sweep.Search) {
	var elapsed time.Duration
	for _, search := range searches {
		elapsed += search.Elapsed
		to.work += search.Work
	}
	outcome := outcomeOf(searches)
	to.machines++
	to.outcomes[outcome]++
	to.elapsed += elapsed
	to.penalised += s.penalised(elapsed, outcome)
}

func (s *Score) sizeRow(at *atSize) row {
	return row{
		word("plan", s.Plan),
		count("size", at.size),
		count("machines", at.machines),
		count("proved", at.outcomes[proved]),
		count("exhausted", at.outcomes[exhausted]),
		count("cut_short", at.outcomes[cutShort]),
		seconds("cpu_seconds", s.cpuFor(at.elapsed), partDigits),
		seconds("wall_seconds", at.elapsed, partDigits),
		seconds("par2_seconds", at.penalised/time.Duration(at.machines), partDigits).onlyIf(s.timeout > 0),
		count("work", at.work).onlyIf(s.countsWork),
	}
}
