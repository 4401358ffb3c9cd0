package asfar

import (
	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

// A word is a string with a byte for each cell.
const blank = "\x00"

func cell(b tm.Symbol) string { return string(rune(b)) }

// explore numbers all that can be remembered of a left half, from what is remembered of a blank one.
func explore[Memory comparable](m tm.Machine, start Memory, read func(Memory, tm.Symbol) Memory) (*far.Certificate, error) {
	dfa := dfaenum.DFA{Symbols: m.Symbols()}
	states := map[Memory]dfaenum.State{start: 0}
	for queue := []Memory{start}; len(queue) > 0; queue = queue[1:] {
		for b := range tm.Symbol(m.Symbols()) {
			next := read(queue[0], b)
			if _, known := states[next]; !known {
				states[next] = dfaenum.State(len(states))
				queue = append(queue, next)
			}
			dfa.Next = append(dfa.Next, states[next])
		}
		if len(dfa.Next) > dfaenum.MaxEdges {
			return nil, dfaenum.ErrTooLarge
		}
	}
	return &far.Certificate{Direction: far.Rightward, DFA: dfa}, nil
}
