package main

import (
	"context"
	"io"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/page"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
)

func reportCommand() command {
	return command{"report", "FILE...", "merge results files, and sum them up", `Merges results files, from shards or from several runs, to one record a machine.
Two verdicts that contradict each other are an error.

Examples:
  far report shard-*.jsonl
  far report --unknown results.jsonl > holdouts.txt
  far report --format html --out report.html results.jsonl
`, func(flags *pflag.FlagSet) action {
		format := choiceFlag(flags, "format", "text", "a table, one record a machine, or a web page", "text", "jsonl", "html")
		unknown := flags.Bool("unknown", false, "list only the machines that are left")
		out := flags.String("out", "", "write to `FILE`, not to standard output")
		return func(ctx context.Context, log *logger, args []string) error {
			store, err := results.Open(ctx, args, log.fail)
			if err != nil {
				return err
			}
			defer store.Close()
			return writeOut(*out, args, func(w io.Writer) error { return report(w, store, *format, *unknown, args) })
		}
	}}
}

func report(w io.Writer, store *results.Store, format string, unknown bool, files []string) error {
	keep := func(r *sweep.Record) bool { return !unknown || r.Status == sweep.Unknown }
	switch {
	case format == "html":
		p := page.New()
		if err := store.InOrder(keep, p.Add); err != nil {
			return err
		}
		names := make([]string, len(files))
		for i, file := range files {
			names[i] = filepath.Base(file) // the page is for sending to others
		}
		return p.Write(w, names)
	case format == "jsonl" || unknown:
		var line []byte
		return store.InOrder(keep, func(r *sweep.Record) error {
			if format == "jsonl" {
				line = r.AppendJSON(line[:0])
			} else {
				line = append(append(line[:0], r.Machine.String()...), '\n')
			}
			_, err := w.Write(line)
			return err
		})
	}
	var tally results.Tally
	if err := store.Each(tally.Add); err != nil {
		return err
	}
	return tally.WriteTable(w)
}
