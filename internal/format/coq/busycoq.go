package coq

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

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

// context fills in the text that ties our definitions to BusyCoq's, for one shape.
type context struct {
	Shape           tm.Shape
	Digits          string
	States, Symbols []string
	// Local is set if the file must define the context itself.
	Local bool
}

func digits(shape tm.Shape) string { return fmt.Sprintf("%d%d", shape.States, shape.Symbols) }

// bridge returns that text, for a file that already has it for some other shapes.
func bridge(shape tm.Shape, earlier []tm.Shape) (string, error) {
	c := context{Shape: shape, Digits: digits(shape), Local: slices.Contains(earlier, sixStates)}
	for state := range tm.State(shape.States) {
		c.States = append(c.States, state.String())
	}
	for symbol := range shape.Symbols {
		c.Symbols = append(c.Symbols, fmt.Sprintf("S%d", symbol))
	}
	helpers := template.FuncMap{"join": strings.Join, "numbered": numbered}
	form, err := template.New("bridge").Funcs(helpers).Parse(bridgeText)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = form.Execute(&text, c)
	return text.String(), err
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
