package results

// The records of someone else's list.

import (
	"bufio"
	"context"
	"errors"
	"fmt"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// Selection is a store with the machines of a list, as they are spelt there.
type Selection struct {
	*Store
	// Missing has those that are left out: they have no record, or one that was not accepted.
	Missing []sweep.Entry
}

// Select matches the machines of a list by normal form, and carries their records over.
// It passes to problem each record that is not accepted, and each conflict between two copies of a machine.
func (s *Store) Select(ctx context.Context, name string, list []sweep.Entry, problem func(*Placed, error)) (Selection, error) {
	copies, err := s.copiesOf(list)
	if err != nil {
		return Selection{}, err
	}
	seg, err := tempSegment(name)
	if err != nil {
		return Selection{}, err
	}
	chosen := Selection{Store: &Store{unread: s.unread}}
	chosen.add(seg)
	out := bufio.NewWriter(seg)
	for _, entry := range list {
		records := carryOver(ctx, copies[entry.Machine.Normal()], entry, problem)
		if len(records) == 0 {
			chosen.Missing = append(chosen.Missing, entry)
		}
		for _, r := range records {
			_, _ = out.Write(r.AppendJSON(nil)) // Flush gives any error again
		}
	}
	chosen.ofList = new(gapOf(chosen.Missing, len(list)))
	err = errors.Join(out.Flush(), ctx.Err())
	if err == nil {
		err = chosen.Load(ctx, func(err error) { problem(nil, err) })
	}
	if err != nil {
		chosen.Close()
	}
	return chosen, err
}

// copiesOf returns the records that the list needs, by normal form.
func (s *Store) copiesOf(list []sweep.Entry) (map[tm.Machine][]Placed, error) {
	copies := make(map[tm.Machine][]Placed, len(list))
	for _, entry := range list {
		copies[entry.Machine.Normal()] = nil
	}
	for p, err := range s.All() {
		if err != nil {
			return nil, err
		}
		normal := p.Machine.Normal()
		if known, wanted := copies[normal]; wanted && !p.Superseded {
			copies[normal] = append(known, *p)
		}
	}
	return copies, nil
}

func carryOver(ctx context.Context, copies []Placed, entry sweep.Entry, problem func(*Placed, error)) (records []sweep.Record) {
	for i := 0; i < len(copies) && ctx.Err() == nil; i++ {
		r, err := copies[i].For(ctx, entry)
		if err == nil {
			records = append(records, r)
		} else if ctx.Err() == nil {
			problem(&copies[i], err)
		}
	}
	return records
}

func gapOf(missing []sweep.Entry, listed int) (gaps Gaps) {
	const mostNamed = 10
	var named []string
	for _, entry := range missing[:min(len(missing), mostNamed)] {
		named = append(named, entry.Machine.String())
	}
	if more := len(missing) - mostNamed; more > 0 {
		named = append(named, fmt.Sprintf("and %d more, which far report --unknown lists", more))
	}
	if len(missing) > 0 {
		gaps.AddMissing(int64(len(missing)), int64(listed), named)
	}
	return gaps
}

// AddGaps adds those of the list itself.
func (s Selection) AddGaps(gaps Gaps) { s.ofList.Add(gaps) }
