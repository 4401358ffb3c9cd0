package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxWorkbook bounds what an xlsx file unpacks to, since it is read in memory.
const maxWorkbook = 256 << 20

var errLargeWorkbook = refusal{fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", maxWorkbook>>20)}

func isWorkbook(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "xl/workbook.xml" })
}

// sheets passes on each sheet of an xlsx file as text, with a line for each row and tabs between cells.
func sheets(file io.Reader, unpacked float64, visit func(string, io.Reader) bool) (err error) {
	if unpacked > maxWorkbook {
		return errLargeWorkbook
	}
	names, texts, err := readWorkbook(file)
	for i := 0; err == nil && i < len(names) && visit("sheet "+names[i], bytes.NewReader(texts[i])); i++ {
	}
	return err
}

func readWorkbook(file io.Reader) (names []string, texts [][]byte, err error) {
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of the numbers in a file
			err = fmt.Errorf("%v", fault)
		}
	}()
	book, err := excelize.OpenReader(file, excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = book.Close() }()
	room := maxWorkbook
	for _, name := range book.GetSheetList() {
		text, err := sheetText(book, name, room)
		if err != nil {
			return nil, nil, err
		}
		names, texts, room = append(names, name), append(texts, text), room-len(text)
	}
	return names, texts, nil
}

// A line break in a cell becomes a wide gap, so that line numbers are row numbers.
var cellText = strings.NewReplacer("\r\n", "  ", "\n", "  ", "\r", "  ", "\t", " ", `"`, "'")

func sheetText(book *excelize.File, name string, room int) ([]byte, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var text []byte
	for rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		for _, cell := range cells {
			if text = append(append(text, cellText.Replace(cell)...), '\t'); len(text) > room {
				return nil, errLargeWorkbook
			}
		}
		if text = append(bytes.TrimSuffix(text, []byte{'\t'}), '\n'); len(text) > room {
			return nil, errLargeWorkbook
		}
	}
	return text, rows.Error()
}
