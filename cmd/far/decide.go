package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/internal/view/table"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

const decideHelp = `Runs a plan over machines. An input is a machine, a file, or - for standard input.
Results go to standard output, in input order.

A plan is quick, default, deep, or stages joined by commas. A stage is NAME,
NAME:SIZE or NAME:LO-HI, and @N after it bounds its work at each size. A stage of
mitm may end with +plain or +solver=COMMAND.
%s
Examples:
  far decide 1RB0LD_1LC1RA_0RB0LC_---1LA
  far decide --plan lazy:1-8 --format csv --columns machine,smallest,exhausted holdouts.txt
  far decide --plan cycler,bouncer,lazy:1-8,mitm:9-11 holdouts.txt
  far decide --strategy "mine=python3 search.py" --plan quick,mine:1-3 holdouts.txt
  far decide --plan deep --out results.jsonl --shard 0/4 holdouts.csv.gz
  far decide --plan lazy:12 --out part-3.jsonl --part 3/16 hard.txt
  far decide --plan quick --index undecided.index seed.db
`

func decideCommand() command {
	return command{"decide", "INPUT...", "run a plan over machines", fmt.Sprintf(decideHelp, sizesHelp()), func(flags *pflag.FlagSet) action {
		var d decider
		plan := flags.StringP("plan", shorthands["plan"], "", "the `PLAN`: "+planUsage)
		_ = flags.SetAnnotation("plan", choicesKey, planWords())
		flags.BoolVar(&d.options.Smallest, "smallest", false, "go on after a proof, until the smallest DFA is known or the plan ends")
		d.jobs = jobsFlag(flags)
		const formats = "the form of the results (default: text on a terminal, jsonl otherwise)"
		d.format = choiceFlag(flags, "format", "", formats, "text", "jsonl", "csv")
		columnsFlag(flags, &d.columns)
		verboseFlag(flags, &d.verbose)
		outFlag(flags, &d.out, "also keep the results in `FILE`, and resume it if it exists")
		d.shard = shardFlag(flags, "take only every Nth machine, starting with number I, from 0")
		const parts = "do only part I, from 0, of N of each lazy search; far report joins the parts"
		parsedFlag(flags, &d.options.Part, "part", "I/N", "", parts, sweep.ParsePart)
		flags.StringVar(&d.source.Index, "index", "", indexUsage)
		machinesFlag(flags, &d.source)
		flags.BoolVarP(&d.quiet, "quiet", "q", false, "print no results, only the closing table")
		searchFlags(flags, &d.options)
		planner := strategyFlag(flags)
		return func(ctx context.Context, log *logger, args []string) error {
			switch {
			case flags.Changed("plan"):
			case d.options.Setting != nil:
				*plan = "summary:1"
			default:
				*plan = string(sweep.Default)
			}
			plans, err := planner.parse(log, d.options, *plan)
			if err != nil {
				return err
			}
			d.options.Plan = plans[0]
			d.log, d.source.Args = log, args
			return d.run(ctx)
		}
	}}
}

// sizesHelp says what the size of each strategy counts.
func sizesHelp() (text string) {
	var meanings []string
	names := map[string][]string{}
	for _, s := range sweep.Strategies() {
		if names[s.SizeMeans()] == nil {
			meanings = append(meanings, s.SizeMeans())
		}
		names[s.SizeMeans()] = append(names[s.SizeMeans()], string(s))
	}
	for _, meaning := range meanings {
		text += fmt.Sprintf("  %-35s size is %s\n", strings.Join(names[meaning], ", "), meaning)
	}
	return text
}

type decider struct {
	options sweep.Options
	source  input.Source
	jobs    *int64
	format  *string
	columns results.Columns
	shard   *tm.Shard
	out     string
	quiet   bool
	verbose bool

	log     *logger
	journal *results.Journal
	tally   results.Tally
	resumed int64
	ended   atomic.Bool
	// inputGaps is set once the input has been read to its end.
	inputGaps atomic.Pointer[results.Gaps]
}

func (d *decider) run(ctx context.Context) error {
	if err := d.checkFlags(); err != nil {
		return err
	}
	if d.out != "" && d.out != "-" {
		var err error
		if d.journal, err = results.OpenJournal(ctx, d.out, d.log.warn); err != nil {
			return err
		}
	}
	limitMemory(d.options.Memory, *d.jobs)
	display := progress.New(os.Stderr)
	d.log.out = display.Around(os.Stderr)
	err := sweep.Run(ctx, d.options, int(*d.jobs), d.allJobs, d.output(display))
	d.ended.Store(true)
	display.Close()
	if d.journal != nil {
		if closeErr := d.journal.Close(); closeErr != nil {
			return closeErr
		}
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	if d.resumed > 0 {
		d.log.printf("%s taken from %s", results.Count(d.resumed, "result"), d.out)
	}
	if d.tally.Total() > 0 || d.log.exitCode() == exitOK {
		d.noteGaps(err != nil)
		_ = table.Write(os.Stderr, &d.tally, behaviour.Kinds{}) // there is nowhere left to report a failure
	}
	return err
}

func (d *decider) checkFlags() error {
	plans := func(is func(sweep.Strategy) bool) bool {
		return slices.ContainsFunc(d.options.Plan, func(s sweep.Stage) bool { return is(s.Strategy) })
	}
	if d.options.Setting != nil && !plans(func(s sweep.Strategy) bool { return s == sweep.Summary }) {
		return usagef("--setting pins summary, and the plan has no summary stage")
	}
	if d.options.Part != (sweep.Part{}) && !plans(sweep.Strategy.InParts) {
		return usagef("--part cuts up lazy searches, and the plan has no lazy stage; --shard deals out whole machines")
	}
	if d.options.Smallest && !plans(sweep.Strategy.IsSweptBySize) {
		return usagef("--smallest needs a search by size, such as lazy:1-8, and the plan has none")
	}
	if progress.IsTerminal(os.Stdout) {
		*d.format = cmp.Or(*d.format, "text")
	} else if d.columns != nil {
		*d.format = cmp.Or(*d.format, "csv")
	}
	return refuseColumns(d.columns, *d.format)
}

// noteGaps adds to the tally what this sweep has left out.
func (d *decider) noteGaps(interrupted bool) {
	gaps := &d.tally.Gaps
	ofInput := d.inputGaps.Load()
	if ofInput != nil {
		gaps.Add(*ofInput)
	}
	if interrupted || ofInput == nil {
		gaps.Addf("the sweep was stopped before the end of its input")
	}
	if d.shard.Count > 1 {
		gaps.Addf("this is only shard %d of %d; far report joins the shards", d.shard.Index, d.shard.Count)
	}
	if d.options.Part.Count > 1 && d.tally.Unknown > 0 {
		gaps.Addf("this is only part %d of %d of each lazy search; far report joins the parts", d.options.Part.Index, d.options.Part.Count)
	}
}

func countsOf(halt, nonHalt, unknown int64) string {
	return fmt.Sprintf("%d halt, %d nonhalt, %d unknown", halt, nonHalt, unknown)
}

func (d *decider) allJobs(yield func(sweep.Job) bool) {
	for entry, err := range d.source.All {
		if err != nil {
			d.log.fail(err)
			continue
		}
		if !d.shard.Has(entry.Position) {
			continue
		}
		job := sweep.Job{Entry: entry}
		if d.journal != nil {
			if job.Earlier, err = d.journal.Lookup(entry.Machine); err != nil {
				if !d.ended.Load() { // if it has, the journal was closed under us
					d.log.fail(err)
				}
				return
			}
		}
		if !yield(job) {
			return
		}
	}
	d.inputGaps.Store(new(d.source.Gaps()))
}

func (d *decider) output(display *progress.Display) sweep.Output {
	out := sweep.Output{Finished: d.finished, Ordered: os.Stdout}
	if progress.IsTerminal(os.Stdout) {
		out.Ordered = display.Around(os.Stdout)
	}
	var header string
	header, out.Format = lineFormat(*d.format, d.verbose, d.columns)
	if d.journal != nil && cmp.Or(*d.format, "jsonl") == "jsonl" {
		out.Format = d.journal.AppendJSON
	}
	if d.quiet {
		out.Ordered = nil
	} else if header != "" {
		_, _ = io.WriteString(out.Ordered, header) // the first row will meet any error again
	}
	if d.journal != nil {
		out.Checkpoint = d.journal.Append
	}
	out.Underway = func(searches []sweep.Underway) { display.SetInside(slowest(searches)) }
	out.Tick = func() error {
		shards := max(d.shard.Count, 1)
		total := (d.source.Estimate() + shards - 1 - d.shard.Index) / shards
		display.Update(d.tally.Total(), d.resumed, total, func() string {
			return countsOf(d.tally.Halt, d.tally.NonHalt, d.tally.Unknown)
		})
		if d.journal != nil {
			return d.journal.Flush()
		}
		return nil
	}
	return out
}

// slowest returns the search that has longest to go.
func slowest(searches []sweep.Underway) progress.Inside {
	if len(searches) == 0 {
		return progress.Inside{}
	}
	u := slices.MaxFunc(searches, func(a, b sweep.Underway) int {
		return cmp.Or(cmp.Compare(a.Left, b.Left), b.Began.Compare(a.Began))
	})
	stage := fmt.Sprintf("%s:%d", u.By, u.Size)
	return progress.Inside{Stage: stage, Machine: u.Machine.String(), Share: u.Share, Left: u.Left, Elapsed: time.Since(u.Began)}
}

func (d *decider) finished(r *sweep.Result) error {
	d.tally.Add(&r.Record)
	if r.Err != nil {
		d.log.fail(fmt.Errorf("%v: %w", r.Machine, r.Err))
	}
	if r.Warning != nil {
		d.log.warn(fmt.Errorf("%v: %w; --timeout sets that time", r.Machine, r.Warning))
	}
	if r.Resumed {
		d.resumed++
		return d.journal.Repeat(&r.Record)
	}
	if d.journal != nil {
		return d.journal.Append(&r.Record)
	}
	return nil
}
