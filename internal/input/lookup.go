package input

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// maxHeld is the most machines of a packed seed database that a lookup keeps in memory.
const maxHeld = 1 << 22

// Lookup finds machines by ID: in a seed database by position in the file, and
// in a list by its IDs or, where it has none, by position from 0. It is safe for
// concurrent use.
type Lookup struct {
	name string
	db   *database
	list owners
	// Close closes the file.
	Close func()
}

// OpenLookup opens a seed database, or reads a list and passes its bad lines to problem.
func OpenLookup(name string, problem func(error)) (*Lookup, error) {
	return openLookup([]string{name}, nil, problem)
}

// openLookup keeps only the machines with the wanted IDs, unless that is nil.
func openLookup(names []string, wanted []sweep.SeedID, problem func(error)) (*Lookup, error) {
	l := &Lookup{name: strings.Join(names, ", "), list: newOwners(), Close: func() {}}
	if len(names) == 1 && names[0] != Stdin {
		if isDatabase, err := l.openDatabase(names[0]); isDatabase || err != nil {
			return l, err
		}
	}
	for _, id := range wanted {
		l.list.machines[id] = tm.Machine{}
	}
	var position sweep.SeedID
	hasIDs := false
	for _, name := range names {
		for f, err := range argumentFiles(name) {
			if err != nil {
				return nil, err
			}
			for entry, err := range f.numbered(true) {
				if err != nil {
					problem(err)
					continue
				}
				if hasIDs = hasIDs || entry.HasID; !entry.HasID {
					entry.ID = position
				}
				if position++; f.Binary && wanted == nil && position > maxHeld {
					return nil, f.Problem(0, errNoSeek)
				}
				if _, isWanted := l.list.machines[entry.ID]; wanted == nil || isWanted && entry.HasID {
					l.list.add(entry, f.Name)
				}
			}
		}
	}
	if wanted != nil && !hasIDs {
		return nil, &Problem{File: l.name, Err: errors.New("--index picks machines by ID, and these have none")}
	}
	return l, nil
}

// openDatabase keeps a file open if it is a seed database that can be read by position.
func (l *Lookup) openDatabase(name string) (bool, error) {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false, nil
	}
	raw, done, err := openRaw(name)
	if err != nil {
		return false, err
	}
	raw.unpack(func(f *File, failure error) bool {
		if failure == nil && f.Binary && f.Plain != nil {
			l.db, err = openDatabase(f)
		}
		return false
	})
	if l.db == nil {
		done()
		return false, err
	}
	l.Close = done
	return true, nil
}

// Machine returns the machine with an ID.
func (l *Lookup) Machine(id sweep.SeedID) (tm.Machine, error) {
	if l.db != nil {
		return l.db.Machine(id)
	}
	return l.list.machine(id, l.name)
}

// idReader reads arguments that are IDs, and opens its file at the first.
type idReader struct {
	name   string
	lookup *Lookup
	failed bool
}

var idArgument = pattern(`^(?:#|(?:https?://)?bbchallenge\.org/)?(\d+)$`)

// read reports whether an argument is an ID, and if so yields its machine or a problem.
func (r *idReader) read(arg string, yield func(sweep.Entry, error) bool) bool {
	digits := idArgument().FindStringSubmatch(arg)
	if _, err := os.Stat(arg); digits == nil || r.name == "" && err == nil {
		return false
	}
	id, err := strconv.ParseUint(digits[1], 10, 32)
	switch {
	case err != nil:
		err = errors.New("no such file, and not an ID: a whole number below 2^32")
	case r.name == "":
		err = errors.New("no such file; if it is a seed ID, name the seed database or a list with --machines")
	case r.lookup == nil && !r.failed:
		going := true
		if r.lookup, err = OpenLookup(r.name, func(err error) { going = going && yield(sweep.Entry{}, err) }); err != nil || !going {
			r.failed, r.lookup = true, nil
			_ = going && yield(sweep.Entry{}, err)
		}
	}
	if r.failed {
		return true
	}
	entry := sweep.Entry{ID: sweep.SeedID(id), HasID: true}
	if err == nil {
		entry.Machine, err = r.lookup.Machine(entry.ID)
	}
	if err != nil {
		err = &Problem{File: fmt.Sprintf("%.80s", arg), Err: err}
	}
	yield(entry, err)
	return true
}

func (r *idReader) close() {
	if r.lookup != nil {
		r.lookup.Close()
	}
}
