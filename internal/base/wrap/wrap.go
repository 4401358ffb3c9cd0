// Package wrap breaks text into lines for a terminal.
package wrap

import "strings"

// Width is that of a line.
const Width = 78

// Paragraph returns text in lines of at most [Width], each with its newline.
func Paragraph(text string) string {
	var out strings.Builder
	column := 0
	for word := range strings.FieldsSeq(text) {
		if column > 0 && column+1+len(word) > Width {
			out.WriteByte('\n')
			column = 0
		} else if column > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += len(word)
	}
	return out.String() + "\n"
}
