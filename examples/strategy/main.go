// Strategy adds a search of its own to a plan, and exports the proof that it finds.
package main

import (
	"context"
	"log"
	"os"

	"github.com/farsearch/farsearch"
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// counting tries the DFA that counts the ones since the last blank, modulo the size.
func counting(ctx context.Context, m tm.Machine, size sweep.Size) (*far.Certificate, error) {
	dfa := dfaenum.DFA{Symbols: m.Symbols(), Next: make([]dfaenum.State, int(size)*m.Symbols())}
	for q := range int(size) {
		dfa.Next[q*m.Symbols()+1] = dfaenum.State((q + 1) % int(size))
	}
	for _, direction := range far.Directions() {
		if c := (far.Certificate{Direction: direction, DFA: dfa}); c.Check(ctx, m) == nil {
			return &c, nil
		}
	}
	return nil, work.ErrBudget // it has given up, and some other DFA may do
}

func main() {
	ctx := context.Background()
	const machine = "1RB0LD_1LC1RA_0RB0LC_---1LA"
	record, err := farsearch.Decide(ctx, machine, farsearch.Strategy("counting", counting), farsearch.Plan("quick,counting:1-8"))
	if err == nil {
		err = farsearch.Export(ctx, os.Stdout, "json", record)
	}
	if err != nil {
		log.Fatal(err)
	}
}
