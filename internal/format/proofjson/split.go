package proofjson

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/work"
)

// MaxProofBytes is the longest text of one proof that is read.
const MaxProofBytes = 128 << 20

// Split yields the text of each object in a JSON list. An error ends it. It only
// matches braces, so that text past the limit costs no more memory than the limit.
func Split(source io.Reader) func(func([]byte, error) bool) {
	return func(yield func([]byte, error) bool) {
		r := bufio.NewReader(source)
		c, err := expect(r, "[")
		if err == nil {
			c, err = expect(r, "{]")
		}
		for err == nil && c == '{' {
			var text []byte
			if text, err = object(r); err != nil {
				break
			}
			if !yield(text, nil) {
				return
			}
			c, err = expect(r, ",]")
			if c == ',' {
				c, err = expect(r, "{")
			}
		}
		if err == nil {
			if _, err = expect(r, ""); errors.Is(err, io.EOF) {
				return
			}
		}
		if errors.Is(err, io.EOF) {
			err = errors.New("the file is truncated")
		}
		yield(nil, err)
	}
}

// expect returns the next byte that is not a space, which must be an allowed one.
func expect(r *bufio.Reader, allowed string) (byte, error) {
	for {
		c, err := r.ReadByte()
		switch {
		case err != nil || bytes.IndexByte([]byte(allowed), c) >= 0:
			return c, err
		case c != ' ' && c != '\t' && c != '\r' && c != '\n':
			return 0, fmt.Errorf("not a JSON list of proofs: %q is out of place", c)
		}
	}
}

// object reads the rest of an object whose opening brace has been read.
func object(r *bufio.Reader) ([]byte, error) {
	const pieceBytes = 1 << 20
	var pieces [][]byte
	piece, inString, escaped := []byte{'{'}, false, false
	for depth := 1; depth > 0; {
		c, err := r.ReadByte()
		if err != nil {
			return nil, err
		}
		switch {
		case escaped:
			escaped = false
		case inString:
			inString, escaped = c != '"', c == '\\'
		case c == '"':
			inString = true
		case c == '{':
			depth++
		case c == '}':
			depth--
		}
		if len(piece) == pieceBytes {
			pieces = append(pieces, piece)
			if len(pieces)*pieceBytes >= MaxProofBytes {
				return nil, work.NotChecked("it is longer than the limit of %d bytes", MaxProofBytes)
			}
			piece = make([]byte, 0, pieceBytes)
		}
		piece = append(piece, c)
	}
	return bytes.Join(append(pieces, piece), nil), nil
}
