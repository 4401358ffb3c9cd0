//go:build !amd64 || purego

package lazy

func meeting(sets *[width]uint64, count int, with uint64) uint64 {
	return meetingPortable(sets, count, with)
}
