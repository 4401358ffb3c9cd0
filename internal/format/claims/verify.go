// Package claims re-checks the verdicts in files of any format that holds them.
package claims

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/work"
)

// Count is how the claims fared.
type Count struct {
	Accepted, Rejected, Unknown int64
	// NotChecked counts those past a limit, or of a kind that is not known.
	NotChecked int64
}

// Options says how to check.
type Options struct {
	// Machines names the list that IDs refer to, if there is one.
	Machines string
	Workers  int
	// Timeout bounds one check, in place of its checker's limit on work.
	Timeout time.Duration
	// Memory bounds one check more tightly than its checker does.
	Memory work.Bytes
}

// claim is one record or entry. Checking it includes parsing it, so that both
// are spread over the workers.
type claim struct {
	file  string
	place place
	check func(context.Context) error
	err   error
}

// place is a line of a text file, or else an entry with a name.
type place struct {
	line  int64
	entry string
}

// errNoClaim is the result of checking an unknown record.
var errNoClaim = errors.New("no claim")

// unreadable is the error for a claim that is malformed, rather than false.
type unreadable struct{ error }

// misread marks a failure to read a claim, which may also be at a limit.
func misread(err error) error {
	if stoppedShort(err) {
		return fmt.Errorf("not checked: %w", err)
	}
	return unreadable{err}
}

func stoppedShort(err error) bool {
	return errors.Is(err, work.ErrNotChecked) || errors.Is(err, context.DeadlineExceeded)
}

const (
	batchClaims = 256
	batchBytes  = 1 << 16
)

type batch struct {
	claims []claim
	bytes  int
	done   chan struct{}
}

// Verify checks every claim in the files, and passes each failure to problem,
// in order.
func Verify(ctx context.Context, files []string, o Options, problem func(error)) (Count, error) {
	ctx = work.WithBounds(ctx, work.Bounds{Memory: o.Memory, Patient: o.Timeout > 0})
	ordered := make(chan *batch, o.Workers)
	go func() {
		defer close(ordered)
		var group errgroup.Group
		group.SetLimit(o.Workers)
		open := &batch{done: make(chan struct{})}
		send := func() {
			b := open
			open = &batch{done: make(chan struct{})}
			ordered <- b
			group.Go(func() error { return b.check(ctx, o.Timeout) })
		}
		r := reader{machines: o.Machines, emit: func(c claim, size int) bool {
			open.claims, open.bytes = append(open.claims, c), open.bytes+size
			if len(open.claims) == batchClaims || open.bytes > batchBytes {
				send()
			}
			return ctx.Err() == nil
		}}
		defer r.close()
		for i := 0; i < len(files) && ctx.Err() == nil; i++ {
			r.read(files[i])
		}
		send()
		_ = group.Wait() // each claim keeps its own error
	}()
	var count Count
	for b := range ordered {
		<-b.done
		for i := 0; i < len(b.claims) && ctx.Err() == nil; i++ {
			count.add(b.claims[i], problem)
		}
	}
	return count, ctx.Err()
}

func (b *batch) check(ctx context.Context, timeout time.Duration) error {
	defer close(b.done)
	for i := range b.claims {
		if c := &b.claims[i]; c.check != nil && ctx.Err() == nil {
			c.err, c.check = within(ctx, timeout, c.check), nil
		}
	}
	return nil
}

func within(ctx context.Context, timeout time.Duration, check func(context.Context) error) error {
	if timeout == 0 {
		return check(ctx)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return check(ctx)
}

func (count *Count) add(c claim, problem func(error)) {
	switch {
	case c.err == nil:
		count.Accepted++
		return
	case errors.Is(c.err, errNoClaim):
		count.Unknown++
		return
	case c.file == "": // about a whole file, and it says which
		problem(c.err)
		return
	}
	located := &input.Problem{File: c.file, Line: c.place.line, Err: c.err}
	if c.place.entry != "" {
		located.Err = fmt.Errorf("%s: %w", c.place.entry, c.err)
	}
	if stoppedShort(c.err) {
		count.NotChecked++
		problem(errors.New(located.Error()))
		return
	}
	count.Rejected++
	if _, bad := errors.AsType[unreadable](c.err); bad {
		problem(located)
	} else {
		problem(errors.New(located.Error())) // good input that makes a false claim
	}
}
