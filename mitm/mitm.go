// Package mitm is the paper's meet-in-the-middle FAR search, due to Justin Blanchard.
//
// One DFA reads each half of the tape, from the outside in. That sorts all
// configurations into finitely many classes, and a SAT solver looks for a pair
// of DFAs under which the blank tape's class cannot reach a halting one. The
// left DFA of such a pair is an ordinary FAR certificate.
package mitm

import (
	"context"
	"fmt"
	"io"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// MaxStates is the largest DFA that may be asked for.
const MaxStates = lazy.MaxStates

// Options tunes a search. The zero value is fine.
type Options struct {
	// Meter counts gini's slices of 20,000 propagations.
	Meter *work.Meter
	// Solver is an installed solver to use in place of gini.
	Solver sat.Command
	// Plain leaves out the clauses that come from package lazy. The verdict is
	// the same, only slower, and rests on the solver alone.
	Plain bool
}

func encode(m tm.Machine, states int) (*encoding, error) {
	if states < 1 || states > MaxStates {
		return nil, fmt.Errorf("mitm: %d DFA states is not in 1 to %d", states, MaxStates)
	}
	e := &encoding{m: m, states: states}
	e.left, e.leftNamed = newTable(&e.Formula, states, m.Symbols())
	e.right, e.rightNamed = newTable(&e.Formula, states, m.Symbols())
	e.addClosure()
	return e, nil
}

// WriteDIMACS writes the plain clauses for a machine and a size, and names their variables in comments. They are
// satisfiable exactly when [Search] finds a proof.
func WriteDIMACS(w io.Writer, m tm.Machine, states int) error {
	e, err := encode(m, states)
	if err != nil {
		return err
	}
	return e.WriteCommented(w, e.legend())
}

// Search looks for a pair of DFAs of at most the given number of states each.
// It returns nil and no error if there is none.
func Search(ctx context.Context, m tm.Machine, states int, options Options) (*far.Certificate, error) {
	e, err := encode(m, states)
	if err != nil {
		return nil, err
	}
	if !options.Plain {
		if err := e.addNogoods(ctx, options.Meter); err != nil {
			return nil, err
		}
	}
	var answer sat.Answer
	var model sat.Model
	if options.Solver != nil {
		answer, model, err = options.Solver.Solve(ctx, &e.Formula)
	} else {
		answer, model, err = sat.NewGini(&e.Formula).Solve(ctx, options.Meter)
	}
	if answer != sat.Satisfiable {
		return nil, err
	}
	return &far.Certificate{Direction: far.Rightward, DFA: e.left.decode(model)}, nil
}
