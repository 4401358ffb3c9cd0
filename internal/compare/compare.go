// Package compare tells which machines two lists share, by normal form.
//
// Memory holds a hash of each machine, and the spellings wait in temporary files.
package compare

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"math"
	"os"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Side is one of the two lists.
type Side uint8

// The sides.
const (
	A Side = iota
	B
)

func (s Side) String() string { return string(rune('A' + s)) }

// Other returns the other side.
func (s Side) Other() Side { return 1 - s }

// key is 96 bits of a hash of the normal form. The seeds are random, so that among
// a billion machines the chance that any two are taken for one is under 10^-11.
type key [12]byte

// Standing is what the two sides say of one machine.
type Standing struct {
	sides [2]mark
}

// mark is what one side says.
type mark uint8

const (
	listed mark = 1 << iota
	halts
	neverHalts
	otherSteps
)

// In reports whether a side has the machine.
func (s Standing) In(side Side) bool { return s.sides[side]&listed != 0 }

// Status returns a side's verdict.
func (s Standing) Status(side Side) sweep.Status {
	switch {
	case s.sides[side]&halts != 0:
		return sweep.Halt
	case s.sides[side]&neverHalts != 0:
		return sweep.NonHalt
	}
	return sweep.Unknown
}

// OnlyDecidedBy reports whether both sides have the machine, and just one has a verdict.
func (s Standing) OnlyDecidedBy(side Side) bool {
	return s.In(side.Other()) && s.Status(side) != sweep.Unknown && s.Status(side.Other()) == sweep.Unknown
}

// Conflict words two verdicts that cannot both be true, or is empty.
func (s Standing) Conflict() string {
	const both = halts | neverHalts
	for side, m := range s.sides {
		if m&both == both {
			return fmt.Sprintf("both halt and nonhalt in %v, as two copies", Side(side))
		}
	}
	switch all := s.sides[A] | s.sides[B]; {
	case all&both == both:
		return fmt.Sprintf("%s in A, but %s in B", s.Status(A), s.Status(B))
	case all&otherSteps != 0:
		return "said to halt after two different numbers of steps"
	}
	return ""
}

// Set is some machines, by normal form. The zero value is empty.
type Set struct {
	seeds     [2]maphash.Seed
	standings map[key]Standing
}

func (s *Set) keyOf(normal tm.Machine) (k key) {
	if s.standings == nil {
		s.standings = map[key]Standing{}
		s.seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	}
	binary.LittleEndian.PutUint64(k[:], maphash.String(s.seeds[0], normal.String()))
	binary.LittleEndian.PutUint32(k[8:], uint32(maphash.String(s.seeds[1], normal.String())))
	return k
}

// Add takes a machine in normal form, and reports whether it is new.
func (s *Set) Add(normal tm.Machine) bool {
	k := s.keyOf(normal)
	before := len(s.standings)
	s.standings[k] = Standing{}
	return len(s.standings) > before
}

// Comparison is two lists.
type Comparison struct {
	set    Set
	spools [2]spool
	// steps has a hash of the steps of each machine that halts, from whichever side gave them first.
	steps map[key]uint32
}

// spool keeps the key and the spelling of each machine of a side, in order.
type spool struct {
	file *os.File
	*bufio.Writer
}

const spoolBuffer = 1 << 16

// New returns a comparison of two empty lists.
func New() (*Comparison, error) {
	c := &Comparison{steps: map[key]uint32{}}
	for side := range c.spools {
		f, err := os.CreateTemp("", "far-*.diff")
		if err != nil {
			c.Close()
			return nil, fmt.Errorf("cannot keep the lists to compare: %w", err)
		}
		_ = os.Remove(f.Name()) // where that works, not even a kill leaves the file
		c.spools[side] = spool{f, bufio.NewWriterSize(f, spoolBuffer)}
	}
	return c, nil
}

// Close removes the temporary files.
func (c *Comparison) Close() {
	for _, s := range c.spools {
		if s.file != nil {
			_ = s.file.Close()
			_ = os.Remove(s.file.Name())
		}
	}
}

// Add puts a machine on a side. Of its copies, the first is the one that is shown.
func (c *Comparison) Add(side Side, m tm.Machine) {
	k := c.set.keyOf(m.Normal())
	standing := c.set.standings[k]
	if standing.In(side) {
		return
	}
	standing.sides[side] |= listed
	c.set.standings[k] = standing
	spool := c.spools[side]
	line := append(spool.AvailableBuffer(), k[:]...)
	line = append(line, m.String()...)
	_, _ = spool.Write(append(line, '\n')) // Each gives any error
}

// AddVerdict notes what a side says of a machine that it has.
func (c *Comparison) AddVerdict(side Side, r *sweep.Record) {
	if r.Status == sweep.Unknown {
		return
	}
	k := c.set.keyOf(r.Machine.Normal())
	standing := c.set.standings[k]
	if r.Status == sweep.NonHalt {
		standing.sides[side] |= neverHalts
		c.set.standings[k] = standing
		return
	}
	standing.sides[side] |= halts
	steps := uint32(maphash.String(c.set.seeds[0], string(r.ExactSteps())))
	switch earlier, known := c.steps[k]; {
	case r.Steps == 0: // a table need not give them
	case !known:
		c.steps[k] = steps
	case earlier != steps:
		standing.sides[side] |= otherSteps
	}
	c.set.standings[k] = standing
}

// Each calls visit on the machines of a side, in order and as spelt there. The text is good until the next call.
func (c *Comparison) Each(side Side, visit func(spelling []byte, s Standing) error) error {
	spool := c.spools[side]
	if err := spool.Flush(); err != nil {
		return fmt.Errorf("cannot keep the lists to compare: %w", err)
	}
	r := bufio.NewReaderSize(io.NewSectionReader(spool.file, 0, math.MaxInt64), spoolBuffer)
	var k key
	for {
		_, err := io.ReadFull(r, k[:])
		if errors.Is(err, io.EOF) {
			return nil
		}
		var line []byte
		if err == nil {
			line, err = r.ReadSlice('\n')
		}
		if err == nil {
			err = visit(line[:len(line)-1], c.set.standings[k])
		}
		if err != nil {
			return err
		}
	}
}
