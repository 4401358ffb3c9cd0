package behaviour

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// Kinds is some machines, sorted.
type Kinds struct {
	Title  string
	Groups []Group
}

// Sampler keeps machines to be sorted, or a sample if they are too many to
// watch. What it keeps does not depend on their order. The zero value is ready.
type Sampler struct {
	machines []tm.Machine
	thinned  int // one in 2^thinned is kept
}

func (s *Sampler) drops(m tm.Machine) bool {
	sum := sha256.Sum256([]byte(m.String()))
	return bits.LeadingZeros64(binary.BigEndian.Uint64(sum[:])) < s.thinned
}

// Add offers a machine.
func (s *Sampler) Add(m tm.Machine) {
	if s.drops(m) {
		return
	}
	s.machines = append(s.machines, m)
	for len(s.machines) > MostSorted {
		s.thinned++
		s.machines = slices.DeleteFunc(s.machines, s.drops)
	}
}

// Kinds sorts the machines that were kept.
func (s *Sampler) Kinds(ctx context.Context) (Kinds, error) {
	slices.SortFunc(s.machines, func(a, b tm.Machine) int { return strings.Compare(a.String(), b.String()) })
	groups, err := Sort(ctx, s.machines)
	kinds := Kinds{Groups: groups, Title: "The unknown machines, by a guess at how the tape grows in n steps"}
	if s.thinned > 0 {
		kinds.Title += fmt.Sprintf(", for a sample of %d", len(s.machines))
	}
	return kinds, err
}
