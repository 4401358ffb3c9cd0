// Package workbook reads the cells of an xlsx or ods file as text. Unlike the libraries
// for spreadsheets, it reads each part to its checksum, and any damage is an error.
package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxBytes bounds what a workbook unpacks to, and its text, since it is read in memory.
const maxBytes = 256 << 20

// ErrTooLarge is the error for a workbook past the limit.
var ErrTooLarge = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", maxBytes>>20)

// ErrOtherDocument is the error for a zip archive that is a document, and no workbook that can be read.
var ErrOtherDocument = errors.New("this is a document, of a kind that is not read; save it as text, CSV, xlsx or ods")

// Format is what a zip archive is.
type Format string

// The formats. Other documents use the same containers, and [Read] tells them apart.
const (
	Plain Format = "zip"
	XLSX  Format = "xlsx"
	ODS   Format = "ods"
	iWork Format = "iWork"
)

// FormatOf goes by the parts that a format requires.
func FormatOf(archive *zip.Reader) Format {
	w := workbook{archive: archive}
	switch {
	case w.has("[Content_Types].xml", "_rels/.rels", usualWorkbook):
		return XLSX
	case w.has("META-INF/manifest.xml", "META-INF/container.xml"), w.has("mimetype") && w.has(odsContent):
		return ODS
	case w.has("Index/Document.iwa"):
		return iWork
	}
	return Plain
}

type workbook struct {
	archive *zip.Reader
	room    int // bytes of text that may still be made
}

// Read returns the sheets of a workbook, in order.
func Read(archive *zip.Reader) ([]*Sheet, error) {
	var total float64
	for _, part := range archive.File {
		total += float64(part.UncompressedSize64)
	}
	if total > maxBytes {
		return nil, ErrTooLarge
	}
	w := &workbook{archive: archive, room: maxBytes}
	switch FormatOf(archive) {
	case XLSX:
		return w.readXLSX()
	case ODS:
		return w.readODS()
	}
	return nil, ErrOtherDocument
}

func (w *workbook) has(anyOf ...string) bool {
	return slices.ContainsFunc(anyOf, func(name string) bool { return w.find(name) != nil })
}

func (w *workbook) find(name string) *zip.File {
	name = plainName(name)
	for _, part := range w.archive.File {
		if strings.EqualFold(plainName(part.Name), name) {
			return part
		}
	}
	return nil
}

func plainName(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/")
}

// parse has read go through a part, and then tests the part's checksum.
func (w *workbook) parse(name string, read func(*xml.Decoder) error) error {
	part := w.find(name)
	if part == nil {
		return fmt.Errorf("it lacks %.80q", name)
	}
	content, err := part.Open()
	if err == nil {
		err = read(newDecoder(content))
	}
	if err == nil {
		_, err = io.Copy(io.Discard, content)
	}
	if err != nil && !errors.Is(err, ErrTooLarge) {
		return fmt.Errorf("%.80q: %s", name, err.Error())
	}
	return err
}

// newDecoder reads UTF-8, or UTF-16 with its byte order mark.
func newDecoder(part io.Reader) *xml.Decoder {
	d := xml.NewDecoder(transform.NewReader(part, unicode.BOMOverride(transform.Nop)))
	d.CharsetReader = func(charset string, text io.Reader) (io.Reader, error) {
		if !strings.HasPrefix(strings.ToUpper(charset), "UTF-16") {
			return nil, errors.New("a part must be UTF-8 or UTF-16")
		}
		return text, nil
	}
	return d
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

// attribute returns "" if the element has none of that name.
func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
