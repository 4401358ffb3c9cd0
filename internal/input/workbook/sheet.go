package workbook

// The cells of a sheet as text, whichever format they come from.

import (
	"math"
	"strconv"
	"strings"
)

// The size of a sheet, as xlsx has it.
const maxRows, maxColumns = 1 << 20, 1 << 14

// Sheet is one sheet of a workbook.
type Sheet struct {
	Name string
	// Hidden sheets have no content here.
	Hidden bool
	// Text has a line for each row, and tabs between the cells.
	Text []byte
	// Uncomputed lists the formulas whose values the file does not hold.
	Uncomputed []Formula

	end place // where the text has got to
}

// Formula is a cell, such as A3, and its formula.
type Formula struct{ Name, Formula string }

// place is a cell, from 0.
type place struct{ row, column int }

// A line break in a cell becomes a wide gap, so that line numbers are row numbers.
var oneLine = strings.NewReplacer("\r\n", "  ", "\n", "  ", "\r", "  ", "\t", " ", "\x00", " ", `"`, "'")

// put adds a cell, which follows all that the sheet has.
func (w *workbook) put(s *Sheet, at place, text string) error {
	if text == "" {
		return nil
	}
	before := len(s.Text)
	for ; s.end.row < at.row; s.end.row++ {
		s.Text = append(s.Text, '\n')
		s.end.column = 0
	}
	for ; s.end.column < at.column; s.end.column++ {
		s.Text = append(s.Text, '\t')
	}
	s.Text = append(s.Text, oneLine.Replace(text)...)
	return w.spend(len(s.Text) - before)
}

func (w *workbook) spend(bytes int) error {
	w.room -= bytes
	if w.room < 0 {
		return ErrTooLarge
	}
	return nil
}

// plainNumber writes a whole number in digits alone, though it may be stored as 1.2345678E7.
func plainNumber(stored string) string {
	const exact = 1 << 53
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) >= exact {
		return stored
	}
	return strconv.FormatInt(int64(x), 10)
}
