// Command far decides whether Turing machines halt from the blank tape.
// Run "far --help" for its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/base/suggest"
)

// version is set by the linker in a release build.
var version string

type exitCode int

const (
	exitOK          exitCode = 0
	exitFailure     exitCode = 1
	exitUsage       exitCode = 2
	exitInterrupted exitCode = 130
)

// action is what a command does with its arguments, once its flags are parsed.
type action func(ctx context.Context, log *logger, args []string) error

type command struct {
	name, arguments, summary, help string
	// setup declares the flags.
	setup func(*pflag.FlagSet) action
}

func commands() []command {
	return []command{
		decideCommand(), verifyCommand(), reportCommand(), exportCommand(), showCommand(),
		censusCommand(), enumerateCommand(), normalizeCommand(), diffCommand(), benchCommand(), completionCommand(),
	}
}

// takes reports whether a command can have so many arguments. One whose own are optional counts them itself.
func (c command) takes(arguments int) bool {
	switch {
	case strings.HasPrefix(c.arguments, "["):
		return true
	case strings.HasSuffix(c.arguments, "..."):
		return arguments > 0
	}
	return arguments == len(strings.Fields(c.arguments))
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills
	// A closed pipe must come back as an error, so that finished work is saved.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	log := &logger{out: os.Stderr}
	done := make(chan error, 1)
	go func() { done <- dispatch(ctx, log, os.Args[1:]) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		err = ctx.Err()
		select {
		case err = <-done:
		case <-grace(os.Args[1:]):
		}
	}
	endedBySignal := errors.Is(err, context.Canceled) || errors.Is(err, context.Cause(ctx)) || isClosedPipe(err)
	switch {
	case ctx.Err() != nil && endedBySignal:
		log.printf("interrupted")
		os.Exit(int(exitInterrupted))
	case err != nil && !isClosedPipe(err):
		log.fail(err)
	}
	os.Exit(int(log.exitCode()))
}

// grace says how long an interrupted command has to end by itself. Only decide and
// census have work to save; another may be waiting for input that never comes.
func grace(args []string) <-chan time.Time {
	if len(args) > 0 && (args[0] == "decide" || args[0] == "census") {
		return nil
	}
	return time.After(500 * time.Millisecond)
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = 109, 232
	errno, ok := errors.AsType[syscall.Errno](err)
	return ok && (errno == syscall.EPIPE || os.PathSeparator == '\\' && (errno == windowsBrokenPipe || errno == windowsNoData))
}

func dispatch(ctx context.Context, log *logger, args []string) error {
	if len(args) == 0 {
		_, _ = fmt.Fprint(os.Stderr, overview())
		return usagef("a command is needed")
	}
	switch args[0] {
	case "--version", "-V", "version":
		_, err := fmt.Println("far", versionString())
		return err
	case "--help", "-h", "help":
		if len(args) > 1 && args[1] != "help" && !strings.HasPrefix(args[1], "-") {
			return dispatch(ctx, log, []string{args[1], "--help"})
		}
		_, err := fmt.Print(overview())
		return err
	}
	all := commands()
	i := slices.IndexFunc(all, func(c command) bool { return c.name == args[0] })
	if i < 0 {
		var names []string
		for _, c := range all {
			names = append(names, c.name)
		}
		return usagef("there is no command %q%s", args[0], cmp.Or(suggest.Name(args[0], names), "; try far --help"))
	}
	return all[i].run(ctx, log, args[1:])
}

func (c command) run(ctx context.Context, log *logger, args []string) error {
	flags, act := c.flags()
	err := flags.Parse(args)
	if errors.Is(err, pflag.ErrHelp) {
		_, err = fmt.Printf("Usage: far %s [flags] %s\n\n%s\nFlags:\n%s", c.name, c.arguments, c.help, flags.FlagUsagesWrapped(100))
		return err
	}
	if err != nil {
		return usagef("%v%s", err, cmp.Or(meantFlag(err, flags), "; try far "+c.name+" --help"))
	}
	if !c.takes(flags.NArg()) {
		return usagef("usage: far %s [flags] %s; try far %s --help", c.name, c.arguments, c.name)
	}
	tuneCollector()
	return act(ctx, log, flags.Args())
}

func meantFlag(err error, flags *pflag.FlagSet) string {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return ""
	}
	var names []string
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return suggest.Name(cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName()), names)
}

func (c command) flags() (*pflag.FlagSet, action) {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags, flags.Usage = false, func() {}
	flags.SetOutput(io.Discard)
	return flags, c.setup(flags)
}

func overview() string {
	text := `far decides whether Turing machines halt from the blank tape. It proves that they
never do by Finite Automata Reduction (FAR), which is a search for a DFA and an NFA,
and by other methods. It also proves halts. A checker accepts every verdict first.

Sweep DFA sizes over a list:
  far decide --plan lazy:1-8 --out results.jsonl --columns machine,smallest,exhausted list.txt
Benchmark strategies, such as mitm on the built-in SAT solver gini and on another:
  far bench --plan lazy:6 --plan mitm:6 --plan mitm:6+solver=cadical list.txt
Export the NFAs for others to check:
  far export --format json results.jsonl > proofs.json

Usage: far COMMAND [flags] ARGUMENTS

Commands:
`
	for _, c := range commands() {
		text += fmt.Sprintf("  %-11s %s\n", c.name, c.summary)
	}
	return text + `
More examples:
  far decide 1RB0LD_1LC1RA_0RB0LC_---1LA
  far verify results.jsonl
  far census 4x2

"far COMMAND --help" gives a command's flags, and "far --version" the version.
`
}

func versionString() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
