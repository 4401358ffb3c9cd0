// Package seed reads bbchallenge's seed database.
package seed

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	ruleBytes = 3
	// StateBytes is the length of the two rules of a state.
	StateBytes = 2 * ruleBytes
	entryBytes = 5 * StateBytes // of the header, and of each machine
)

// ErrNoDatabase is the error for a binary file of some other kind.
var ErrNoDatabase = errors.New("not text, and not a seed database")

// header is the first entry of the file.
type header [entryBytes]byte

func (h *header) count() int64 { return int64(binary.BigEndian.Uint32(h[8:])) }

func (h *header) fileSize() int64 { return (h.count() + 1) * entryBytes }

// isPadded reports whether the header ends as the database's does: a flag, and zeros.
func (h *header) isPadded() bool { return h[12] <= 1 && [17]byte(h[13:]) == [17]byte{} }

// Is reports whether a binary file begins as a seed database does, even one that is cut off.
func Is(f *file.File) bool {
	start, _ := f.Peek(2 * entryBytes)
	if len(start) < 2*entryBytes {
		return false
	}
	h := header(start)
	_, err := Decode(start[entryBytes:])
	return err == nil && (h.isPadded() && h.count() > 0 || f.Size == h.fileSize())
}

// Database is an open seed database.
type Database struct {
	file  *file.File
	count int64
}

// Open reads the header of a binary file, and checks the file's length against it.
func Open(f *file.File) (*Database, error) {
	var h header
	if _, err := io.ReadFull(f, h[:]); err != nil {
		return nil, f.Problem(0, fmt.Errorf("%w: it is too short (%s)", ErrNoDatabase, err.Error()))
	}
	rightSize := f.Plain != nil && f.Size == h.fileSize()
	switch {
	case !h.isPadded() && f.Member:
		return nil, f.Problem(0, ErrNoDatabase)
	case !h.isPadded() && !rightSize && f.Plain != nil:
		return nil, f.Problem(0, fmt.Errorf("%w (an index file goes after --index)", ErrNoDatabase))
	case f.Plain != nil && !rightSize:
		return nil, f.Problem(0, wrongLength("its header counts %d machines, which take %d bytes, but it has %d",
			h.count(), h.fileSize(), f.Size))
	}
	return &Database{f, h.count()}, nil
}

func wrongLength(format string, args ...any) error {
	return fmt.Errorf("a seed database of the wrong length: "+format, args...)
}

// Machine reads the machine with a given ID, from a database that is a plain file.
func (db *Database) Machine(id sweep.SeedID) (tm.Machine, error) {
	if int64(id) >= db.count {
		return tm.Machine{}, fmt.Errorf("ID %d is out of range: %s has %d machines", id, db.file.Name, db.count)
	}
	var raw [entryBytes]byte
	if _, err := db.file.Plain.ReadAt(raw[:], (int64(id)+1)*entryBytes); err != nil {
		return tm.Machine{}, err
	}
	return decodeEntry(raw[:], id)
}

func decodeEntry(raw []byte, id sweep.SeedID) (tm.Machine, error) {
	m, err := Decode(raw)
	if err != nil {
		err = fmt.Errorf("machine %d: %w", id, err)
	}
	return m, err
}

// Decode reads a machine of two symbols, with three bytes to a rule.
func Decode(raw []byte) (tm.Machine, error) {
	shape := tm.Shape{States: len(raw) / StateBytes, Symbols: 2}
	rules := make([]tm.Rule, 0, entryBytes/ruleBytes)
	for i := range 2 * shape.States {
		write, move, next := raw[ruleBytes*i], raw[ruleBytes*i+1], raw[ruleBytes*i+2]
		if write > 1 || move > 1 || int(next) > shape.States {
			return tm.Machine{}, fmt.Errorf("rule %v is damaged", tm.Slot{State: tm.State(i / 2), Read: tm.Symbol(i % 2)})
		}
		var rule tm.Rule
		if next > 0 {
			rule = tm.Rule{Write: tm.Symbol(write), Move: 1 - 2*tm.Move(move), Next: tm.State(next - 1)}
		}
		rules = append(rules, rule)
	}
	return tm.New(shape, rules)
}

// All yields each machine in turn.
func (db *Database) All(yield func(sweep.Entry, error) bool) {
	fail := func(err error) { yield(sweep.Entry{}, db.file.Problem(0, err)) }
	var raw [entryBytes]byte
	for id := range sweep.SeedID(db.count) {
		if _, err := io.ReadFull(db.file, raw[:]); err != nil {
			fail(wrongLength("it ends at machine %d of %d: %w", id, db.count, err))
			return
		}
		m, err := decodeEntry(raw[:], id)
		if err != nil {
			err = db.file.Problem(0, err)
		}
		if !yield(sweep.Entry{Machine: m, ID: id, HasID: true}, err) {
			return
		}
	}
	if _, err := db.file.Peek(1); err == nil {
		fail(wrongLength("it goes on after its %d machines", db.count))
	} else if !errors.Is(err, io.EOF) {
		fail(err)
	}
}
