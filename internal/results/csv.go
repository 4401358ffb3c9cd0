package results

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/farsearch/farsearch/sweep"
)

// CSVHeader is the first line of the rows that [AppendCSV] writes.
const CSVHeader = "id,machine,status,stage,steps,score\n"

// AppendCSV appends a record as one row. Counts are plain digits, however many.
func AppendCSV(r *sweep.Record, out []byte) []byte {
	var id, stage, steps string
	if r.HasID {
		id = strconv.FormatUint(uint64(r.ID), 10)
	}
	if r.By != "" {
		stage = fmt.Sprintf("%s:%d", r.By, r.Size)
	}
	if r.Status == sweep.Halt {
		steps = string(r.ExactSteps())
	}
	return AppendRow(out, id, r.Machine.String(), string(r.Status), stage, steps, string(r.Score))
}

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

// asText keeps a spreadsheet from taking a cell for a formula, as it would a machine that begins with ---.
func asText(cell string) string {
	cell = strings.Map(func(c rune) rune {
		if c == ';' || !unicode.IsPrint(c) { // some spreadsheets split at a semicolon
			return ' '
		}
		return c
	}, cell)
	if cell == "" {
		return cell
	}
	const wideSigns = 0xef // the first byte of ＝, ＋ and the like
	if first := rune(cell[0]); first == wideSigns || !unicode.IsLetter(first) && !unicode.IsDigit(first) {
		return "'" + cell
	}
	return cell
}
