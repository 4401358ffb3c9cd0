package workbook

// OpenDocument. One part has every sheet, and a row or a cell may stand for many that are alike.

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
)

const (
	odsContent = "content.xml"
	maxODSRows = 1 << 24 // in LibreOffice's largest sheets
)

type odsReader struct {
	*workbook
	*xml.Decoder
	isSpreadsheet bool
	style         string          // the last that was begun
	hides         map[string]bool // by style
	sheets        []*Sheet
	row           int // the next
}

type odsRow struct {
	Cells []odsCell `xml:",any"`
}

type odsCell struct {
	Repeats    string      `xml:"number-columns-repeated,attr"`
	Type       string      `xml:"urn:oasis:names:tc:opendocument:xmlns:office:1.0 value-type,attr"`
	Number     string      `xml:"value,attr"`
	String     string      `xml:"string-value,attr"`
	Formula    string      `xml:"formula,attr"`
	Paragraphs []paragraph `xml:"p"`
}

func (w *workbook) readODS() ([]*Sheet, error) {
	if !w.has(odsContent) {
		return nil, ErrOtherDocument
	}
	r := odsReader{workbook: w, hides: map[string]bool{}}
	err := w.parse(odsContent, func(d *xml.Decoder) error {
		r.Decoder = d
		return eachElement(d, r.read)
	})
	if err == nil && !r.isSpreadsheet {
		err = ErrOtherDocument
	}
	return r.sheets, err
}

func (r *odsReader) read(start xml.StartElement) error {
	switch start.Name.Local {
	case "style":
		r.style = attribute(start, "name")
	case "table-properties":
		r.hides[r.style] = attribute(start, "display") == "false"
	case "spreadsheet":
		r.isSpreadsheet = true
	case "shapes", "dde-links", "tracked-changes": // these may hold tables of their own
		return r.Skip()
	case "table":
		sheet := &Sheet{Name: attribute(start, "name"), Hidden: r.hides[attribute(start, "style-name")]}
		r.sheets = append(r.sheets, sheet)
		r.row = 0
		if sheet.Hidden {
			return r.Skip()
		}
	case "table-row":
		return r.readRow(start)
	}
	return nil
}

func (r *odsReader) readRow(start xml.StartElement) error {
	var row odsRow
	if err := r.DecodeElement(&row, &start); err != nil || len(r.sheets) == 0 {
		return err
	}
	rows, err := repeats(attribute(start, "number-rows-repeated"), maxODSRows)
	sheet := r.sheets[len(r.sheets)-1]
	for i := 0; i < rows && err == nil; i++ {
		before := r.room
		err = r.putRow(sheet, r.row+i, row)
		if r.room == before {
			break // it is empty, as a million at the end of a sheet may be
		}
		r.room -= len(row.Cells)
	}
	r.row += rows
	if r.row > maxODSRows {
		return ErrTooLarge
	}
	return err
}

func (r *odsReader) putRow(sheet *Sheet, number int, row odsRow) error {
	at := place{row: number}
	for _, c := range row.Cells {
		columns, err := repeats(c.Repeats, maxColumns)
		text := c.text()
		if c.Formula != "" && text == "" && c.Type == "" && len(c.Paragraphs) == 0 && number == r.row {
			sheet.Uncomputed = append(sheet.Uncomputed, Formula{fmt.Sprintf("R%dC%d", at.row+1, at.column+1), c.Formula})
		}
		if text != "" && at.column >= maxColumns {
			err = fmt.Errorf("row %d has more than %d cells", number+1, maxColumns)
		}
		for i := 0; i < columns && text != "" && err == nil; i++ {
			err = r.put(sheet, place{at.row, at.column + i}, text)
		}
		if err != nil {
			return err
		}
		at.column += columns
	}
	return nil
}

func repeats(count string, most int) (int, error) {
	n, err := strconv.Atoi(cmp.Or(count, "1"))
	if err != nil || n < 1 || n > most {
		return 0, fmt.Errorf("%.20q is not a count of rows or cells", count)
	}
	return n, nil
}

// text gives a number as it is stored, and not as it is shown.
func (c odsCell) text() string {
	if c.Number != "" && c.Type != "string" {
		return plainNumber(c.Number)
	}
	lines := make([]string, len(c.Paragraphs))
	for i, p := range c.Paragraphs {
		lines[i] = string(p)
	}
	return cmp.Or(c.String, strings.Join(lines, "\n"))
}

// paragraph is all the text within one, whatever its styles and links.
type paragraph string

var spaces = map[string]string{"s": " ", "tab": "\t", "line-break": "\n"}

func (p *paragraph) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error {
	var text strings.Builder
	for depth := 1; depth > 0; {
		token, err := d.Token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			text.WriteString(spaces[t.Name.Local])
		case xml.EndElement:
			depth--
		case xml.CharData:
			text.Write(t)
		}
	}
	*p = paragraph(text.String())
	return nil
}
