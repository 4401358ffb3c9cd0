package census

// Scaling up the machines of a sample, and their time.

import (
	"time"

	"github.com/farsearch/farsearch/sweep"
)

// clock times a sample. Reading it costs as much as a short run, so short runs share a lap.
type clock struct {
	started time.Time
	read    time.Duration
	// The lap has had so many machines, which stand for weight.
	machines, weight float64
}

// lap returns the seconds since it was last called.
func (c *clock) lap() float64 {
	before := c.read
	c.read = time.Since(c.started)
	c.machines, c.weight = 0, 0
	return (c.read - before).Seconds()
}

// scale adds the machine at a depth to its group.
func (w *walker) scale(depth int, status sweep.Status) {
	weight := w.strata[depth].weight
	w.weight += weight
	w.clock.machines++
	w.clock.weight += weight
	totals := w.group(w.nodes[depth].group)
	switch status {
	case sweep.Halt:
		totals.Halt += weight
	case sweep.NonHalt:
		totals.NonHalt += weight
	default:
		totals.Unknown += weight
	}
}

// charge ends a lap of short runs, and gives its time to the group of the machine at a depth.
func (w *walker) charge(depth int) {
	if w.Sample > 1 {
		meanWeight := w.clock.weight / max(w.clock.machines, 1)
		w.group(w.nodes[depth].group).Seconds += meanWeight * w.clock.lap()
	}
}

// chargeAlone ends a lap that had only the machine at a depth.
func (w *walker) chargeAlone(depth int, counted bool) {
	if w.Sample <= 1 {
		return
	}
	if seconds := w.clock.lap(); counted {
		w.group(w.nodes[depth].group).Seconds += w.strata[depth].weight * seconds
	}
}
