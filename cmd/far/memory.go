package main

import (
	"os"
	"runtime/debug"
)

// tuneCollector trades the Go collector's defaults for ones that suit a sweep,
// whose live heap is either tiny or a few huge tables with no pointers. The
// first would be collected too often, and the second allowed to double.
// It must come first: only memory fresh from the system needs no clearing.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(25)
		ballast = make([]byte, 64<<20)
	}
}

// ballast is never touched, so it takes no memory; it only raises the heap's floor.
var ballast []byte //nolint:unused // holding it is its use
