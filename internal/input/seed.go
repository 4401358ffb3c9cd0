package input

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	seedBytes  = 30 // of the header, and of each machine
	seedStates = 5
	idBytes    = 4
)

// Database is the bbchallenge seed database.
type Database struct {
	file  *File
	Count int64
}

// OpenDatabase reads the header of a binary file, and checks the file's length against it.
func OpenDatabase(f *File) (*Database, error) {
	var header [seedBytes]byte
	if _, err := io.ReadFull(f, header[:]); err != nil {
		return nil, f.Problem(0, fmt.Errorf("not text, and too short for a seed database: %w", err))
	}
	db := &Database{f, int64(binary.BigEndian.Uint32(header[8:]))}
	if want := (db.Count + 1) * seedBytes; f.Plain != nil && f.Size != want {
		return nil, f.Problem(0, fmt.Errorf("a seed database of the wrong length: its header counts %d machines, "+
			"which take %d bytes, but it has %d (an index file goes after --index)", db.Count, want, f.Size))
	}
	return db, nil
}

// Machine reads the machine with a given ID.
func (db *Database) Machine(id sweep.SeedID) (tm.Machine, error) {
	if db.file.Plain == nil {
		return tm.Machine{}, errNoSeek
	}
	if int64(id) >= db.Count {
		return tm.Machine{}, fmt.Errorf("ID %d is out of range: %s has %d machines", id, db.file.Name, db.Count)
	}
	var raw [seedBytes]byte
	if _, err := db.file.Plain.ReadAt(raw[:], (int64(id)+1)*seedBytes); err != nil {
		return tm.Machine{}, err
	}
	return decodeSeed(&raw, id)
}

var errNoSeek = errors.New("to be read by ID, a seed database must be a file, and not compressed")

func decodeSeed(raw *[seedBytes]byte, id sweep.SeedID) (tm.Machine, error) {
	var rules [2 * seedStates]tm.Rule
	for i := range rules {
		write, move, next := raw[3*i], raw[3*i+1], raw[3*i+2]
		if write > 1 || move > 1 || next > seedStates {
			return tm.Machine{}, fmt.Errorf("machine %d: rule %v is damaged", id, tm.Slot{State: tm.State(i / 2), Read: tm.Symbol(i % 2)})
		}
		if next > 0 {
			rules[i] = tm.Rule{Write: tm.Symbol(write), Move: 1 - 2*tm.Move(move), Next: tm.State(next - 1)}
		}
	}
	return tm.New(tm.Shape{States: seedStates, Symbols: 2}, rules[:])
}

// all yields each machine in turn.
func (db *Database) all(yield func(sweep.Entry, error) bool) {
	var raw [seedBytes]byte
	for id := range sweep.SeedID(db.Count) {
		if _, err := io.ReadFull(db.file, raw[:]); err != nil {
			yield(sweep.Entry{}, db.file.Problem(0, fmt.Errorf("a seed database of the wrong length: it ends at machine %d of %d: %w", id, db.Count, err)))
			return
		}
		m, err := decodeSeed(&raw, id)
		if err != nil {
			err = db.file.Problem(0, err)
		}
		if !yield(sweep.Entry{Machine: m, ID: id, HasID: true}, err) {
			return
		}
	}
	if _, err := db.file.Peek(1); err == nil {
		yield(sweep.Entry{}, db.file.Problem(0, fmt.Errorf("a seed database of the wrong length: it goes on after its %d machines", db.Count)))
	} else if !errors.Is(err, io.EOF) {
		yield(sweep.Entry{}, db.file.Problem(0, err))
	}
}

// indexed yields the machines that an index file names.
func (db *Database) indexed(index *File, yield func(sweep.Entry, error) bool) {
	if db.file.Plain == nil {
		yield(sweep.Entry{}, db.file.Problem(0, errNoSeek))
		return
	}
	var raw [idBytes]byte
	for n := 1; ; n++ {
		if _, err := io.ReadFull(index, raw[:]); errors.Is(err, io.ErrUnexpectedEOF) {
			yield(sweep.Entry{}, index.Problem(0, errors.New("the index is truncated: its length is not a multiple of 4")))
			return
		} else if err != nil {
			if !errors.Is(err, io.EOF) {
				yield(sweep.Entry{}, index.Problem(0, err))
			}
			return
		}
		id := sweep.SeedID(binary.BigEndian.Uint32(raw[:]))
		m, err := db.Machine(id)
		if err != nil {
			err = index.Problem(0, fmt.Errorf("entry %d: %w", n, err))
		}
		if !yield(sweep.Entry{Machine: m, ID: id, HasID: true}, err) {
			return
		}
	}
}
