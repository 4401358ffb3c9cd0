// Package dvf reads and writes the FAR entries of Tony Guilfoyle's Decider
// Verification Files. docs/formats.md has the layout.
package dvf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/bitmatrix"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Type is the kind of an entry.
type Type uint32

// The types that hold a FAR proof.
const (
	DFAOnly Type = 10
	WithNFA Type = 11
)

const (
	// MaxStates is the most DFA states that an entry can hold: an edge is a byte.
	MaxStates = 256
	symbols   = 2
	maxNFA    = tm.MaxStates*MaxStates + 1
	// maxLength is the length of the largest entry.
	maxLength = 5 + symbols*MaxStates + (symbols*maxNFA+1)*((maxNFA+7)/8)
)

// Fits returns an error that says why, if an entry cannot hold a DFA.
func Fits(dfa dfaenum.DFA) error {
	if dfa.Symbols != symbols {
		return fmt.Errorf("the format has %d symbols, and the machine has %d", symbols, dfa.Symbols)
	}
	if dfa.States() > MaxStates {
		return fmt.Errorf("the format has up to %d DFA states, and the proof has %d", MaxStates, dfa.States())
	}
	return nil
}

// Entry is one entry of a file.
type Entry struct {
	ID   sweep.SeedID
	Type Type
	Data []byte
}

// IsFAR reports whether the entry is of a type that is read. That of another decider has no Data.
func (e Entry) IsFAR() bool { return e.Type == DFAOnly || e.Type == WithNFA }

// Encode returns the entry for a proof whose DFA fits. [DFAOnly] does not look at the NFA.
func Encode(id sweep.SeedID, kind Type, p far.Proof) Entry {
	data := []byte{0}
	if p.Direction == far.Leftward {
		data[0] = 1
	}
	size := p.Accepted.Len()
	if kind == WithNFA {
		data = binary.BigEndian.AppendUint16(data, uint16(p.DFA.States()))
		data = binary.BigEndian.AppendUint16(data, uint16(size))
	}
	for _, to := range p.DFA.Next {
		data = append(data, byte(to))
	}
	if kind == WithNFA {
		for _, matrix := range p.NFA {
			for i := range bitmatrix.Index(size) {
				data = appendBitmap(data, size, matrix.AppendRow(nil, i))
			}
		}
		data = appendBitmap(data, size, p.Accepted.Append(nil))
	}
	return Entry{id, kind, data}
}

func appendBitmap(data []byte, size int, members []bitmatrix.Index) []byte {
	bitmap := make([]byte, (size+7)/8)
	for _, i := range members {
		bitmap[i/8] |= 1 << (i % 8)
	}
	return append(data, bitmap...)
}

// Write writes a whole file.
func Write(w io.Writer, entries []Entry) error {
	if err := binary.Write(w, binary.BigEndian, uint32(len(entries))); err != nil {
		return err
	}
	for _, e := range entries {
		head := [3]uint32{uint32(e.ID), uint32(e.Type), uint32(len(e.Data))}
		if err := binary.Write(w, binary.BigEndian, head); err != nil {
			return err
		}
		if _, err := w.Write(e.Data); err != nil {
			return err
		}
	}
	return nil
}

// Reader reads entries. It goes by them and not by the count, which some
// writers leave stale.
type Reader struct {
	r io.Reader
	// Count is the number of entries that the header claims.
	Count uint32
}

// NewReader reads the header.
func NewReader(r io.Reader) (*Reader, error) {
	reader := &Reader{r: r}
	if err := binary.Read(r, binary.BigEndian, &reader.Count); err != nil {
		return nil, fmt.Errorf("too short for a DVF: %w", err)
	}
	return reader, nil
}

// Next returns the next entry, or io.EOF. Memory grows only as bytes arrive, and
// never from the length alone.
func (r *Reader) Next() (Entry, error) {
	var head [3]uint32
	if err := binary.Read(r.r, binary.BigEndian, &head); errors.Is(err, io.ErrUnexpectedEOF) {
		return Entry{}, errors.New("the file is truncated inside the entry's header")
	} else if err != nil {
		return Entry{}, err
	}
	e := Entry{ID: sweep.SeedID(head[0]), Type: Type(head[1])}
	length := int64(head[2])
	if !e.IsFAR() {
		_, err := io.CopyN(io.Discard, r.r, length)
		if errors.Is(err, io.EOF) {
			err = errors.New("the file is truncated inside the entry")
		}
		return e, err
	}
	if length > maxLength {
		return e, fmt.Errorf("its length, %d bytes, is past the limit of %d", length, maxLength)
	}
	var err error
	e.Data, err = io.ReadAll(io.LimitReader(r.r, length))
	if err == nil && int64(len(e.Data)) < length {
		err = fmt.Errorf("the file is truncated: the entry has %d of its %d bytes", len(e.Data), length)
	}
	return e, err
}

// Decode returns the entry's proof. That of a [DFAOnly] entry has no NFA.
func (e Entry) Decode() (far.Proof, error) {
	if !e.IsFAR() {
		return far.Proof{}, work.NotChecked("type %d is not a FAR proof (10 or 11)", e.Type)
	}
	if len(e.Data) < 1+symbols || e.Data[0] > 1 {
		return far.Proof{}, errors.New("it has no direction byte of 0 or 1, followed by a DFA")
	}
	p := far.Proof{Certificate: far.Certificate{Direction: far.Directions()[e.Data[0]], DFA: dfaenum.DFA{Symbols: symbols}}}
	table := e.Data[1:]
	if e.Type == WithNFA {
		var err error
		if table, err = decodeNFA(&p, table); err != nil {
			return p, err
		}
	}
	if len(table) > symbols*MaxStates {
		return p, fmt.Errorf("its DFA is past the format's %d states", MaxStates)
	}
	for _, to := range table {
		p.DFA.Next = append(p.DFA.Next, dfaenum.State(to))
	}
	return p, p.DFA.Validate()
}

// decodeNFA fills in the NFA, and returns the bytes of the DFA.
func decodeNFA(p *far.Proof, data []byte) ([]byte, error) {
	if len(data) < 4 {
		return nil, errors.New("it ends before its sizes")
	}
	states := int(binary.BigEndian.Uint16(data))
	size := int(binary.BigEndian.Uint16(data[2:]))
	width := (size + 7) / 8
	if want := 4 + symbols*states + (symbols*size+1)*width; size == 0 || len(data) != want {
		return nil, fmt.Errorf("%d DFA states and %d NFA states take %d bytes, but it has %d", states, size, want+1, len(data)+1)
	}
	table, bitmaps := data[4:][:symbols*states], data[4+symbols*states:]
	var err error
	read := func(v bitmatrix.Vector) {
		for i := range 8 * width {
			if set := bitmaps[i/8]>>(i%8)&1 == 1; set && i < size {
				v.Set(bitmatrix.Index(i))
			} else if set {
				err = fmt.Errorf("a bitmap names NFA state %d, but the last is %d", i, size-1)
			}
		}
		bitmaps = bitmaps[width:]
	}
	for range symbols {
		matrix := bitmatrix.NewDense(size)
		for i := range bitmatrix.Index(size) {
			read(matrix.Row(i))
		}
		p.NFA = append(p.NFA, matrix)
	}
	p.Accepted = bitmatrix.NewVector(size)
	p.Steady = bitmatrix.NewVector(size, bitmatrix.Index(size-1))
	read(p.Accepted)
	return table, err
}
