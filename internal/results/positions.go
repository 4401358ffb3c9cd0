package results

import (
	"github.com/bits-and-blooms/bitset"
)

const pagePositions = 1 << 10

// positions is the set of places in the input that records have. It is kept in
// pages, so that one far-off position costs no more than a near one.
type positions struct {
	pages      map[int64]*bitset.BitSet
	count, end int64 // end is 1 past the highest

	last     *bitset.BitSet
	lastPage int64
}

func (p *positions) has(position int64) bool {
	page := p.pages[position/pagePositions]
	return page != nil && page.Test(uint(position%pagePositions))
}

func (p *positions) add(position int64) {
	if page := position / pagePositions; p.last == nil || page != p.lastPage {
		if p.pages == nil {
			p.pages = map[int64]*bitset.BitSet{}
		}
		if p.pages[page] == nil {
			p.pages[page] = bitset.New(pagePositions)
		}
		p.last, p.lastPage = p.pages[page], page
	}
	if bit := uint(position % pagePositions); !p.last.Test(bit) {
		p.last.Set(bit)
		p.count++
		p.end = max(p.end, position+1)
	}
}

// noteGaps says how many places of the input have no record, up to the last that has one.
func (p *positions) noteGaps(gaps *Gaps) {
	if p.count >= p.end {
		return
	}
	var first int64
	for p.has(first) {
		first++
	}
	gaps.Addf("%s missing of the first %d, from position %d on; a shard may be absent or unfinished, "+
		"and far report --machines LIST names the machines", Count(p.end-p.count, "position"), p.end, first)
}
