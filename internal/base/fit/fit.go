// Package fit guesses how a tape grows: as walls that stay, and repeaters that
// gain one copy each time. The bouncer search runs the machine on that formula,
// and the search for rules takes a block size from it.
package fit

import (
	"slices"

	"github.com/farsearch/farsearch/tm"
)

// The tokens of a formula are symbols, and these brackets around a repeater.
const (
	Open  = tm.Symbol(tm.MaxSymbols)
	Close = Open + 1
)

// Formula is the paper's greedy FitFormulaTape. It appends a formula that gives
// t0, t1 and t2 when each repeater is written 0, 1 and 2 times.
func Formula(tokens, t0, t1, t2 []tm.Symbol) ([]tm.Symbol, bool) {
	for len(t0)+len(t1)+len(t2) > 0 {
		if min(len(t0), len(t1), len(t2)) > 0 && t0[0] == t1[0] && t1[0] == t2[0] {
			tokens = append(tokens, t0[0])
			t0, t1, t2 = t0[1:], t1[1:], t2[1:]
			continue
		}
		l := 0
		for l < len(t1) && 2*l+2 <= len(t2) && t1[l] == t2[l] {
			l++
		}
		for l > 0 && !slices.Equal(t2[:l], t2[l:2*l]) {
			l--
		}
		if l == 0 {
			return tokens, false
		}
		tokens = append(append(append(tokens, Open), t2[:l]...), Close)
		t1, t2 = t1[l:], t2[2*l:]
	}
	return tokens, true
}
