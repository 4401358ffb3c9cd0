package input

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Notice is a problem that did not keep a machine from being read.
type Notice struct{ Err error }

func (n Notice) Error() string { return n.Err.Error() }

// Source is the machines that a command's arguments name.
type Source struct {
	// Args are machines, files, or [Stdin].
	Args []string
	// Index, if not empty, is a file of the IDs to take from seed databases.
	Index string

	count    atomic.Int64
	share    atomic.Int64 // of the input read so far, in millionths; 0 if not known
	finished atomic.Bool
	sizes    struct{ done, all int64 }
}

// Estimate returns about how many machines there are in all, or 0 if that is
// not known. It may be called while they are being read.
func (s *Source) Estimate() int64 {
	if s.finished.Load() {
		return s.count.Load()
	}
	if share := s.share.Load(); share > 0 {
		return s.count.Load() * 1_000_000 / share
	}
	return 0
}

// All yields each machine, or a problem in its place. Reading goes on after a
// problem wherever it can.
func (s *Source) All(yield func(sweep.Entry, error) bool) {
	s.measure()
	var position int64
	going := true
	for _, arg := range s.Args {
		var file *File
		s.read(arg, &file, func(entry sweep.Entry, err error) bool {
			if err == nil {
				entry.Position = position
				if position++; position%1024 == 0 && file != nil && s.sizes.all > 0 {
					s.count.Store(position)
					s.share.Store((s.sizes.done + file.consumed.Load()) * 1_000_000 / s.sizes.all)
				}
			}
			going = yield(entry, err)
			return going
		})
		if !going {
			return
		}
		if file != nil {
			s.sizes.done += file.Size
		}
	}
	s.count.Store(position)
	s.finished.Store(true)
}

func (s *Source) measure() {
	for _, name := range s.Args {
		if name == Stdin {
			s.sizes.all = 0
			return
		}
		if s.Index != "" {
			name = s.Index
		}
		if info, err := os.Stat(name); err == nil {
			s.sizes.all += info.Size()
		}
	}
}

// ParseArgument reads an argument that is a machine. It returns false if the
// argument is a file, or is not meant as a machine.
func ParseArgument(arg string) (tm.Machine, bool, error) {
	if _, err := os.Stat(arg); err == nil || arg == Stdin {
		return tm.Machine{}, false, nil
	}
	if len(arg) > MaxLine {
		return tm.Machine{}, true, fmt.Errorf("an argument is longer than the limit of %d bytes", MaxLine)
	}
	m, _, err := findMachine(arg)
	if errors.Is(err, errNoMachine) || err != nil && strings.ContainsAny(arg, `/\`) && !strings.Contains(arg, "://") {
		return m, false, nil
	}
	if err != nil {
		err = &Problem{File: fmt.Sprintf("%.80s", arg), Err: fmt.Errorf("no such file, and not a machine: %w", err)}
	}
	return m, true, err
}

// read yields the machines of one argument, and sets gauge to the file that shows how far it has got.
func (s *Source) read(arg string, gauge **File, yield func(sweep.Entry, error) bool) {
	m, isMachine, err := ParseArgument(arg)
	if isMachine && s.Index == "" {
		yield(sweep.Entry{Machine: m}, err)
		return
	}
	f, err := Open(arg)
	if err != nil {
		yield(sweep.Entry{}, err)
		return
	}
	defer f.Close()
	if *gauge = f; s.Index == "" {
		f.Machines(yield)
		return
	}
	var db *Database
	var index *File
	if !f.Binary {
		err = f.Problem(0, errors.New("--index takes machines from a seed database, and this is text"))
	} else if db, err = OpenDatabase(f); err == nil {
		index, err = openIndex(s.Index)
	}
	if err != nil {
		yield(sweep.Entry{}, err)
		return
	}
	defer index.Close()
	*gauge = index
	db.indexed(index, yield)
}

// openIndex opens a file as it is. Any bytes can begin an index, so they say nothing of its format.
func openIndex(name string) (*File, error) {
	if strings.HasSuffix(name, ".gz") || strings.HasSuffix(name, ".zst") {
		return Open(name)
	}
	raw, err := os.Open(name)
	if err != nil {
		return nil, &Problem{File: name, Err: Cause(err)}
	}
	f := &File{Name: name, closers: []func(){func() { _ = raw.Close() }}}
	f.Reader = bufio.NewReader(&countingReader{raw, &f.consumed})
	return f, nil
}

// Machines yields the machines of a list, a table, a results file or a seed database.
func (f *File) Machines(yield func(sweep.Entry, error) bool) {
	if f.Binary {
		if db, err := OpenDatabase(f); err != nil {
			yield(sweep.Entry{}, err)
		} else {
			db.all(yield)
		}
		return
	}
	var l list
	var firstHeading int64
	for line := range Lines(f.Reader) {
		entry, ok, err := sweep.Entry{}, false, line.Err
		if err == nil {
			entry, ok, err = l.parse(line.Text)
		}
		if firstHeading == 0 && len(l.headings) > 0 {
			firstHeading = line.Number
		}
		if l.notice != nil && !yield(sweep.Entry{}, Notice{f.Problem(line.Number, l.notice)}) {
			return
		}
		if l.notice = nil; err != nil && !yield(entry, f.Problem(line.Number, err)) || ok && !yield(entry, nil) {
			return
		}
	}
	if !l.began && firstHeading > 0 {
		yield(sweep.Entry{}, f.Problem(firstHeading, errors.New("no machine on this line, nor in the rest of the file")))
	}
}
