package weighted

// classIndex is a hash table that is cheap to empty while it is small.
type classIndex struct {
	slots []indexSlot
	count int
}

type indexSlot struct {
	key   uint32 // 0 if free
	class classID
}

func (x *classIndex) reset() {
	const firstSlots = 128
	x.slots = append(x.slots[:0], make([]indexSlot, firstSlots)...)
	x.count = 0
}

func (x *classIndex) find(key uint32) *indexSlot {
	hash := uint(uint64(key) * 0x9E3779B97F4A7C15 >> 40)
	mask := uint(len(x.slots) - 1)
	for i := hash; ; i++ {
		slot := &x.slots[i&mask]
		if slot.key == key || slot.key == 0 {
			return slot
		}
	}
}

func (x *classIndex) put(key uint32, c classID) (classID, bool) {
	slot := x.find(key)
	if slot.key != 0 {
		return slot.class, false
	}
	*slot = indexSlot{key, c}
	x.count++
	if 2*x.count > len(x.slots) {
		old := x.slots
		x.slots = make([]indexSlot, 4*len(old))
		for _, slot := range old {
			if slot.key != 0 {
				*x.find(slot.key) = slot
			}
		}
	}
	return c, true
}
