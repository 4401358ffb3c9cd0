package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/verify"
	"github.com/farsearch/farsearch/internal/view/way"
)

const verifyHelp = `Re-checks every verdict from its certificate alone, with no search. A file is a
results file, a DVF of type 10 or 11, full certificates of MITMWFAR, or proofs
as JSON: ours, or those of bbchallenge's Rust decider. An NFA in a file is
checked as it is given.

A lower bound is checked too, and counts as a certificate of its own.
A machine with several records counts once. A census file holds no certificates,
so only its champions and its count of holdouts are checked.

A certificate is accepted, rejected, or not checked: past a limit, or of a kind
that is not known. The exit code is 0 only if every one is accepted.
For a DFA that is rejected, it shows the way to a halt that the DFA allows.

Examples:
  far verify results.jsonl
  far verify --machines holdouts.csv proofs.dvf
`

func verifyCommand() command {
	return command{"verify", "FILE...", "re-check verdicts from their certificates alone", verifyHelp, func(flags *pflag.FlagSet) action {
		var o verify.Options
		flags.StringVar(&o.Machines, "machines", "", "the list or seed database `FILE` that IDs refer to")
		const timeout = "the time for one certificate, in place of the checkers' limits on work"
		parsedFlag(flags, &o.Timeout, "timeout", "DURATION", "", timeout, parseTimeout)
		parsedFlag(flags, &o.Memory, "memory", "SIZE", "", "the memory for one certificate, if less than the checkers' own limits", parseBytes)
		jobs := jobsFlag(flags)
		return func(ctx context.Context, log *logger, args []string) error {
			o.Workers = cmp.Or(int(*jobs), runtime.GOMAXPROCS(0))
			if o.Memory > 0 {
				limitMemory(o.Memory, *jobs)
			}
			if err := refuseMachines(args); err != nil {
				return err
			}
			count, err := verify.Files(ctx, args, o, explaining(log))
			if err != nil {
				return err
			}
			_, err = fmt.Println(strings.Join(count.Lines(), "\n"))
			return err
		}
	}}
}

// explaining reports each failure, and the way to a halt for the first few DFAs that are rejected.
func explaining(log *logger) func(error) {
	left := 10
	return func(err error) {
		log.fail(err)
		if rejected, ok := errors.AsType[verify.FalseDFA](err); ok && left > 0 {
			left--
			_, _ = io.WriteString(log, way.Explain(rejected.Machine, rejected.Certificate))
		}
	}
}
