package workbook

// Office Open XML. Each part is found through the relations of the one above it.

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
)

const usualWorkbook = "xl/workbook.xml"

type contents struct {
	XMLName xml.Name
	Sheets  []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

// relations has the names of some parts, by the ID of each relation and by the last word of its type.
type relations struct{ byID, byType map[string]string }

// relationsOf takes the name of a part, or "" for the whole package.
func (w *workbook) relationsOf(part string) (relations, error) {
	folder, name := path.Split(part)
	list := path.Join(folder, "_rels", name+".rels")
	r := relations{map[string]string{}, map[string]string{}}
	if part == "" && !w.has(list) {
		return r, nil
	}
	return r, w.parse(list, func(d *xml.Decoder) error {
		return eachElement(d, func(relation xml.StartElement) error {
			target := strings.ReplaceAll(attribute(relation, "Target"), `\`, "/")
			if !path.IsAbs(target) {
				target = path.Join(folder, target)
			}
			r.byID[attribute(relation, "Id")] = target
			r.byType[path.Base(attribute(relation, "Type"))] = target
			return nil
		})
	})
}

// readContents returns the list of sheets, and the name of the part that has it.
func (w *workbook) readContents() (listed contents, part string, err error) {
	top, err := w.relationsOf("")
	if err != nil {
		return listed, "", err
	}
	part = cmp.Or(top.byType["officeDocument"], usualWorkbook)
	if path.Ext(part) == ".bin" || part == usualWorkbook && !w.has(part) && top.byType["officeDocument"] == "" {
		return listed, "", ErrOtherDocument
	}
	err = w.parse(part, func(d *xml.Decoder) error { return d.Decode(&listed) })
	if err == nil && listed.XMLName.Local != "workbook" {
		err = ErrOtherDocument
	}
	return listed, part, err
}

func (w *workbook) readXLSX() ([]*Sheet, error) {
	listed, main, err := w.readContents()
	if err != nil {
		return nil, err
	}
	related, err := w.relationsOf(main)
	if err != nil {
		return nil, err
	}
	shared, err := w.readStrings(cmp.Or(related.byType["sharedStrings"], "xl/sharedStrings.xml"))
	if err != nil {
		return nil, err
	}
	sheets := make([]*Sheet, len(listed.Sheets))
	for i, entry := range listed.Sheets {
		sheets[i] = &Sheet{Name: entry.Name, Hidden: entry.State == "hidden" || entry.State == "veryHidden"}
		if sheets[i].Hidden {
			continue
		}
		part, known := related.byID[entry.Relation]
		if !known {
			return nil, fmt.Errorf("the sheet %q has no part", entry.Name)
		}
		delete(related.byID, entry.Relation) // no two sheets share one
		reader := sheetReader{workbook: w, Sheet: sheets[i], strings: shared}
		if err := w.parse(part, reader.read); err != nil {
			return nil, err
		}
	}
	return sheets, nil
}

// readStrings returns those that the sheets share.
func (w *workbook) readStrings(part string) (shared []string, err error) {
	if !w.has(part) {
		return nil, nil // a cell that needs one will say so
	}
	err = w.parse(part, func(d *xml.Decoder) error {
		return eachElement(d, func(start xml.StartElement) error {
			if start.Name.Local != "si" {
				return nil
			}
			var text richText
			err := d.DecodeElement(&text, &start)
			shared = append(shared, text.String())
			return err
		})
	})
	return shared, err
}

// richText is a string, which may be in several runs of different styles.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r richText) String() string { return unescaped(r.Plain + strings.Join(r.Runs, "")) }

var escape = pattern.Lazy(`_x[[:xdigit:]]{4}_`)

// unescaped reads each _xHHHH_ as the character of that number.
func unescaped(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape().ReplaceAllStringFunc(text, func(code string) string {
		number, _ := strconv.ParseUint(strings.Trim(code, "_x"), 16, 16)
		return string(rune(number))
	})
}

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
	strings     []string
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
	named := attribute(start, "r")
	if named == "" {
		return nil
	}
	number, err := strconv.Atoi(named)
	if err != nil || number < 1 || number > maxRows {
		return fmt.Errorf("%.20q is not the number of a row", named)
	}
	s.rows = max(s.rows, number)
	return nil
}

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
	return s.put(s.Sheet, place{s.rows - 1, s.cells - 1}, text)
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
	return unescaped(*c.Value), nil
}
