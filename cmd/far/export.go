package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/format/export"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/verify"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/mitm"
	"github.com/farsearch/farsearch/sweep"
)

const dimacs = "dimacs"

// manyTheorems is about where one file takes Coq twice as long as its parts would.
const manyTheorems = 10_000

const exportHelp = `Writes the proofs in results files for other checkers, checking each on the way.
A proof that the format cannot hold is named and counted on standard error.
  coq                a theorem for each decided machine, as one file that coqc checks
  busycoq            the same for 6x2, 5x2 and 3x3, in the terms of BusyCoq
  dvf10, dvf11       Tony Guilfoyle's verification files, without and with the NFA
  json               everything spelled out, for a checker of your own
  bbchallenge-json   the layout of bbchallenge's Rust decider
  fst                the whole automaton of one proof, as an acceptor for OpenFst
  mitmwfar           weighted proofs, as full certificates of Iijil's MITMWFAR
  dot                Graphviz
  index              the sorted IDs of the decided machines
  dimacs             the clauses of mitm, for one machine (or a file of one) and --size

Examples:
  far export --format coq results.jsonl > Proofs.v && coqc Proofs.v
  far export --format coq --split 1000 --out proofs results.jsonl && make -j -C proofs
  far export --format fst --select 1RB0LD_1LC1RA_0RB0LC_---1LA results.jsonl > proof.txt
  far export --format dvf11 --out proofs.dvf results.jsonl
  far export --format dimacs --size 4 1RB0LD_1LC1RA_0RB0LC_---1LA
`

func exportFormats() (names []string) {
	for _, format := range export.Formats() {
		names = append(names, string(format))
	}
	return append(names, dimacs)
}

// proofSource is some results files, and perhaps the list to select from them.
type proofSource struct {
	files []string
	list  string
}

func (s proofSource) inputs() []string { return append(slices.Clip(s.files), s.list) }

func exportCommand() command {
	return command{"export", "FILE...", "write proofs for other checkers", exportHelp, func(flags *pflag.FlagSet) action {
		format := choiceFlag(flags, "format", "", "what to write", exportFormats()...)
		out, source := new(string), new(input.Source)
		outFlag(flags, out, "write to `FILE`, not to standard output")
		files := forceFlag(flags)
		var from proofSource
		selectFlag(flags, &from.list)
		machinesFlag(flags, source)
		size := countFlag(flags, "size", 0, mitm.MaxStates, "the DFA states for dimacs (default: the size in the machine's record)")
		split := countFlag(flags, "split", 0, math.MaxInt32, "for Coq, fill the folder --out with files of this many theorems, and a Makefile")
		return func(ctx context.Context, log *logger, args []string) error {
			f := export.Format(*format)
			from.files = args
			fill := func(w io.Writer) error { return exportProofs(ctx, log, export.NewWriter(w, f), from) }
			switch {
			case f == "":
				return usagef("--format is needed; try far export --help")
			case flags.Changed("split"):
				return exportFolder(ctx, log, folderExport{f, *split, *out, files}, from)
			case f == dimacs && from.list != "":
				return usagef("dimacs takes the machine itself, so it needs no --select")
			case f == dimacs:
				source.Args = args
				fill = func(w io.Writer) error { return exportClauses(log, w, source, int(*size)) }
			case (f == export.DVF10 || f == export.DVF11 || f == export.Index) && *out == "" && progress.IsTerminal(os.Stdout):
				return usagef("%s is binary; give --out FILE, or redirect the output", f)
			}
			return files.write(ctx, log, *out, otherFile, from.inputs(), fill)
		}
	}}
}

// folderExport is an export to Coq as several files.
type folderExport struct {
	format  export.Format
	perFile int64
	folder  string
	files   *overwriter
}

func exportFolder(ctx context.Context, log *logger, e folderExport, from proofSource) error {
	held, _ := os.ReadDir(e.folder) // a folder that cannot be read is reported when it is written
	switch {
	case !e.format.HoldsTheorems():
		return usagef("--split is for the formats coq and busycoq")
	case e.perFile < 1:
		return usagef("--split needs the number of theorems in a file, from 1 up")
	case e.folder == "" || e.folder == "-":
		return usagef("--split needs --out FOLDER")
	case len(held) > 0 && !e.files.force:
		return usagef("%s is not empty; name a new folder, or give --force", e.folder)
	}
	save := func(name string, text []byte) error {
		if err := os.MkdirAll(e.folder, 0o777); err != nil {
			return fmt.Errorf("cannot make the folder %s: %w", e.folder, file.Cause(err))
		}
		return e.files.write(ctx, log, filepath.Join(e.folder, name), otherFile, from.inputs(), func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		})
	}
	return exportProofs(ctx, log, export.NewSplitWriter(e.format, e.perFile, save), from)
}

func exportProofs(ctx context.Context, log *logger, w *export.Writer, from proofSource) error {
	store, err := openToExport(ctx, log, from.files)
	if err == nil && from.list != "" {
		var selection results.Selection
		selection, err = selected(ctx, log, store, from.list)
		store = selection.Store
	}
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
		if errors.Is(err, export.ErrOneProof) {
			return usagef("%w; choose one with --select MACHINE", err)
		}
		if err != nil {
			return err
		}
	}
	err = w.Close()
	if errors.Is(err, export.ErrRepeatedID) {
		return usageError{err}
	}
	if err != nil {
		return err
	}
	return e.sumUp(store.Censuses())
}

// openToExport goes on past a bad line, but not past a file that cannot be opened.
func openToExport(ctx context.Context, log *logger, files []string) (*results.Store, error) {
	if err := refuseMachines(files); err != nil {
		return nil, err
	}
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
		e.log.fail(fmt.Errorf("%s:%d: %w; it is not exported", p.File, p.Line, verify.Failure(p.Machine, err)))
	default:
		return err
	}
	return nil
}

// sumUp puts the counts last.
func (e *exporter) sumUp(censuses []*results.Joined) error {
	if e.w.Doubt != nil {
		e.log.warn(e.w.Doubt)
	}
	for _, joined := range censuses {
		e.Machines += joined.Machines()
		e.log.printf("a census file holds no certificates; far census --proofs writes a file that does")
	}
	for _, line := range results.Closing(e.Standing) {
		e.log.printf("%s", line)
	}
	if e.w.Written > manyTheorems && e.w.IsOneCoqFile() {
		e.log.printf("Coq slows down as a file grows; with --split 1000 it takes far less time and memory")
	}
	counts := fmt.Sprintf("%d exported, %d skipped as not fitting the format, %d unknown", e.w.Written, e.skipped, e.Unknown)
	if e.w.Written == 0 && e.w.Format().HoldsTheorems() {
		return fmt.Errorf("there is no theorem to write: %s", counts)
	}
	e.log.printf("%s", counts)
	return nil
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
