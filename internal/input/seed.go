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
)

// database is the bbchallenge seed database.
type database struct {
	file  *File
	Count int64
}

// openDatabase reads the header of a binary file, and checks the file's length against it.
func openDatabase(f *File) (*database, error) {
	var header [seedBytes]byte
	if _, err := io.ReadFull(f, header[:]); err != nil {
		return nil, f.Problem(0, fmt.Errorf("%w: it is too short (%w)", errNoDatabase, err))
	}
	db := &database{f, int64(binary.BigEndian.Uint32(header[8:]))}
	if f.member && !isPadded(header[:]) {
		return nil, f.Problem(0, errNoDatabase)
	}
	if want := (db.Count + 1) * seedBytes; f.Plain != nil && f.Size != want {
		return nil, f.Problem(0, fmt.Errorf("a seed database of the wrong length: its header counts %d machines, "+
			"which take %d bytes, but it has %d (an index file goes after --index)", db.Count, want, f.Size))
	}
	return db, nil
}

// Machine reads the machine with a given ID, from a database that is a plain file.
func (db *database) Machine(id sweep.SeedID) (tm.Machine, error) {
	if int64(id) >= db.Count {
		return tm.Machine{}, fmt.Errorf("ID %d is out of range: %s has %d machines", id, db.file.Name, db.Count)
	}
	var raw [seedBytes]byte
	if _, err := db.file.Plain.ReadAt(raw[:], (int64(id)+1)*seedBytes); err != nil {
		return tm.Machine{}, err
	}
	return decodeSeed(&raw, id)
}

var (
	errNoSeek     = errors.New("to be read by ID, a seed database this large must be a file, and not packed")
	errNoDatabase = errors.New("not text, and not a seed database")
)

func decodeSeed(raw *[seedBytes]byte, id sweep.SeedID) (tm.Machine, error) {
	m, err := decodeRules(raw[:])
	if err != nil {
		err = fmt.Errorf("machine %d: %w", id, err)
	}
	return m, err
}

// decodeRules reads a machine of two symbols, with three bytes to a rule.
func decodeRules(raw []byte) (tm.Machine, error) {
	shape := tm.Shape{States: len(raw) / 6, Symbols: 2}
	rules := make([]tm.Rule, 0, 2*seedStates)
	for i := range 2 * shape.States {
		write, move, next := raw[3*i], raw[3*i+1], raw[3*i+2]
		if write > 1 || move > 1 || int(next) > shape.States {
			return tm.Machine{}, fmt.Errorf("rule %v is damaged", tm.Slot{State: tm.State(i / 2), Read: tm.Symbol(i % 2)})
		}
		if rules = append(rules, tm.Rule{}); next > 0 {
			rules[i] = tm.Rule{Write: tm.Symbol(write), Move: 1 - 2*tm.Move(move), Next: tm.State(next - 1)}
		}
	}
	return tm.New(shape, rules)
}

// all yields each machine in turn.
func (db *database) all(yield func(sweep.Entry, error) bool) {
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

// IsDatabase reports whether a binary file begins as a seed database does, even one that is cut off.
func (f *File) IsDatabase() bool {
	start, _ := f.Peek(2 * seedBytes)
	if len(start) < 2*seedBytes {
		return false
	}
	_, err := decodeRules(start[seedBytes:])
	count := int64(binary.BigEndian.Uint32(start[8:]))
	return err == nil && (isPadded(start) && count > 0 || f.Size == (count+1)*seedBytes)
}

// isPadded reports whether a header ends as the database's does: a flag, and zeros.
func isPadded(header []byte) bool { return header[12] <= 1 && [17]byte(header[13:]) == [17]byte{} }
