package coq

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/weighted"
)

// definitions is the text that comes before one theorem: the numbers of its certificate.
type definitions struct {
	// suffix keeps its names apart from those of other theorems.
	suffix string
	text   []byte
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

// define writes some rows, and returns their name.
func (d *definitions) define(name string, rows int, fill func(r row, i int) row) string {
	var lines []string
	var line row
	for i := range rows {
		line = append(fill(line, i), ';')
		if len(line) > lineBytes || i == rows-1 {
			lines = append(lines, string(line[1:]))
			line = line[:0]
		}
	}
	return d.defineLines(name, lines)
}

// defineLines writes some lines as a list of pieces of text, and returns its name.
func (d *definitions) defineLines(name string, lines []string) string {
	var pieces, parts []string
	for some := range slices.Chunk(lines, pieceLines) {
		pieces = append(pieces, "\n\""+strings.Join(some, "\n ")+`"`)
	}
	name = fmt.Sprintf("%s_%s", name, d.suffix)
	defineList := func(name string, pieces []string) string {
		d.text = fmt.Appendf(d.text, "Definition %s : list text := [%s]%%text.\n", name, strings.Join(pieces, ";"))
		return name
	}
	if len(pieces) <= listPieces {
		return defineList(name, pieces)
	}
	for some := range slices.Chunk(pieces, listPieces) {
		parts = append(parts, defineList(fmt.Sprintf("%s_part_%d", name, len(parts)+1), some))
	}
	d.text = fmt.Appendf(d.text, "Definition %s : list text := List.concat [%s].\n", name, strings.Join(parts, "; "))
	return name
}
