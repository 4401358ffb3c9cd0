package main

// The machines of a list that a report has no record of.

import (
	"cmp"
	"context"
	"fmt"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	mostNamed = 10
	// mostTwinned bounds the missing machines whose twins are looked for.
	mostTwinned = 1 << 20
)

// findMissing goes by the machines of the list, so it needs no positions.
func (r *reporter) findMissing(ctx context.Context, log *logger) error {
	var missing []tm.Machine
	var count, listed int64
	source := input.Source{Args: []string{r.machines}}
	for entry, err := range source.All {
		if err != nil {
			log.fail(err)
			continue
		}
		record, err := r.store.Lookup(entry.Machine)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		listed++
		if record != nil {
			// A record that says where it came from is counted with the others.
			if entry.Hiding && !record.Hiding && record.Status == sweep.Halt {
				r.tally.Gaps.Orphaning++
			}
			continue
		}
		count++
		if count <= mostTwinned {
			missing = append(missing, entry.Machine)
		}
		if r.unknown {
			r.missing = append(r.missing, entry)
		}
	}
	if count > 0 {
		named, err := r.nameMissing(missing, count)
		if err != nil {
			return err
		}
		r.tally.Gaps.AddMissing(count, listed, named)
	}
	r.tally.Gaps.Add(source.Gaps())
	return nil
}

// nameMissing lists the first few, and says which have a mirrored or renamed twin among the records.
func (r *reporter) nameMissing(missing []tm.Machine, count int64) (lines []string, err error) {
	twins := make(map[tm.Machine]tm.Machine, len(missing))
	for _, m := range missing {
		twins[m.Normal()] = tm.Machine{}
	}
	err = r.store.Each(func(record *sweep.Record) {
		normal := record.Machine.Normal()
		if _, wanted := twins[normal]; wanted {
			twins[normal] = record.Machine
		}
	})
	twinned := 0
	for i, m := range missing {
		line := m.String()
		if twin := twins[m.Normal()]; twin.States() > 0 {
			twinned++
			line += fmt.Sprintf(", whose twin %v has a record", twin)
		}
		if i < mostNamed {
			lines = append(lines, line)
		}
	}
	if count > mostNamed {
		lines = append(lines, fmt.Sprintf("and %d more, which --unknown lists", count-mostNamed))
	}
	if twinned > 0 {
		lines = append(lines, fmt.Sprintf("a mirrored or renamed twin has a record for %d of these; far diff compares by normal form", twinned))
	}
	return lines, err
}
