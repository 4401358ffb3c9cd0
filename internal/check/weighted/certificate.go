// Package weighted checks a proof by weighted automata.
//
// A DFA reads each half of the tape, which sorts configurations into classes. W is the sum of the
// weights of the edges that they take. By induction on the run, each configuration lies in a listed
// class, with each W in that class's interval. No listed class halts, so the machine never does.
package weighted

import (
	"fmt"
	"math"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/tm"
)

// Weight is the weight of an edge, or a sum of weights.
type Weight int64

// The ends of an interval that has no bound. Every other number is within
// [MaxWeight], so that a few can be added with no overflow.
const (
	NoLow     Weight = math.MinInt64
	NoHigh    Weight = math.MaxInt64
	MaxWeight Weight = 1 << 50
)

// Certificate lists the classes that a run can reach, and what W can be in each.
type Certificate struct {
	Left       dfaenum.DFA
	Right      dfaenum.DFA
	Classes    []Class
	Weightings []Weighting
}

// Class is all the configurations with one machine state, one symbol under the
// head, and one state of each DFA.
type Class struct {
	State       tm.State
	Read        tm.Symbol
	Left, Right dfaenum.State
}

// Weighting is one way to count.
type Weighting struct {
	// Left and Right have a weight for each edge, in the order of [dfaenum.DFA.Next].
	Left  []Weight
	Right []Weight
	// Intervals has one for each class.
	Intervals []Interval
}

// Interval is the weights from Low to High.
type Interval struct{ Low, High Weight }

// String returns the class as "A0 (left, right)".
func (c Class) String() string {
	return fmt.Sprintf("%v (%d, %d)", tm.Slot{State: c.State, Read: c.Read}, c.Left, c.Right)
}
