package census

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Row counts the machines that one stage decided.
type Row struct {
	By       sweep.Strategy `json:"by"`
	Size     sweep.Size     `json:"size"`
	Status   sweep.Status   `json:"status"`
	Machines int64          `json:"machines"`
}

func (r Row) compare(other Row) int {
	return cmp.Or(cmp.Compare(r.By, other.By), cmp.Compare(r.Size, other.Size), cmp.Compare(r.Status, other.Status))
}

// Champion is a machine that halts. Of two that tie, the one first in the alphabet is kept.
type Champion struct {
	// In JSON its key is not "machine", so that no reader of lists takes it for a holdout.
	Machine string      `json:"champion"`
	Steps   sweep.Count `json:"steps"`
	Score   sweep.Count `json:"score"`
}

// Tally is what a census has found. The zero value is empty.
type Tally struct {
	Rows    []Row `json:"rows,omitempty"`
	Unknown int64 `json:"unknown"`
	// CutShort counts the unknown machines on which some search was cut short.
	CutShort int64 `json:"cut_short"`
	// Hiding counts the unknown machines that would have children if they halted.
	Hiding int64 `json:"hiding"`

	// Longest is the champion by steps, and Busiest by score.
	Longest Champion `json:"longest,omitzero"`
	Busiest Champion `json:"busiest,omitzero"`

	// Groups is empty unless the census is a sample. Then its subtrees fall at
	// random into groups, each of which has its totals scaled up.
	Groups []Totals `json:"groups,omitempty"`
}

// Count returns the machines that have a status.
func (t *Tally) Count(status sweep.Status) (machines int64) {
	if status == sweep.Unknown {
		return t.Unknown
	}
	for _, row := range t.Rows {
		if row.Status == status {
			machines += row.Machines
		}
	}
	return machines
}

// Machines returns how many machines were counted.
func (t *Tally) Machines() int64 { return t.Count(sweep.Halt) + t.Count(sweep.NonHalt) + t.Unknown }

// Validate returns an error for a tally that no census can have, as one from a damaged file may be.
func (t *Tally) Validate() error {
	for _, row := range append([]Row{{Status: sweep.Halt, Machines: t.Unknown}}, t.Rows...) {
		if row.Machines < 0 || row.Status != sweep.Halt && row.Status != sweep.NonHalt {
			return fmt.Errorf("a census cannot have %d machines of status %.20q", row.Machines, row.Status)
		}
	}
	for _, c := range []Champion{t.Longest, t.Busiest} {
		if _, err := tm.Parse(c.Machine); t.Count(sweep.Halt) > 0 && (err != nil || c.Steps.Int() == nil || c.Score.Int() == nil) {
			return fmt.Errorf("%.80q is not a champion, with its steps and its score", c.Machine)
		}
	}
	if len(t.Groups) != 0 && len(t.Groups) != groups {
		return fmt.Errorf("a sample has %d groups, not %d", groups, len(t.Groups))
	}
	return nil
}

// Add takes in the tally of other machines.
func (t *Tally) Add(other *Tally) {
	for _, row := range other.Rows {
		t.addRow(row)
	}
	t.Unknown += other.Unknown
	t.CutShort += other.CutShort
	t.Hiding += other.Hiding
	t.challenge(other.Longest)
	t.challenge(other.Busiest)
	for i, totals := range other.Groups {
		t.group(i).add(totals)
	}
}

// AddHoldout counts an unknown machine.
func (t *Tally) AddHoldout(r *sweep.Record) {
	t.Unknown++
	if r.Machine.Undefined() > 1 {
		t.Hiding++
	}
	if r.WasCutShort() {
		t.CutShort++
	}
}

func (t *Tally) addRow(row Row) {
	for i := range t.Rows {
		if old := &t.Rows[i]; old.Size == row.Size && old.By == row.By && old.Status == row.Status {
			old.Machines += row.Machines
			return
		}
	}
	if row.Machines > 0 {
		i, _ := slices.BinarySearchFunc(t.Rows, row, Row.compare)
		t.Rows = slices.Insert(t.Rows, i, row)
	}
}

func (t *Tally) challenge(c Champion) {
	if cmp.Or(c.Steps.Compare(t.Longest.Steps), cmp.Compare(t.Longest.Machine, c.Machine)) > 0 {
		t.Longest = c
	}
	if cmp.Or(c.Score.Compare(t.Busiest.Score), cmp.Compare(t.Busiest.Machine, c.Machine)) > 0 {
		t.Busiest = c
	}
}

func (t *Tally) group(i int) *Totals {
	if len(t.Groups) < groups {
		t.Groups = append(t.Groups, make([]Totals, groups-len(t.Groups))...)
	}
	return &t.Groups[i%groups]
}

// Totals is what a sample says of a whole tree.
type Totals struct {
	Halt    float64 `json:"halt"`
	NonHalt float64 `json:"nonhalt"`
	Unknown float64 `json:"unknown"`
	// Seconds is the time that one core takes.
	Seconds float64 `json:"seconds"`
}

// Machines adds up the three verdicts.
func (t Totals) Machines() float64 { return t.Halt + t.NonHalt + t.Unknown }

func (t *Totals) add(other Totals) {
	*t = Totals{t.Halt + other.Halt, t.NonHalt + other.NonHalt, t.Unknown + other.Unknown, t.Seconds + other.Seconds}
}

const (
	groups = 32
	// spread is how many standard errors take in 95%, when they are judged from that many groups.
	spread = 2.04
)

// Interval is an estimate, and bounds that hold the truth about 19 times in 20.
type Interval struct {
	Low, Estimate, High float64
}

// Estimate scales one figure of a sample up to the whole. Whole subtrees go to
// one group, so the spread between the groups allows for machines that come in
// families. The interval is that of a gamma distribution, after Fay and Feuer,
// which suits a figure made of a few large lumps. lump is the least that one more
// machine would have added.
func (t *Tally) Estimate(figure func(Totals) float64, lump float64) Interval {
	var total, variance float64
	for _, g := range t.Groups {
		total += figure(g)
	}
	for _, g := range t.Groups {
		variance += math.Pow(figure(g)-total/groups, 2) * groups / (groups - 1)
	}
	if total > 0 {
		lump = max(lump, variance/total)
	}
	return Interval{gammaPoint(total, variance, -spread), total, gammaPoint(total+lump, variance+lump*lump, spread)}
}

// gammaPoint is Wilson and Hilferty's form of the point so many deviations into a gamma distribution.
func gammaPoint(mean, variance, deviations float64) float64 {
	if mean == 0 {
		return 0
	}
	ninth := variance / (9 * mean * mean)
	return mean * math.Pow(max(1-ninth+deviations*math.Sqrt(ninth), 0), 3)
}
