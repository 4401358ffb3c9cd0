package table

import (
	"runtime"
	"unsafe"
)

// large is the size in bytes from which a slice counts against a memory budget.
const large = 8 << 20

func bytesOf[T any](n int) int {
	var element T
	return n * int(unsafe.Sizeof(element))
}

// Grow makes room for more elements. It doubles a small slice, where append would
// add a quarter and copy it many times over, and adds half to a large one.
func Grow[T any](list []T, more int) []T {
	if len(list)+more <= cap(list) {
		return list
	}
	return regrow(list, more)
}

func regrow[T any](list []T, more int) []T {
	n := 2 * cap(list)
	if bytesOf[T](cap(list)) >= large {
		n -= n / 4
	}
	return append(allocate[T](n + more)[:0], list...)
}

// allocate is make. Before a large slice it collects those that were outgrown,
// which the runtime would do only after the new one had added to them.
func allocate[T any](n int) []T {
	if bytesOf[T](n) >= 2*large {
		runtime.GC()
	}
	list := make([]T, n)
	preferHugePages(list)
	return list
}

// worthKeeping returns outgrown slots if they are small enough to keep for reuse.
func worthKeeping[T any](slots []T) []T {
	if bytesOf[T](cap(slots)) >= large {
		return nil
	}
	return slots
}
