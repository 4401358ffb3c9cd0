package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func censusCommand() command {
	return command{"census", "SHAPE", "decide every machine of a shape, and list those left", `Decides every machine of a shape (states x symbols) in tree normal form, as it walks
the tree. The machines that stay unknown go to standard output, and the tallies and
champions to standard error. far report merges the files of --out, and far decide
takes one as a list of its holdouts.

Examples:
  far census 4x2
  far census 5x2 --first 1RB --out bb5.jsonl
  far census 6x2 --shard 7/100 --out shard-7.jsonl
  far census 7x2 --sample 1000000
`, func(flags *pflag.FlagSet) action {
		var c censusTaker
		planFlag(flags, &c.options.Decide.Plan)
		jobs := jobsFlag(flags)
		c.format = choiceFlag(flags, "format", "", "the form of the holdouts (default: text on a terminal, jsonl otherwise)", "text", "jsonl")
		verboseFlag(flags, &c.verbose)
		outFlag(flags, &c.out, "keep the tallies, the champions and the holdouts in `FILE`, and resume it if it exists")
		shard := shardFlag(flags, "take only part I, from 0, of N parts of the tree")
		parsedFlag(flags, &c.options.First, "first", "RULE", "", "take only the machines that begin with this rule, such as 1RB", census.ParseFirst)
		sample := countFlag(flags, "sample", 0, census.MaxSample, "take about one machine in N, at random, and estimate the totals")
		parsedFlag(flags, &c.options.Seed, "seed", "S", "0", "choose the sample", parseSeed)
		flags.BoolVarP(&c.quiet, "quiet", "q", false, "print no holdouts, only the closing table")
		limitFlags(flags, &c.options.Decide)
		return func(ctx context.Context, log *logger, args []string) (err error) {
			c.log, c.options.Jobs, c.options.Shard, c.options.Sample = log, int(*jobs), *shard, *sample
			if c.options.Shape, err = tm.ParseShape(args[0]); err == nil {
				err = c.options.Validate()
			}
			if err != nil {
				return usageError{err}
			}
			if flags.Changed("seed") && !flags.Changed("sample") {
				return usagef("--seed chooses a sample, and needs --sample")
			}
			return c.run(ctx)
		}
	}}
}

func parseSeed(text string) (uint64, error) {
	const exactBits = 53 // in any reader of JSON
	seed, err := strconv.ParseUint(text, 10, exactBits)
	if err != nil {
		return 0, fmt.Errorf("it must be a whole number from 0 to %d", uint64(1)<<exactBits-1)
	}
	return seed, nil
}

// censusTaker takes a census.
type censusTaker struct {
	options census.Options
	format  *string
	out     string
	quiet   bool
	verbose bool

	log     *logger
	display *progress.Display
	stdout  *bufio.Writer
	tally   results.Tally

	journal        *results.Journal
	subject        results.Subject
	started, saved time.Time
	savedAt        census.Place
}

func (c *censusTaker) run(ctx context.Context) error {
	c.subject, c.started = results.SubjectOf(c.options), time.Now()
	if c.out != "" && c.out != "-" {
		var err error
		if c.journal, c.options.From, err = results.OpenCensus(ctx, c.out, c.subject, c.log.warn); err != nil {
			return err
		}
	}
	limitMemory(c.options.Decide.Memory, int64(c.options.Jobs))
	c.display = progress.New(os.Stderr)
	c.log.out = c.display.Around(os.Stderr)
	stdout := io.Writer(os.Stdout)
	if progress.IsTerminal(os.Stdout) {
		stdout, *c.format = c.display.Around(os.Stdout), cmp.Or(*c.format, "text")
	}
	c.stdout = bufio.NewWriterSize(stdout, 1<<16)

	state, err := c.options.From, c.replay()
	if err == nil {
		state, err = census.Run(ctx, c.options, census.Output{Holdout: c.holdout, Tick: c.tick})
	}
	c.display.Close()
	if c.journal != nil {
		c.save(&state)
		if closeErr := c.journal.Close(); closeErr != nil {
			return closeErr
		}
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	if resumed := c.options.From.Machines(); resumed > 0 {
		c.log.printf("%s taken from %s", results.Count(resumed, "machine"), c.out)
	}
	if c.tally.AddCensus(&results.Census{Subject: c.subject, State: state}); state.At != census.End {
		c.tally.Gaps = []string{"INCOMPLETE: the census is unfinished"}
	}
	return errors.Join(err, c.tally.WriteTable(os.Stderr))
}

// replay prints the holdouts that were saved.
func (c *censusTaker) replay() error {
	if c.savedAt = c.options.From.At; c.journal == nil {
		return nil
	}
	if err := c.journal.Flush(); err != nil {
		return err
	}
	return c.journal.Each(c.print)
}

// print leaves any error to the next flush.
func (c *censusTaker) print(r *sweep.Record) {
	if c.tally.Add(r); !c.quiet {
		_, line := lineFormat(*c.format, c.verbose)
		_, _ = c.stdout.Write(line(r, c.stdout.AvailableBuffer()))
	}
}

func (c *censusTaker) holdout(r *sweep.Record) error {
	if c.print(r); c.journal != nil {
		return c.journal.Append(r)
	}
	return nil
}

func (c *censusTaker) tick(state *census.State, p census.Progress) error {
	scale := float64(max(c.options.Sample, 1))
	c.display.Update(int64(p.Done/scale), int64(p.Resumed/scale), int64(min(p.Total/scale, 1<<52)), func() string {
		return fmt.Sprintf("%d halt, %d nonhalt, %d unknown", state.Count(sweep.Halt), state.Count(sweep.NonHalt), state.Unknown)
	})
	if c.journal != nil {
		// A kill loses at most a twentieth of a short run, and a long run does not fill the disk.
		if time.Since(c.saved) >= min(time.Since(c.started)/20, sweep.DefaultCheckpointEvery) {
			c.save(state)
		}
		if err := c.journal.Flush(); err != nil {
			return err
		}
	}
	return c.stdout.Flush()
}

func (c *censusTaker) save(state *census.State) {
	if state.At != c.savedAt {
		c.journal.AppendCensus(results.Census{Subject: c.subject, State: *state})
		c.saved, c.savedAt = time.Now(), state.At
	}
}
