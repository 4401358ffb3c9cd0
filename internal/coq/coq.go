// Package coq writes proofs for the Coq proof assistant: the definitions,
// checkers that are proved sound, and a theorem for each machine.
// The Coq text is in the .v files beside this one, which are joined in order.
package coq

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/tm"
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
	//go:embed Recursion.v
	recursionText string
	//go:embed Formulas.v
	formulasText string
	//go:embed Halting.v
	haltingText string
)

// Dialect is the terms in which the theorems are stated.
type Dialect uint8

// The dialects.
const (
	// Standalone needs only the standard library.
	Standalone Dialect = iota
	// BusyCoq is that of Maja Kądziołka's library, and of mxdys's fork.
	BusyCoq
)

// library returns the definitions and the checkers.
func (d Dialect) library() string {
	text := machineText + toolsText + farText + weightedText + rulesText + recursionText + formulasText + haltingText
	if d == Standalone {
		return text
	}
	// Our names are kept apart from BusyCoq's.
	_, definitions, _ := strings.Cut(text, imports())
	return busyCoqOpening + imports() + "\nModule Far.\n" + definitions + "\nEnd Far.\n"
}

// imports returns the lines of the first page that load the standard library.
func imports() string {
	const first, last = "Set Warnings", "Import ListNotations.\n"
	upTo, _, _ := strings.Cut(machineText, last)
	_, between, _ := strings.Cut(upTo, first)
	return first + between + last
}

// Theorem says what becomes of one machine, and holds its proof.
type Theorem struct {
	machine tm.Machine
	fate    tm.Fate
	// steps is those of a halt, if Coq counts them.
	steps tm.Steps
	// argue defines the certificate, and returns the theorem of soundness applied to it.
	argue func(*definitions) string
	// mirror is the lemma that leads to the mirror image, if the certificate is for that.
	mirror  string
	isLater bool
}

// later puts a theorem after those of the kinds that have always been exported, so that theirs keep their numbers.
func (t Theorem) later() Theorem {
	t.isLater = true
	return t
}

// mirrored returns the theorem for the mirror image of its machine. It is not for one that counts steps.
func (t Theorem) mirrored() Theorem {
	t.machine, t.mirror = t.machine.Mirror(), "Mirror.runs, "
	if t.fate == tm.Halts {
		t.mirror = "Mirror.halting, "
	}
	return t
}

func neverHalts(m tm.Machine, argue func(*definitions) string) Theorem {
	return Theorem{machine: m, fate: tm.NeverHalts, argue: argue}
}

// byRunning returns the theorem that a machine halts at a step, which Coq proves by running it.
func byRunning(m tm.Machine, steps tm.Steps) Theorem {
	return Theorem{machine: m, fate: tm.Halts, steps: steps, argue: func(*definitions) string {
		return fmt.Sprintf("Halting.stops_sound _ %d", steps)
	}}
}

// appendTo writes the theorem with a number. The kernel runs the checker once, at Qed.
func (t Theorem) appendTo(out []byte, dialect Dialect, number int64) []byte {
	name := fmt.Sprintf("nonhalt_%d", number)
	d := definitions{suffix: fmt.Sprint(number), text: append(out, '\n')}
	if t.fate == tm.Halts {
		name = fmt.Sprintf("halt_%d", number)
		d.suffix = name
	}
	statement, lemmas := t.state(dialect, t.mirror+"("+t.argue(&d)+")")
	return fmt.Appendf(d.text, "Theorem %s : %s.\nProof. apply %s. vm_cast_no_check (eq_refl true). Qed.\n", name, statement, lemmas)
}

// state returns what the theorem says, and the lemmas that reduce it to a run of a checker.
func (t Theorem) state(dialect Dialect, soundness string) (statement, lemmas string) {
	switch {
	case dialect == BusyCoq && t.fate == tm.Halts:
		return fmt.Sprintf(`halts (TM_of "%v") c0`, t.machine), "halt_in_busycoq_terms, " + soundness
	case dialect == BusyCoq:
		return fmt.Sprintf(`~ halts (TM_of "%v") c0`, t.machine), "in_busycoq_terms, " + soundness
	case t.steps > 0:
		return fmt.Sprintf(`halts_at "%v" %d`, t.machine, t.steps), "Halting.halts_at_sound"
	case t.fate == tm.Halts:
		return fmt.Sprintf(`halts "%v"`, t.machine), soundness
	}
	return fmt.Sprintf(`never_halts "%v"`, t.machine), soundness
}
