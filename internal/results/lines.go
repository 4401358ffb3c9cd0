package results

// Knowing the lines of these files from other text.

import (
	"bytes"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
)

// How the two kinds of line begin, as they are written.
const (
	recordStart = `{"v":`
	censusStart = `{"census":`
)

var recordLine = pattern.Lazy(`(?m)^\s*\{.*"v"\s*:`)

// BeginsCensus reports whether a file begins as that of a census does.
func BeginsCensus(head []byte) bool { return bytes.HasPrefix(head, []byte(censusStart)) }

// HasRecords reports whether the beginning of a file has a record.
func HasRecords(head []byte) bool { return recordLine().Match(head) }

// isCensus reports whether a line is the state of a census.
func isCensus(line []byte) bool {
	if !bytes.Contains(line, []byte(`"census"`)) {
		return false
	}
	var keys struct {
		Census  *int    `json:"census"`
		Machine *string `json:"machine"`
	}
	return strictjson.Unmarshal(line, &keys) == nil && keys.Census != nil && keys.Machine == nil
}

func isBlank(line file.Line) bool { return line.Err == nil && len(bytes.TrimSpace(line.Text)) == 0 }

// parseLine returns the record on a line, or one with no status for a blank line or the state of a census.
func parseLine(line file.Line) (sweep.Record, error) {
	if line.Err != nil || isBlank(line) || isCensus(line.Text) {
		return sweep.Record{}, line.Err
	}
	return sweep.ParseRecord(line.Text)
}

// ErrTorn is the warning for a last line that was not written whole.
var ErrTorn = errors.New("the last line is torn, as when a sweep is killed, and is dropped")

// isTorn reports whether a line is the beginning of a record and no more. After
// a power cut, zeros may follow it.
func isTorn(line file.Line) bool {
	text := line.Text
	if !line.Unended || len(text) == 0 {
		return false
	}
	begins := func(start string) bool {
		return bytes.HasPrefix(text, []byte(start)) || bytes.HasPrefix([]byte(start), text)
	}
	ours := line.Offset > 0 && text[0] == '{' || begins(recordStart) || begins(censusStart)
	_, err := jsontext.NewDecoder(bytes.NewReader(text), anyJSON).ReadValue()
	return ours && errors.Is(err, io.ErrUnexpectedEOF)
}
