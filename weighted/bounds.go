package weighted

// The intervals that some weightings give the classes, worked out forwards.

import "slices"

// counter is a weighting while it is being searched with.
type counter struct {
	weights   []Weight // by edge
	signs     [2][]Signs
	intervals []Interval // by class
	widened   []uint16   // how often each end of each interval has moved
}

var emptyInterval = Interval{Low: NoHigh, High: NoLow}

// prepare fits the counter to the graph as it now is, with only the start class reached.
func (c *counter) prepare(g *graph) {
	c.weights = append(c.weights, make([]Weight, len(g.edges)-len(c.weights))...)
	var heads [2][2]stateSet // by side: where negative edges end, and positive ones
	for e, w := range c.weights {
		if edge := g.edges[e]; w != 0 {
			sign := min(max(w, 0), 1)
			heads[edge.side][sign].add(edge.to)
		}
	}
	for s, states := range g.states {
		c.signs[s] = filled(c.signs[s], len(states), 0)
		for q := range states {
			for i := range 1 + (len(states)-1)/64 {
				for sign, set := range &heads[s] {
					if states[q].sources[i]&set[i] != 0 {
						c.signs[s][q] |= 1 << sign
					}
				}
			}
		}
	}
	c.intervals = filled(c.intervals, len(g.classes), emptyInterval)
	c.widened = filled(c.widened, 2*len(g.classes), 0)
	c.intervals[0] = Interval{}
	g.spend(2*len(g.edges) + len(g.classes))
}

// after returns what W can be after a step, and the widest that it could be there.
func (c *counter) after(g *graph, s *step) (next, widest Interval) {
	pushed, popped := &g.edges[s.pushed], &g.edges[s.popped]
	widest, next = Interval{Low: NoLow, High: NoHigh}, c.intervals[s.from]
	signs := c.signs[pushed.side&1][pushed.to] | c.signs[popped.side&1][popped.from]
	if signs&Negative == 0 {
		widest.Low = 0
	}
	if signs&Positive == 0 {
		widest.High = 0
	}
	change := c.weights[s.pushed] - c.weights[s.popped]
	if next.Low != NoLow {
		next.Low += change
	}
	if next.High != NoHigh {
		next.High += change
	}
	return Interval{Low: max(next.Low, widest.Low), High: min(next.High, widest.High)}, widest
}

// refuses reports whether the intervals, which may be out of date, rule out a step.
func (c *counter) refuses(g *graph, s *step) bool {
	if int(s.from) >= len(c.intervals) || int(max(s.pushed, s.popped)) >= len(c.weights) {
		return false
	}
	if c.intervals[s.from] == emptyInterval {
		return true
	}
	next, _ := c.after(g, s)
	return next.Low > next.High
}

// widen makes a class's interval hold another. An end that moves more than patience times is taken to move for ever.
func (c *counter) widen(to classID, next, widest Interval, patience uint16) bool {
	now := &c.intervals[to]
	was := *now
	if next.Low < now.Low {
		now.Low = next.Low
		c.widened[2*to]++
		if c.widened[2*to] > patience {
			now.Low = widest.Low
		}
	}
	if next.High > now.High {
		now.High = next.High
		c.widened[2*to+1]++
		if c.widened[2*to+1] > patience {
			now.High = widest.High
		}
	}
	return *now != was
}

// reach says which steps a spread of intervals follows.
type reach uint8

const (
	admittedSteps reach = iota
	everyStep           // it fails at one that leads out of the graph
)

// spread works out the intervals of some counters together. With everyStep, true means that they are a proof.
func (s *solver) spread(counters []*counter, follow reach, patience uint16) bool {
	for _, c := range counters {
		c.prepare(&s.graph)
	}
	s.queued = filled(s.queued, len(s.classes), false)
	s.queue = append(s.queue[:0], 0)
	looked := 0
	defer func() { s.spend(4 * looked * len(counters)) }()
	for head := 0; head < len(s.queue); head++ {
		from := s.queue[head]
		s.queued[from] = false
		for id := s.classes[from].out; id != none; id = s.steps[id].nextOut {
			st := &s.steps[id]
			to := st.to
			looked++
			if to == none && follow == admittedSteps ||
				slices.ContainsFunc(counters, func(c *counter) bool { return c.refuses(&s.graph, st) }) {
				continue
			}
			if to == none {
				slot := s.index.find(classKey(s.target(st)))
				to = slot.class
				if slot.key == 0 {
					return false
				}
			}
			for _, c := range counters {
				next, widest := c.after(&s.graph, st)
				if c.widen(to, next, widest, patience) {
					s.enqueue(to)
				}
			}
		}
	}
	return true
}
