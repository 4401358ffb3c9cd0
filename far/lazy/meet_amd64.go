//go:build !purego

package lazy

import "golang.org/x/sys/cpu"

// meeting is meetingPortable, done with no loop and no branch where the
// processor has AVX-512.
func meeting(sets *[width]uint64, count int, with uint64) uint64 {
	if cpu.X86.HasAVX512BW {
		return meetingAVX512(sets, with)
	}
	return meetingPortable(sets, count, with)
}

//go:noescape
func meetingAVX512(sets *[width]uint64, with uint64) uint64
