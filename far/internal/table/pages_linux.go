package table

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages under a large slice. The tables are read
// at random, so with small pages nearly every read would miss the TLB.
func preferHugePages[T any](list []T) {
	const hugePage = 2 << 20
	if size := bytesOf[T](len(list)); size >= 2*hugePage {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&list[0])), size), syscall.MADV_HUGEPAGE) // only advice
	}
}
