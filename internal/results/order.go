package results

import (
	"cmp"
	"slices"

	"github.com/farsearch/farsearch/sweep"
)

// rank is a record's place in a merged file.
type rank struct {
	list, position int64
	at             address
}

// InOrder calls visit on the records that keep accepts, in the order of the input
// that they were made from, however that was cut into shards. The results of
// different lists follow one another, and the holdouts of a census go by shard.
func (s *Store) InOrder(keep func(*sweep.Record) bool, visit func(*sweep.Record) error) error {
	var order []rank
	var lists lister
	for p, err := range s.All() {
		if err != nil {
			return err
		}
		if p.Superseded {
			continue
		}
		if p.ShardRun == nil {
			lists.note(s.segmentAt(p.at), p.Position)
		}
		if keep(&p.Record) {
			order = append(order, rank{position: p.Position, at: p.at})
		}
	}
	lists.settle()
	for i := range order {
		seg := s.segmentAt(order[i].at)
		order[i].list = lists.of[seg]
		if run := seg.runAt(int64(order[i].at - seg.base)); run != nil {
			order[i].list = run.Shard
		} else if seg == s.merged {
			order[i].list = 0
		}
	}
	slices.SortFunc(order, func(a, b rank) int {
		return cmp.Or(cmp.Compare(a.list, b.list), cmp.Compare(a.position, b.position), cmp.Compare(a.at, b.at))
	})
	for _, next := range order {
		r, err := s.read(next.at)
		if err != nil {
			return err
		}
		if err := visit(&r); err != nil {
			return err
		}
	}
	return nil
}

// lister tells the shards of one list from the results of another: a file
// begins a new list if it has another machine at a position that is taken.
type lister struct {
	of      map[*segment]int64
	list    int64
	taken   positions // by the earlier files of this list
	file    *segment
	own     []int64
	clashes bool
}

func (l *lister) note(seg *segment, position int64) {
	if seg != l.file {
		l.settle()
		l.file = seg
	}
	l.own = append(l.own, position)
	l.clashes = l.clashes || l.taken.has(position)
}

// settle gives the file in hand its list.
func (l *lister) settle() {
	if l.of == nil {
		l.of = map[*segment]int64{}
	}
	if l.clashes {
		l.list++
		l.taken = positions{}
	}
	l.of[l.file] = l.list
	for _, position := range l.own {
		l.taken.add(position)
	}
	l.own, l.clashes = l.own[:0], false
}
