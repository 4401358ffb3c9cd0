package document

// No machine is dropped in silence. Whatever the states make of a row, each
// machine that it has in the standard form is read, or is in a comment, or is named.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/tm"
)

// reason says why a machine is not read.
type reason struct {
	words string
	// loses says that it may well have been meant as one of the list.
	loses bool
}

var (
	elsewhere       = reason{"stands among other text, and is not read; give it a line of its own", true}
	inNote          = reason{"stands in a note, and is not read; give it a line of its own", true}
	inComment       = reason{"stands in what is taken for a comment, and is not read", false}
	inAnotherColumn = reason{"is not in the column of the machines, and is not read", false}
	inAnotherField  = reason{"is not in the field of the machine, and is not read", false}
)

type ledger struct {
	// accounted lists the machines of the row in hand that were read or named.
	accounted []tm.Machine
	keeping   bool
	// passedOver lists those in comments, in case the text turns out to be markup.
	passedOver []commented
}

type commented struct {
	machines []tm.Machine
	line     int64
}

func (l *ledger) openAccount() {
	l.accounted = l.accounted[:0]
	l.keeping = true
}

func (l *ledger) account(m tm.Machine) {
	if l.keeping {
		l.accounted = append(l.accounted, m)
	}
}

func (l *ledger) unaccounted(text string) []tm.Machine {
	// Most rows have no "_" but those of the machines that were read.
	for _, m := range l.accounted {
		text = strings.Replace(text, m.String(), " ", 1)
	}
	return slices.DeleteFunc(notation.Standard(text), func(m tm.Machine) bool {
		return slices.ContainsFunc(l.accounted, func(other tm.Machine) bool { return notation.Same(m, other) })
	})
}

// closeAccount names the machines of a row that are left.
func (o *output) closeAccount(r row, why reason, isCode bool) {
	before, comment := notation.CutComment(r.text)
	o.nameUnread(o.unaccounted(before), r.line, why)
	switch left := o.unaccounted(comment); {
	case len(left) == 0 || isCode:
	case why == inAnotherColumn:
		o.nameUnread(left, r.line, why)
	case isTalk(before, notation.Scrap):
		o.nameUnread(left, r.line, inComment)
	default:
		o.passOver(left, r.line)
	}
	o.keeping = false
}

// nameUnread is not held to the limit on warnings.
func (o *output) nameUnread(machines []tm.Machine, line int64, why reason) {
	for i, m := range machines {
		if slices.Contains(machines[:i], m) {
			continue
		}
		o.account(m)
		problem := o.file.Problem(line, fmt.Errorf("%v %s", m, why.words))
		o.send(item{err: file.Notice{Err: problem, Loses: why.loses}})
	}
}

// passOver takes the machines of a comment. In markup they are named, since the comment's mark may mean something else.
func (o *output) passOver(machines []tm.Machine, line int64) {
	switch {
	case o.genre == markup:
		o.nameUnread(machines, line, inComment)
	case len(machines) > 0 && len(o.passedOver) < lookAhead:
		o.passedOver = append(o.passedOver, commented{machines, line})
	}
}

func (o *output) nameThosePassedOver() {
	for _, c := range o.passedOver {
		o.nameUnread(c.machines, c.line, inComment)
	}
	o.passedOver = nil
}
