package main

import (
	"cmp"
	"context"
	"io"
	"os"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/compare"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const normalizeHelp = `Prints each machine in normal form, one a line, in input order. That is the spelling
of far enumerate: the first move is to the right, states and symbols are named in the
order in which the run first uses them, and a halt is ---. A mirrored or renamed copy
of a machine has the same normal form.

Examples:
  far normalize 1LB0RD_1RC1LA_0LB0RC_---1RA
  far normalize --unique theirs.txt ours.txt > all.txt
  far normalize --format csv holdouts.csv
`

func normalizeCommand() command {
	return command{"normalize", "INPUT...", "spell machines in normal form", normalizeHelp, func(flags *pflag.FlagSet) action {
		var n normalizer
		flags.BoolVar(&n.unique, "unique", false, "print each normal form only once")
		n.format = choiceFlag(flags, "format", "text", "a list, or rows that also have the ID and the spelling given", "text", "csv")
		flags.StringVar(&n.source.Index, "index", "", indexUsage)
		machinesFlag(flags, &n.source)
		return func(ctx context.Context, log *logger, args []string) error {
			n.source.Args = args
			return buffered(os.Stdout, func(w io.Writer) error { return n.run(ctx, log, w) })
		}
	}}
}

type normalizer struct {
	source input.Source
	unique bool
	format *string
}

func (n *normalizer) run(ctx context.Context, log *logger, w io.Writer) error {
	var seen compare.Set
	var line []byte
	if *n.format == "csv" {
		_, _ = io.WriteString(w, "id,machine,original\n") // the flush will meet any error again
	}
	for entry, err := range n.source.All {
		if err != nil {
			log.fail(err)
			continue
		}
		normal := entry.Machine.Normal()
		if n.unique && !seen.Add(normal) {
			continue
		}
		line = n.appendLine(line[:0], entry, normal)
		if _, err := w.Write(line); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	log.warnOfGaps(n.source.Gaps())
	return nil
}

func (n *normalizer) appendLine(out []byte, entry sweep.Entry, normal tm.Machine) []byte {
	if *n.format != "csv" {
		return append(append(out, normal.String()...), '\n')
	}
	id := ""
	if entry.HasID {
		id = strconv.FormatUint(uint64(entry.ID), 10)
	}
	return results.AppendRow(out, id, normal.String(), entry.Machine.String())
}
