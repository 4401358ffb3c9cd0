package lazy

// Parts of a search, and places in it. Both are names of subtrees, and the tree
// is the same on every computer.

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// Cut numbers the way that this release builds its trees and cuts them up. A
// [Place], or a finished part, means nothing under another.
const Cut = 1

// MaxParts is the most parts that a search may be cut into.
const MaxParts = 4096

// piecesPerPart evens out the parts. Every part pays for cutting all the pieces.
const piecesPerPart = 128

// piece is a subtree, and a guess at its share of the whole.
type piece struct {
	top   path
	share uint64
}

// deal cuts the tree into pieces, by splitting ever smaller ones until there are
// enough, and returns those of one part.
func (p problem) deal(ctx context.Context, part tm.Shard, meter *work.Meter) ([]path, error) {
	if part.Count <= 1 {
		return []path{""}, nil
	}
	w := newWalker(p)
	defer w.release()
	const whole = 1 << 48
	pieces := []piece{{"", whole}}
	for least := uint64(whole); least > 0 && int64(len(pieces)) < piecesPerPart*part.Count; least /= 2 {
		var finer []piece
		for slices.Reverse(pieces); len(pieces) > 0; {
			next := pieces[len(pieces)-1]
			pieces = pieces[:len(pieces)-1]
			if next.share < least {
				finer = append(finer, next)
				continue
			}
			if err := meter.Spend(ctx, 1); err != nil {
				return nil, err
			}
			pieces = w.split(next, pieces)
		}
		pieces = finer
	}
	var tops []path
	for i := range pieces {
		if part.Has(int64(i)) {
			tops = append(tops, pieces[i].top)
		}
	}
	return tops, nil
}

// split puts the children of a piece on a stack, last first. A proof stays as a piece, with no share.
func (w *walker) split(p piece, stack []piece) []piece {
	w.seek(p.top)
	f := w.expand()
	if f.isProof {
		return append(stack, piece{p.top, 0})
	}
	var sum uint64
	for _, c := range f.children {
		sum += uint64(c.weight)
	}
	for rank, c := range slices.Backward(f.children) {
		stack = append(stack, piece{p.top.child(rank), p.share * uint64(c.weight) / sum})
	}
	return stack
}

// Place is how far a search has got with no proof. It holds for one machine,
// size, part and [Cut]. The zero Place is the start.
//
// For each direction it has the nodes searched, and then the path to the next
// node or a dash if none is left, as in "R5120:0a12 L77:-".
type Place string

// Nodes returns the nodes that were searched to get there, or 0 if p is not well formed.
func (p Place) Nodes() (nodes work.Units) {
	for _, m := range p.marks() {
		nodes += m.counted
	}
	return nodes
}

// mark is one direction's half of a Place.
type mark struct {
	counted work.Units
	next    path
	ended   bool
}

const rankDigits = "0123456789abcdefghijklmnopqrstuvwxyz"

// marks returns nil if p is not well formed.
func (p Place) marks() []mark {
	if p == "" {
		return nil
	}
	var marks []mark
	right, left, _ := strings.Cut(string(p), " ")
	for i, half := range [2]string{right, left} {
		half, named := strings.CutPrefix(half, "RL"[i:i+1])
		count, digits, split := strings.Cut(half, ":")
		if !named || !split {
			return nil
		}
		counted, err := strconv.ParseUint(count, 10, 60)
		if err != nil {
			return nil
		}
		m := mark{counted: work.Units(counted), ended: digits == "-"}
		if !m.ended {
			ranks := []byte(digits)
			for i, digit := range ranks {
				ranks[i] = byte(strings.IndexByte(rankDigits, digit)) // a stray one is a rank that no fork has
			}
			m.next = path(ranks)
		}
		marks = append(marks, m)
	}
	return marks
}

// place returns where the race has got to. A lane with a proof stays just before it.
func (r *race) place() Place {
	var text []byte
	for i := range r.lanes {
		l := &r.lanes[i]
		m := l.mark()
		text = fmt.Appendf(text, " %v%d:", l.direction, m.counted)
		for _, rank := range []byte(m.next) {
			text = append(text, rankDigits[rank])
		}
		if m.ended {
			text = append(text, '-')
		}
	}
	return Place(text[1:])
}

func (l *lane) mark() mark {
	switch {
	case l.proof != nil:
		return mark{counted: l.counted - 1, next: l.proof.at}
	case len(l.jobs) > 0:
		return mark{counted: l.counted, next: l.jobs[0].top}
	}
	return mark{counted: l.counted, ended: true}
}

// resume moves the lanes on to a place, if both have it.
func (r *race) resume(from Place) {
	marks := from.marks()
	var left [2][]*job
	for i, m := range marks {
		left[i] = r.lanes[i].jobsFrom(m)
		if left[i] == nil && !m.ended {
			return
		}
	}
	for i, m := range marks {
		r.lanes[i].jobs, r.lanes[i].counted = left[i], m.counted
	}
	r.gauge.reported = r.done()
}

// jobsFrom returns what is left of the jobs from a mark on, or nil if it is in none of them.
func (l *lane) jobsFrom(m mark) []*job {
	i := slices.IndexFunc(l.jobs, func(j *job) bool { return strings.HasPrefix(string(m.next), string(j.top)) })
	w := newWalker(l.problem)
	defer w.release()
	if m.ended || i < 0 || !w.seek(m.next) {
		return nil
	}
	return append(newJobs(w.rest(l.jobs[i].top)), l.jobs[i+1:]...)
}
