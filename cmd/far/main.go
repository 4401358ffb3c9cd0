// Command far proves that Turing machines never halt from the blank tape.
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
	"sync"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/base/suggest"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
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
	return []command{decideCommand(), verifyCommand(), reportCommand(), exportCommand(), showCommand(),
		censusCommand(), enumerateCommand(), benchCommand(), completionCommand()}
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
	switch {
	case ctx.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, context.Cause(ctx)) || isClosedPipe(err)):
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
	c := all[i]
	flags, act := c.flags()
	if err := flags.Parse(args[1:]); errors.Is(err, pflag.ErrHelp) {
		_, err = fmt.Printf("Usage: far %s [flags] %s\n\n%s\nFlags:\n%s", c.name, c.arguments, c.help, flags.FlagUsagesWrapped(100))
		return err
	} else if err != nil {
		return usagef("%v%s", err, cmp.Or(meantFlag(err, flags), "; try far "+c.name+" --help"))
	}
	if flags.NArg() == 0 || flags.NArg() > 1 && !strings.HasSuffix(c.arguments, "...") {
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
	text := "far proves that Turing machines never halt from the blank tape.\n\nUsage: far COMMAND [flags] ARGUMENTS\n\nCommands:\n"
	for _, c := range commands() {
		text += fmt.Sprintf("  %-11s %s\n", c.name, c.summary)
	}
	return text + `
Examples:
  far decide 1RB0LD_1LC1RA_0RB0LC_---1LA
  far decide holdouts.txt --out results.jsonl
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

type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// logger prints to standard error, and remembers the worst that it has heard.
// It is safe for concurrent use.
type logger struct {
	mu          sync.Mutex
	out         io.Writer
	failed, bad bool
}

func (l *logger) printf(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, _ = fmt.Fprintf(l.out, "far: "+format+"\n", args...)
}

func (l *logger) warn(err error) { l.printf("warning: %v", err) }

// fail reports an error. The command may go on, but will not exit with 0.
func (l *logger) fail(err error) {
	if _, harmless := errors.AsType[input.Notice](err); harmless {
		l.warn(err)
		return
	}
	l.printf("%v", err)
	_, usage := errors.AsType[usageError](err)
	_, badInput := errors.AsType[*input.Problem](err)
	l.mu.Lock()
	defer l.mu.Unlock()
	if (usage || badInput) && !errors.Is(err, results.ErrConflict) {
		l.bad = true
	} else {
		l.failed = true
	}
}

func (l *logger) exitCode() exitCode {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case l.failed:
		return exitFailure
	case l.bad:
		return exitUsage
	}
	return exitOK
}
