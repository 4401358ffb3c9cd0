// Package xlsx reads the cells of a workbook as text. Unlike the libraries for
// spreadsheets, it reads each part to its checksum, and any damage is an error.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// maxBytes bounds what a workbook unpacks to, and its text, since it is read in memory.
const maxBytes = 256 << 20

// ErrTooLarge is the error for a workbook past the limit.
var ErrTooLarge = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", maxBytes>>20)

// Sheet is one sheet of a workbook.
type Sheet struct {
	Name string
	// Hidden sheets have no content here.
	Hidden bool
	// Text has a line for each row, and tabs between the cells.
	Text []byte
	// Uncomputed lists the formulas whose values the file does not hold.
	Uncomputed []Formula
}

// Formula is a cell, such as A3, and its formula.
type Formula struct{ Name, Formula string }

const (
	workbookPart  = "xl/workbook.xml"
	relationsPart = "xl/_rels/workbook.xml.rels"
)

// Is reports whether an archive is a workbook.
func Is(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == workbookPart })
}

type workbook struct {
	archive *zip.Reader
	strings []string
	room    int // bytes of text that may still be made
}

type contents struct {
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

type relations struct {
	All []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

// Read returns the sheets of a workbook, in order.
func Read(archive *zip.Reader) ([]Sheet, error) {
	var total float64
	for _, part := range archive.File {
		total += float64(part.UncompressedSize64)
	}
	if total > maxBytes {
		return nil, ErrTooLarge
	}
	w := &workbook{archive: archive, room: maxBytes}
	var listed contents
	if err := w.parse(workbookPart, func(d *xml.Decoder) error { return d.Decode(&listed) }); err != nil {
		return nil, err
	}
	parts, err := w.readRelations()
	if err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(listed.Sheets))
	for i, entry := range listed.Sheets {
		sheets[i] = Sheet{Name: entry.Name, Hidden: entry.State == "hidden" || entry.State == "veryHidden"}
		if sheets[i].Hidden {
			continue
		}
		part, known := parts[entry.Relation]
		if !known {
			return nil, fmt.Errorf("the sheet %q has no part", entry.Name)
		}
		delete(parts, entry.Relation) // no two sheets share one
		reader := sheetReader{workbook: w, Sheet: &sheets[i]}
		if err := w.parse(part, reader.read); err != nil {
			return nil, err
		}
	}
	return sheets, nil
}

// readRelations returns the name of each part by its ID, and reads the strings that the sheets share.
func (w *workbook) readRelations() (map[string]string, error) {
	var related relations
	if err := w.parse(relationsPart, func(d *xml.Decoder) error { return d.Decode(&related) }); err != nil {
		return nil, err
	}
	parts := map[string]string{}
	stringsPart := "xl/sharedStrings.xml"
	for _, r := range related.All {
		part, absolute := strings.CutPrefix(strings.ReplaceAll(r.Target, `\`, "/"), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		parts[r.ID] = part
		if strings.HasSuffix(r.Type, "/sharedStrings") {
			stringsPart = part
		}
	}
	if w.find(stringsPart) == nil {
		return parts, nil // a cell that needs one will say so
	}
	return parts, w.parse(stringsPart, w.readStrings)
}

func (w *workbook) readStrings(d *xml.Decoder) error {
	return eachElement(d, func(start xml.StartElement) error {
		if start.Name.Local != "si" {
			return nil
		}
		var text richText
		err := d.DecodeElement(&text, &start)
		w.strings = append(w.strings, text.String())
		return err
	})
}

func (w *workbook) find(name string) *zip.File {
	for _, part := range w.archive.File {
		if strings.EqualFold(strings.ReplaceAll(part.Name, `\`, "/"), name) {
			return part
		}
	}
	return nil
}

// parse has read go through a part, and then tests the part's checksum.
func (w *workbook) parse(name string, read func(*xml.Decoder) error) error {
	part := w.find(name)
	if part == nil {
		return fmt.Errorf("it lacks %.80q", name)
	}
	content, err := part.Open()
	if err == nil {
		err = read(xml.NewDecoder(content))
	}
	if err == nil {
		_, err = io.Copy(io.Discard, content)
	}
	if err != nil && !errors.Is(err, ErrTooLarge) {
		return fmt.Errorf("%.80q: %s", name, err.Error())
	}
	return err
}

// eachElement calls visit at the start of each element, to the end of the part. visit may read the element whole.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) error) error {
	for elements := 0; ; {
		token, err := d.Token()
		switch {
		case errors.Is(err, io.EOF) && elements == 0:
			return errors.New("it holds no XML")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if start, ok := token.(xml.StartElement); ok {
			elements++
			if err := visit(start); err != nil {
				return err
			}
		}
	}
}
