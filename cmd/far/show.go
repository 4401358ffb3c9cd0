package main

import (
	"cmp"
	"context"
	"fmt"
	"image/png"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/format/export"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/verify"
	"github.com/farsearch/farsearch/internal/view/explain"
	"github.com/farsearch/farsearch/internal/view/picture"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	maxPictureSide = 8192
	terminalSteps  = 39
	terminalRows   = 40
	terminalWidth  = 78
	pngSteps       = 10_000
	recordSteps    = 10_000_000
)

const showHelp = `Shows a machine's transition table and space-time diagram, decides it, and
explains the verdict. If there is none, it says what the machine seems to do, and
what to try next. A long run is scaled down to fit. If the plan or the record has a
lower bound, it shows one witness as two tapes, and with --verbose all of them.

Examples:
  far show 1RB0LD_1LC1RA_0RB0LC_---1LA
  far show --steps 100000 --png run.png 1RB1LC_1RC1RB_1RD0LE_1LA1LD_---0LA
  far show --records --png counter.png 1RB0LD_1LC1RA_0RB0LC_---1LA
  far show --plan bound:2 1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA
  far show --dot proof.dot 1RB0LD_1LC1RA_0RB0LC_---1LA
`

func showCommand() command {
	return command{"show", "MACHINE", "draw a machine, and explain its verdict", showHelp, func(flags *pflag.FlagSet) action {
		var s shower
		usual := fmt.Sprintf("%d, or %d in a PNG, or %d with --records", terminalSteps, pngSteps, recordSteps)
		s.steps = countFlag(flags, "steps", 0, int64(tm.MaxSteps), "steps to draw (default: "+usual+")")
		flags.BoolVar(&s.records, "records", false, "draw only the tapes at which the head steps onto a new cell")
		flags.StringVar(&s.png, "png", "", "also draw the diagram in `FILE`")
		s.width = countFlag(flags, "width", 800, maxPictureSide, "the most pixels across the PNG")
		s.height = countFlag(flags, "height", 1000, maxPictureSide, "the most pixels down the PNG")
		flags.StringVar(&s.dot, "dot", "", "write the automaton of a FAR proof to `FILE`, for Graphviz")
		flags.StringVar(&s.results, "results", "", "take the verdict from this results `FILE`, if it is there")
		machinesFlag(flags, &s.source)
		verboseFlag(flags, &s.verbose)
		s.files = forceFlag(flags)
		planFlag(flags, &s.options.Plan)
		searchFlags(flags, &s.options)
		return s.run
	}}
}

type shower struct {
	options              sweep.Options
	steps, width, height *int64
	png, dot, results    string
	records, verbose     bool
	source               input.Source
	files                *overwriter
	inputs               []string
}

func (s *shower) run(ctx context.Context, log *logger, args []string) error {
	s.source.Args = args
	s.inputs = append(args, s.source.Machines, s.results)
	entry, err := oneMachine(log, &s.source)
	if err != nil {
		return err
	}
	warnOfUnboundedSolver(log, s.options, s.options.Plan)
	if err := s.draw(ctx, log, entry.Machine); err != nil {
		return err
	}
	r, err := s.decide(ctx, log, entry)
	if err != nil {
		return err
	}
	var text string
	if r.Status != sweep.Unknown {
		text = r.Explain()
	} else if text, err = explain.Unknown(ctx, &r, s.verbose); err != nil {
		return err
	}
	bound, err := explain.Bound(ctx, &r, s.verbose)
	if err != nil {
		return err
	}
	if _, err := fmt.Print("\n", text, bound); err != nil || s.dot == "" {
		return err
	}
	if r.Certificate.Kind() != sweep.FAR {
		return usagef("--dot draws a FAR proof, and there is none; try --plan lazy")
	}
	graph := func(w io.Writer) error { return export.NewWriter(w, export.Dot).Add(ctx, &r) }
	return s.files.write(ctx, log, s.dot, otherFile, s.inputs, graph)
}

// diagram draws the usual steps, unless the flags ask for others.
func (s *shower) diagram(ctx context.Context, m tm.Machine, usual tm.Steps, columns, rows int) (*picture.Diagram, error) {
	if s.records {
		return picture.NewRecordDiagram(ctx, m, cmp.Or(tm.Steps(*s.steps), recordSteps), columns, rows)
	}
	return picture.NewDiagram(ctx, m, cmp.Or(tm.Steps(*s.steps), usual), columns, rows)
}

func (s *shower) draw(ctx context.Context, log *logger, m tm.Machine) error {
	rows, appendDiagram := terminalRows, (*picture.Diagram).AppendText
	if progress.IsTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "" {
		rows = 2 * terminalRows
		appendDiagram = (*picture.Diagram).AppendColour
	}
	d, err := s.diagram(ctx, m, terminalSteps, terminalWidth, rows)
	if err != nil {
		return err
	}
	heading := fmt.Appendf(nil, "%v\n\n%s\n%s\n", m, explain.Table(m), d.Caption())
	if _, err := os.Stdout.Write(appendDiagram(d, heading)); err != nil || s.png == "" {
		return err
	}
	if d, err = s.diagram(ctx, m, pngSteps, int(*s.width), int(*s.height)); err != nil {
		return err
	}
	image := d.Image(int(*s.width), int(*s.height))
	return s.files.write(ctx, log, s.png, otherFile, s.inputs, func(w io.Writer) error { return png.Encode(w, image) })
}

func (s *shower) decide(ctx context.Context, log *logger, entry sweep.Entry) (sweep.Record, error) {
	job := sweep.Job{Entry: entry}
	if s.results != "" {
		store, err := results.Open(ctx, []string{s.results}, log.fail)
		if err != nil {
			return sweep.Record{}, err
		}
		defer store.Close()
		if job.Earlier, err = store.Lookup(entry.Machine); err != nil {
			return sweep.Record{}, err
		}
		if job.Earlier != nil {
			if err := job.Earlier.Check(ctx); err != nil {
				return sweep.Record{}, fmt.Errorf("%s: %w", s.results, verify.Failure(entry.Machine, err))
			}
		}
	}
	d, err := sweep.NewDecider(s.options)
	if err != nil {
		return sweep.Record{}, err
	}
	result := d.Decide(ctx, job)
	if result.Err != nil {
		log.fail(result.Err)
	}
	return result.Record, ctx.Err()
}
