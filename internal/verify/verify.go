// Package verify re-checks the verdicts in files of any format that holds them.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/work"
)

// Count is how the claims fared.
type Count struct {
	Accepted, Rejected, Unknown int64
	// NotChecked counts those past a limit, or of a kind that is not known.
	NotChecked int64
	// Champions counts those of censuses that were accepted, and Uncertified the machines that
	// those censuses have decided, for which they hold no certificate.
	Champions, Uncertified int64
	Gaps                   results.Gaps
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
	// repeat says that its machine is counted elsewhere, and champion that it is from the tally of a census.
	repeat, champion bool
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

// Files checks every claim in the files, and passes each failure to problem,
// in order.
func Files(ctx context.Context, files []string, o Options, problem func(error)) (Count, error) {
	ctx = work.WithBounds(ctx, work.Bounds{Memory: o.Memory, Patient: o.Timeout > 0})
	q := queue{ctx: ctx, timeout: o.Timeout, ordered: make(chan *batch, o.Workers), open: newBatch()}
	q.workers.SetLimit(o.Workers)
	r := reader{machines: o.Machines, emit: q.add}
	var readErr error
	go func() {
		defer close(q.ordered)
		defer r.close()
		readErr = r.read(ctx, files)
		q.send()
		_ = q.workers.Wait() // each claim keeps its own error
	}()
	var count Count
	for b := range q.ordered {
		<-b.done
		for i := 0; i < len(b.claims) && ctx.Err() == nil; i++ {
			count.add(b.claims[i], problem)
		}
	}
	// The store has counted the problems of its own files among these.
	r.gaps.Unread = max(r.gaps.Unread, count.Gaps.Unread)
	count.Gaps, count.Uncertified = r.gaps, r.uncertified
	return count, cmp.Or(ctx.Err(), readErr)
}

// queue gives batches of claims to the workers, and keeps them in order.
type queue struct {
	ctx     context.Context
	timeout time.Duration
	workers errgroup.Group
	ordered chan *batch
	open    *batch
}

func newBatch() *batch { return &batch{done: make(chan struct{})} }

// add reports whether to go on.
func (q *queue) add(c claim, size int) bool {
	q.open.claims = append(q.open.claims, c)
	q.open.bytes += size
	if len(q.open.claims) == batchClaims || q.open.bytes >= batchBytes {
		q.send()
	}
	return q.ctx.Err() == nil
}

func (q *queue) send() {
	b := q.open
	q.open = newBatch()
	q.ordered <- b
	q.workers.Go(func() error { return b.check(q.ctx, q.timeout) })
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
	case c.repeat && (c.err == nil || errors.Is(c.err, errNoClaim)):
		return
	case c.err == nil && c.champion:
		count.Champions++
		return
	case c.err == nil:
		count.Accepted++
		return
	case errors.Is(c.err, errNoClaim):
		count.Unknown++
		return
	case c.file == "": // about a whole file, and it says which
		if file.Loses(c.err) && !errors.Is(c.err, results.ErrConflict) {
			count.Gaps.Unread++
		}
		problem(c.err)
		return
	}
	located := &file.Problem{File: c.file, Line: c.place.line, Err: c.err}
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
		return
	}
	failure := errors.New(located.Error()) // good input that makes a false claim
	if rejected, ok := errors.AsType[FalseDFA](c.err); ok {
		rejected.error = failure
		failure = rejected
	}
	problem(failure)
}

// Lines returns the counts, what could not be checked of any census, and the closing lines.
func (count Count) Lines() []string {
	line := fmt.Sprintf("%s accepted, %d rejected, %d unknown", results.Count(count.Accepted, "certificate"), count.Rejected, count.Unknown)
	if count.NotChecked > 0 {
		line += fmt.Sprintf(", %d not checked", count.NotChecked)
	}
	lines := []string{line}
	if count.Uncertified > 0 {
		champions, verdicts := results.Count(count.Champions, "champion"), results.Count(count.Uncertified, "verdict")
		lines = append(lines,
			"of the census, the holdouts were counted, and the steps and score of "+champions+" accepted",
			"its "+verdicts+" cannot be checked from its file, nor that no machine is left out or outdoes the champions; "+
				"far census --proofs keeps certificates")
	}
	machines := count.Accepted + count.Rejected + count.Unknown + count.NotChecked + count.Uncertified
	return append(lines, results.Closing(results.Standing{Machines: machines, Gaps: count.Gaps, CountsSuffice: true})...)
}
