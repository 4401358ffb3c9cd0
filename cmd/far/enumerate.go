package main

import (
	"context"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const enumerateHelp = `Lists every machine of a shape (states x symbols) in tree normal form, one a line.

A machine that halts on an undefined rule has children, which fill that rule in.
So each machine with two or more undefined rules is decided on the way, by --plan.
One that stays unknown is listed and named on standard error: if it ever halts,
its children are missing. A stronger plan settles that.

Examples:
  far enumerate 4x2 | far decide --quiet -
  far enumerate 5x2 --first 1RB --shard 7/1000 | far decide --quiet --out part7.jsonl -
`

func enumerateCommand() command {
	return command{
		"enumerate",
		"SHAPE",
		"list every machine of a shape in tree normal form",
		enumerateHelp,
		func(flags *pflag.FlagSet) action {
			var options sweep.Options
			shard := shardFlag(flags, "list only part I, from 0, of N parts of the tree; give each the same plan")
			var first tm.Rule
			firstFlag(flags, &first)
			planFlag(flags, &options.Plan)
			return func(ctx context.Context, log *logger, args []string) error {
				shape, err := tm.ParseShape(args[0])
				if err == nil {
					err = census.Scope{Shape: shape, First: first}.Validate()
				}
				if err != nil {
					return usageError{err}
				}
				decider, err := sweep.NewDecider(options)
				if err != nil {
					return err
				}
				enumerator := tm.Enumerator{Shape: shape, Shard: *shard, First: first, Decide: decider.Fate}
				return buffered(os.Stdout, func(w io.Writer) error { return enumerate(ctx, log, w, enumerator) })
			}
		},
	}
}

func enumerate(ctx context.Context, log *logger, w io.Writer, enumerator tm.Enumerator) error {
	var undecided int64
	var line []byte
	err := enumerator.Walk(ctx, func(m tm.Machine, lost bool) error {
		if lost {
			undecided++
			log.printf("warning: %v outlasts the plan; if it halts, its children are missing", m)
		}
		line = append(append(line[:0], m.String()...), '\n')
		_, err := w.Write(line)
		return err
	})
	if err == nil && undecided > 0 {
		log.printf("warning: the list may be incomplete below %s", results.Count(undecided, "undecided machine"))
	}
	return err
}
