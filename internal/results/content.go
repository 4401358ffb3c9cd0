package results

import (
	"bytes"
	"context"
	"slices"

	"github.com/farsearch/farsearch/sweep"
)

// Keeps reports whether a new results file holds everything that an old one does.
func Keeps(ctx context.Context, fresh, old string) bool {
	whole := true
	now, err := Open(ctx, []string{fresh}, func(error) {})
	if err != nil {
		return false
	}
	defer now.Close()
	before, err := Open(ctx, []string{old}, func(error) { whole = false })
	if err != nil {
		return false
	}
	defer before.Close()
	for was, err := range before.All() {
		if err != nil {
			return false
		}
		if is, _ := now.Lookup(was.Machine); is == nil || !outranks(is, &was.Record) {
			return false
		}
	}
	return whole
}

func outranks(is, was *sweep.Record) bool {
	if was.Status != sweep.Unknown {
		return is.Status == was.Status && bytes.Equal(is.Certificate, was.Certificate)
	}
	return is.Status != sweep.Unknown || slices.Equal(sweep.MergeTried(is.Tried, was.Tried), is.Tried) && hasBoundOf(is, was)
}
