package results

// Results and census files, read as lists of machines.

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Listing gives each machine of some files once, as they stream by. The zero value is ready.
type Listing struct {
	// Verdicts, if it is set, is given every record, those of a machine that has come before too.
	Verdicts func(*sweep.Record)
	// Holdouts likewise is given each that belongs to a census.
	Holdouts func(Holdout)

	seen  map[[2]uint64]struct{}
	seeds [2]maphash.Seed
	runs  []*ShardRun
	// Of the file in hand:
	survey  censusSurvey
	records int64
	// first waits if it may be a holdout that a census printed. Those differ from other results only in having no positions.
	first    *sweep.Entry
	hasOrder bool
}

// Add reads a line that is one JSON object, and returns the machines that are now
// ready. It reports whether the line is one of ours, even if it is a faulty one.
func (l *Listing) Add(text []byte) (ready []sweep.Entry, ours bool, err error) {
	if isCensus(text) {
		return nil, true, l.survey.noteState("", file.Line{Text: text})
	}
	r, err := sweep.ParseRecord(text)
	if err != nil {
		return nil, bytes.Contains(text, []byte(`"v"`)) || len(text) > file.MaxLine, err
	}
	l.survey.noteRecord()
	if l.Verdicts != nil {
		l.Verdicts(&r)
	}
	if n := len(l.survey.runs); n > 0 && l.Holdouts != nil {
		l.Holdouts(Holdout{r.Machine, l.survey.runs[n-1]})
	}
	l.records++
	l.hasOrder = l.hasOrder || r.Position > 0 || r.HasID || r.Status != sweep.Unknown
	ready = l.releaseFirst()
	if !l.isNew(r.Entry) {
		return ready, true, nil
	}
	if l.records == 1 && !l.hasOrder && len(l.survey.runs) == 0 {
		l.first = &r.Entry
		return ready, true, nil
	}
	return append(ready, l.marked(r.Entry)), true, nil
}

// AddClaim gives Verdicts what a row of a table says, if that is a verdict. Its steps may be missing, or rounded.
func (l *Listing) AddClaim(m tm.Machine, status, steps string) {
	r := sweep.Record{Entry: sweep.Entry{Machine: m}, Status: sweep.Status(strings.ToLower(status))}
	if exact, isWhole := new(big.Int).SetString(steps, 10); isWhole && exact.Sign() > 0 {
		r.Steps, r.LongSteps = math.MaxInt64, sweep.Count(exact.String())
	}
	if l.Verdicts != nil && (r.Status == sweep.Halt || r.Status == sweep.NonHalt) {
		l.Verdicts(&r)
	}
}

// Torn returns [ErrTorn] for a last line that was not written whole.
func (*Listing) Torn(line file.Line) error {
	if isTorn(line) {
		return ErrTorn
	}
	return nil
}

// marked says of a holdout of a census whether it would have children.
func (l *Listing) marked(entry sweep.Entry) sweep.Entry {
	if len(l.survey.runs) > 0 || !l.hasOrder {
		entry.Hiding = entry.Hiding || entry.Machine.Undefined() > 1
	}
	return entry
}

func (l *Listing) releaseFirst() []sweep.Entry {
	if l.first == nil {
		return nil
	}
	first := l.marked(*l.first)
	l.first = nil
	return []sweep.Entry{first}
}

// isNew goes by 128 bits of hash, so that no two machines are ever taken for one.
func (l *Listing) isNew(entry sweep.Entry) bool {
	if l.seen == nil {
		l.seen = map[[2]uint64]struct{}{}
		l.seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	}
	text := entry.Machine.Canonical().String()
	before := len(l.seen)
	l.seen[[2]uint64{maphash.String(l.seeds[0], text), maphash.String(l.seeds[1], text)}] = struct{}{}
	return len(l.seen) > before
}

// EndFile returns any machine that was still waiting.
func (l *Listing) EndFile() []sweep.Entry {
	ready := l.releaseFirst()
	l.runs = append(l.runs, l.survey.runs...)
	l.survey = censusSurvey{}
	l.records, l.hasOrder = 0, false
	return ready
}

// Censuses returns those among the files.
func (l *Listing) Censuses() []*Joined { return join(l.runs) }

// Gaps says what those lack.
func (l *Listing) Gaps() (gaps Gaps) {
	for _, joined := range l.Censuses() {
		gaps.Add(joined.Gaps)
	}
	return gaps
}

// Holdout is a machine, and the run of a census that left it.
type Holdout struct {
	machine tm.Machine
	run     *ShardRun
}

// Distinct returns how many machines there are among some holdouts.
func Distinct(holdouts []Holdout) int {
	machines := make(map[tm.Machine]struct{}, len(holdouts))
	for _, h := range holdouts {
		machines[h.machine.Canonical()] = struct{}{}
	}
	return len(machines)
}

// BestOf returns the holdouts of the runs that [Listing.Censuses] has chosen, in the order of their shards.
func BestOf(holdouts []Holdout) []tm.Machine {
	slices.SortStableFunc(holdouts, func(a, b Holdout) int { return cmp.Compare(a.run.Shard, b.run.Shard) })
	machines := make([]tm.Machine, 0, len(holdouts))
	for _, h := range holdouts {
		if !h.run.outdone {
			machines = append(machines, h.machine)
		}
	}
	return machines
}
