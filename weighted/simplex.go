package weighted

// A dual simplex method in exact integers, for the least weights that meet a
// growing list of cuts. Each weight is a positive part less a negative part, and
// the cost is the sum of the parts. Only the parts that are not 0 have a row, so
// a pivot costs little while the weights are sparse. A cut that stops binding
// is forgotten, and is simply added again if it is broken later.

import "slices"

// term is a number of times that an edge is pushed, less those that it is popped.
type term struct {
	edge  edgeID
	times int32
}

// cut asks that the weights of some terms add up to at least a number.
type cut struct {
	terms []term
	least int64
}

// part is 2e for the positive part of edge e's weight, and 2e+1 for the negative.
type part int32

// slack stands for the surplus of a cut.
const slack part = none

// row says that scale·x = entries[0] + Σ entries[j]·(the variable of column j).
type row struct {
	part    part
	scale   int64
	entries []int64
}

// smallScale is one that is not worth the divisions to reduce.
const smallScale = 200

// maxEntry keeps a·b + c·d within an int64.
const maxEntry = 1 << 30

type simplex struct {
	columns []part  // entry 0 is unused
	place   []int32 // by part: its column, or the complement of its row, or 0 if it must be 0
	rows    []row
	cost    row
	spare   [][]int64
	support []int32
	// failed says that the cuts cannot be met, or not in numbers of this size.
	failed bool
	work   int
}

// reset starts from weights of 0. allowed says which parts may be above 0.
func (x *simplex) reset(edges int, allowed func(part) bool) {
	for _, r := range x.rows {
		x.spare = append(x.spare, r.entries)
	}
	x.rows = x.rows[:0]
	x.failed = false
	x.columns = append(x.columns[:0], slack)
	x.place = append(x.place[:0], make([]int32, 2*edges)...)
	for p := part(2 * firstEdge); int(p) < 2*edges; p++ {
		if allowed(p) {
			x.place[p] = int32(len(x.columns))
			x.columns = append(x.columns, p)
		}
	}
	x.cost = row{slack, 1, append(x.cost.entries[:0], 0)}
	for range x.columns[1:] {
		x.cost.entries = append(x.cost.entries, 1)
	}
	x.work += edges
}

func (x *simplex) newRow() row {
	var entries []int64
	if n := len(x.spare); n > 0 {
		entries, x.spare = x.spare[n-1], x.spare[:n-1]
	}
	return row{slack, 1, append(entries[:0], make([]int64, len(x.columns))...)}
}

// add meets a cut that the present weights break, and reports whether it could.
func (x *simplex) add(c cut) bool {
	r := x.newRow()
	r.entries[0] = -c.least
	for _, t := range c.terms {
		for sign, p := range [...]part{part(2 * t.edge), part(2*t.edge + 1)} {
			times := int64(t.times) * int64(1-2*sign) * r.scale
			if at := x.place[p]; at > 0 {
				r.entries[at] += times
			} else if at < 0 {
				x.list(&x.rows[^at])
				x.addMultiple(&r, times, &x.rows[^at])
			}
		}
	}
	for !x.failed && x.pivot(r) {
		// The pivot may have made another part negative.
		i := slices.IndexFunc(x.rows, func(r row) bool { return r.entries[0] < 0 })
		if i < 0 {
			return !x.failed
		}
		for j, other := range x.rows {
			if other.entries[0]*x.rows[i].scale < x.rows[i].entries[0]*other.scale {
				i = j
			}
		}
		r = x.rows[i]
		last := len(x.rows) - 1
		x.rows[i] = x.rows[last]
		x.place[x.rows[i].part] = ^int32(i)
		x.rows = x.rows[:last]
		if x.work > maxPivotWork {
			break
		}
	}
	x.failed = true
	return false
}

// maxPivotWork ends a cycle of pivots that change nothing.
const maxPivotWork = 1 << 26

// pivot raises a row from below 0 to 0, by the column that costs least, and makes its variable that column's.
func (x *simplex) pivot(r row) bool {
	x.list(&r)
	best := x.cheapest(&r)
	if best == 0 {
		x.spare = append(x.spare, r.entries)
		return false
	}
	// Solve the row for the variable that enters.
	leaving, pivot := r.part, r.entries[best]
	for _, j := range x.support {
		r.entries[j] = -r.entries[j]
	}
	r.entries[best] = r.scale
	r.scale = pivot
	r.part = x.columns[best]
	for i := -1; i < len(x.rows); i++ {
		other := &x.cost
		if i >= 0 {
			other = &x.rows[i]
		}
		if times := other.entries[best]; times != 0 {
			other.entries[best] = 0
			x.addMultiple(other, times, &r)
		}
	}
	x.columns[best] = leaving
	if leaving != slack {
		x.place[leaving] = int32(best)
	}
	x.work += len(x.rows)
	if r.part == slack {
		x.spare = append(x.spare, r.entries)
	} else {
		x.place[r.part] = ^int32(len(x.rows))
		x.rows = append(x.rows, r)
	}
	return true
}

// cheapest returns the column that raises the listed row at the least cost, or 0 if none raises it.
func (x *simplex) cheapest(r *row) (best int) {
	cost := x.cost.entries
	for _, j := range x.support {
		rise := r.entries[j]
		if j == 0 || rise <= 0 {
			continue
		}
		ours, theirs := cost[j]*r.entries[best], cost[best]*rise
		winsTie := ours == theirs && rise > r.entries[best]
		if best == 0 || ours < theirs || winsTie {
			best = int(j)
		}
	}
	return best
}

// list notes the columns in which a row is not 0, for addMultiple.
func (x *simplex) list(r *row) {
	x.support = x.support[:0]
	for j, a := range r.entries {
		if a != 0 {
			x.support = append(x.support, int32(j))
			x.failed = x.failed || a > maxEntry || a < -maxEntry
		}
	}
	x.work += len(r.entries) / 3
}

// addMultiple adds times·(the variable of the listed row) to the right side of a row.
func (x *simplex) addMultiple(to *row, times int64, listed *row) {
	common := gcd(times, listed.scale)
	times, stretch := times/common, listed.scale/common
	x.failed = x.failed || times > maxEntry || times < -maxEntry
	if x.failed {
		return
	}
	var size int64
	if stretch != 1 {
		to.scale *= stretch
		for j := range to.entries {
			to.entries[j] *= stretch
			size |= max(to.entries[j], -to.entries[j])
		}
		x.work += len(to.entries) / 2
	}
	for _, j := range x.support {
		to.entries[j] += times * listed.entries[j]
		size |= max(to.entries[j], -to.entries[j])
	}
	x.work += len(x.support)/2 + 2
	if stretch != 1 && to.scale > smallScale || size > maxEntry {
		x.reduce(to)
	}
}

func (x *simplex) reduce(r *row) {
	common := r.scale
	for j := 0; j < len(r.entries) && common > 1; j++ {
		if a := r.entries[j]; a != 0 {
			common = gcd(a, common)
		}
	}
	r.scale /= common
	size := r.scale
	for j, a := range r.entries {
		if a != 0 && common > 1 {
			a /= common
			r.entries[j] = a
		}
		size |= max(a, -a)
	}
	x.failed = x.failed || size > maxEntry
	x.work += len(r.entries)
}

// gcd needs b to be above 0.
func gcd(a, b int64) int64 {
	if b == 1 {
		return 1
	}
	for a = max(a, -a); a != 0; {
		a, b = b%a, a
	}
	return b
}

// weights writes the present weights, scaled up to whole numbers.
func (x *simplex) weights(out []Weight) bool {
	const maxScale = 1 << 20
	scale := int64(1)
	for _, r := range x.rows {
		own := r.scale / gcd(r.entries[0], r.scale)
		scale = scale / gcd(scale, own) * own
		if scale > maxScale {
			return false
		}
	}
	clear(out)
	for _, r := range x.rows {
		w := r.entries[0] * scale / r.scale
		out[r.part/2] += Weight(w * int64(1-2*(r.part%2)))
		if w > maxEntry {
			return false
		}
	}
	return true
}
