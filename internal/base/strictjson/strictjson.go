// Package strictjson writes JSON, and reads it so that no other reader can see something
// else in it. A key that comes twice, a known key in another case, and a fraction
// where an integer belongs are refused by name. Other unknown keys are passed over.
package strictjson

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// maxMembers bounds the objects and keys of one text, and so the memory that they decode to.
const maxMembers = 1 << 17

var (
	anyBytes      = jsontext.AllowInvalidUTF8(true)
	inNanoseconds = jsonv1.FormatDurationAsNano(true)
)

// Unmarshal fills in a struct by its JSON tags. Further known keys may be given.
func Unmarshal[T any](text []byte, into T, known ...string) error {
	if err := checkKeys(text, reflect.TypeOf(into), known); err != nil {
		return err
	}
	err := json.Unmarshal(text, into, anyBytes, inNanoseconds)
	if err != nil {
		// Damage later in the text is the truer cause of a value that does not fit.
		err = cmp.Or(json.Unmarshal(text, new(jsontext.Value), anyBytes), err)
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		if errors.Is(err, jsontext.ErrDuplicateName) {
			return fmt.Errorf("the key %.40q comes twice", syntax.JSONPointer.LastToken())
		}
		return fmt.Errorf("bad JSON at byte %d: %w", syntax.ByteOffset+1, syntax.Err)
	}
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok {
		field := strings.TrimPrefix(string(wrong.JSONPointer), "/")
		switch {
		case len(wrong.JSONValue) > 0:
			return fmt.Errorf("field %.40q cannot be %.40s", field, wrong.JSONValue)
		case wrong.Err != nil:
			return fmt.Errorf("field %.40q: %w", field, wrong.Err)
		}
		return fmt.Errorf("field %.40q has a value of the wrong type", field)
	}
	return err
}

// Append appends the JSON of a value whose fields cannot fail to be written.
func Append[T any](out []byte, value T) []byte {
	text, _ := json.Marshal(value, jsonv1.DefaultOptionsV1(), jsontext.EscapeForHTML(false))
	return append(out, text...)
}

// Indented is [Append] for people to read, with a last newline.
func Indented[T any](value T) []byte {
	text := jsontext.Value(Append(nil, value))
	_ = text.Indent(jsontext.WithIndent("  ")) // it is valid
	return append(text, '\n')
}

// Valid reports whether text is one JSON value, with no key twice in an object.
func Valid(text []byte) bool {
	return bytes.Count(text, []byte{':'}) < maxMembers && jsontext.Value(text).IsValid(anyBytes)
}

// checkKeys looks only at keys with a capital, an escape or a wide character, since every known key is lower-case ASCII.
func checkKeys(text []byte, t reflect.Type, known []string) error {
	if bytes.Count(text, []byte{'{'})+bytes.Count(text, []byte{':'}) > maxMembers {
		return fmt.Errorf("it has more than the limit of %d objects and keys", maxMembers)
	}
	listed := false
	for quoted := range oddKeys(text) {
		if !listed {
			known = appendKeys(slices.Clone(known), t, map[reflect.Type]bool{})
			listed = true
		}
		key, _ := jsontext.AppendUnquote(nil, quoted)
		for _, name := range known {
			if string(key) != name && strings.EqualFold(string(key), name) {
				return fmt.Errorf("the key %q must be written %q", key, name)
			}
		}
	}
	return nil
}

// oddKeys yields those keys, with their quotes.
func oddKeys(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for start := bytes.IndexByte(text, '"'); start >= 0; start = bytes.IndexByte(text, '"') {
			end, odd := start+1, false
			for ; end < len(text) && text[end] != '"'; end++ {
				c := text[end]
				odd = odd || c == '\\' || 'A' <= c && c <= 'Z' || c > '~'
				if c == '\\' {
					end++
				}
			}
			if end >= len(text) {
				return // the decoder will say so
			}
			quoted := text[start : end+1]
			text = text[end+1:]
			if odd && bytes.HasPrefix(bytes.TrimLeft(text, " \t\r\n"), []byte{':'}) && !yield(quoted) {
				return
			}
		}
	}
}

// appendKeys goes through each type once, since one may hold itself.
func appendKeys(keys []string, t reflect.Type, seen map[reflect.Type]bool) []string {
	if seen[t] {
		return keys
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return appendKeys(keys, t.Elem(), seen)
	case reflect.Struct:
		for field := range t.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" || field.Anonymous {
				keys = appendKeys(append(keys, name), field.Type, seen)
			}
		}
	}
	return keys
}
