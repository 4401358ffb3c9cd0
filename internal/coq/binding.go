package coq

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

const heading = "\n(** * The theorems *)\n"

// groundwork is what the theorems rest on, and how much of it has been asked for.
type groundwork struct {
	dialect Dialect
	begun   bool
	shapes  []tm.Shape
}

// more returns what a theorem about a shape needs, beyond what the theorems before it did.
func (g *groundwork) more(shape tm.Shape) string {
	text := ""
	if !g.begun {
		g.begun = true
		text = g.dialect.library()
	}
	if g.dialect == Standalone || slices.Contains(g.shapes, shape) {
		return text
	}
	terms := bridge(shape, g.shapes)
	g.shapes = append(g.shapes, shape)
	return text + terms
}

// opening returns what comes just before a run of theorems about a shape.
func (g *groundwork) opening(shape tm.Shape) string {
	if g.dialect == Standalone {
		return heading
	}
	return heading + useTerms(shape)
}

type oneFile struct {
	groundwork
	out io.Writer
}

// OneFile binds a book as a file that stands alone.
func OneFile(dialect Dialect, out io.Writer) Binding {
	return &oneFile{groundwork{dialect: dialect}, out}
}

func (f *oneFile) add(shape tm.Shape, theorem []byte) error {
	var err error
	if before := f.more(shape); before != "" {
		_, err = io.WriteString(f.out, before+f.opening(shape))
	}
	if err == nil {
		_, err = f.out.Write(theorem)
	}
	return err
}

func (f *oneFile) close() error { return nil }

// Saver writes one file of a folder.
type Saver func(name string, text []byte) error

type folder struct {
	groundwork
	save     Saver
	perPart  int64
	checkers []byte
	saved    []string

	// The part that is being filled.
	part     []byte
	theorems int64
}

// Folder binds a book as parts of some theorems each, one file of checkers that they share, and a Makefile.
func Folder(dialect Dialect, perPart int64, save Saver) Binding {
	return &folder{groundwork: groundwork{dialect: dialect}, save: save, perPart: perPart}
}

func (f *folder) add(shape tm.Shape, theorem []byte) error {
	needed := f.more(shape)
	f.checkers = append(f.checkers, needed...)
	if f.theorems == 0 {
		f.part = append(f.part[:0], imports()+"From Proofs Require Import Checkers.\n"...)
	}
	if f.theorems == 0 || needed != "" {
		f.part = append(f.part, f.opening(shape)...)
	}
	f.part = append(f.part, theorem...)
	f.theorems++
	if f.theorems == f.perPart {
		return f.savePart()
	}
	return nil
}

func (f *folder) savePart() error {
	name := fmt.Sprintf("Part%d", len(f.saved)+1)
	f.saved = append(f.saved, name+".vo")
	f.theorems = 0
	return f.save(name+".v", f.part)
}

const makefile = `# "make -j" has Coq check every theorem. COQFLAGS can name other folders, such as BusyCoq's.
COQC ?= coqc
PARTS = %s

.PHONY: all
all: $(PARTS)

$(PARTS): Checkers.vo

.SUFFIXES: .v .vo
.v.vo:
	$(COQC) $(COQFLAGS) -Q . Proofs $<
`

// close writes the Makefile last, so that an export that was cut short cannot be built as if it were whole.
func (f *folder) close() error {
	if f.theorems > 0 {
		if err := f.savePart(); err != nil {
			return err
		}
	}
	if err := f.save("Checkers.v", f.checkers); err != nil {
		return err
	}
	return f.save("Makefile", fmt.Appendf(nil, makefile, strings.Join(f.saved, " \\\n  ")))
}
