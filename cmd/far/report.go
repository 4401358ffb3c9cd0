package main

import (
	"cmp"
	"context"
	"io"
	"math"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/internal/view/page"
	"github.com/farsearch/farsearch/internal/view/table"
	"github.com/farsearch/farsearch/sweep"
)

const reportHelp = `Merges results files, from shards, parts or several runs, to one record a machine.
Two verdicts that contradict each other are an error. Gaps in the list's positions
are counted; only --machines can find what is missing at its end. A search
that was run in parts is exhausted once all are here, and those missing are named.
The files of far census are added up, if they are shards of one census.

Examples:
  far report --machines holdouts.txt shard-*.jsonl
  far report --unknown results.jsonl > holdouts.txt
  far report --unknown --format csv results.jsonl > holdouts-with-ids.csv
  far report --format csv --columns machine,smallest,exhausted results.jsonl
  far report --select theirs.txt --format jsonl results.jsonl > theirs.jsonl
  far report --format html --out report.html results.jsonl
`

func reportCommand() command {
	return command{"report", "FILE...", "merge results files, and sum them up", reportHelp, func(flags *pflag.FlagSet) action {
		var r reporter
		const formats = "a table, a record or a row for each machine, or a web page"
		r.format = choiceFlag(flags, "format", "text", formats, "text", "jsonl", "csv", "html")
		flags.BoolVar(&r.noKinds, "no-kinds", false, "do not run the unknown machines to sort them into kinds, which takes some seconds")
		flags.BoolVar(&r.unknown, "unknown", false, "list only the machines that are left")
		flags.StringVar(&r.machines, "machines", "", "also find the machines of this `LIST` that have no record")
		selectFlag(flags, &r.list)
		columnsFlag(flags, &r.columns)
		outFlag(flags, &r.out, "write to `FILE`, not to standard output")
		r.files = forceFlag(flags)
		return r.run
	}}
}

type reporter struct {
	format           *string
	unknown, noKinds bool
	machines, out    string
	list             string
	columns          results.Columns
	files            *overwriter

	store   *results.Store
	tally   results.Tally
	kinds   behaviour.Kinds
	missing []sweep.Entry // kept only to be listed
}

func (r *reporter) run(ctx context.Context, log *logger, args []string) error {
	if err := r.open(ctx, log, args); err != nil {
		return err
	}
	defer r.store.Close()
	kind, write := otherFile, r.writeTable
	switch {
	case *r.format == "html":
		write = func(w io.Writer) error { return r.writePage(w, args) }
	case *r.format == "jsonl":
		kind, write = recordsFile, r.writeLines
	case r.unknown, *r.format == "csv", r.columns != nil:
		kind, write = listFile, r.writeLines
	}
	r.noKinds = r.noKinds || kind != otherFile
	if err := r.count(ctx, log); err != nil {
		return err
	}
	if kind != otherFile {
		for _, line := range results.Closing(results.Standing{Machines: r.tally.Total(), Gaps: r.tally.Gaps, CountsSuffice: true}) {
			log.printf("warning: %s", line)
		}
	}
	return r.files.write(ctx, log, r.out, kind, append(args, r.machines, r.list), write)
}

func (r *reporter) open(ctx context.Context, log *logger, files []string) (err error) {
	if r.list != "" && r.machines != "" {
		return usagef("--select names the machines of its list that have no record, so it needs no --machines")
	}
	if err := cmp.Or(refuseMachines(files), refuseColumns(r.columns, *r.format)); err != nil {
		return err
	}
	r.store, err = results.Open(ctx, files, log.fail)
	if err != nil || r.list == "" {
		return err
	}
	selection, err := selected(ctx, log, r.store, r.list)
	r.store = selection.Store
	if r.unknown {
		r.missing = selection.Missing
	}
	return err
}

// count makes the tally, with its gaps, and sorts the unknown machines.
func (r *reporter) count(ctx context.Context, log *logger) error {
	joined, err := r.store.Census(log.warn)
	if err != nil {
		return err
	}
	if joined != nil {
		r.tally.AddCensus(joined)
	}
	if r.machines != "" {
		if err := r.findMissing(ctx, log); err != nil {
			return err
		}
	}
	gaps, err := r.store.Gaps(r.machines == "")
	if err != nil {
		return err
	}
	r.tally.Gaps.Add(gaps)
	var unknown behaviour.Sampler
	err = r.store.Each(func(record *sweep.Record) {
		r.tally.Add(record)
		if record.Status == sweep.Unknown && !r.noKinds {
			unknown.Add(record.Machine)
		}
	})
	if err == nil {
		r.kinds, err = unknown.Kinds(ctx)
	}
	return err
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
	isShown := func(record *sweep.Record) bool { return !r.unknown || record.Status == sweep.Unknown }
	err := r.store.InOrder(isShown, func(record *sweep.Record) error {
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

func (r *reporter) writePage(w io.Writer, files []string) error {
	p := page.New(&r.tally, r.kinds)
	if err := r.inOrder(p.Add); err != nil {
		return err
	}
	names := make([]string, len(files))
	for i, name := range files {
		names[i] = filepath.Base(name) // the page is for sending to others
	}
	return p.Write(w, names)
}

func (r *reporter) writeLines(w io.Writer) error {
	header, appendLine := lineFormat(*r.format, false, r.columns)
	if *r.format == "text" && r.columns == nil {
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

func (r *reporter) writeTable(w io.Writer) error { return table.Write(w, &r.tally, r.kinds) }
