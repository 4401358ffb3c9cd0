// Package coq writes proofs as one file for the Coq proof assistant: the
// definitions, a checker that is proved sound, and a theorem for each machine.
// The Coq text is in the .v files beside this one, which are joined in order.
package coq

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
)

var (
	//go:embed Machine.v
	machineText string
	//go:embed Tools.v
	toolsText string
	//go:embed Far.v
	farText string
	//go:embed Weighted.v
	weightedText string
	//go:embed Rules.v
	rulesText string
	//go:embed BusyCoq.v
	busyCoqText string
)

// Dialect is the terms in which the theorems are stated.
type Dialect uint8

// The dialects.
const (
	// Standalone needs only the standard library.
	Standalone Dialect = iota
	// BusyCoq is that of the BB6 branch of ccz181078/busycoq.
	BusyCoq
)

// Fits returns an error if the dialect cannot speak of the machine.
func (d Dialect) Fits(m tm.Machine) error {
	if six := (tm.Shape{States: 6, Symbols: 2}); d == BusyCoq && m.Shape() != six {
		return fmt.Errorf("the format is for %v machines, and this one is %v", six, m.Shape())
	}
	return nil
}

// Prelude returns all that comes before the theorems.
func (d Dialect) Prelude() string {
	const theorems = "\n(** * The theorems *)\n"
	checkers := toolsText + farText + weightedText + rulesText
	if d == Standalone {
		return machineText + checkers + theorems
	}
	// Our names are kept apart from BusyCoq's.
	const imports = "Import ListNotations.\n"
	_, definitions, _ := strings.Cut(machineText, imports)
	const opening = `(** Turing machines that never halt, in the terms of BusyCoq. To believe the theorems at
    the end, read "machine_of" and "TM_of", which turn a machine's text into its table. *)

From Coq Require Import Ascii String List Arith Bool ZArith Lia.
`
	return opening + imports + "\nModule Far.\n" + definitions + checkers + "\nEnd Far.\n" + busyCoqText + theorems + "\nImport Far.\n"
}

// Theorem is the text about one machine, as it is being written.
type Theorem struct {
	Dialect
	// Number names the theorem, and must differ from those of the others in the file.
	Number  int64
	Machine tm.Machine

	text []byte
}

// AppendFAR appends the theorem, proved by a FAR certificate.
func (t Theorem) AppendFAR(out []byte, c *far.Certificate) []byte {
	t.text = append(out, '\n')
	scan := "Rightward"
	if c.Direction == far.Leftward {
		scan = "Leftward"
	}
	return t.conclude("far_sound _ " + scan + " " + t.defineDFA("dfa", c.DFA))
}

// AppendWeighted appends the theorem, proved by a weighted certificate that has been checked.
func (t Theorem) AppendWeighted(out []byte, c *weighted.Certificate) []byte {
	t.text = append(out, '\n')
	left := t.defineSide("left", c.Left, c.Weightings, func(w weighted.Weighting) []weighted.Weight { return w.Left })
	right := t.defineSide("right", c.Right, c.Weightings, func(w weighted.Weighting) []weighted.Weight { return w.Right })
	classes := t.define("classes", len(c.Classes), func(r row, i int) row {
		class := c.Classes[i]
		r = r.number(int64(class.State)).number(int64(class.Read)).number(int64(class.Left)).number(int64(class.Right))
		for _, w := range c.Weightings {
			r = r.interval(w.Intervals[i])
		}
		return r
	})
	return t.conclude(fmt.Sprintf("weighted_sound _ %d %s %s %s", len(c.Weightings), left, right, classes))
}

func (t *Theorem) defineDFA(name string, dfa dfaenum.DFA) string {
	return t.define(name, dfa.States(), func(r row, q int) row {
		for _, to := range dfa.Next[q*dfa.Symbols:][:dfa.Symbols] {
			r = r.number(int64(to))
		}
		return r
	})
}

func (t *Theorem) defineSide(
	name string,
	dfa dfaenum.DFA,
	weightings []weighted.Weighting,
	of func(weighted.Weighting) []weighted.Weight,
) string {
	signs := make([][]weighted.Signs, len(weightings))
	for n, w := range weightings {
		signs[n] = weighted.SignsOf(dfa, of(w))
	}
	edges := t.defineDFA(name+"_dfa", dfa)
	weights := t.define(name+"_weights", dfa.States(), func(r row, q int) row {
		for b := range dfa.Symbols {
			for _, w := range weightings {
				r = r.number(int64(of(w)[q*dfa.Symbols+b]))
			}
		}
		return r
	})
	ranges := t.define(name+"_ranges", dfa.States(), func(r row, q int) row {
		for n := range weightings {
			var sums weighted.Interval
			if signs[n][q]&weighted.Negative != 0 {
				sums.Low = weighted.NoLow
			}
			if signs[n][q]&weighted.Positive != 0 {
				sums.High = weighted.NoHigh
			}
			r = r.interval(sums)
		}
		return r
	})
	return edges + " " + weights + " " + ranges
}

// conclude states the theorem, and has the kernel run the checker once, at Qed.
func (t *Theorem) conclude(soundness string) []byte {
	statement := fmt.Sprintf(`never_halts "%v"`, t.Machine)
	bridge := ""
	if t.Dialect == BusyCoq {
		statement = fmt.Sprintf(`~ halts (TM_of "%v") c0`, t.Machine)
		bridge = "in_busycoq_terms, "
	}
	return fmt.Appendf(
		t.text,
		"Theorem nonhalt_%d : %s.\nProof. apply %s(%s). vm_cast_no_check (eq_refl true). Qed.\n",
		t.Number,
		statement,
		bridge,
		soundness,
	)
}

// row is numbers, each after a space.
type row []byte

func (r row) number(n int64) row { return strconv.AppendInt(append(r, ' '), n, 10) }

func (r row) interval(i weighted.Interval) row {
	return fmt.Appendf(r, " %s %s", i.Low.Text("*"), i.High.Text("*"))
}

// Coq's parser goes down one level for each character in quotes, and for each item of a list.
const (
	lineBytes  = 100
	pieceLines = 20
	listPieces = 100
)

// define writes some rows as a list of pieces of text, and returns its name.
func (t *Theorem) define(name string, rows int, fill func(r row, i int) row) string {
	var lines, pieces, parts []string
	var line row
	for i := range rows {
		line = append(fill(line, i), ';')
		if len(line) > lineBytes || i == rows-1 {
			lines, line = append(lines, string(line[1:])), line[:0]
		}
	}
	for some := range slices.Chunk(lines, pieceLines) {
		pieces = append(pieces, "\n\""+strings.Join(some, "\n ")+`"`)
	}
	name = fmt.Sprintf("%s_%d", name, t.Number)
	defineList := func(name string, pieces []string) string {
		t.text = fmt.Appendf(t.text, "Definition %s : list text := [%s]%%text.\n", name, strings.Join(pieces, ";"))
		return name
	}
	if len(pieces) <= listPieces {
		return defineList(name, pieces)
	}
	for some := range slices.Chunk(pieces, listPieces) {
		parts = append(parts, defineList(fmt.Sprintf("%s_part_%d", name, len(parts)+1), some))
	}
	t.text = fmt.Appendf(t.text, "Definition %s : list text := List.concat [%s].\n", name, strings.Join(parts, "; "))
	return name
}
