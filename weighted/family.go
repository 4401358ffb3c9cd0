package weighted

// DFAs whose states are summaries of a half of the tape. A state is made only when a step needs it.

import "github.com/farsearch/farsearch/tm"

// family says what a summary keeps. The empty half always has a state of its own.
type family struct {
	// recent is how many of the last cells, or of the last runs if period is set.
	recent int
	// A run's length is exact up to exact, and past that is kept modulo period.
	exact, period int
	oldest        int   // how many of the first cells
	length, sum   uint8 // moduli for the number of cells, and for the sum of their symbols
}

// summary is comparable, and so its own key.
type summary struct {
	recent, oldest string
	length, sum    uint8
}

func (f family) push(s summary, symbol tm.Symbol) summary {
	cell := string(rune(symbol))
	if len(s.oldest) < f.oldest {
		s.oldest += cell
	}
	s.length = (s.length + 1) % max(f.length, 1)
	s.sum = (s.sum + uint8(symbol)) % max(f.sum, 1)
	if f.period == 0 {
		cells := string(make([]byte, f.recent-len(s.recent))) + s.recent + cell // blanks come before the first
		s.recent = cells[1:]
		return s
	}
	s.recent = f.lastRuns(s.recent + cell)
	return s
}

// lastRuns keeps the recent runs of some cells, and takes a period off the newest if it has grown too long.
func (f family) lastRuns(cells string) string {
	from := len(cells)
	for runs := 0; from > 0 && runs < f.recent; runs++ {
		end := from
		from--
		for from > 0 && cells[from-1] == cells[from] {
			from--
		}
		if runs == 0 && end-from > f.exact+f.period {
			cells = cells[:end-f.period]
		}
	}
	return cells[from:]
}

// summaries numbers the summaries of each side, in the order that they are met.
type summaries struct {
	family
	states [2][]summary
	ids    [2]map[summary]stateID
}

func (c *summaries) reset(f family) {
	c.family = f
	for s := range c.states {
		c.states[s] = append(c.states[s][:0], summary{})
		c.ids[s] = map[summary]stateID{}
	}
}

// target returns where a new edge leads, which may be the next new state.
func (c *summaries) target(s side, from stateID, symbol tm.Symbol) stateID {
	next := c.push(c.states[s][from], symbol)
	id, known := c.ids[s][next]
	if !known {
		id = stateID(len(c.states[s]))
		c.ids[s][next] = id
		c.states[s] = append(c.states[s], next)
	}
	return id
}
