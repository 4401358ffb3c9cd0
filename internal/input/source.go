// Package input gives the machines that a command's arguments name: machines,
// IDs, lists in any form, results files and the bbchallenge seed database. Everything is streamed.
//
// The packages below it each have one job:
//
//	file       containers and encodings, with workbook for xlsx and ods
//	document   the structure of a text
//	notation   the ways to write one machine within a line
//	seed       the seed database
package input

import (
	"errors"
	"fmt"
	"iter"
	"os"
	"strings"
	"sync/atomic"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/internal/input/seed"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
)

// entries is machines, with problems in their places.
type entries = iter.Seq2[sweep.Entry, error]

// Source is the machines that a command's arguments name.
type Source struct {
	// Args are machines, files, or [file.Stdin].
	Args []string
	// Index, if not empty, is a file of the IDs to take from them.
	Index string
	// Machines, if not empty, is a list or a seed database, and an argument that is a number is an ID in it.
	Machines string
	// Records reads any results and census files among them.
	Records results.Listing

	current *file.File
	known   atomic.Int64 // about how many machines there are; 0 if that is not known
	unread  int64
}

// Estimate returns about how many machines there are in all, or 0 if that is
// not known. It may be called while they are being read.
func (s *Source) Estimate() int64 { return s.known.Load() }

// Gaps says what the input lacks, once all of it has been read.
func (s *Source) Gaps() results.Gaps {
	gaps := s.Records.Gaps()
	gaps.Unread += s.unread
	return gaps
}

// All yields each machine, or a problem in its place. Reading goes on after a
// problem wherever it can.
func (s *Source) All(yield func(sweep.Entry, error) bool) {
	var position int64
	all := s.given
	if s.Index != "" {
		all = s.picked
	}
	for entry, err := range all {
		if err == nil {
			entry.Position = position
			position++
		} else if file.Loses(err) {
			s.unread++
		}
		if !yield(entry, err) {
			return
		}
	}
	s.known.Store(position)
}

// given yields the machines of each argument, and keeps the estimate up to date.
func (s *Source) given(yield func(sweep.Entry, error) bool) {
	const estimateEvery = 1024
	ids := idReader{name: s.Machines}
	defer ids.close()
	total := s.bytes()
	var items, bytesDone int64
	for _, arg := range s.Args {
		s.current = nil
		machines := s.argument(arg)
		if ids.takes(arg) {
			machines = ids.read(arg)
		}
		for entry, err := range machines {
			items++
			if items%estimateEvery == 0 && s.current != nil && total > 0 {
				consumed := bytesDone + min(s.current.Consumed(), s.current.Size)
				s.known.Store(int64(float64(items) * float64(total) / float64(consumed+1)))
			}
			if !yield(entry, err) {
				return
			}
		}
		if s.current != nil {
			bytesDone += s.current.Size
		}
	}
}

// bytes returns the size of all the files, or 0 if it cannot be known.
func (s *Source) bytes() (total int64) {
	for _, name := range s.Args {
		if name == file.Stdin {
			return 0
		}
		if info, err := os.Stat(name); err == nil {
			total += info.Size()
		}
	}
	return total
}

// argument yields the machines of one argument. An archive may hold other
// things beside its lists, which is an error only if it holds no list.
func (s *Source) argument(arg string) entries {
	return func(yield func(sweep.Entry, error) bool) {
		var others []error
		listed := false
		for f, err := range argumentFiles(arg) {
			s.current = f
			for entry, err := range machinesOrError(f, err, document.Options{Records: &s.Records}) {
				isOther := errors.Is(err, document.ErrNoList) || errors.Is(err, seed.ErrNoDatabase)
				if isOther && f != nil && f.Member {
					others = append(others, err)
					continue
				}
				listed = listed || err == nil || !file.IsNotice(err)
				if !yield(entry, err) {
					return
				}
			}
		}
		for _, err := range others {
			if listed {
				err = file.Notice{Err: err}
			}
			if !yield(sweep.Entry{}, err) {
				return
			}
		}
	}
}

func only(entry sweep.Entry, err error) entries {
	return func(yield func(sweep.Entry, error) bool) { yield(entry, err) }
}

// Machines yields the machines of a list, a table, a document, a results file or a seed database.
func Machines(f *file.File, o document.Options) iter.Seq2[sweep.Entry, error] {
	if o.Records == nil {
		o.Records = new(results.Listing)
	}
	if !f.Binary && results.IsReflowed(f) {
		o.Lines = results.Reflow(f)
	}
	if !f.Binary {
		return document.Machines(f, o)
	}
	db, err := seed.Open(f)
	if err != nil {
		return only(sweep.Entry{}, err)
	}
	return db.All
}

func machinesOrError(f *file.File, err error, o document.Options) entries {
	if err != nil {
		return only(sweep.Entry{}, err)
	}
	return Machines(f, o)
}

var fileName = pattern.Lazy(`^[^:]*\.[a-z]{1,5}$`)

// argumentFiles is [file.Open], except that an argument which names no file, and has a machine in it, is its own text.
func argumentFiles(arg string) iter.Seq2[*file.File, error] {
	if _, err := os.Stat(arg); err == nil || arg == file.Stdin {
		return file.Open(arg)
	}
	name := fmt.Sprintf("%.80s", strings.Map(file.Printable, arg))
	one := func(f *file.File, err error) iter.Seq2[*file.File, error] {
		return func(yield func(*file.File, error) bool) { yield(f, err) }
	}
	if len(arg) > file.MaxLine {
		return one(nil, &file.Problem{File: name, Err: fmt.Errorf("an argument is longer than the limit of %d bytes", file.MaxLine)})
	}
	f := notation.Find(notation.Plain(arg))
	isPath := len(f.Errors) > 0 && notation.PastLimit(arg) == nil && strings.ContainsAny(arg, `/\`) && !strings.Contains(arg, "://")
	switch {
	case f.Empty() || isPath || fileName().MatchString(arg):
		return file.Open(arg)
	case len(f.Errors) > 0 && !strings.Contains(arg, "\n"):
		return one(nil, &file.Problem{File: name, Err: fmt.Errorf("no such file, and not a machine: %w", f.Errors[0])})
	}
	return one(file.New(name, strings.NewReader(arg)), nil)
}
