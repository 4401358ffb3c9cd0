package dfaenum

import (
	"errors"
	"strings"
	"testing"
)

func TestOnlyRowsWithinTheLimitAreRead(t *testing.T) {
	for _, text := range []string{"", "[", "([0,0]]", "[[0,0])", "[0,0]", "[[0,0],0]"} {
		if err := new(DFA).UnmarshalJSON([]byte(text)); !errors.Is(err, errNotRows) {
			t.Errorf("%q: %v", text, err)
		}
	}
	asText := new(DFA).UnmarshalJSON([]byte(strings.Repeat(",", MaxEdges)))
	asTable := DFA{Symbols: 2, Next: make([]State, MaxEdges+2)}.Validate()
	if !errors.Is(asText, ErrTooLarge) || !errors.Is(asTable, ErrTooLarge) {
		t.Errorf("past the limit: %v, and %v", asText, asTable)
	}
}
