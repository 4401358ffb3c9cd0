package coq

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

//go:embed BusyCoq.v.tmpl
var bridgeText string

const busyCoqOpening = `(** Turing machines that halt or never do, in the terms of BusyCoq. To believe the theorems
    at the end, read "machine_of" and "TM_of", which turn a machine's text into its table. *)

`

var sixStates = tm.Shape{States: 6, Symbols: 2}

// contexts is the shapes that BusyCoq knows, in the order that their theorems are written.
var contexts = []tm.Shape{sixStates, {States: 5, Symbols: 2}, {States: 3, Symbols: 3}}

// Fits returns an error if the dialect cannot speak of the machine.
func (d Dialect) Fits(m tm.Machine) error {
	if d == BusyCoq && !slices.Contains(contexts, m.Shape()) {
		return fmt.Errorf("BusyCoq has contexts for 6x2, 5x2 and 3x3, and this machine is %v; --format coq takes any shape", m.Shape())
	}
	return nil
}

func digits(shape tm.Shape) string { return fmt.Sprintf("%d%d", shape.States, shape.Symbols) }

// bridge returns the text that ties our definitions to BusyCoq's for one shape, in a file that already has it for some others.
func bridge(shape tm.Shape, earlier []tm.Shape) string {
	var states, symbols []string
	for state := range tm.State(shape.States) {
		states = append(states, state.String())
	}
	for symbol := range shape.Symbols {
		symbols = append(symbols, fmt.Sprintf("S%d", symbol))
	}
	parts := strings.Split(bridgeText, "{{own context}}")
	if !slices.Contains(earlier, sixStates) {
		parts[1] = "From BusyCoq Require Import TM BB{{digits}}.\n"
	}
	return strings.NewReplacer(
		"{{shape}}", shape.String(),
		"{{digits}}", digits(shape),
		"{{states |}}", strings.Join(states, " | "),
		"{{symbols |}}", strings.Join(symbols, " | "),
		"{{states ;}}", strings.Join(states, "; "),
		"{{symbols ;}}", strings.Join(symbols, "; "),
		"{{states =>}}", numbered(states),
		"{{symbols =>}}", numbered(symbols),
	).Replace(strings.Join(parts, ""))
}

// numbered returns the branches of a match that gives each name its place.
func numbered(names []string) string {
	branches := make([]string, len(names))
	for i, name := range names {
		branches[i] = fmt.Sprintf("%s => %d", name, i)
	}
	return strings.Join(branches, " | ")
}

// useTerms returns the line after which "halts" and "TM_of" are those of a shape.
func useTerms(shape tm.Shape) string { return fmt.Sprintf("\nImport Far Terms%s.\n", digits(shape)) }
