package lazy

// meetingPortable returns the indexes, below count, of the sets that meet the
// given one. The sets from count on must be empty.
func meetingPortable(sets *[width]uint64, count int, with uint64) uint64 {
	var found uint64
	for i := count - 1; i >= 0; i-- {
		common := sets[i%width] & with
		found = found<<1 | (common|-common)>>63
	}
	return found
}
