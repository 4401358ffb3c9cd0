package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The size of a sheet, as the format has it.
const maxRows, maxColumns = 1 << 20, 1 << 14

// richText is a string, which may be in several runs of different styles.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r richText) String() string { return r.Plain + strings.Join(r.Runs, "") }

type cell struct {
	Name    string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Value   *string  `xml:"v"`
	Formula *string  `xml:"f"`
	Inline  richText `xml:"is"`
}

// sheetReader writes the cells of a sheet as text.
type sheetReader struct {
	*workbook
	*Sheet
	row, column int // where the text has got to, from 0
	rows, cells int // how far the XML has got: the rows begun, and the cells of the last
}

func (s *sheetReader) read(d *xml.Decoder) error {
	return eachElement(d, func(start xml.StartElement) error {
		switch start.Name.Local {
		case "row":
			return s.beginRow(start)
		case "c":
			var c cell
			if err := d.DecodeElement(&c, &start); err != nil {
				return err
			}
			return s.add(c)
		}
		return nil
	})
}

func (s *sheetReader) beginRow(start xml.StartElement) error {
	s.rows++
	s.cells = 0
	for _, attribute := range start.Attr {
		if attribute.Name.Local != "r" {
			continue
		}
		number, err := strconv.Atoi(attribute.Value)
		if err != nil || number < 1 || number > maxRows {
			return fmt.Errorf("%.20q is not the number of a row", attribute.Value)
		}
		s.rows = max(s.rows, number)
	}
	return nil
}

// A line break in a cell becomes a wide gap, so that line numbers are row numbers.
var oneLine = strings.NewReplacer(
	"_x000D_\n", "  ", "_x000D_", "  ", "_x000A_", "  ", "_x0009_", " ", "_x005F_", "_",
	"\r\n", "  ", "\n", "  ", "\r", "  ", "\t", " ", `"`, "'")

func (s *sheetReader) add(c cell) error {
	s.cells = max(s.cells+1, columnOf(c.Name))
	if s.cells > maxColumns {
		return fmt.Errorf("there is no cell %.20q", c.Name)
	}
	text, err := s.textOf(c)
	if err != nil {
		return err
	}
	// A formula that gives an empty string says so by its type.
	computed := text != "" || c.Type == "str" && c.Value != nil
	if c.Formula != nil && !computed {
		name := cmp.Or(c.Name, fmt.Sprintf("R%dC%d", s.rows, s.cells))
		s.Uncomputed = append(s.Uncomputed, Formula{name, *c.Formula})
	}
	if text == "" {
		return nil
	}
	before := len(s.Text)
	for ; s.row < s.rows-1; s.row++ {
		s.Text = append(s.Text, '\n')
		s.column = 0
	}
	for ; s.column < s.cells-1; s.column++ {
		s.Text = append(s.Text, '\t')
	}
	s.Text = append(s.Text, oneLine.Replace(text)...)
	s.room -= len(s.Text) - before
	if s.room < 0 {
		return ErrTooLarge
	}
	return nil
}

// columnOf returns the column of a cell such as B7, from 1, or 0 if it has no name.
func columnOf(name string) (column int) {
	const letters = 26
	for i := 0; i < len(name) && name[i]-'A' < letters && column <= maxColumns; i++ {
		column = letters*column + int(name[i]-'A') + 1
	}
	return column
}

func (s *sheetReader) textOf(c cell) (string, error) {
	if c.Value == nil || *c.Value == "" {
		return c.Inline.String(), nil
	}
	switch c.Type {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(*c.Value))
		if err != nil || i < 0 || i >= len(s.strings) {
			return "", fmt.Errorf("cell %.20s names a string that the workbook lacks", c.Name)
		}
		return s.strings[i], nil
	case "", "n":
		return plainNumber(*c.Value), nil
	}
	return *c.Value, nil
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
