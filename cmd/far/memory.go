package main

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/farsearch/farsearch/far/summary"
	"github.com/farsearch/farsearch/work"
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

// limitMemory has the collector give memory back before the searches' budgets are passed.
func limitMemory(each work.Bytes, jobs int64) {
	if jobs == 0 {
		jobs = int64(runtime.GOMAXPROCS(0))
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// A search counts its tables twice over, which leaves room for everything else.
		searches := int64(cmp.Or(each, summary.DefaultMemory)) * jobs
		debug.SetMemoryLimit(max(searches, 96<<20) + int64(liveHeap()))
	}
}

func liveHeap() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// ballast is never touched, so it takes no memory; it only raises the heap's floor.
var ballast []byte //nolint:unused // holding it is its use
