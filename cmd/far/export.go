package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/format/claims"
	"github.com/farsearch/farsearch/internal/format/export"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/mitm"
	"github.com/farsearch/farsearch/sweep"
)

const dimacs = "dimacs"

const exportHelp = `Writes the proofs in results files for other checkers, checking each on the way.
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
`

func exportCommand() command {
	return command{"export", "FILE...", "write proofs for other checkers", exportHelp, func(flags *pflag.FlagSet) action {
		format := choiceFlag(
			flags,
			"format",
			"",
			"what to write",
			string(export.Coq),
			string(export.BusyCoq),
			string(export.DVF10),
			string(export.DVF11),
			string(export.JSON),
			string(export.Reference),
			string(export.MITMWFAR),
			string(export.Dot),
			string(export.Index),
			dimacs,
		)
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
				return files.write(ctx, log, *out, otherFile, args, func(w io.Writer) error { return exportClauses(log, w, source, int(*size)) })
			case (f == export.DVF10 || f == export.DVF11 || f == export.Index) && *out == "" && progress.IsTerminal(os.Stdout):
				return usagef("%s is binary; give --out FILE, or redirect the output", f)
			default:
				return files.write(
					ctx,
					log,
					*out,
					otherFile,
					args,
					func(w io.Writer) error { return exportProofs(ctx, log, export.NewWriter(w, f), args) },
				)
			}
		}
	}}
}

func exportProofs(ctx context.Context, log *logger, w *export.Writer, files []string) error {
	store, err := openToExport(ctx, log, files)
	if err != nil {
		return err
	}
	defer store.Close()
	gaps, err := store.Gaps(true)
	if err != nil {
		return err
	}
	e := exporter{log: log, w: w, Standing: results.Standing{Gaps: gaps, CountsSuffice: true}}
	for p, err := range store.All() {
		if err == nil && !p.Superseded {
			err = e.add(ctx, p)
		}
		if err != nil {
			return err
		}
	}
	err = w.Close()
	if errors.Is(err, export.ErrRepeatedID) {
		return usageError{err}
	}
	if err == nil {
		e.sumUp(store.Censuses())
	}
	return err
}

// openToExport goes on past a bad line, but not past a file that cannot be opened.
func openToExport(ctx context.Context, log *logger, files []string) (*results.Store, error) {
	var fatal error
	store, err := results.Open(ctx, files, func(err error) {
		if notice, ok := errors.AsType[file.Notice](err); ok && errors.Is(notice.Err, results.ErrTorn) {
			err = notice.Err
		}
		if problem, ok := errors.AsType[*file.Problem](err); ok && problem.Line == 0 && fatal == nil {
			fatal = err
		} else {
			log.fail(err)
		}
	})
	if err == nil && fatal != nil {
		store.Close()
	}
	return store, cmp.Or(err, fatal)
}

type exporter struct {
	log *logger
	w   *export.Writer
	results.Standing
	skipped int64
}

func (e *exporter) add(ctx context.Context, p *results.Placed) error {
	e.Machines++
	e.Gaps.Note(&p.Record)
	if p.Status == sweep.Unknown {
		e.Unknown++
	}
	err := e.w.Add(ctx, &p.Record)
	_, misfit := errors.AsType[export.Misfit](err)
	_, rejected := errors.AsType[export.Rejected](err)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case misfit:
		e.skipped++
		e.log.printf("%s:%d: skipped %v: %v", p.File, p.Line, p.Machine, err)
	case rejected:
		e.log.fail(fmt.Errorf("%s:%d: %w; it is not exported", p.File, p.Line, claims.Failure(p.Machine, err)))
	default:
		return err
	}
	return nil
}

// sumUp puts the counts last.
func (e *exporter) sumUp(censuses []*results.Whole) {
	if e.w.Doubt != nil {
		e.log.warn(e.w.Doubt)
	}
	for _, whole := range censuses {
		e.Machines += whole.Machines()
		e.log.printf("a census file holds no certificates; far census --proofs writes a file that does")
	}
	for _, line := range results.Closing(e.Standing) {
		e.log.printf("%s", line)
	}
	if len(e.w.OtherKinds) > 0 {
		var counts []string
		for _, kind := range slices.Sorted(maps.Keys(e.w.OtherKinds)) {
			counts = append(counts, fmt.Sprintf("%d %.20q", e.w.OtherKinds[kind], kind))
		}
		e.log.printf("skipped by kind: %s; far decide --plan lazy,summary proves many such machines again as FAR", strings.Join(counts, ", "))
	}
	e.log.printf("%d exported, %d skipped as not fitting the format, %d unknown", e.w.Written, e.skipped, e.Unknown)
}

func exportClauses(log *logger, w io.Writer, source *input.Source, size int) error {
	recorded := 0
	source.Records.Verdicts = func(r *sweep.Record) {
		if r.By.SizeIsStates() {
			recorded = int(r.Size)
		}
	}
	entry, err := oneMachine(log, source)
	if err != nil {
		return err
	}
	size = cmp.Or(size, recorded)
	if size < 1 || size > mitm.MaxStates {
		return usagef("dimacs needs --size N, from 1 to %d", mitm.MaxStates)
	}
	return mitm.WriteDIMACS(w, entry.Machine, size)
}

// oneMachine returns the machine that the arguments name, which must be the only one.
func oneMachine(log *logger, source *input.Source) (sweep.Entry, error) {
	var entries []sweep.Entry
	for entry, err := range source.All {
		if file.IsNotice(err) {
			log.warn(err)
			continue
		}
		if err != nil {
			return entry, err
		}
		entries = append(entries, entry)
		if len(entries) > 1 {
			return entry, usagef("this takes one machine, and the input has more")
		}
	}
	if len(entries) == 0 {
		return sweep.Entry{}, usagef("this takes one machine, and the input has none")
	}
	return entries[0], nil
}
