package results

import (
	"bytes"
	"encoding/csv"
	"strings"
	"unicode"
)

// AppendRow appends some cells as one row, each as text.
func AppendRow(out []byte, cells ...string) []byte {
	for i := range cells {
		cells[i] = asText(cells[i])
	}
	row := bytes.NewBuffer(out)
	w := csv.NewWriter(row)
	_ = w.Write(cells) // a Buffer takes everything
	w.Flush()
	return row.Bytes()
}

func blankIfUnprintable(c rune) rune {
	if !unicode.IsPrint(c) {
		return ' '
	}
	return c
}

// asText keeps a spreadsheet from taking a cell for a formula, as it would a machine that begins with ---.
func asText(cell string) string {
	cell = strings.ReplaceAll(strings.Map(blankIfUnprintable, cell), ";", " ") // some spreadsheets split at a semicolon
	if cell == "" {
		return cell
	}
	const wideSigns = 0xef // the first byte of ＝, ＋ and the like
	if first := rune(cell[0]); first == wideSigns || !unicode.IsLetter(first) && !unicode.IsDigit(first) {
		return "'" + cell
	}
	return cell
}
