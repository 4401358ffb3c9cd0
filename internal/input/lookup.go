package input

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/internal/input/seed"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// maxHeld is the most machines of a packed seed database that a lookup keeps in memory.
const maxHeld = 1 << 22

var errNoSeek = errors.New("to be read by ID, a seed database this large must be a file, and not packed")

// Lookup finds machines by ID: in a seed database by position in the file, and
// in a list by its IDs or, where it has none, by position from 0. It is safe for
// concurrent use.
type Lookup struct {
	// Close closes the file.
	Close func()

	name     string
	db       *seed.Database
	machines map[sweep.SeedID]tm.Machine
	// An ID that names two machines names none.
	clashes map[sweep.SeedID]error

	// onlyKnown says that only the IDs that are already in machines are wanted.
	onlyKnown bool
	read      sweep.SeedID
	hasIDs    bool
}

// OpenLookup opens a seed database, or reads a list and passes its bad lines to problem.
func OpenLookup(name string, problem func(error)) (*Lookup, error) {
	return openLookup([]string{name}, nil, problem)
}

// openLookup keeps only the machines with the wanted IDs, unless that is nil.
func openLookup(names []string, wanted []sweep.SeedID, problem func(error)) (*Lookup, error) {
	l := &Lookup{
		Close:     func() {},
		name:      strings.Join(names, ", "),
		machines:  map[sweep.SeedID]tm.Machine{},
		clashes:   map[sweep.SeedID]error{},
		onlyKnown: wanted != nil,
	}
	if len(names) == 1 && names[0] != file.Stdin {
		if err := l.openDatabase(names[0]); l.db != nil || err != nil {
			return l, err
		}
	}
	for _, id := range wanted {
		l.machines[id] = tm.Machine{}
	}
	for _, name := range names {
		for f, err := range argumentFiles(name) {
			if file.IsNotice(err) {
				problem(err)
				continue
			}
			if err == nil {
				err = l.readList(f, problem)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	if l.onlyKnown && !l.hasIDs {
		return nil, &file.Problem{File: l.name, Err: errors.New("--index picks machines by ID, and these have none")}
	}
	return l, nil
}

func (l *Lookup) readList(f *file.File, problem func(error)) error {
	for entry, err := range Machines(f, document.Options{NumbersAreIDs: true}) {
		if err != nil {
			problem(err)
			continue
		}
		l.hasIDs = l.hasIDs || entry.HasID
		if !entry.HasID {
			entry.ID = l.read
		}
		l.read++
		if f.Binary && !l.onlyKnown && l.read > maxHeld {
			return f.Problem(0, errNoSeek)
		}
		owner, isWanted := l.machines[entry.ID]
		switch {
		case l.onlyKnown && (!isWanted || !entry.HasID):
		case owner.States() > 0 && !notation.Same(owner, entry.Machine):
			l.clashes[entry.ID] = fmt.Errorf("ID %d names two machines in %s: %v and %v", entry.ID, f.Name, owner, entry.Machine)
		default:
			l.machines[entry.ID] = entry.Machine
		}
	}
	return nil
}

// openDatabase keeps a file open if it is a seed database that can be read by position.
func (l *Lookup) openDatabase(name string) error {
	if info, _ := os.Stat(name); info == nil || !info.Mode().IsRegular() {
		return nil
	}
	raw, done, err := file.OpenRaw(name)
	if err != nil {
		return err
	}
	raw.Contents(func(f *file.File, failure error) bool {
		if failure == nil && f.Binary && f.Plain != nil {
			l.db, err = seed.Open(f)
		}
		return false
	})
	if l.db == nil {
		done()
		return err
	}
	l.Close = done
	return nil
}

// Machine returns the machine with an ID.
func (l *Lookup) Machine(id sweep.SeedID) (tm.Machine, error) {
	if l.db != nil {
		return l.db.Machine(id)
	}
	m := l.machines[id]
	if err := l.clashes[id]; err != nil || m.States() > 0 {
		return m, err
	}
	return m, fmt.Errorf("%s has no machine with ID %d", l.name, id)
}

// idReader reads arguments that are IDs, and opens its file at the first.
type idReader struct {
	name   string
	lookup *Lookup
	opened bool
}

var idArgument = pattern.Lazy(`^(?:#|(?:https?://)?bbchallenge\.org/)?(\d+)$`)

// takes reports whether an argument is an ID.
func (r *idReader) takes(arg string) bool {
	_, err := os.Stat(arg)
	return (r.name != "" || err != nil) && idArgument().MatchString(arg)
}

// read yields the machine with the ID in an argument, or a problem.
func (r *idReader) read(arg string) entries {
	bad := func(err error) entries {
		return only(sweep.Entry{}, &file.Problem{File: fmt.Sprintf("%.80s", arg), Err: err})
	}
	id, err := strconv.ParseUint(idArgument().FindStringSubmatch(arg)[1], 10, 32)
	switch {
	case err != nil:
		return bad(errors.New("no such file, and not an ID: a whole number below 2^32"))
	case r.name == "":
		return bad(errors.New("no such file; if it is a seed ID, name the seed database or a list with --machines"))
	}
	return func(yield func(sweep.Entry, error) bool) {
		if !r.open(yield) {
			return
		}
		m, err := r.lookup.Machine(sweep.SeedID(id))
		if err != nil {
			bad(err)(yield)
			return
		}
		yield(sweep.Entry{Machine: m, ID: sweep.SeedID(id), HasID: true}, nil)
	}
}

// open yields the problems of the file, the first time, and reports whether IDs can be looked up.
func (r *idReader) open(yield func(sweep.Entry, error) bool) bool {
	if r.opened {
		return r.lookup != nil
	}
	r.opened = true
	going := true
	fail := func(err error) { going = going && yield(sweep.Entry{}, err) }
	lookup, err := OpenLookup(r.name, fail)
	if err != nil {
		fail(err)
		return false
	}
	r.lookup = lookup
	return going
}

func (r *idReader) close() {
	if r.lookup != nil {
		r.lookup.Close()
	}
}
