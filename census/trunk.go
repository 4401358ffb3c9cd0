package census

// Trunk sums up the top of a tree, which every shard walks. Each machine there is
// counted by one shard, but its children go to them all. So shards add up to the whole
// only if they saw the same machines halt, and a timeout can keep one from that.
type Trunk struct {
	// Halting counts those machines.
	Halting int64 `json:"halting"`
	// Sum adds up a hash of each.
	Sum uint32 `json:"sum"`
}

func (t *Trunk) add(other Trunk) {
	t.Halting += other.Halting
	t.Sum += other.Sum
}

func (t *Trunk) note(n name) { t.add(Trunk{1, uint32(n)}) }
