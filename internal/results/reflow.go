package results

// Records that another program has saved again: as one JSON array, or indented.

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/file"
)

// anyJSON leaves it to the reader of a record to be strict.
var anyJSON = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

var reflowedStart = pattern.Lazy(`^\s*(?:\[\s*\{|\{\s*\n)`)

// IsReflowed reports whether a file holds records, though not one to a line.
func IsReflowed(f *file.File) bool {
	if first, _ := f.Peek(1); len(first) == 0 || !reflowedStart().Match(f.Waiting(f.Reader.Size())) {
		return false
	}
	head, _ := f.Peek(f.Reader.Size())
	d := jsontext.NewDecoder(bytes.NewReader(head[bytes.IndexByte(head, '{'):]), anyJSON)
	keys := map[string]bool{}
	_, err := d.ReadToken()
	for err == nil && d.PeekKind() == '"' {
		key, _ := d.ReadToken() // any error comes again with the value
		keys[key.String()] = true
		err = d.SkipValue()
	}
	// With its keys sorted, a record has a certificate of any length before its version.
	cutOff := err != nil && keys["certificate"]
	return cutOff || keys["v"] && keys["status"] || keys["census"] && keys["shape"]
}

// Reflow yields each object of such a file as a line. The lines are numbered as the objects are.
func Reflow(f *file.File) iter.Seq[file.Line] {
	return func(yield func(file.Line) bool) {
		source := &io.LimitedReader{R: f}
		d := jsontext.NewDecoder(source, anyJSON)
		for number := int64(1); ; number++ {
			source.N = 2 * file.MaxJSONLine // room for the indents
			text, err := nextObject(d)
			switch {
			case err == nil:
			case source.N == 0:
				err = fmt.Errorf("a record is longer than the limit of %d bytes", 2*file.MaxJSONLine)
			case errors.Is(err, io.EOF):
				return
			default:
				err = fmt.Errorf("not JSON: %w", err)
			}
			if !yield(file.Line{Number: number, Text: text, Err: err}) || err != nil {
				return
			}
		}
	}
}

// nextObject passes over the brackets of arrays.
func nextObject(d *jsontext.Decoder) (jsontext.Value, error) {
	for d.PeekKind() == '[' || d.PeekKind() == ']' {
		if _, err := d.ReadToken(); err != nil {
			return nil, err
		}
	}
	value, err := d.ReadValue()
	if err != nil {
		return nil, err
	}
	value = value.Clone()
	err = value.Compact(anyJSON)
	return value, err
}
