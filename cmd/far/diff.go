package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/compare"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sweep"
)

const diffHelp = `Compares two lists, results files or censuses by normal form, so that a mirrored or
renamed copy is the same machine. A census stands for its holdouts.

It prints "< MACHINE" for one that is only in A, and "> MACHINE" for one only in B,
as spelt there. The counts go to standard error, with the verdicts that only one side
has. The exit code is 1 only if two verdicts conflict. No certificate is checked.

--only prints one part as a plain list:
  a, b                   the machines that only that side has
  both                   those that both have, as spelt in A
  a-decides, b-decides   those that both have, and only that side has a verdict on

Examples:
  far diff ours.jsonl theirs.txt
  far diff --only a-decides results.jsonl theirs.txt
`

// part is some of the machines of a side.
type part struct {
	side  compare.Side
	holds func(compare.Standing) bool
}

func onlyIn(side compare.Side) part {
	return part{side, func(s compare.Standing) bool { return !s.In(side.Other()) }}
}

func onlyDecidedBy(side compare.Side) part {
	return part{side, func(s compare.Standing) bool { return s.OnlyDecidedBy(side) }}
}

func partNamed(name string) part {
	return map[string]part{
		"a":         onlyIn(compare.A),
		"b":         onlyIn(compare.B),
		"both":      {compare.A, func(s compare.Standing) bool { return s.In(compare.B) }},
		"a-decides": onlyDecidedBy(compare.A),
		"b-decides": onlyDecidedBy(compare.B),
	}[name]
}

func diffCommand() command {
	return command{"diff", "A B", "compare two lists by normal form", diffHelp, func(flags *pflag.FlagSet) action {
		only := choiceFlag(flags, "only", "", "print just this part, as a plain list", "a", "b", "both", "a-decides", "b-decides")
		return func(ctx context.Context, log *logger, args []string) error {
			if args[0] == file.Stdin && args[1] == file.Stdin {
				return usagef("only one of the two can be standard input")
			}
			lists, err := compare.New()
			if err != nil {
				return err
			}
			defer lists.Close()
			d := differ{log: log, lists: lists, only: *only}
			return d.run(ctx, args)
		}
	}}
}

type differ struct {
	log   *logger
	lists *compare.Comparison
	only  string
	sides [2]sideCount
}

type sideCount struct {
	machines, alone, decidedAlone int64
	gaps                          results.Gaps
}

func (d *differ) run(ctx context.Context, args []string) error {
	for side, arg := range args {
		if err := d.read(ctx, compare.Side(side), arg); err != nil {
			return err
		}
	}
	err := buffered(os.Stdout, func(w io.Writer) error {
		return cmp.Or(d.write(ctx, w, compare.A), d.write(ctx, w, compare.B))
	})
	if err == nil {
		d.sumUp()
	}
	return err
}

func (d *differ) read(ctx context.Context, side compare.Side, arg string) error {
	source := input.Source{Args: []string{arg}}
	source.Records.Verdicts = func(r *sweep.Record) { d.lists.AddVerdict(side, r) }
	for entry, err := range source.All {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if problem, ok := errors.AsType[*file.Problem](err); ok && errors.Is(err, fs.ErrNotExist) {
			return problem // every machine of the other side would pass for a difference
		}
		if err != nil {
			d.log.fail(err)
		} else {
			d.lists.Add(side, entry.Machine)
		}
	}
	d.sides[side].gaps = source.Gaps()
	return nil
}

// write prints and counts the machines of a side.
func (d *differ) write(ctx context.Context, w io.Writer, side compare.Side) error {
	shown, mark := onlyIn(side), [...]string{"< ", "> "}[side]
	if d.only != "" {
		shown, mark = partNamed(d.only), ""
	}
	count := &d.sides[side]
	var line []byte
	return d.lists.Each(side, func(spelling []byte, s compare.Standing) error {
		count.machines++
		if !s.In(side.Other()) {
			count.alone++
		}
		if s.OnlyDecidedBy(side) {
			count.decidedAlone++
		}
		if conflict := s.Conflict(); conflict != "" && (side == compare.A || !s.In(compare.A)) {
			d.log.fail(fmt.Errorf("%w: %s is %s", results.ErrConflict, spelling, conflict))
		}
		if shown.side != side || !shown.holds(s) {
			return ctx.Err()
		}
		line = append(append(line[:0], mark...), spelling...)
		line = append(line, '\n')
		_, err := w.Write(line)
		return cmp.Or(err, ctx.Err())
	})
}

func (d *differ) sumUp() {
	a, b := d.sides[compare.A], d.sides[compare.B]
	d.log.printf("%d only in A, %d only in B, %d in both", a.alone, b.alone, a.machines-a.alone)
	for i, count := range d.sides {
		side := compare.Side(i)
		if count.decidedAlone > 0 {
			d.log.printf("%v has a verdict that %v lacks on %s; --only %s-decides lists them",
				side, side.Other(), results.Count(count.decidedAlone, "machine"), strings.ToLower(side.String()))
		}
		for _, line := range results.Closing(results.Standing{Machines: count.machines, Gaps: count.gaps, CountsSuffice: true}) {
			d.log.printf("%v: %s", side, line)
		}
	}
}
