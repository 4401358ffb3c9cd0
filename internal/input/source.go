package input

import (
	"errors"
	"fmt"
	"iter"
	"os"
	"strings"
	"sync/atomic"

	"github.com/farsearch/farsearch/sweep"
)

// Source is the machines that a command's arguments name.
type Source struct {
	// Args are machines, files, or [Stdin].
	Args []string
	// Index, if not empty, is a file of the IDs to take from them.
	Index string
	// Machines, if not empty, is a list or a seed database, and an argument that is a number is an ID in it.
	Machines string

	known atomic.Int64 // about how many machines there are; 0 if that is not known
}

// Estimate returns about how many machines there are in all, or 0 if that is
// not known. It may be called while they are being read.
func (s *Source) Estimate() int64 { return s.known.Load() }

// All yields each machine, or a problem in its place. Reading goes on after a
// problem wherever it can.
func (s *Source) All(yield func(sweep.Entry, error) bool) {
	var position, done int64
	var file *File
	total, going := s.bytes(), true
	place := func(entry sweep.Entry, err error) bool {
		if err == nil {
			entry.Position = position
			if position++; position%1024 == 0 && file != nil && total > 0 {
				s.known.Store(int64(float64(position) * float64(total) / float64(done+min(file.consumed.Load(), file.Size)+1)))
			}
		}
		going = yield(entry, err)
		return going
	}
	if s.Index != "" {
		s.picked(place)
		return
	}
	ids := idReader{name: s.Machines}
	defer ids.close()
	for _, arg := range s.Args {
		if file = nil; !ids.read(arg, place) {
			readArgument(arg, &file, place)
		}
		if !going {
			return
		}
		if file != nil {
			done += file.Size
		}
	}
	s.known.Store(position)
}

// bytes returns the size of all the files, or 0 if it cannot be known.
func (s *Source) bytes() (total int64) {
	for _, name := range s.Args {
		if name == Stdin {
			return 0
		}
		if info, err := os.Stat(name); err == nil {
			total += info.Size()
		}
	}
	return total
}

// readArgument yields the machines of one argument, and keeps *current at the file that it is reading.
func readArgument(arg string, current **File, yield func(sweep.Entry, error) bool) {
	// An archive may hold other things beside its lists. That is an error only if it holds no list.
	var others []error
	going, listed := true, false
	for f, err := range argumentFiles(arg) {
		if *current = f; err != nil {
			going, listed = yield(sweep.Entry{}, err), true
		} else if !f.member {
			f.Machines(func(entry sweep.Entry, err error) bool { going = yield(entry, err); return going })
		} else {
			first := true
			for entry, err := range f.Machines {
				if first && (errors.Is(err, errNoList) || errors.Is(err, errNoDatabase)) {
					others = append(others, err)
					break
				}
				if first, listed, going = false, true, yield(entry, err); !going {
					break
				}
			}
		}
		if !going {
			return
		}
	}
	for _, err := range others {
		if listed {
			err = Notice{err}
		}
		if !yield(sweep.Entry{}, err) {
			return
		}
	}
}

// argumentFiles is [Files], except that an argument which names no file, and has a machine in it, is its own text.
func argumentFiles(arg string) iter.Seq2[*File, error] {
	if _, err := os.Stat(arg); err == nil || arg == Stdin {
		return Files(arg)
	}
	name := fmt.Sprintf("%.80s", strings.Map(printable, arg))
	if len(arg) > MaxLine {
		return func(yield func(*File, error) bool) {
			yield(nil, &Problem{File: name, Err: fmt.Errorf("an argument is longer than the limit of %d bytes", MaxLine)})
		}
	}
	f := find(plain(arg), false)
	if f.empty() || len(f.errors) > 0 && strings.ContainsAny(arg, `/\`) && !strings.Contains(arg, "://") || fileName().MatchString(arg) {
		return Files(arg)
	}
	return func(yield func(*File, error) bool) {
		if len(f.errors) > 0 && !strings.Contains(arg, "\n") {
			yield(nil, &Problem{File: name, Err: fmt.Errorf("no such file, and not a machine: %w", f.errors[0])})
		} else {
			yield(newFile(name, strings.NewReader(arg)), nil)
		}
	}
}

var fileName = pattern(`^[^:]*\.[a-z]{1,5}$`)

// Machines yields the machines of a list, a table, a document, a results file or a seed database.
func (f *File) Machines(yield func(sweep.Entry, error) bool) { f.numbered(false)(yield) }

// numbered is Machines. With asIDs, a leading number is an ID even if it comes twice.
func (f *File) numbered(asIDs bool) iter.Seq2[sweep.Entry, error] {
	return func(yield func(sweep.Entry, error) bool) {
		if f.Binary {
			if db, err := openDatabase(f); err != nil {
				yield(sweep.Entry{}, err)
			} else {
				db.all(yield)
			}
			return
		}
		if l := newList(&output{file: f, yield: yield, settled: asIDs}); f.isJSON() {
			l.readJSON()
		} else {
			l.read(Lines(f.Reader), 0)
		}
	}
}
