package recursion

import (
	"fmt"
	"slices"
	"strings"
)

// Sorting records by their skeletons.

// member is a record, as numbers: the counts of its runs, and then the value of any endless counter.
type member struct {
	numbers []int
	steps   int
}

// class is the records that differ only in their numbers.
type class struct {
	head     head
	skeleton skeleton
	members  []member
	// counter is an endless one, which lies beyond the skeleton.
	counter *counter
}

// classes keeps them in the order of their first records.
type classes struct {
	// taken is how many records have been added.
	taken int
	all   []*class
	byKey map[string]*class
}

func (cs *classes) add(r record, cells word, c *counter, value int, e *effort) {
	skeleton, numbers := newSkeleton(cells, e)
	if skeleton.runs() == 0 || skeleton.runs() > mostVariables {
		return
	}
	key := fmt.Sprint(r.head, skeleton.key())
	if c != nil {
		key += "#" + c.top
		numbers = append(numbers, value)
	}
	if cs.byKey[key] == nil {
		if cs.byKey == nil {
			cs.byKey = map[string]*class{}
		}
		cs.byKey[key] = &class{head: r.head, skeleton: skeleton, counter: c}
		cs.all = append(cs.all, cs.byKey[key])
	}
	cs.byKey[key].members = append(cs.byKey[key].members, member{numbers, r.steps})
}

// update adds the records that are new.
func (cs *classes) update(records []record, e *effort) []*class {
	for ; cs.taken < len(records); cs.taken++ {
		cs.add(records[cs.taken], records[cs.taken].behind, nil, 0, e)
	}
	return cs.all
}

// classifyEndless reads the far end of each record as an endless counter, in each way that it can.
func classifyEndless(records []record, c *counter, e *effort) []*class {
	const longestWall, longestTop, mostRecords = 14, 3, 120
	n := &numeral{digits: c.numeral.digits, endless: true}
	var cs classes
	records = slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.head.facing == c.side })
	for _, r := range records[:min(len(records), mostRecords)] {
		last := lastRunEnd(r.behind, e)
		cells := r.behind + strings.Repeat(blankWord, n.width())
		for cut := last; last > 0 && cut <= min(last+longestWall+n.width(), len(r.behind)); cut++ {
			length := n.digitsIn(cells[cut:])
			for digits := max(1, length-longestTop); digits <= min(length, 20); digits++ {
				end := cut + digits*n.width()
				value, _ := n.valueOf(cells[cut:end])
				for i, shorter := 0, 1; i < digits; i, shorter = i+1, shorter*n.base() {
					value += shorter
				}
				top := strings.TrimRight(cells[end:], blankWord)
				if len(top) <= longestTop*n.width()+longestWall {
					cs.add(r, cells[:cut], &counter{numeral: n, side: c.side, top: top}, value, e)
				}
			}
		}
	}
	return cs.all
}

// digitsIn returns how many digits some cells begin with.
func (n *numeral) digitsIn(cells word) (length int) {
	for ; len(cells) >= n.width() && slices.Contains(n.digits, cells[:n.width()]); length++ {
		cells = cells[n.width():]
	}
	return length
}

// lastRunEnd returns the end of the last run that is too long to be part of a counter, or 0.
func lastRunEnd(cells word, e *effort) (end int) {
	const long = 10
	skeleton, counts := newSkeleton(cells, e)
	at := 0
	for i, copies := range counts {
		at += len(skeleton[i].wall) + copies*len(skeleton[i].word)
		if copies >= long {
			end = at - len(skeleton[i].word)
		}
	}
	return end
}
