package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/tm"
)

const censusHelp = `Decides every machine of a shape (states x symbols) in tree normal form, as it walks
the tree. The machines that stay unknown go to standard output, and the tallies and
champions to standard error. far report merges the files of --out, and far decide
takes one as a list of its holdouts.

With --from, it walks the trees below some machines, and needs no shape. Given the
files of a complete census, it carries that on, and is a census of the same space.

Examples:
  far census 4x2
  far census 5x2 --first 1RB --out bb5.jsonl --proofs proofs.jsonl
  far census --from bb5.jsonl --plan deep --out deeper.jsonl
  far census 6x2 --shard 7/100 --out shard-7.jsonl
  far census 7x2 --sample 1000000
`

func censusCommand() command {
	const summary = "decide every machine of a shape, and list those left"
	return command{"census", "[SHAPE]", summary, censusHelp, func(flags *pflag.FlagSet) action {
		var c censusTaker
		o := &c.options
		planFlag(flags, &o.Decide.Plan)
		jobs := jobsFlag(flags)
		c.format = choiceFlag(flags, "format", "", "the form of the holdouts (default: text on a terminal, jsonl otherwise)", "text", "jsonl")
		verboseFlag(flags, &c.verbose)
		outFlag(flags, &c.out, "keep the tallies, the champions and the holdouts in `FILE`, and resume it if it exists")
		flags.StringVar(&c.proofsName, "proofs", "", "keep in `FILE` the record of each machine that is decided, unless quick decides it")
		from := flags.StringArray("from", nil, "walk the trees below the machines of `FILE`; more files may follow it")
		shard := shardFlag(flags, "take only part I, from 0, of N parts of the tree")
		firstFlag(flags, &o.First)
		sample := countFlag(flags, "sample", 0, census.MaxSample, "take about one machine in N, at random, and estimate the totals")
		parsedFlag(flags, &o.Seed, "seed", "S", "0", "choose the sample", parseSeed)
		flags.BoolVarP(&c.quiet, "quiet", "q", false, "print no holdouts, only the closing table")
		timesFlag(flags, &c.timed)
		limitFlags(flags, &o.Decide)
		return func(ctx context.Context, log *logger, args []string) (err error) {
			c.log = log
			o.Jobs = int(*jobs)
			o.Shard = *shard
			o.Sample = *sample
			if flags.Changed("seed") && !flags.Changed("sample") {
				return usagef("--seed chooses a sample, and needs --sample")
			}
			if len(*from) > 0 {
				err = c.beginFrom(ctx, *from, args)
			} else {
				err = c.beginShape(args)
			}
			if err != nil {
				return err
			}
			return c.run(ctx)
		}
	}}
}

func firstFlag(flags *pflag.FlagSet, first *tm.Rule) {
	parsedFlag(flags, first, "first", "RULE", "", "take only the machines that begin with this rule, such as 1RB", census.ParseFirst)
}

func parseSeed(text string) (uint64, error) {
	const exactBits = 53 // in any reader of JSON
	seed, err := strconv.ParseUint(text, 10, exactBits)
	if err != nil {
		return 0, fmt.Errorf("it must be a whole number from 0 to %d", uint64(1)<<exactBits-1)
	}
	return seed, nil
}

func (c *censusTaker) beginShape(args []string) (err error) {
	if len(args) != 1 {
		return usagef("usage: far census [flags] SHAPE, or far census --from FILE; try far census --help")
	}
	if c.options.Shape, err = tm.ParseShape(args[0]); err == nil {
		err = c.options.Validate()
	}
	if err != nil {
		return usageError{err}
	}
	c.start = results.Census{Subject: results.SubjectOf(c.options)}
	return nil
}

// beginFrom takes any arguments for more files, as a shell leaves them after --from shard-*.jsonl, or else for the shape.
func (c *censusTaker) beginFrom(ctx context.Context, from, args []string) error {
	if c.options.First != (tm.Rule{}) || c.options.Sample > 1 {
		return usagef("--from takes all the machines given, so it goes with neither --first nor --sample")
	}
	if c.options.Shard.Count > census.MaxShards {
		return usagef("a shard is I of N, with N at most %d", census.MaxShards)
	}
	var shape tm.Shape
	for _, arg := range args {
		if named, err := tm.ParseShape(arg); err == nil {
			shape = named
		} else {
			from = append(from, arg)
		}
	}
	if err := refuseInputs(from, c.out, c.proofsName); err != nil {
		return err
	}
	roots, err := readRoots(ctx, c.log, from)
	if err != nil {
		return err
	}
	for _, m := range roots.machines {
		if shape != (tm.Shape{}) && m.Shape() != shape {
			return usagef("%v is not of the shape %v; --from needs no shape", m, shape)
		}
	}
	c.options.Roots = roots.machines
	c.start = results.Below(c.options, roots.earlier, roots.lacks)
	return nil
}

// roots is the machines to walk below, and what they lack.
type roots struct {
	machines []tm.Machine
	lacks    results.Gaps
	// earlier is the census that they are the holdouts of, if that is complete.
	earlier *results.Joined
}

func readRoots(ctx context.Context, log *logger, names []string) (roots, error) {
	var machines []tm.Machine
	source := input.Source{Args: names}
	var holdouts []results.Holdout
	source.Records.Holdouts = func(h results.Holdout) { holdouts = append(holdouts, h) }
	for entry, err := range source.All {
		if err != nil {
			log.fail(err)
		} else {
			machines = append(machines, entry.Machine)
		}
		if ctx.Err() != nil {
			return roots{}, ctx.Err()
		}
	}
	if log.exitCode() != exitOK {
		return roots{}, usagef("the census is not begun, since --from was not read whole")
	}
	censuses := source.Records.Censuses()
	lacks := source.Gaps()
	switch {
	case len(censuses) == 0 && len(machines) == 0:
		return roots{}, &file.Problem{File: names[0], Err: errors.New("no machine was found")}
	case len(censuses) == 0:
	case len(censuses) > 1 || results.Distinct(holdouts) != len(machines):
		log.warn(errors.New("--from has more than the files of one census, so no totals are carried over"))
	case !lacks.None():
		log.warn(errors.New("--from is not a complete census, so its totals are not carried over"))
		log.warnOfGaps(lacks)
	default:
		return roots{results.BestOf(holdouts), lacks, censuses[0]}, nil
	}
	return roots{machines: census.RootsOf(machines), lacks: lacks}, nil
}
