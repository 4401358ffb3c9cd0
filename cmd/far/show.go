package main

import (
	"context"
	"fmt"
	"image/png"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/claims"
	"github.com/farsearch/farsearch/internal/explain"
	"github.com/farsearch/farsearch/internal/export"
	"github.com/farsearch/farsearch/internal/picture"
	"github.com/farsearch/farsearch/internal/progress"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const (
	maxPictureSide = 8192
	terminalSteps  = 39
	terminalRows   = 40
	terminalWidth  = 78
	pngSteps       = 10_000
)

func showCommand() command {
	return command{"show", "MACHINE", "draw a machine, and explain its verdict", `Shows a machine's transition table and space-time diagram, decides it, and
explains the verdict. A long run is scaled down to fit.

Examples:
  far show 1RB0LD_1LC1RA_0RB0LC_---1LA
  far show --steps 100000 --png run.png 1RB1LC_1RC1RB_1RD0LE_1LA1LD_---0LA
  far show --dot proof.dot 1RB0LD_1LC1RA_0RB0LC_---1LA
`, func(flags *pflag.FlagSet) action {
		var s shower
		s.steps = countFlag(flags, "steps", 0, int64(tm.MaxSteps), fmt.Sprintf("steps to draw (default: %d, and %d in a PNG)", terminalSteps, pngSteps))
		flags.StringVar(&s.png, "png", "", "also draw the diagram in `FILE`")
		s.width = countFlag(flags, "width", 800, maxPictureSide, "the most pixels across the PNG")
		s.height = countFlag(flags, "height", 1000, maxPictureSide, "the most pixels down the PNG")
		flags.StringVar(&s.dot, "dot", "", "write the automaton of a FAR proof to `FILE`, for Graphviz")
		flags.StringVar(&s.results, "results", "", "take the verdict from this results `FILE`, if it is there")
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
	files                *overwriter
}

func (s *shower) run(ctx context.Context, log *logger, args []string) error {
	entry, err := oneMachine(log, args)
	if err != nil {
		return err
	}
	warnOfUnboundedSolver(log, s.options)
	if err := s.draw(ctx, log, entry.Machine, args); err != nil {
		return err
	}
	r, err := s.decide(ctx, log, entry)
	if err != nil {
		return err
	}
	if _, err := fmt.Print("\n", explain.Verdict(&r)); err != nil || s.dot == "" {
		return err
	}
	if r.Certificate.Kind() != sweep.FAR {
		return usagef("--dot draws a FAR proof, and there is none; try --plan lazy")
	}
	return s.files.write(ctx, log, s.dot, results.Other, append(args, s.results), func(w io.Writer) error { return export.NewWriter(w, export.Dot).Add(ctx, &r) })
}

func (s *shower) stepsOr(usual tm.Steps) tm.Steps {
	if *s.steps > 0 {
		return tm.Steps(*s.steps)
	}
	return usual
}

func (s *shower) draw(ctx context.Context, log *logger, m tm.Machine, args []string) error {
	rows, appendDiagram := terminalRows, (*picture.Diagram).AppendText
	if progress.IsTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "" {
		rows, appendDiagram = 2*terminalRows, (*picture.Diagram).AppendColour
	}
	d, err := picture.NewDiagram(ctx, m, s.stepsOr(terminalSteps), terminalWidth, rows)
	if err != nil {
		return err
	}
	if _, err := os.Stdout.Write(appendDiagram(d, fmt.Appendf(nil, "%v\n\n%s\n%s\n", m, explain.Table(m), d.Caption()))); err != nil || s.png == "" {
		return err
	}
	if d, err = picture.NewDiagram(ctx, m, s.stepsOr(pngSteps), int(*s.width), int(*s.height)); err != nil {
		return err
	}
	return s.files.write(ctx, log, s.png, results.Other, append(args, s.results), func(w io.Writer) error { return png.Encode(w, d.Image(int(*s.width), int(*s.height))) })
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
				return sweep.Record{}, fmt.Errorf("%s: %w", s.results, claims.Failure(entry.Machine, err))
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
