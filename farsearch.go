// Package farsearch decides whether Turing machines halt from the blank tape.
//
// It is the front door: [Decide] takes a machine and returns a verdict that a
// checker has accepted. The packages below it are there for finer control:
// sweep for lists of any length, census for whole trees, and a package for each search.
package farsearch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

type (
	// Record is a machine, its verdict and its certificate. Its AppendJSON method gives a line of a results file.
	Record = sweep.Record
	// Entry is a machine as it stands in a list, with its ID if it has one.
	Entry = sweep.Entry
)

// The verdicts, for a record's Status.
const (
	Halt    = sweep.Halt
	NonHalt = sweep.NonHalt
	Unknown = sweep.Unknown
)

// Option changes how machines are decided.
type Option func(*settings) error

type settings struct {
	sweep.Options
	jobs int
	plan string
	own  []*sweep.Own
}

// Plan sets the stages to run, as the command's --plan does: "quick", "default", "deep", or a list such as "cycler,lazy:1-9".
func Plan(plan string) Option {
	return func(s *settings) error {
		s.plan = plan
		return nil
	}
}

// Strategy makes a search of your own a stage that [Plan] can name. Each DFA that it gives is checked.
// [DecideAll] calls it on several cores at once.
func Strategy(name string, find sweep.Finder) Option {
	return func(s *settings) error {
		start := func() (sweep.Finder, func()) { return find, nil }
		s.own = append(s.own, &sweep.Own{Name: sweep.Strategy(name), Start: start})
		return nil
	}
}

// Smallest goes on with a machine that has a proof, until its smallest DFA is known or the plan ends.
func Smallest() Option {
	return func(s *settings) error {
		s.Smallest = true
		return nil
	}
}

// Timeout bounds the time of one stage on one machine.
func Timeout(limit time.Duration) Option {
	return func(s *settings) error {
		s.Timeout = limit
		return nil
	}
}

// Memory bounds the bytes of one search, on each core.
func Memory(limit work.Bytes) Option {
	return func(s *settings) error {
		s.Memory = limit
		return nil
	}
}

// Jobs sets the cores that [DecideAll] uses, which are otherwise all.
func Jobs(cores int) Option {
	return func(s *settings) error {
		s.jobs = cores
		return nil
	}
}

func settle(options []Option) (s settings, err error) {
	s.plan = string(sweep.Default)
	for _, option := range options {
		if err := option(&s); err != nil {
			return s, err
		}
	}
	s.Plan, err = sweep.ParsePlanWith(s.plan, s.own...)
	return s, err
}

// Decide decides a machine in the standard text, such as "1RB1LB_1LA---". The default
// plan takes about a second to give up, and then the status is [Unknown], which is no error.
func Decide(ctx context.Context, machine string, options ...Option) (Record, error) {
	m, err := tm.Parse(machine)
	if err != nil {
		return Record{}, err
	}
	s, err := settle(options)
	if err != nil {
		return Record{}, err
	}
	decider, err := sweep.NewDecider(s.Options)
	if err != nil {
		return Record{}, err
	}
	result := decider.Decide(ctx, sweep.Job{Entry: Entry{Machine: m}})
	if result.Status == Unknown {
		err = errors.Join(result.Err, ctx.Err())
	}
	return result.Record, err
}

// ReadList reads a file of machines, in any form that the command takes. The
// error names each bad line, and the machines of the good lines come with it.
func ReadList(name string) ([]Entry, error) {
	var entries []Entry
	var problems []error
	source := input.Source{Args: []string{name}}
	for entry, err := range source.All {
		if err == nil {
			entries = append(entries, entry)
		} else if !file.IsNotice(err) {
			problems = append(problems, err)
		}
	}
	return entries, errors.Join(problems...)
}

// DecideAll decides machines on many cores, and returns their records in the
// same order. If the context ends, those that were never begun are left out.
func DecideAll(ctx context.Context, entries []Entry, options ...Option) ([]Record, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	for i, entry := range entries {
		if entry.Machine.States() == 0 {
			return nil, fmt.Errorf("entry %d has no machine", i)
		}
	}
	records := make([]Record, len(entries))
	var problems []error
	jobs := func(yield func(sweep.Job) bool) {
		for i, entry := range entries {
			entry.Position = int64(i)
			if !yield(sweep.Job{Entry: entry}) {
				return
			}
		}
	}
	err = sweep.Run(ctx, s.Options, s.jobs, jobs, sweep.Output{Finished: func(r *sweep.Result) error {
		records[r.Position] = r.Record
		records[r.Position].Entry = entries[r.Position]
		if r.Err != nil {
			problems = append(problems, fmt.Errorf("%v: %w", r.Machine, r.Err))
		}
		return nil
	}})
	neverBegun := func(r Record) bool { return r.Status == "" }
	return slices.DeleteFunc(records, neverBegun), errors.Join(append(problems, err)...)
}

// ParseRecord reads one line of a results file. It believes nothing; see [Verify].
func ParseRecord(line []byte) (Record, error) { return sweep.ParseRecord(line) }

// ErrNoVerdict is the error of [Verify] for a record that is unknown.
var ErrNoVerdict = errors.New("the record has no verdict to check")

// Verify returns nil only if the record's verdict follows from its certificate.
func Verify(ctx context.Context, r Record) error {
	if r.Status == Unknown {
		return ErrNoVerdict
	}
	if r.Machine.States() == 0 {
		return errors.New("the record has no machine")
	}
	return r.Check(ctx)
}
