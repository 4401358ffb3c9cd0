package input

import (
	"fmt"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Lookup finds machines by ID: in a seed database by position in the file, and
// in a list by its ID column or, failing that, by position from 0. It is safe
// for concurrent use.
type Lookup struct {
	file *File
	db   *Database
	list map[sweep.SeedID]tm.Machine
}

// OpenLookup opens a seed database, or reads a list and passes its bad lines to problem.
func OpenLookup(name string, problem func(error)) (*Lookup, error) {
	f, err := Open(name)
	if err != nil {
		return nil, err
	}
	l := &Lookup{file: f, list: map[sweep.SeedID]tm.Machine{}}
	if f.Binary {
		if l.db, err = OpenDatabase(f); err != nil {
			f.Close()
			return nil, err
		}
		return l, nil
	}
	var next sweep.SeedID
	for entry, err := range f.Machines {
		if err != nil {
			problem(err)
			continue
		}
		if !entry.HasID {
			entry.ID = next
		}
		l.list[entry.ID] = entry.Machine
		next++
	}
	return l, nil
}

// Machine returns the machine with an ID.
func (l *Lookup) Machine(id sweep.SeedID) (tm.Machine, error) {
	if l.db != nil {
		return l.db.Machine(id)
	}
	m, ok := l.list[id]
	if !ok {
		return m, fmt.Errorf("%s has no machine with ID %d", l.file.Name, id)
	}
	return m, nil
}

// Close closes the file.
func (l *Lookup) Close() { l.file.Close() }
