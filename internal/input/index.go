package input

// Picking machines by the IDs in an index file.

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/sweep"
)

const (
	idBytes = 4
	// maxIndexBytes is enough for every ID of the seed database, as text.
	maxIndexBytes = 1 << 30
)

// picked yields the machines that the index names, in its order. A seed database
// that is a plain file is read by position, and anything else from end to end.
func (s *Source) picked(yield func(sweep.Entry, error) bool) {
	going := true
	fail := func(err error) { going = going && yield(sweep.Entry{}, err) }
	ids, indexErr := readIndex(s.Index)
	if len(ids) == 0 && indexErr != nil {
		fail(indexErr)
		return
	}
	lookup, err := openLookup(s.Args, ids, fail)
	if err != nil {
		fail(err)
		return
	}
	defer lookup.Close()
	s.known.Store(int64(len(ids)))
	for n := 0; n < len(ids) && going; n++ {
		m, err := lookup.Machine(ids[n])
		if err != nil {
			err = &file.Problem{File: s.Index, Err: fmt.Errorf("entry %d: %w", n+1, err)}
		}
		going = yield(sweep.Entry{Machine: m, ID: ids[n], HasID: true}, err)
	}
	if indexErr != nil {
		fail(indexErr)
	}
}

var packedName = pattern.Lazy(`\.(gz|zst|xz|bz2|zip|tar|xlsx)$`)

// readIndex returns the IDs in a file: big-endian uint32, or numbers as text.
// The IDs before a fault come with the error.
func readIndex(name string) ([]sweep.SeedID, error) {
	raw, done, err := file.OpenRaw(name)
	if err != nil {
		return nil, err
	}
	defer done()
	content, err := readWhole(raw)
	if err != nil {
		return nil, err
	}
	// Some IDs look like UTF-16 with no byte-order mark, so that is not looked for.
	if file.IsPacked(content) || file.HasByteOrderMark(content) {
		unpacked, err := unpackIndex(raw.Name, content)
		// Any bytes can begin a binary index, so they are a container only if they unpack.
		switch {
		case err == nil && (isText(unpacked) || file.IsPacked(content)):
			content = unpacked
		case err != nil && (len(content)%idBytes != 0 || packedName().MatchString(name)):
			return nil, err
		}
	}
	if isText(content) {
		return textIndex(raw, string(content))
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

func unpackIndex(name string, packed []byte) (content []byte, err error) {
	for f, err := range file.New(name, bytes.NewReader(packed)).Contents {
		if file.IsNotice(err) && !file.Loses(err) {
			continue
		}
		if err != nil {
			return nil, err
		}
		part, err := readWhole(f)
		if err != nil {
			return nil, err
		}
		content = append(content, part...)
		if !f.Binary && isText(part) {
			content = append(content, '\n')
		}
	}
	return content, nil
}

func readWhole(f *file.File) ([]byte, error) {
	content, err := io.ReadAll(io.LimitReader(f, maxIndexBytes+1))
	if err == nil && len(content) > maxIndexBytes {
		err = fmt.Errorf("the index is past the limit of %d bytes", maxIndexBytes)
	}
	if err != nil {
		return nil, f.Problem(0, file.Cause(err))
	}
	return content, nil
}

// isText holds for no binary index of the seed database, whose IDs all begin with a byte below 6.
func isText(content []byte) bool {
	isControl := func(c byte) bool { return c < '\t' || c > '\r' && c < ' ' }
	return bytes.ContainsAny(content, "0123456789") && !slices.ContainsFunc(content, isControl)
}

// textIndex takes numbers and links to IDs, or the ID column of a table.
func textIndex(f *file.File, text string) ([]sweep.SeedID, error) {
	var ids []sweep.SeedID
	var column func(string) string
	var number int64
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)) {
		number++
		line, _ = notation.CutComment(strings.TrimSpace(notation.Plain(line)))
		for _, word := range idWords(line, column) {
			id, ok := document.ParseID(word)
			if ok {
				ids = append(ids, id)
				continue
			}
			isHeading := len(ids) == 0 && strings.IndexAny(word, "0123456789-") != 0
			if !isHeading {
				return ids, f.Problem(number, fmt.Errorf("%.30q is not an ID: a whole number below 2^32", word))
			}
			column = document.IDColumn(line)
			break
		}
	}
	if len(ids) == 0 {
		return nil, f.Problem(0, errors.New("the index is text, and has no IDs"))
	}
	return ids, nil
}

// idWords returns the words of a line that ought to be IDs.
func idWords(line string, column func(string) string) (words []string) {
	if column != nil && column(line) != "" {
		line = column(line)
	}
	if f := notation.FindStandard(line); len(f.Machines) > 0 {
		if id, _ := document.GuessID(f); id != "" {
			return []string{id}
		}
	}
	for _, w := range notation.Words(line) {
		words = append(words, w.Text)
	}
	return words
}
