package asfar

import (
	"context"
	"strings"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/check/segment"
	"github.com/farsearch/farsearch/tm"
)

// stateSet has a bit for each machine state.
type stateSet uint32

// recent is what the DFA remembers: the last cells, and the states that every segment so far allows.
type recent struct {
	cells   string
	allowed stateSet
}

// Segment returns a certificate for a machine that a halting segment decides.
//
// Wherever the segment is laid on a tape that the run comes to, it shows a node of the proof's graph.
// The DFA tests that for the segments that lie wholly to the left of the head, and keeps the cells that the others need.
func Segment(ctx context.Context, m tm.Machine, c segment.Certificate) (*far.Certificate, error) {
	graph, err := c.Graph(ctx, m)
	if err != nil {
		return nil, err
	}
	allows := map[string]stateSet{}
	for n := range graph {
		if n.Position == c.Size {
			allows[word(n.Cells[:c.Size])] |= 1 << n.State
		}
	}
	blanks := strings.Repeat(blank, c.Size)
	return explore(m, recent{blanks[1:], allows[blanks]}, func(r recent, b tm.Symbol) recent {
		cells := r.cells + cell(b)
		allowed := r.allowed & allows[cells]
		if allowed == 0 {
			return recent{}
		}
		return recent{cells[1:], allowed}
	})
}

func word(cells []tm.Symbol) string {
	var text strings.Builder
	for _, b := range cells {
		text.WriteString(cell(b))
	}
	return text.String()
}
