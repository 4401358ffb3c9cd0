package dfaenum

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/farsearch/farsearch/tm"
)

// MarshalJSON writes the table as a list of rows, such as [[0,1],[0,0]].
func (d DFA) MarshalJSON() ([]byte, error) {
	out := []byte{'['}
	for q := range d.States() {
		if q > 0 {
			out = append(out, ',')
		}
		separator := byte('[')
		for _, to := range d.Next[q*d.Symbols:][:d.Symbols] {
			out = strconv.AppendUint(append(out, separator), uint64(to), 10)
			separator = ','
		}
		out = append(out, ']')
	}
	return append(out, ']'), nil
}

// String returns the table as JSON.
func (d DFA) String() string {
	text, _ := d.MarshalJSON()
	return string(text)
}

var errNotRows = errors.New("the DFA is not a list of rows like [[0,1],[0,0]]")

// UnmarshalJSON reads a list of rows, and validates it. A table past
// [MaxEdges] is refused before anything is allocated.
func (d *DFA) UnmarshalJSON(text []byte) error {
	if bytes.Count(text, []byte{','}) >= MaxEdges {
		return ErrTooLarge
	}
	text, ok := inBrackets(text)
	if !ok {
		return errNotRows
	}
	var out DFA
	for q := 0; len(text) > 0; q++ {
		end := bytes.IndexByte(text, ']') + 1
		row, ok := inBrackets(text[:end])
		if !ok {
			return errNotRows
		}
		width := bytes.Count(row, []byte{','}) + 1
		if q == 0 {
			out.Symbols = min(width, tm.MaxSymbols)
		}
		if width != out.Symbols {
			return fmt.Errorf("DFA row %d has %d entries, not %d", q, width, out.Symbols)
		}
		for entry := range bytes.SplitSeq(row, []byte{','}) {
			to, err := strconv.ParseUint(string(bytes.TrimSpace(entry)), 10, 32)
			if err != nil {
				return fmt.Errorf("DFA row %d holds %.20q, which is not a state", q, entry)
			}
			out.Next = append(out.Next, State(to))
		}
		text = bytes.TrimPrefix(bytes.TrimSpace(text[end:]), []byte{','})
	}
	*d = out
	return out.Validate()
}

func inBrackets(text []byte) ([]byte, bool) {
	text = bytes.TrimSpace(text)
	if len(text) < 2 || text[0] != '[' || text[len(text)-1] != ']' {
		return nil, false
	}
	return bytes.TrimSpace(text[1 : len(text)-1]), true
}
