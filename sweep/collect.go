package sweep

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"time"
)

// Output says where [Run] sends its results. Any field may be nil. All are used
// from the goroutine that called Run, and an error from any ends the run. A
// result must not be kept after the call that is given it.
type Output struct {
	// Finished gets each result within a moment of its being ready. That is in
	// input order, except that results do not wait for a slow machine.
	Finished func(*Result) error
	// Ordered gets each record in input order, as Format appends it. The
	// default is [Record.AppendJSON].
	Ordered io.Writer
	Format  func(*Record, []byte) []byte
	// Tick is called several times a second, and at the end.
	Tick func() error
	// Checkpoint gets, now and then, the record that a machine deep in a lazy
	// search would have if the run were interrupted. As a [Job.Earlier], it
	// resumes that search.
	Checkpoint func(*Record) error
	// Underway gets the long searches, which may be none, before each Tick.
	Underway func([]Underway)
}

const (
	tickEvery = 50 * time.Millisecond
	// slotBytes is about what a result takes in memory.
	slotBytes = 400
	// maxHeld bounds the memory of complete batches that wait for an earlier one.
	maxHeld = 16 << 20
)

// pending is a batch that has not been written out whole.
type pending struct {
	*batch
	written  int32
	complete bool
	// Once spilled, a batch has no slots, and is these bytes of the spill file.
	offset, length int64
}

func (p *pending) bytes() int64 { return batchSize*slotBytes + p.weight.Load() }

type collector struct {
	Output
	queue    *queue
	ordered  *bufio.Writer
	window   []*pending // in input order
	inHand   map[*batch]*pending
	held     int64
	spill    *os.File
	spilled  int64
	line     []byte
	underway []Underway
	err      error
}

func collect(q *queue, out Output, stop func(error)) error {
	c := collector{Output: out, queue: q, inHand: map[*batch]*pending{}}
	if c.Format == nil {
		c.Format = (*Record).AppendJSON
	}
	if c.Ordered != nil {
		c.ordered = bufio.NewWriterSize(c.Ordered, 1<<16)
	}
	defer c.removeSpill()
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case e, open := <-q.events:
			if !open {
				c.write(true)
				c.tick()
				return c.err
			}
			c.note(e)
		case <-ticker.C:
			c.write(false)
			c.tick()
		}
		if c.err != nil {
			stop(c.err)
		}
	}
}

// fail keeps the first error. Results still go to Finished afterwards, so that
// a closed pipe loses no finished work.
func (c *collector) fail(err error) { c.err = cmp.Or(c.err, err) }

func (c *collector) note(e event) {
	if !e.complete {
		p := &pending{batch: e.batch}
		c.window, c.inHand[e.batch] = append(c.window, p), p
		return
	}
	p := c.inHand[e.batch]
	p.complete, c.held = true, c.held+p.bytes()
	c.write(false)
	if p.slots != nil && c.held > maxHeld {
		c.spillBatch(p)
	}
}

// write sends on the results that are next in order. At the end it passes over
// jobs that were never begun.
func (c *collector) write(end bool) {
	for len(c.window) > 0 {
		p := c.window[0]
		if p.length > 0 {
			_, err := io.Copy(c.ordered, io.NewSectionReader(c.spill, p.offset, p.length))
			c.fail(err)
		}
		for ; p.slots != nil && p.written < p.size; p.written++ {
			if s := &p.slots[p.written]; s.done.Load() {
				c.emit(s)
			} else if !end {
				return
			}
		}
		if !p.complete && !end {
			return
		}
		c.release(p)
		c.window[0], c.window = nil, c.window[1:]
	}
}

func (c *collector) emit(s *slot) {
	c.save(s)
	if c.ordered != nil {
		_, err := c.ordered.Write(c.Format(&s.result.Record, c.ordered.AvailableBuffer()))
		c.fail(err)
	}
}

func (c *collector) save(s *slot) {
	if !s.saved && c.Finished != nil {
		s.saved = true
		c.fail(c.Finished(&s.result))
	}
}

func (c *collector) release(p *pending) {
	if p.slots == nil || !p.complete {
		return
	}
	delete(c.inHand, p.batch)
	select {
	case c.queue.spare <- p.slots:
	default:
	}
	c.held, p.slots = c.held-p.bytes(), nil
}

func (c *collector) spillBatch(p *pending) {
	c.line = c.line[:0]
	for i := range p.size {
		c.save(&p.slots[i])
		if c.ordered != nil {
			c.line = c.Format(&p.slots[i].result.Record, c.line)
		}
	}
	if c.ordered != nil {
		var err error
		if c.spill == nil {
			if c.spill, err = os.CreateTemp("", "far-*.spill"); err == nil {
				_ = os.Remove(c.spill.Name()) // where that works, not even a kill leaves the file
			}
		}
		if err == nil {
			_, err = c.spill.WriteAt(c.line, c.spilled)
		}
		if err != nil {
			c.fail(fmt.Errorf("cannot keep the results that wait for a slow machine: %w", err))
			return
		}
	}
	p.offset, p.length = c.spilled, int64(len(c.line))
	c.spilled += p.length
	c.release(p)
}

func (c *collector) removeSpill() {
	if c.spill != nil {
		_ = c.spill.Close()
		_ = os.Remove(c.spill.Name())
	}
}

func (c *collector) tick() {
	for _, p := range c.window {
		for i := p.written; p.slots != nil && i < p.size; i++ {
			if s := &p.slots[i]; s.done.Load() {
				c.save(s)
			}
		}
	}
	c.follow()
	if c.Tick != nil {
		c.fail(c.Tick())
	}
	if c.ordered != nil {
		c.fail(c.ordered.Flush())
	}
}
