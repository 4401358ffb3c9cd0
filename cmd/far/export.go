package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/format/claims"
	"github.com/farsearch/farsearch/internal/format/export"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/mitm"
	"github.com/farsearch/farsearch/sweep"
)

const dimacs = "dimacs"

func exportCommand() command {
	return command{"export", "FILE...", "write proofs for other checkers", `Writes the proofs in results files for other checkers, checking each on the way.
A proof that the format cannot hold is named and counted on standard error.
  coq                FAR, weighted and rules proofs, as one file that coqc checks
  busycoq            the same for 6x2, in the terms of BusyCoq's BB6 branch
  dvf10, dvf11       Tony Guilfoyle's verification files, without and with the NFA
  json               everything spelled out, for a checker of your own
  bbchallenge-json   the layout of bbchallenge's Rust decider
  mitmwfar           weighted proofs, as full certificates of Iijil's MITMWFAR
  dot                Graphviz
  index              the sorted IDs of the decided machines
  dimacs             the clauses of mitm, for one machine (or a file of one) and --size

Examples:
  far export --format coq results.jsonl > Proofs.v && coqc Proofs.v
  far export --format dvf11 --out proofs.dvf results.jsonl
  far export --format dimacs --size 4 1RB0LD_1LC1RA_0RB0LC_---1LA
`, func(flags *pflag.FlagSet) action {
		format := choiceFlag(flags, "format", "", "what to write", string(export.Coq), string(export.BusyCoq), string(export.DVF10), string(export.DVF11), string(export.JSON),
			string(export.Reference), string(export.MITMWFAR), string(export.Dot), string(export.Index), dimacs)
		out, source := new(string), new(input.Source)
		outFlag(flags, out, "write to `FILE`, not to standard output")
		files := forceFlag(flags)
		machinesFlag(flags, source)
		size := countFlag(flags, "size", 0, mitm.MaxStates, "the DFA states for dimacs (default: the size in the machine's record)")
		return func(ctx context.Context, log *logger, args []string) error {
			switch f := export.Format(*format); {
			case f == "":
				return usagef("--format is needed; try far export --help")
			case f == dimacs:
				source.Args = args
				return files.write(ctx, log, *out, results.Other, args, func(w io.Writer) error { return exportClauses(log, w, source, int(*size)) })
			case (f == export.DVF10 || f == export.DVF11 || f == export.Index) && *out == "" && progress.IsTerminal(os.Stdout):
				return usagef("%s is binary; give --out FILE, or redirect the output", f)
			default:
				return files.write(ctx, log, *out, results.Other, args, func(w io.Writer) error { return exportProofs(ctx, log, export.NewWriter(w, f), args) })
			}
		}
	}}
}

func exportProofs(ctx context.Context, log *logger, w *export.Writer, files []string) error {
	var skipped, unknown int64
	for f, err := range eachFile(files) {
		if err != nil {
			return err
		}
		for r, err := range results.Scan(f) {
			if err != nil {
				log.fail(err)
				continue
			}
			if r.Status == sweep.Unknown {
				unknown++
			}
			err = w.Add(ctx, &r.Record)
			_, misfit := errors.AsType[export.Misfit](err)
			_, rejected := errors.AsType[export.Rejected](err)
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case misfit:
				skipped++
				log.printf("%s:%d: skipped %v: %v", f.Name, r.Line, r.Machine, err)
			case rejected:
				log.fail(fmt.Errorf("%s:%d: %w; it is not exported", f.Name, r.Line, claims.Failure(r.Machine, err)))
			case err != nil:
				return err
			}
		}
	}
	if err := w.Close(); errors.Is(err, export.ErrRepeatedID) {
		return usageError{err}
	} else if err != nil {
		return err
	}
	if w.Doubt != nil {
		log.warn(w.Doubt)
	}
	if len(w.OtherKinds) > 0 {
		var counts []string
		for _, kind := range slices.Sorted(maps.Keys(w.OtherKinds)) {
			counts = append(counts, fmt.Sprintf("%d %.20q", w.OtherKinds[kind], kind))
		}
		log.printf("skipped by kind: %s; far decide --plan lazy,summary proves many such machines again as FAR", strings.Join(counts, ", "))
	}
	log.printf("%d exported, %d skipped as not fitting the format, %d unknown", w.Written, skipped, unknown)
	return nil
}

func exportClauses(log *logger, w io.Writer, source *input.Source, size int) error {
	entry, err := oneMachine(log, source)
	if err != nil {
		return err
	}
	if size == 0 {
		if r := recordIn(source.Args[0]); r.By == sweep.MitM || r.By == sweep.Lazy || r.By == sweep.Direct {
			size = int(r.Size)
		}
	}
	if size < 1 || size > mitm.MaxStates {
		return usagef("dimacs needs --size N, from 1 to %d", mitm.MaxStates)
	}
	return mitm.WriteDIMACS(w, entry.Machine, size)
}

// recordIn returns the first record of a results file, or the zero Record.
func recordIn(name string) sweep.Record {
	for f, err := range input.Files(name) {
		if err == nil {
			for r, err := range results.Scan(f) {
				if err != nil {
					break
				}
				return r.Record
			}
		}
	}
	return sweep.Record{}
}

func eachFile(names []string) iter.Seq2[*input.File, error] {
	return func(yield func(*input.File, error) bool) {
		for _, name := range names {
			for f, err := range input.Files(name) {
				if !yield(f, err) {
					return
				}
			}
		}
	}
}

// oneMachine returns the machine that the arguments name, which must be the only one.
func oneMachine(log *logger, source *input.Source) (sweep.Entry, error) {
	var entries []sweep.Entry
	for entry, err := range source.All {
		if _, harmless := errors.AsType[input.Notice](err); harmless {
			log.warn(err)
			continue
		}
		if err != nil {
			return entry, err
		}
		if entries = append(entries, entry); len(entries) > 1 {
			return entry, usagef("this takes one machine, and the input has more")
		}
	}
	if len(entries) == 0 {
		return sweep.Entry{}, usagef("this takes one machine, and the input has none")
	}
	return entries[0], nil
}
