// Package wire writes and reads the JSON of records by hand, because a sweep
// makes millions a second. BenchmarkRecordJSON, in sweep, shows what that is worth.
package wire

import (
	"strconv"

	"github.com/farsearch/farsearch/internal/base/strictjson"
)

// MaxNumber is the largest count that is written as a number. Past it, some readers would round.
const MaxNumber = 1 << 53

// Line is the fields of a record. One that is empty is left out.
type Line struct {
	Version      int64
	Machine      string
	HasID        bool
	ID, Position int64
	Hiding       bool
	Status       string
	// LongSteps, in digits, stands in place of Steps if that is past [MaxNumber].
	Steps            int64
	LongSteps, Score string
	By               string
	Size             int64
	Setting          string
	Unshrunk         int64
	// These are JSON already.
	Certificate, Tried, Sizes, Bound []byte
}

// Append appends the line, with its newline.
func (l *Line) Append(out []byte) []byte {
	out = append(appendNumber(out, `{"v":`, l.Version), `,"machine":"`...)
	out = append(append(out, l.Machine...), '"')
	if l.HasID {
		out = appendNumber(out, `,"id":`, l.ID)
	}
	if l.Position != 0 {
		out = appendNumber(out, `,"pos":`, l.Position)
	}
	if l.Hiding {
		out = append(out, `,"hiding":true`...)
	}
	out = appendString(out, `,"status":`, l.Status)
	if l.LongSteps != "" {
		out = appendString(out, `,"steps":`, l.LongSteps)
	} else if l.Status == "halt" {
		out = appendNumber(out, `,"steps":`, l.Steps)
	}
	if l.Score != "" {
		out = appendCount(out, `,"score":`, l.Score)
	}
	if l.By != "" {
		out = appendNumber(appendString(out, `,"by":`, l.By), `,"size":`, l.Size)
	}
	if l.Setting != "" {
		out = appendNumber(appendString(out, `,"setting":`, l.Setting), `,"unshrunk":`, l.Unshrunk)
	}
	if len(l.Certificate) > 0 {
		out = append(append(out, `,"certificate":`...), l.Certificate...)
	}
	if len(l.Tried) > 0 {
		out = append(append(out, `,"tried":`...), l.Tried...)
	}
	if len(l.Sizes) > 0 {
		out = append(append(out, `,"sizes":`...), l.Sizes...)
	}
	if len(l.Bound) > 0 {
		out = append(append(out, `,"bound":`...), l.Bound...)
	}
	return append(out, "}\n"...)
}

// Field is a number in a certificate.
type Field struct {
	Key   string
	Value int64
}

// Number returns a field.
func Number[N ~int | ~int64](key string, value N) Field { return Field{key, int64(value)} }

// WithKind puts a kind first in a JSON object.
func WithKind(kind string, object []byte) []byte {
	out := appendString(make([]byte, 0, len(object)+32), `{"kind":`, kind)
	if len(object) > len("{}") {
		out = append(out, ',')
	}
	return append(out, object[1:]...)
}

// Certificate returns a certificate that has a kind and some numbers. A field with no key is left out.
func Certificate(kind string, fields ...Field) []byte {
	out := appendString(make([]byte, 0, 64), `{"kind":`, kind)
	for _, f := range fields {
		if f.Key == "" {
			break
		}
		out = appendNumber(append(append(out, `,"`...), f.Key...), `":`, f.Value)
	}
	return append(out, '}')
}

func appendCount(out []byte, key, digits string) []byte {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil && n <= MaxNumber {
		return append(append(out, key...), digits...)
	}
	return appendString(out, key, digits)
}

func appendNumber(out []byte, key string, n int64) []byte {
	return strconv.AppendInt(append(out, key...), n, 10)
}

func appendString(out []byte, key, text string) []byte {
	out = append(out, key...)
	for i := range len(text) {
		if text[i]-'a' > 'z'-'a' {
			return strictjson.Append(out, text)
		}
	}
	return append(append(append(out, '"'), text...), '"')
}
