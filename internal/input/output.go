package input

// Handing on what a text holds, in order, with its IDs and warnings.

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	// maxWarnings is how many a file gets before they are only counted.
	maxWarnings = 20
	// lookAhead is how many entries wait while it is seen whether their numbers are IDs or counts.
	lookAhead = 1000
)

type item struct {
	entry sweep.Entry
	err   error
}

type output struct {
	file    *File
	yield   func(sweep.Entry, error) bool
	stopped bool
	// began says that there has been a machine, or an error in place of one.
	began    bool
	last     tm.Machine
	lastLine int64
	warnings int
	badID    bool

	// held waits from the first guessed ID on. A number that comes twice, or
	// in company, shows that none of them is an ID.
	held             []item
	owners           map[sweep.SeedID]tm.Machine
	settled, counted bool
}

func (o *output) send(entry sweep.Entry, err error) {
	if o.owners != nil {
		if o.held = append(o.held, item{entry, err}); len(o.held) == lookAhead {
			o.release()
		}
	} else if !o.stopped {
		o.stopped = !o.yield(entry, err)
	}
}

// release stops looking ahead.
func (o *output) release() {
	held := o.held
	o.counted = o.counted || areSteps(held)
	o.held, o.owners, o.settled = nil, nil, o.settled || o.owners != nil
	for _, item := range held {
		if o.counted {
			item.entry.ID, item.entry.HasID = 0, false
		}
		o.send(item.entry, item.err)
	}
}

// areSteps reports whether the numbers before some machines are the steps that they halt after, beyond mere chance.
func areSteps(items []item) bool {
	const byChance = 20
	left, matched, longest := tm.Steps(1_000_000), 0, tm.Steps(0)
	for _, item := range items {
		if steps := tm.Steps(item.entry.ID); item.entry.HasID && steps <= left {
			if sim := tm.NewSim(item.entry.Machine); sim.Run(steps) != tm.Halted || sim.Steps() != steps {
				return false
			}
			left, matched, longest = left-steps, matched+1, max(longest, steps)
		}
	}
	return matched > 1 || longest > byChance
}

// idle keeps machines from waiting on a pipe that has nothing more for now.
func (o *output) idle() {
	if o.owners != nil && o.file.Size == 0 && o.file.Buffered() == 0 {
		o.release()
	}
}

func (o *output) fail(line int64, err error) {
	o.began = true
	o.send(sweep.Entry{}, o.file.Problem(line, err))
}

func (o *output) warn(line int64, err error) {
	if o.warnings++; o.warnings == maxWarnings+1 {
		err = errors.New("more warnings follow from here on, and are not shown")
	}
	if o.warnings <= maxWarnings+1 {
		o.send(sweep.Entry{}, Notice{o.file.Problem(line, err)})
	}
}

// report hands on a finding. Only its first machine has the ID.
func (o *output) report(f finding, at spot) {
	for _, err := range f.warnings {
		o.warn(at.line, err)
	}
	for _, m := range f.machines {
		o.emit(m, at)
		at.id = ""
	}
	for _, err := range f.errors {
		o.fail(at.line, err)
	}
}

func (o *output) emit(m tm.Machine, at spot) {
	entry := sweep.Entry{Machine: m}
	if at.id != "" && (!at.guessed || !o.counted) {
		o.identify(&entry, at)
	}
	if err := lostRow(m); err != nil {
		o.warn(at.line, err)
	}
	o.began, o.last, o.lastLine = true, m, at.line
	o.send(entry, nil)
	o.idle()
}

func (o *output) identify(entry *sweep.Entry, at spot) {
	id, err := strconv.ParseUint(strings.TrimSuffix(at.id, ".0"), 10, 32)
	if err != nil {
		if !o.badID {
			o.warn(at.line, fmt.Errorf("the ID %.30q is not a whole number below 2^32; such IDs are left out", at.id))
		}
		o.badID = true
		return
	}
	if entry.ID, entry.HasID = sweep.SeedID(id), true; !at.guessed || o.settled {
		return
	}
	if o.owners == nil {
		o.owners = map[sweep.SeedID]tm.Machine{}
	}
	if owner, again := o.owners[entry.ID]; again && !sameAs(owner)(entry.Machine) {
		o.counted = true
		o.warn(at.line, fmt.Errorf("%d stands before two machines, so these numbers are taken for counts; name the column id if they are IDs", id))
		o.release()
		entry.ID, entry.HasID = 0, false
		return
	}
	o.owners[entry.ID] = entry.Machine
}
