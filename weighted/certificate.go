// Package weighted proves that machines never halt by weighted automata, the
// method of Iijil's MITMWFAR.
//
// A DFA reads each half of the tape from its blank end. That sorts
// configurations into classes, as in meet-in-the-middle FAR, which cannot count.
// So each edge also gets an integer weight, W is the sum of the weights over
// both halves, and each class gets an interval that W lies in. A step that
// would need an impossible W, such as a positive one on a tape with no
// positive edge, never happens. That proves things like "there are always more
// ones to the left than to the right", which no finite automaton can.
//
// [Certificate.Check] calls the checker. [Search] picks pairs of DFAs, and solves for the weights.
package weighted

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/farsearch/farsearch/dfaenum"
	checker "github.com/farsearch/farsearch/internal/check/weighted"
	"github.com/farsearch/farsearch/tm"
)

// Weight is the weight of an edge, or a sum of weights.
type Weight int64

// The ends of an interval that has no bound. Every other number is within
// [MaxWeight], so that a few can be added with no overflow.
const (
	NoLow     = Weight(checker.NoLow)
	NoHigh    = Weight(checker.NoHigh)
	MaxWeight = Weight(checker.MaxWeight)
)

// Certificate lists the classes that a run can reach, and what W can be in each.
type Certificate struct {
	Left       dfaenum.DFA `json:"left"`
	Right      dfaenum.DFA `json:"right"`
	Classes    []Class     `json:"classes"`
	Weightings []Weighting `json:"weightings"`
}

// Class is all the configurations with one machine state, one symbol under the
// head, and one state of each DFA. In JSON it is a list of those four numbers.
type Class struct {
	State       tm.State
	Read        tm.Symbol
	Left, Right dfaenum.State
}

// Weighting is one way to count.
type Weighting struct {
	// Left and Right have a weight for each edge, in the order of [dfaenum.DFA.Next].
	Left  []Weight `json:"left"`
	Right []Weight `json:"right"`
	// Intervals has one for each class.
	Intervals []Interval `json:"intervals"`
}

// Interval is the weights from Low to High. In JSON it is a list of the two, with null for no bound.
type Interval struct{ Low, High Weight }

// String returns the class as "A0 (left, right)".
func (c Class) String() string { return checker.Class(c).String() }

// MarshalJSON writes the class as a list.
func (c Class) MarshalJSON() ([]byte, error) {
	return fmt.Appendf(nil, "[%d,%d,%d,%d]", c.State, c.Read, c.Left, c.Right), nil
}

// UnmarshalJSON reads a list of four whole numbers.
func (c *Class) UnmarshalJSON(text []byte) error {
	var numbers [4]uint64
	items, err := listOf(text, len(numbers))
	for i := 0; err == nil && i < len(numbers); i++ {
		numbers[i], err = strconv.ParseUint(items[i], 10, [...]int{8, 8, 32, 32}[i])
	}
	if err != nil {
		return fmt.Errorf("%.40s is not a class like [0,1,2,3]", text)
	}
	*c = Class{tm.State(numbers[0]), tm.Symbol(numbers[1]), dfaenum.State(numbers[2]), dfaenum.State(numbers[3])}
	return nil
}

// MarshalJSON writes the interval as a list.
func (i Interval) MarshalJSON() ([]byte, error) {
	return fmt.Appendf(nil, "[%s,%s]", i.Low.Text("null"), i.High.Text("null")), nil
}

// UnmarshalJSON reads a list of two bounds.
func (i *Interval) UnmarshalJSON(text []byte) error {
	items, err := listOf(text, 2)
	if err == nil {
		*i, err = ParseInterval(items[0], items[1], "null")
	}
	if err != nil {
		return fmt.Errorf("%.40s is not an interval like [0,null]", text)
	}
	return nil
}

// Text returns a bound in decimal, or none if it is no bound.
func (w Weight) Text(none string) string {
	if w == NoLow || w == NoHigh {
		return none
	}
	return strconv.FormatInt(int64(w), 10)
}

// ParseInterval reads two bounds as [Weight.Text] writes them.
func ParseInterval(low, high, none string) (Interval, error) {
	bounds := [...]Weight{NoLow, NoHigh}
	for i, text := range [...]string{low, high} {
		if text != none {
			n, err := strconv.ParseInt(text, 10, 63)
			bounds[i] = Weight(n)
			if err != nil {
				return Interval{}, fmt.Errorf("%.30q is not a bound", text)
			}
		}
	}
	return Interval{bounds[0], bounds[1]}, nil
}

func listOf(text []byte, length int) (items []string, err error) {
	inner, isList := bytes.CutPrefix(bytes.TrimSuffix(text, []byte("]")), []byte("["))
	if !isList || bytes.Count(inner, []byte(",")) != length-1 {
		return nil, errors.New("not a list of that length")
	}
	for item := range bytes.SplitSeq(inner, []byte(",")) {
		items = append(items, string(bytes.TrimSpace(item)))
	}
	return items, nil
}
