package table

import (
	"syscall"
	"unsafe"
)

// allocate is make, and asks for huge pages under a large slice. The tables are
// read at random, so with small pages nearly every read would miss the TLB.
func allocate[T any](n int) []T {
	const hugePage = 2 << 20
	list := make([]T, n)
	if size := n * int(unsafe.Sizeof(list[0])); size >= 2*hugePage {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&list[0])), size), syscall.MADV_HUGEPAGE) // only advice
	}
	return list
}
