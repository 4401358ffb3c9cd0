package main

// --select: the records of someone else's list.

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/internal/verify"
	"github.com/farsearch/farsearch/sweep"
)

func selectFlag(flags *pflag.FlagSet, list *string) {
	flags.StringVar(list, "select", "", "take only the machines of this `LIST`, matched by normal form, in its order and its spelling")
}

// selected closes a store, and returns one with only the machines of a list.
func selected(ctx context.Context, log *logger, store *results.Store, list string) (results.Selection, error) {
	defer store.Close()
	var entries []sweep.Entry
	source := input.Source{Args: []string{list}}
	for entry, err := range source.All {
		if err != nil {
			log.fail(err)
		} else {
			entries = append(entries, entry)
		}
	}
	if len(entries) == 0 {
		return results.Selection{}, usagef("--select has no machine, so nothing is written")
	}
	selection, err := store.Select(ctx, list, entries, func(p *results.Placed, err error) {
		if p != nil {
			err = fmt.Errorf("%s:%d: %w; it is not selected", p.File, p.Line, verify.Failure(p.Machine, err))
		}
		log.fail(err)
	})
	if err == nil {
		selection.AddGaps(source.Gaps())
	}
	return selection, err
}
