package input

// Picking machines by ID.

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	idBytes = 4
	// maxIndexBytes is enough for every ID of the seed database, as text.
	maxIndexBytes = 1 << 30
)

// readIndex returns the IDs in a file: big-endian uint32, or numbers as text.
// The IDs before a fault come with the error.
func readIndex(name string) ([]sweep.SeedID, error) {
	raw, done, err := openRaw(name)
	if err != nil {
		return nil, err
	}
	defer done()
	content, err := readWhole(raw)
	if err != nil {
		return nil, err
	}
	// Any bytes can begin a binary index, so they are a container only if they unpack.
	var unpacked []byte
	newFile(raw.Name, bytes.NewReader(content)).unpack(func(f *File, failure error) bool {
		var part []byte
		if err = failure; err == nil {
			part, err = readWhole(f)
		}
		if f != nil && !f.Binary && isText(part) {
			part = append(part, '\n')
		}
		unpacked = append(unpacked, part...)
		return err == nil
	})
	isPacked := slices.ContainsFunc(containers, func(c container) bool { return c.holds(content) })
	if !isPacked && !begins("\xff\xfe", "\xfe\xff", "\xef\xbb\xbf")(content) {
		unpacked = content // some IDs look like UTF-16 with no byte-order mark
	}
	switch {
	case err == nil && isText(unpacked):
		return textIndex(raw, string(unpacked))
	case err == nil && isPacked:
		content = unpacked
	case err != nil && (len(content)%idBytes != 0 || packedName().MatchString(name)):
		return nil, err
	}
	ids := make([]sweep.SeedID, len(content)/idBytes)
	for i := range ids {
		ids[i] = sweep.SeedID(binary.BigEndian.Uint32(content[idBytes*i:]))
	}
	if len(content)%idBytes != 0 {
		return ids, raw.Problem(0, errors.New("the index is truncated: its length is not a multiple of 4"))
	}
	return ids, nil
}

var packedName = pattern(`\.(gz|zst|xz|bz2|zip|tar|xlsx)$`)

func readWhole(f *File) ([]byte, error) {
	content, err := io.ReadAll(io.LimitReader(f, maxIndexBytes+1))
	if err == nil && len(content) > maxIndexBytes {
		err = fmt.Errorf("the index is past the limit of %d bytes", maxIndexBytes)
	}
	if err != nil {
		return nil, f.Problem(0, Cause(err))
	}
	return content, nil
}

// isText holds for no binary index of the seed database, whose IDs all begin with a byte below 6.
func isText(content []byte) bool {
	return bytes.ContainsAny(content, "0123456789") && !slices.ContainsFunc(content, func(c byte) bool { return c < '\t' || c > '\r' && c < ' ' })
}

// textIndex takes numbers and links to IDs, or the ID column of a table.
func textIndex(f *File, text string) ([]sweep.SeedID, error) {
	var ids []sweep.SeedID
	var c columns
	var number int64
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)) {
		number++
		if line, _ = cutComment(strings.TrimSpace(plain(line))); c.comma != "" && c.id >= 0 {
			if cells := splitCells(line, c.comma); c.id < len(cells) {
				line = cells[c.id]
			}
		}
		words := splitWords(line)
		if held := find(line, true); len(held.machines) > 0 {
			if id, _ := guessID(line, &held); id != "" {
				words = []word{{text: id}}
			}
		}
		for _, w := range words {
			id, err := strconv.ParseUint(strings.TrimSuffix(w.text, ".0"), 10, 32)
			if err != nil && len(ids) == 0 && !strings.ContainsAny(w.text[:min(1, len(w.text))], "0123456789-") {
				c, _ = header(line)
				break
			} else if err != nil {
				return ids, f.Problem(number, fmt.Errorf("%.30q is not an ID: a whole number below 2^32", w.text))
			}
			ids = append(ids, sweep.SeedID(id))
		}
	}
	if len(ids) == 0 {
		return nil, f.Problem(0, errors.New("the index is text, and has no IDs"))
	}
	return ids, nil
}

// owners maps IDs to their machines. An ID that names two machines names none.
type owners struct {
	machines map[sweep.SeedID]tm.Machine
	clashes  map[sweep.SeedID]error
}

func newOwners() owners {
	return owners{map[sweep.SeedID]tm.Machine{}, map[sweep.SeedID]error{}}
}

func (o owners) add(entry sweep.Entry, file string) {
	if owner := o.machines[entry.ID]; owner.States() > 0 && !sameAs(owner)(entry.Machine) {
		o.clashes[entry.ID] = fmt.Errorf("ID %d names two machines in %s: %v and %v", entry.ID, file, owner, entry.Machine)
	} else {
		o.machines[entry.ID] = entry.Machine
	}
}

func (o owners) machine(id sweep.SeedID, files string) (tm.Machine, error) {
	m := o.machines[id]
	if err := o.clashes[id]; err != nil || m.States() > 0 {
		return m, err
	}
	return m, fmt.Errorf("%s has no machine with ID %d", files, id)
}

// picked yields the machines that the index names, in its order. A seed database
// that is a plain file is read by position, and anything else from end to end.
func (s *Source) picked(yield func(sweep.Entry, error) bool) {
	ids, indexErr := readIndex(s.Index)
	if len(ids) == 0 && indexErr != nil {
		yield(sweep.Entry{}, indexErr)
		return
	}
	going := true
	lookup, err := openLookup(s.Args, ids, func(err error) { going = going && yield(sweep.Entry{}, err) })
	if err != nil {
		_ = going && yield(sweep.Entry{}, err)
		return
	}
	defer lookup.Close()
	s.known.Store(int64(len(ids)))
	for n := 0; n < len(ids) && going; n++ {
		m, err := lookup.Machine(ids[n])
		if err != nil {
			err = &Problem{File: s.Index, Err: fmt.Errorf("entry %d: %w", n+1, err)}
		}
		going = yield(sweep.Entry{Machine: m, ID: ids[n], HasID: true}, err)
	}
	_ = going && indexErr != nil && yield(sweep.Entry{}, indexErr)
}
