package main

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
)

// Messages, and the exit code that they add up to.

type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// logger prints to standard error, and remembers the worst that it has heard.
// It is safe for concurrent use.
type logger struct {
	mu          sync.Mutex
	out         io.Writer
	failed, bad bool
}

// Write passes on some text as it is.
func (l *logger) Write(text []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.out.Write(text)
}

func (l *logger) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(l, "far: "+format+"\n", args...)
}

func (l *logger) warn(err error) { l.printf("warning: %v", err) }

// warnOfGaps is for a command that has no closing lines. What was not read has had its own messages.
func (l *logger) warnOfGaps(gaps results.Gaps) {
	gaps.Unread = 0
	for _, line := range gaps.Lines() {
		l.printf("warning: %s", line)
	}
}

// fail reports an error. The command may go on, but will not exit with 0.
func (l *logger) fail(err error) {
	if file.IsNotice(err) {
		l.warn(err)
		return
	}
	l.printf("%v", err)
	_, usage := errors.AsType[usageError](err)
	_, badInput := errors.AsType[*file.Problem](err)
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
