package sweep

import (
	"context"
	"iter"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/farsearch/farsearch/work"
)

const (
	batchSize = 256
	readAhead = 16 * batchSize
)

// batch is a run of jobs. One worker takes it, but jobs are claimed one at a
// time, so a worker with nothing else to do can join in.
type batch struct {
	size    int32
	slots   *[batchSize]slot
	claimed atomic.Int32
	left    atomic.Int32 // jobs not finished
	weight  atomic.Int64 // bytes of the certificates
}

type slot struct {
	job    Job
	result Result
	done   atomic.Bool
	saved  bool // the collector has passed it to Output.Finished
}

// queue stands between the reader of the jobs and the workers.
type queue struct {
	mu              sync.Mutex
	filled, drained sync.Cond
	waiting         []Job
	head            int // of waiting
	active          []*batch
	ended, stopped  bool
	events          chan event
	spare           chan *[batchSize]slot
	lookouts        []*lookout // by worker
}

// event tells the collector that a batch was made, or is complete.
type event struct {
	batch    *batch
	complete bool
}

// Run decides the jobs on the given number of workers, or on all cores if that
// is 0. When fewer jobs than workers are left, searches borrow the idle cores.
// A slow machine holds up neither the other workers nor [Output.Finished], and
// results that wait for it go to a temporary file rather than stay in memory.
//
// If the context ends, machines in hand get records that say so, the rest get
// none, and Run returns the context's error without waiting for jobs to yield.
func Run(ctx context.Context, options Options, workers int, jobs iter.Seq[Job], out Output) error {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	if _, err := NewDecider(options); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	q := &queue{events: make(chan event, 4*workers+16), spare: make(chan *[batchSize]slot, 4*workers+16)}
	q.filled.L, q.drained.L = &q.mu, &q.mu
	context.AfterFunc(ctx, func() { q.end(&q.stopped) })
	go func() {
		defer q.end(&q.ended)
		jobs(q.put)
	}()

	var cores work.Cores
	var running sync.WaitGroup
	for range workers {
		d, _ := NewDecider(options)
		d.task.cores = &cores
		q.lookouts = append(q.lookouts, &d.task.lookout)
		running.Go(func() {
			defer d.Close()
			defer cores.Lend()
			q.serve(ctx, d)
		})
	}
	go func() {
		running.Wait()
		close(q.events)
	}()
	if err := collect(q, out, cancel); err != nil {
		return err
	}
	return context.Cause(ctx)
}

func (q *queue) end(flag *bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	*flag = true
	q.filled.Broadcast()
	q.drained.Broadcast()
}

func (q *queue) put(job Job) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.waiting)-q.head >= readAhead && !q.stopped {
		q.drained.Wait()
	}
	if q.head >= readAhead {
		q.waiting, q.head = slices.Delete(q.waiting, 0, q.head), 0
	}
	q.waiting = append(q.waiting, job)
	q.filled.Signal()
	return !q.stopped
}

// take returns a batch that has a job to claim, or nil if there will be none.
func (q *queue) take() *batch {
	q.mu.Lock()
	defer q.mu.Unlock()
	for !q.stopped {
		q.active = slices.DeleteFunc(q.active, func(b *batch) bool { return b.claimed.Load() >= b.size })
		switch waiting := len(q.waiting) - q.head; {
		case waiting >= batchSize || waiting > 0 && len(q.active) == 0:
			return q.newBatch(min(waiting, batchSize))
		case len(q.active) > 0:
			return q.active[0]
		case q.ended:
			return nil
		}
		q.filled.Wait()
	}
	return nil
}

func (q *queue) newBatch(size int) *batch {
	b := &batch{size: int32(size)}
	select {
	case b.slots = <-q.spare:
	default:
		b.slots = new([batchSize]slot)
	}
	for i, job := range q.waiting[q.head:][:size] {
		b.slots[i].job, b.slots[i].saved = job, false
		b.slots[i].done.Store(false)
	}
	b.left.Store(b.size)
	q.head, q.active = q.head+size, append(q.active, b)
	q.events <- event{b, false} // under the lock, so that batches are announced in order
	if len(q.waiting)-q.head <= readAhead/2 {
		q.drained.Signal()
	}
	q.filled.Broadcast()
	return b
}

func (q *queue) serve(ctx context.Context, d *Decider) {
	for b := q.take(); b != nil && ctx.Err() == nil; b = q.take() {
		for i := b.claimed.Add(1) - 1; i < b.size && ctx.Err() == nil; i = b.claimed.Add(1) - 1 {
			s := &b.slots[i]
			d.decide(ctx, &s.job, &s.result)
			if n := len(s.result.Certificate); n > slotBytes {
				b.weight.Add(int64(n))
			}
			s.done.Store(true)
			if b.left.Add(-1) == 0 {
				q.events <- event{b, true}
			}
		}
	}
}
