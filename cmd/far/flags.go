package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/internal/base/count"
	"github.com/farsearch/farsearch/internal/base/suggest"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// choicesKey annotates a flag with its values, for shell completion.
const choicesKey = "choices"

var shorthands = map[string]string{"jobs": "j", "out": "o", "plan": "p"}

// parsed is a flag whose value goes through a parser.
type parsed struct {
	kind, text string
	parse      func(string) error
}

func (p *parsed) Type() string   { return p.kind }
func (p *parsed) String() string { return p.text }

func (p *parsed) Set(text string) error {
	p.text = text
	return p.parse(text)
}

// parsedFlag declares a flag that sets *value, which holds the default already.
func parsedFlag[T any](flags *pflag.FlagSet, value *T, name, kind, shown, usage string, parse func(string) (T, error)) {
	flags.VarP(&parsed{kind, shown, func(text string) (err error) {
		*value, err = parse(text)
		return err
	}}, name, shorthands[name], usage)
}

func choiceFlag(flags *pflag.FlagSet, name, initial, usage string, choices ...string) *string {
	value := initial
	usage = strings.Join(choices, ", ") + ": " + usage
	parsedFlag(flags, &value, name, "NAME", initial, usage, func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("it must be one of %s%s", strings.Join(choices, ", "), suggest.Name(text, choices))
		}
		return text, nil
	})
	_ = flags.SetAnnotation(name, choicesKey, choices)
	return &value
}

func countFlag(flags *pflag.FlagSet, name string, initial, most int64, usage string) *int64 {
	value, shown := initial, ""
	if initial > 0 {
		shown = strconv.FormatInt(initial, 10)
	}
	parsedFlag(flags, &value, name, "N", shown, usage, func(text string) (int64, error) {
		n, ok := count.Parse(text)
		if !ok || n < 1 || n > most {
			return 0, fmt.Errorf("it must be a whole number from 1 to %d", most)
		}
		return n, nil
	})
	return &value
}

func outFlag(flags *pflag.FlagSet, name *string, usage string) {
	flags.StringVarP(name, "out", shorthands["out"], "", usage)
}

func machinesFlag(flags *pflag.FlagSet, source *input.Source) {
	flags.StringVar(&source.Machines, "machines", "", "take an argument that is a number as an ID in this list or seed database `FILE`")
}

func verboseFlag(flags *pflag.FlagSet, verbose *bool) {
	flags.BoolVarP(verbose, "verbose", "v", false, "list every stage that was tried on an unknown machine, in text")
}

func columnsFlag(flags *pflag.FlagSet, columns *results.Columns) {
	usage := "the columns of csv and text, of " + strings.Join(results.ColumnNames(), ", ")
	parsedFlag(flags, columns, "columns", "A,B,...", "", usage, results.ParseColumns)
	_ = flags.SetAnnotation("columns", choicesKey, results.ColumnNames())
}

// refuseColumns returns an error if there are some, and the format has none.
func refuseColumns(columns results.Columns, format string) error {
	if columns != nil && format != "csv" && format != "text" {
		return usagef("--columns is for --format csv and text, and not for %s", format)
	}
	return nil
}

// lineFormat returns the header and the lines of a format of records. The columns are nil unless some were chosen.
func lineFormat(format string, verbose bool, columns results.Columns) (header string, line func(*sweep.Record, []byte) []byte) {
	switch {
	case format == "csv" && columns == nil:
		return results.UsualColumns.Header(), results.UsualColumns.AppendCSV
	case format == "csv":
		return columns.Header(), columns.AppendCSV
	case columns != nil:
		return "", columns.AppendText
	case format == "text" && verbose:
		return "", (*sweep.Record).AppendText
	case format == "text":
		return "", (*sweep.Record).AppendBrief
	}
	return "", (*sweep.Record).AppendJSON
}

const maxJobs = 4096

func jobsFlag(flags *pflag.FlagSet) *int64 {
	return countFlag(flags, "jobs", 0, maxJobs, "cores to use (default: all)")
}

func timesFlag(flags *pflag.FlagSet, timed *bool) {
	flags.BoolVar(timed, "times", false, "also print the time that each stage took, on standard error")
}

// limitFlags declares the flags that bound a plan.
func limitFlags(flags *pflag.FlagSet, o *sweep.Options) {
	parsedFlag(flags, &o.Timeout, "timeout", "DURATION", "", "the time for one stage on one machine, such as 30s or 2h", parseTimeout)
	usual := fmt.Sprintf("%dGiB", summary.DefaultMemory>>30)
	parsedFlag(flags, &o.Memory, "memory", "SIZE", usual, "the memory for one summary search, on each core", parseBytes)
}

// searchFlags declares the flags that bound and tune a plan.
func searchFlags(flags *pflag.FlagSet, o *sweep.Options) {
	limitFlags(flags, o)
	parsedFlag(flags, &o.Setting, "setting", "SETTING", "", "pin summary to one setting, such as family=runs,block=8,modulus=2,recent=6",
		func(text string) (*summary.Setting, error) {
			setting, err := summary.ParseSetting(text)
			return &setting, err
		})
	parsedFlag(flags, &o.Solver, "solver", "CMD", "", "an installed SAT solver for mitm to use in place of gini", sat.ParseCommand)
	flags.BoolVar(&o.PlainMitM, "plain-mitm", false, "give mitm's solver no clauses from lazy")
}

func parseTimeout(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("it must be a length of time, such as 500ms, 30s or 2h")
	}
	return d, nil
}

func parseBytes(text string) (work.Bytes, error) {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	shift := 0
	if n := len(number); n > 0 && strings.Contains("KMGT", number[n-1:]) {
		shift = 10 * (strings.Index("KMGT", number[n-1:]) + 1)
		number = number[:n-1]
	}
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	size = math.Ldexp(size, shift)
	if err != nil || !(size >= 1<<10 && size <= 1<<50) {
		return 0, errors.New("it must be a size from 1KiB up, such as 500MiB or 4G")
	}
	return work.Bytes(size), nil
}

func shardFlag(flags *pflag.FlagSet, usage string) *tm.Shard {
	shard := new(tm.Shard)
	parsedFlag(flags, shard, "shard", "I/N", "", usage, func(text string) (tm.Shard, error) {
		i, n, ok := count.ParseShare(text)
		if !ok {
			return tm.Shard{}, errors.New("it must be I/N, with I from 0 to N-1")
		}
		return tm.Shard{Index: i, Count: n}, nil
	})
	return shard
}

const indexUsage = "take only the machines whose IDs are in `FILE`, as text or as big-endian uint32"
