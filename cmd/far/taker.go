package main

// Taking a census: its files, its progress and its closing table.

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"time"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/view/behaviour"
	"github.com/farsearch/farsearch/internal/view/progress"
	"github.com/farsearch/farsearch/internal/view/table"
	"github.com/farsearch/farsearch/sweep"
)

type censusTaker struct {
	timed           bool
	options         census.Options
	format          *string
	out, proofsName string
	quiet, verbose  bool
	start           results.Census

	log     *logger
	display *progress.Display
	stdout  *bufio.Writer
	tally   results.Tally

	journal *results.Journal
	proofs  *results.Proofs
	// line is the last state that was saved, but for its count of proofs, which is up to date.
	line           results.Census
	started, saved time.Time
}

func (c *censusTaker) run(ctx context.Context) error {
	if err := c.open(ctx); err != nil {
		return errors.Join(err, c.close())
	}
	if c.quiet && c.journal == nil {
		c.log.warn(errors.New("with --quiet and no --out, the holdouts are thrown away"))
	}
	if c.timed {
		c.options.Decide.Stopwatch = sweep.NewStopwatch(c.options.Decide.Plan)
	}
	limitMemory(c.options.Decide.Memory, int64(c.options.Jobs))
	c.openDisplay()
	state, err := c.take(ctx)
	c.display.Close()
	if closeErr := cmp.Or(c.save(&state), c.close()); closeErr != nil {
		return closeErr
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	if resumed := c.options.From.Machines(); resumed > 0 && c.options.From.At != "" {
		c.log.printf("%s taken from %s", results.Count(resumed, "machine"), c.out)
	}
	joined := results.Alone(results.Census{Subject: c.line.Subject, State: state})
	c.tally.AddCensus(joined)
	c.tally.Gaps.Add(joined.Gaps)
	err = errors.Join(err, table.Write(os.Stderr, &c.tally, behaviour.Kinds{}))
	return errors.Join(err, writeTimes(c.options.Decide.Stopwatch, "the stages, on the machines of this run that the short runs left"))
}

func (c *censusTaker) open(ctx context.Context) (err error) {
	if c.proofsName == file.Stdin {
		return usagef("--proofs needs a file, since the holdouts have standard output")
	}
	if c.proofsName != "" {
		c.start.Proofs = new(int64)
	}
	if c.proofsName != "" && isSameFile(c.out, c.proofsName) {
		return usagef("--out and --proofs need a file each")
	}
	c.line = c.start
	if c.out != "" && c.out != "-" {
		if c.journal, c.line, err = results.OpenCensus(ctx, c.out, c.start, c.log.warn); err != nil {
			return err
		}
	}
	if c.line.Plan != c.start.Plan {
		c.log.printf("%s was begun by an earlier release, and goes on with the stages that the plan had then", c.out)
		if c.options.Decide.Plan, err = sweep.ParsePlan(c.line.Plan); err != nil {
			return err
		}
	}
	c.options.From = c.line.State
	if c.proofsName == "" {
		return nil
	}
	c.proofs, err = results.OpenProofs(ctx, c.proofsName, c.line, c.log.warn)
	return err
}

// journals returns those that are open, with the proofs first.
func (c *censusTaker) journals() (open []*results.Journal) {
	if c.proofs != nil {
		open = append(open, c.proofs.Journal)
	}
	if c.journal != nil {
		open = append(open, c.journal)
	}
	return open
}

func (c *censusTaker) close() (err error) {
	for _, j := range c.journals() {
		err = cmp.Or(err, j.Close())
	}
	return err
}

func (c *censusTaker) openDisplay() {
	c.display = progress.New(os.Stderr)
	c.log.out = c.display.Around(os.Stderr)
	stdout := io.Writer(os.Stdout)
	if progress.IsTerminal(os.Stdout) {
		stdout = c.display.Around(os.Stdout)
		*c.format = cmp.Or(*c.format, "text")
	}
	c.stdout = bufio.NewWriterSize(stdout, 1<<16)
}

// take prints the holdouts that were saved, and goes on from there.
func (c *censusTaker) take(ctx context.Context) (census.State, error) {
	c.started = time.Now()
	if c.journal != nil {
		if err := cmp.Or(c.journal.Flush(), c.journal.Each(c.print)); err != nil {
			return c.options.From, err
		}
	}
	out := census.Output{Holdout: c.holdout, Tick: c.tick}
	if c.proofs != nil {
		out.Proof = c.proof
	}
	return census.Run(ctx, c.options, out)
}

// print leaves any error to the next flush.
func (c *censusTaker) print(r *sweep.Record) {
	c.tally.Add(r)
	if !c.quiet {
		_, line := lineFormat(*c.format, c.verbose, nil)
		_, _ = c.stdout.Write(line(r, c.stdout.AvailableBuffer()))
	}
}

func (c *censusTaker) holdout(r *sweep.Record) error {
	c.print(r)
	if c.journal == nil {
		return nil
	}
	return c.journal.Append(r)
}

func (c *censusTaker) proof(r *sweep.Record) error {
	*c.line.Proofs++
	return c.proofs.Keep(r)
}

func (c *censusTaker) tick(state *census.State, p census.Progress) error {
	scale := float64(max(c.options.Sample, 1))
	c.display.Update(int64(p.Done/scale), int64(p.Resumed/scale), int64(min(p.Total/scale, 1<<52)), func() string {
		return countsOf(state.Count(sweep.Halt), state.Count(sweep.NonHalt), state.Unknown)
	})
	// A kill loses at most a twentieth of a short run, and a long run does not fill the disk.
	if time.Since(c.saved) >= min(time.Since(c.started)/20, sweep.DefaultCheckpointEvery) {
		if err := c.save(state); err != nil {
			return err
		}
	}
	for _, j := range c.journals() {
		if err := j.Flush(); err != nil {
			return err
		}
	}
	return c.stdout.Flush()
}

// save adds a state to the file, once the proofs that it takes in are on the disk.
func (c *censusTaker) save(state *census.State) error {
	if c.journal == nil || state.At == c.line.At {
		return nil
	}
	if c.proofs != nil {
		if err := c.proofs.Sync(); err != nil {
			return err
		}
		c.line.ProofsFile = &c.proofs.Fingerprint
	}
	c.line.State = *state
	c.journal.AppendCensus(c.line)
	c.saved = time.Now()
	return nil
}
