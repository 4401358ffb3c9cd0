package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/page"
	"github.com/farsearch/farsearch/sweep"
)

func reportCommand() command {
	return command{"report", "FILE...", "merge results files, and sum them up", `Merges results files, from shards, parts or several runs, to one record a machine.
Two verdicts that contradict each other are an error. Gaps in the list's positions
are counted; only --machines can find what is missing at its end. A search
that was run in parts is exhausted once all are here, and those missing are named.
The files of far census are added up, if they are shards of one census.

Examples:
  far report --machines holdouts.txt shard-*.jsonl
  far report --unknown results.jsonl > holdouts.txt
  far report --format html --out report.html results.jsonl
`, func(flags *pflag.FlagSet) action {
		var r reporter
		r.format = choiceFlag(flags, "format", "text", "a table, a record or a row for each machine, or a web page", "text", "jsonl", "csv", "html")
		flags.BoolVar(&r.noKinds, "no-kinds", false, "do not run the unknown machines to sort them into kinds, which takes some seconds")
		flags.BoolVar(&r.unknown, "unknown", false, "list only the machines that are left")
		flags.StringVar(&r.machines, "machines", "", "also find the machines of this `LIST` that have no record")
		outFlag(flags, &r.out, "write to `FILE`, not to standard output")
		r.files = forceFlag(flags)
		return r.run
	}}
}

type reporter struct {
	format           *string
	unknown, noKinds bool
	machines, out    string
	files            *overwriter

	store   *results.Store
	census  *results.Census
	gaps    []string
	missing []sweep.Entry // kept only to be listed
}

func (r *reporter) run(ctx context.Context, log *logger, args []string) (err error) {
	if r.store, err = results.Open(ctx, args, log.fail); err != nil {
		return err
	}
	defer r.store.Close()
	var shards []string
	if r.census, shards, err = r.store.Census(log.warn); err != nil {
		return err
	}
	if r.machines == "" {
		r.gaps = r.store.Gaps()
	} else if err := r.findMissing(ctx, log); err != nil {
		return err
	}
	parts, err := r.store.MissingParts()
	if err != nil {
		return err
	}
	r.gaps = slices.Concat(r.gaps, parts, shards)
	kind, write := results.Other, func(w io.Writer) error { return r.writeTable(ctx, w) }
	switch {
	case *r.format == "html":
		write = func(w io.Writer) error { return r.writePage(ctx, w, args) }
	case *r.format == "jsonl":
		kind, write = results.Records, r.writeLines
	case r.unknown, *r.format == "csv":
		kind, write = results.List, r.writeLines
	}
	if kind != results.Other && len(r.gaps) > 0 {
		log.warn(errors.New(r.gaps[0]))
	}
	return r.files.write(ctx, log, r.out, kind, append(args, r.machines), write)
}

// findMissing goes by the machines of the list, so it needs no positions.
func (r *reporter) findMissing(ctx context.Context, log *logger) error {
	const mostNamed = 10
	var count, listed int64
	var named []string
	source := input.Source{Args: []string{r.machines}}
	for entry, err := range source.All {
		if err != nil {
			if log.fail(err); log.exitCode() != exitOK && r.gaps == nil {
				r.gaps = []string{"INCOMPLETE: the list could not be read whole"}
			}
			continue
		}
		record, err := r.store.Lookup(entry.Machine)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if listed++; record != nil {
			continue
		}
		if count++; count <= mostNamed {
			named = append(named, "  "+entry.Machine.String())
		}
		if r.unknown {
			r.missing = append(r.missing, entry)
		}
	}
	if count > mostNamed {
		named = append(named, fmt.Sprintf("  and %d more, which --unknown lists", count-mostNamed))
	}
	if count > 0 {
		r.gaps = slices.Concat([]string{fmt.Sprintf("INCOMPLETE: %s missing, with no record, of the %d in the list", results.Count(count, "machine"), listed)}, named, r.gaps)
	}
	return nil
}

// inOrder visits the records to be shown, and an unknown one for each machine that is missing.
func (r *reporter) inOrder(visit func(*sweep.Record) error) error {
	missing := r.missing
	upTo := func(position int64) (err error) {
		for ; err == nil && len(missing) > 0 && missing[0].Position < position; missing = missing[1:] {
			err = visit(&sweep.Record{Entry: missing[0], Status: sweep.Unknown})
		}
		return err
	}
	err := r.store.InOrder(func(record *sweep.Record) bool { return !r.unknown || record.Status == sweep.Unknown }, func(record *sweep.Record) error {
		if err := upTo(record.Position); err != nil {
			return err
		}
		return visit(record)
	})
	if err != nil {
		return err
	}
	return upTo(math.MaxInt64)
}

// tally returns the counts of a census, and the gaps, for the records to be added to.
func (r *reporter) tally() results.Tally {
	tally := results.Tally{Gaps: r.gaps}
	if r.census != nil {
		tally.AddCensus(r.census)
	}
	return tally
}

// kinds sorts the unknown machines, and passes every record to also on the way.
func (r *reporter) kinds(ctx context.Context, also func(*sweep.Record)) (results.Kinds, error) {
	var unknown sampler
	err := r.store.Each(func(record *sweep.Record) {
		if also(record); !r.noKinds {
			unknown.add(record)
		}
	})
	if err != nil {
		return results.Kinds{}, err
	}
	return unknown.kinds(ctx)
}

func (r *reporter) writePage(ctx context.Context, w io.Writer, files []string) (err error) {
	tally := r.tally()
	if tally.Kinds, err = r.kinds(ctx, func(*sweep.Record) {}); err != nil {
		return err
	}
	p := page.New(tally)
	if err := r.inOrder(p.Add); err != nil {
		return err
	}
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = filepath.Base(file) // the page is for sending to others
	}
	return p.Write(w, names)
}

func (r *reporter) writeLines(w io.Writer) error {
	header, appendLine := lineFormat(*r.format, false)
	if *r.format == "text" {
		appendLine = func(record *sweep.Record, out []byte) []byte {
			return append(append(out, record.Machine.String()...), '\n')
		}
	}
	if _, err := io.WriteString(w, header); err != nil {
		return err
	}
	var line []byte
	return r.inOrder(func(record *sweep.Record) error {
		line = appendLine(record, line[:0])
		_, err := w.Write(line)
		return err
	})
}

func (r *reporter) writeTable(ctx context.Context, w io.Writer) error {
	tally := r.tally()
	kinds, err := r.kinds(ctx, tally.Add)
	if tally.Kinds = kinds; err != nil {
		return err
	}
	return tally.WriteTable(w)
}
