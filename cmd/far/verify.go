package main

import (
	"context"
	"fmt"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/claims"
	"github.com/farsearch/farsearch/internal/results"
)

func verifyCommand() command {
	return command{"verify", "FILE...", "re-check verdicts from their certificates alone", `Re-checks every verdict from its certificate alone, with no search. A file is a
results file, a DVF of type 10 or 11, or proofs as JSON: ours, or those of
bbchallenge's Rust decider. An NFA in a file is checked as it is given.

Examples:
  far verify results.jsonl
  far verify --machines holdouts.csv proofs.dvf
`, func(flags *pflag.FlagSet) action {
		machines := flags.String("machines", "", "the list or seed database `FILE` that a DVF's IDs refer to")
		jobs := jobsFlag(flags)
		return func(ctx context.Context, log *logger, args []string) error {
			workers := int(*jobs)
			if workers == 0 {
				workers = runtime.GOMAXPROCS(0)
			}
			count, err := claims.Verify(ctx, args, *machines, workers, log.fail)
			if err != nil {
				return err
			}
			if count == (claims.Count{}) && log.exitCode() == exitOK {
				log.printf("warning: the input is empty, so nothing was checked")
			}
			_, err = fmt.Printf("%s accepted, %d rejected, %d unknown\n", results.Count(count.Accepted, "certificate"), count.Rejected, count.Unknown)
			return err
		}
	}}
}
