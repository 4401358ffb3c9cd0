package summary

import (
	"bufio"
	"container/heap"
	"encoding/binary"
	"hash/crc32"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// traceRow is one turn that a ladder waited for. It is what scripts/fit-promise.py reads.
type traceRow struct {
	Machine int32   // a hash
	Cost    promise // the logarithm of the ladder's work, this turn's budget included
	Closed  promise
	Kind    kindInputs
	Block   blockInputs
	Fit     fitInputs
	Past    pastInputs
}

// TestWriteTraces runs the schedule for scripts/fit-promise.py, which describes its use.
func TestWriteTraces(t *testing.T) {
	if os.Getenv("FAR_TRACE_LIST") == "" {
		t.Skip("only for fitting the schedule's weights")
	}
	list, err := os.ReadFile(os.Getenv("FAR_TRACE_LIST"))
	testkit.Must(t, err)
	level, err := strconv.Atoi(os.Getenv("FAR_TRACE_LEVEL"))
	testkit.Must(t, err)
	file, err := os.Create(os.Getenv("FAR_TRACE_OUT"))
	testkit.Must(t, err)
	out := bufio.NewWriter(file)
	for line := range strings.SplitSeq(strings.TrimSpace(string(list)), "\n") {
		text, rest, _ := strings.Cut(line, " ")
		hint, _ := ParseSetting(rest)
		if hint.Family == Blocks && hint.LRU == 0 {
			hint.Family, hint.Modulus = Cells, 1
		}
		rows := trace(t, tm.MustParse(text), hint, LevelWork(level))
		for j := range rows {
			rows[j].Machine = int32(crc32.ChecksumIEEE([]byte(text)))
		}
		testkit.Must(t, binary.Write(out, binary.LittleEndian, rows))
	}
	testkit.Must(t, out.Flush())
	testkit.Must(t, file.Close())
}

// trace goes on past the first proof, to find others. Ladders near the hint, a
// setting that is known to work, get more than their share.
func trace(t *testing.T, m tm.Machine, hint Setting, limit work.Units) (rows []traceRow) {
	var s Searcher
	var machines machineCache
	s.begin(Options{})
	run := newSurvey(m)
	s.schedule.start(m, run)
	waiting := make([]int, len(s.schedule.ladders))
	wait := func(at *turn, past pastInputs) {
		l := &s.schedule.ladders[at.ladder]
		waiting[at.ladder] = len(rows)
		rows = append(rows, traceRow{
			Cost: log2(int(l.spent + l.budget)), Kind: kinds[l.kind].inputs(), Past: past,
			Block: run.blockInputs(l.direction, l.block), Fit: run.fitInputs(l.block, kinds[l.kind]),
		})
		if near := l.setting(); near.Direction == hint.Direction && near.Block == hint.Block && near.Gram == hint.Gram {
			at.due -= 100 + 8*flag(near.Family == hint.Family && near.Modulus == hint.Modulus && (near.Family != Blocks || near.Recent == hint.Recent) && l.budget < 1e7)
		}
	}
	for i := range s.schedule.queue {
		wait(&s.schedule.queue[i], pastInputs{})
	}
	heap.Init(&s.schedule.queue)
	for l := s.schedule.next(); l != nil && s.spent < limit; l = s.schedule.next() {
		id, setting := s.schedule.queue[0].ladder, l.setting()
		v, half := s.try(t.Context(), machines.get(m, l, run), setting, l.budget/2, min(l.budget, limit/2))
		testkit.Must(t, s.pay(t.Context(), s.closure.spent))
		switch v {
		case closed:
			rows[waiting[id]].Closed, limit = 1, min(limit, 3*s.spent+1e7)
			t.Log(m, setting, s.closure.spent, s.spent)
			s.schedule.drop()
		case tooLarge:
			s.schedule.drop()
		default:
			if past := s.schedule.note(&s.closure, v, half); past != nil {
				at := slices.IndexFunc(s.schedule.queue, func(at turn) bool { return at.ladder == id })
				wait(&s.schedule.queue[at], *past)
				heap.Fix(&s.schedule.queue, at)
			}
		}
	}
	return rows
}
