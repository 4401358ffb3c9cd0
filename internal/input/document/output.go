package document

// Handing on what a text holds, in order.

import (
	"errors"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	// maxWarnings is how many a file gets, beside those that name a machine that is not read.
	maxWarnings = 20
	// lookAhead is how many items wait while it is seen what the text is, and whether its numbers are IDs.
	lookAhead = 1000
)

// spot is where a finding stands.
type spot struct {
	line int64
	id   string
	// guessed says that no header names the ID.
	guessed bool
}

// item is a machine, a problem, or a doubt that may become one.
type item struct {
	entry sweep.Entry
	err   error
	doubt *doubt
}

type output struct {
	file    *file.File
	stopped bool
	ledger
	ids ids

	genre   genre
	waiting []item // from the first doubt that the genre may yet change
	// suspicion says what else the file seems to be, if it is no list.
	suspicion string

	read, failed, warned int64
	firstDoubt           int64
	// isList says that the text has records, so that it is a list even with no machine.
	isList bool
	// The last machine that stood in one row, and where.
	last     tm.Machine
	lastLine int64
}

func newOutput(f *file.File, numbersAreIDs bool, yield func(sweep.Entry, error) bool) *output {
	o := &output{file: f}
	o.ids = ids{settled: numbersAreIDs, pass: func(next item) {
		o.stopped = o.stopped || !yield(next.entry, next.err)
	}}
	return o
}

// began reports whether there has been a machine, or an error in place of one.
func (o *output) began() bool { return o.read+o.failed > 0 || o.isList || len(o.waiting) > 0 }

func (o *output) send(next item) {
	if len(o.waiting) > 0 {
		o.wait(next)
	} else {
		o.ids.send(next)
	}
}

// passOnIfIdle keeps machines from waiting on a pipe that has nothing more for now.
func (o *output) passOnIfIdle() {
	if (len(o.waiting) > 0 || o.ids.isLooking()) && o.read > 0 && o.file.Idle() {
		o.settleDoubts()
		o.ids.release()
	}
}

func (o *output) fail(line int64, err error) {
	o.failed++
	o.send(item{err: o.file.Problem(line, err)})
}

func (o *output) warn(line int64, err error) {
	o.warned++
	if o.warned == maxWarnings+1 {
		err = errors.New("more warnings follow from here on, and are not shown unless a machine is not read")
	}
	if o.warned <= maxWarnings+1 {
		o.send(item{err: file.Notice{Err: o.file.Problem(line, err)}})
	}
}

// report hands on a finding. Only its first machine has the ID.
func (o *output) report(f notation.Finding, at spot) {
	for _, err := range f.Warnings {
		o.warn(at.line, err)
	}
	o.nameUnread(f.Noted, at.line, inNote)
	for _, m := range f.Machines {
		if isScrap(m, f) && (o.genre >= prose || len(f.Before) > 0 && isTalk(f.Text, notation.Scrap)) {
			f.Errors = append(f.Errors, errScrap)
			continue
		}
		o.emit(m, at)
		at.id = ""
	}
	if len(f.Errors) == 0 {
		return
	}
	o.firstDoubt = firstOf(o.firstDoubt, at.line)
	likeness := notation.LikenessOf(f.Text, o.accounted)
	for _, err := range f.Errors {
		o.doubt(doubt{at.line, err, likeness, isTalk(f.Text, likeness), isTalk(f.Text, notation.Scrap)})
	}
}

var errScrap = errors.New("these rules make no whole machine, and are not read")

func (o *output) emit(m tm.Machine, at spot) {
	entry := sweep.Entry{Machine: m}
	if at.id != "" {
		if err := o.ids.identify(&entry, at); err != nil {
			o.warn(at.line, err)
		}
	}
	if err := notation.LostRow(m); err != nil {
		o.warn(at.line, err)
	}
	o.read++
	o.last, o.lastLine = m, at.line
	o.account(m)
	o.send(item{entry: entry})
	o.passOnIfIdle()
}
