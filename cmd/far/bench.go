package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/bench"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/view/table"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// maxBenchMachines bounds a list that is held in memory.
const maxBenchMachines = 10_000_000

const benchHelp = `Runs several plans on one list, in interleaved repeats, and compares them: the
machines proved, those proved by that plan alone, CPU time, speed as a ratio to
the first plan, work, the median DFA size, and the spread of the repeats. With
--timeout it also gives PAR-2. It warns if two exhaustive searches disagree.

mitm runs on the built-in SAT solver gini. +solver=COMMAND gives one stage an
installed solver, and +plain leaves out the clauses that come from lazy.

Examples:
  far bench --plan direct:6 --plan lazy:6 --plan mitm:6 holdouts.txt
  far bench --plan mitm:1-7 --plan mitm:1-7+plain --plan mitm:1-7+solver=cadical --by size --plot sizes.svg holdouts.txt
  far bench --strategy "mine=python3 search.py" --plan mine:1-3 --plan lazy:1-3 --timeout 10s holdouts.txt
`

func benchCommand() command {
	return command{"bench", "INPUT...", "compare plans side by side", benchHelp, func(flags *pflag.FlagSet) action {
		var b bencher
		machinesFlag(flags, &b.source)
		usual := []string{"lazy:1-7", "mitm:1-7", "summary:1"}
		flags.StringArrayVarP(&b.plans, "plan", shorthands["plan"], usual, "a `PLAN` to compare; give the flag once for each")
		_ = flags.SetAnnotation("plan", choicesKey, planWords())
		b.repeats = countFlag(flags, "repeats", 3, 1000, "times to run each plan; the median is shown")
		b.jobs = countFlag(flags, "jobs", 1, maxJobs, "cores to use")
		b.format = choiceFlag(flags, "format", "text", "the form of the report", "text", "csv", "json")
		const rows = "a row for each plan, or for each plan and machine, or plan and size"
		b.by = choiceFlag(flags, "by", string(bench.ByPlan), rows, string(bench.ByPlan), string(bench.ByMachine), string(bench.BySize))
		flags.StringVar(&b.plot, "plot", "", "draw in `FILE`, as SVG, machines proved against time; by size, time against size")
		timesFlag(flags, &b.timed)
		flags.StringVar(&b.source.Index, "index", "", indexUsage)
		b.files = forceFlag(flags)
		searchFlags(flags, &b.options)
		b.planner = strategyFlag(flags)
		return b.run
	}}
}

type bencher struct {
	options       sweep.Options
	source        input.Source
	plans         []string
	repeats, jobs *int64
	format, by    *string
	planner       *planner
	plot          string
	timed         bool
	files         *overwriter
}

func (b *bencher) run(ctx context.Context, log *logger, args []string) error {
	config := bench.Config{Repeats: int(*b.repeats), Workers: int(*b.jobs), Problem: func(err error) {
		if errors.Is(err, sweep.ErrOwn) {
			log.fail(err)
		} else {
			log.warn(err) // it only ran out of time
		}
	}}
	plans, err := b.planner.parse(log, b.options, b.plans...)
	if err != nil {
		return err
	}
	for i, text := range b.plans {
		b.options.Plan = plans[i]
		if b.timed {
			b.options.Stopwatch = sweep.NewStopwatch(b.options.Plan)
		}
		config.Contenders = append(config.Contenders, bench.Contender{Name: text, Options: b.options})
	}
	var machines []tm.Machine
	b.source.Args = args
	for entry, err := range b.source.All {
		if err != nil {
			log.fail(err)
		} else {
			machines = append(machines, entry.Machine)
			if len(machines) > maxBenchMachines {
				return usagef("bench takes up to %d machines", maxBenchMachines)
			}
		}
	}
	if len(machines) == 0 {
		return usagef("there is no machine to compare the plans on")
	}
	report, err := bench.Run(ctx, machines, config)
	if err != nil {
		return err
	}
	report.By, report.Version = bench.Grouping(*b.by), versionString()
	for _, disagreement := range report.Disagreements {
		log.printf("warning: two searches disagree on %s", disagreement)
	}
	return b.write(ctx, log, report, config.Contenders)
}

func (b *bencher) write(ctx context.Context, log *logger, report bench.Report, contenders []bench.Contender) error {
	args := b.source.Args
	for _, arg := range args {
		report.List = strings.TrimSpace(report.List + " " + filepath.Base(arg))
	}
	write := map[string]func(io.Writer) error{"text": report.WriteTable, "csv": report.WriteCSV, "json": report.WriteJSON}[*b.format]
	if err := buffered(os.Stdout, write); err != nil {
		return err
	}
	for _, c := range contenders {
		if err := writeTimes(c.Stopwatch, fmt.Sprintf("the stages of %s, over all repeats", c.Name)); err != nil {
			return err
		}
	}
	if b.plot == "" {
		return nil
	}
	return b.files.write(ctx, log, b.plot, otherFile, args, report.WritePlot)
}

// writeTimes prints nothing if there is no stopwatch.
func writeTimes(stopwatch *sweep.Stopwatch, title string) error {
	if stopwatch == nil {
		return nil
	}
	fmt.Fprintf(os.Stderr, "\n%s:\n", title)
	return table.WriteTimes(os.Stderr, stopwatch.Times())
}
