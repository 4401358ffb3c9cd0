// Package sat builds formulas in conjunctive normal form, and solves them on
// the embedded solver gini or on an installed one. It knows nothing of machines.
package sat

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strconv"
)

// Lit is a variable or its negation, numbered as in DIMACS, or a constant.
type Lit int32

// The constants. They never reach a solver.
const (
	True  Lit = math.MaxInt32
	False     = -True
)

// Not returns the negation.
func (l Lit) Not() Lit { return -l }

// Formula is a list of clauses. The zero value is empty, and so satisfiable.
type Formula struct {
	vars    Lit
	clauses int
	lits    []Lit // each clause ends with 0
	refuted bool  // one clause is empty
}

// NewVar returns a new variable.
func (f *Formula) NewVar() Lit {
	f.vars++
	return f.vars
}

// Vars returns the number of variables.
func (f *Formula) Vars() int { return int(f.vars) }

// Clauses returns the number of clauses.
func (f *Formula) Clauses() int { return f.clauses }

// Add requires one of the literals to hold. A clause with True in it is left
// out, and False is dropped from a clause.
func (f *Formula) Add(clause ...Lit) {
	if slices.Contains(clause, True) {
		return
	}
	start := len(f.lits)
	for _, l := range clause {
		if l != False {
			f.lits = append(f.lits, l)
		}
	}
	f.refuted = f.refuted || len(f.lits) == start
	f.lits = append(f.lits, 0)
	f.clauses++
}

// AtMostOne forbids any two of the literals to hold together. It takes a clause
// for each pair, which propagates best on the short lists that it is meant for.
func (f *Formula) AtMostOne(lits ...Lit) {
	for i, a := range lits {
		for _, b := range lits[:i] {
			f.Add(a.Not(), b.Not())
		}
	}
}

// WriteDIMACS writes the formula in the format of the SAT competition.
func (f *Formula) WriteDIMACS(w io.Writer) error { return f.WriteCommented(w, nil) }

// WriteCommented is [Formula.WriteDIMACS] with some lines of comment. They follow the header, which so stays the first line.
func (f *Formula) WriteCommented(w io.Writer, comments []string) error {
	out := bufio.NewWriter(w)
	line := []byte("p cnf " + strconv.Itoa(f.Vars()) + " " + strconv.Itoa(f.clauses) + "\n")
	for _, comment := range comments {
		line = append(line, "c "+comment+"\n"...)
	}
	for _, l := range f.lits {
		line = append(strconv.AppendInt(line, int64(l), 10), ' ')
		if l == 0 {
			line[len(line)-1] = '\n'
			_, _ = out.Write(line) // Flush reports the error
			line = line[:0]
		}
	}
	_, _ = out.Write(line)
	return out.Flush()
}

// Answer is what a solver says of a formula.
type Answer uint8

// The answers. Unknown always comes with an error that says why.
const (
	Unknown Answer = iota
	Satisfiable
	Unsatisfiable
)

// String returns the answer as a word.
func (a Answer) String() string { return [...]string{"unknown", "satisfiable", "unsatisfiable"}[a] }

// Model gives each variable a value. Variable v is entry v.
type Model []bool

// Holds reports whether a literal is true in the model.
func (m Model) Holds(l Lit) bool {
	if l < 0 {
		return !m.Holds(-l)
	}
	return l == True || int(l) < len(m) && m[l]
}
