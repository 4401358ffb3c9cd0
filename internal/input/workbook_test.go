package input

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func relation(kind, target string) string {
	return `<Relationships><Relationship Id="r" Type="http://x/` + kind + `" Target="` + target + `"/></Relationships>`
}

func inlineSheet(text string) string {
	return `<worksheet><row><c t="inlineStr"><is><t>` + text + `</t></is></c></row></worksheet>`
}

func ods(body string) string {
	const styles = `<style name="off"><table-properties display="false"/></style>`
	return zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet", "content.xml",
		`<d xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0">`+styles+body+`</d>`)
}

func odsSheet(rows string) string {
	return ods(`<spreadsheet><table name="S">` + rows + `</table></spreadsheet>`)
}

func TestAWorkbooksPartsAreFoundByItsRelations(t *testing.T) {
	const listing = `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="r"/></sheets></workbook>`
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + inlineSheet(first))
	for _, sheet := range []string{inlineSheet(first), inlineSheet("_x0031_RB1LB_x005f_1LA---"), wide} {
		book := zipped(`_rels\.rels`, relation("officeDocument", "/my%20book/b.xml"), "my book/b.xml", listing,
			"My Book/_rels/b.xml.rels", relation("worksheet", `..\s.xml`), "s.xml", sheet)
		if got := read(strings.NewReader(book)); got != first {
			t.Errorf("%q gives %s", sheet, got)
		}
	}
}

func TestOpenDocumentSheets(t *testing.T) {
	const (
		id      = `<table-cell o:value-type="float" o:value="3810716"><p>3,810,716</p></table-cell>`
		machine = `<table-cell><annotation><p>` + second + `</p></annotation><p>1RB1LB<span>_1LA</span>---</p></table-cell>`
		padding = `<table-row number-rows-repeated="1048570"><table-cell number-columns-repeated="16384"/></table-row>`
	)
	row := func(cells string) string { return "<table-row>" + cells + "</table-row>" }
	for book, want := range map[string]string{
		odsSheet(row(id+machine) + padding):                                         "3810716=" + first,
		odsSheet(`<table-row number-rows-repeated="2">` + machine + `</table-row>`): first + " " + first,
		odsSheet(row(`<table-cell><p>1RB 1LB<s/> 1LA ---</p></table-cell>`)):        first,
		odsSheet(row(machine) + row(`<table-cell formula="of:=[.A1]"/>`)):           `{f: cell R2C1 of the sheet "S" is a formula with no stored value`,
		odsSheet(`<table-row number-rows-repeated="-1"/>`):                          "{f: the ods archive is truncated or damaged",
		odsSheet(row(machine) + "<table-row>"):                                      "{f: the ods archive is truncated or damaged",

		ods(`<spreadsheet><table name="H" style-name="off">` + row(machine) + `</table></spreadsheet>`):                                                 `{f: the sheet "H" is hidden`,
		odsSheet(`<table-row number-rows-repeated="1000000">` + strings.Replace(machine, ">", ` number-columns-repeated="16000">`, 1) + `</table-row>`): "{f: the workbook unpacks to more",
	} {
		if got := read(strings.NewReader(book)); got != want && (want[0] != '{' || !strings.HasPrefix(got, want)) {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}
}

func TestOtherDocumentsAreNoZipsOfText(t *testing.T) {
	for name, document := range map[string]string{
		"docx":    zipped("_rels/.rels", relation("officeDocument", "word/d.xml"), "word/d.xml", "<document>\n"+clean+"</document>"),
		"xlsb":    zipped("_rels/.rels", relation("officeDocument", "xl/workbook.bin"), "xl/workbook.bin", clean),
		"odt":     ods("<text><table><table-row><c><p>" + first + "</p></c></table-row></table></text>"),
		"epub":    zipped("META-INF/container.xml", "<container/>", "1.xhtml", clean),
		"numbers": zipped("Index/Document.iwa", clean),
	} {
		if got := read(strings.NewReader(document)); !strings.HasPrefix(got, "{f: this is a document") || strings.Contains(got, first) {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestRowsAndLinesThatAreNoMachines(t *testing.T) {
	const table = "id,machine,steps\n7," + first + ",6\n"
	const record = `{"v":1,"machine":"` + first + `","pos":1,"status":"unknown"}` + "\n"
	for text, want := range map[string]string{
		table + "Total,,6\n":            "7=" + first + " {f:3: this row has no machine, and is taken for one of totals}",
		table + "Summe,,6\n":            "7=" + first + " {f:3: this row has no machine, and is taken for one of totals}",
		table + "8,,6\n":                "7=" + first + " {f:3: no machine on this line}",
		record + record[:len(record)-9]: first + " {f:2: the last line is torn, as when a sweep is killed, and is dropped}",
		table + "8,?," + second:         "7=" + first + " {f:3: the column of the machines has something else in this row, so the machine is taken from another column} 8=" + second,
		"1RB1LB_1LAHHH":                 first,

		"1RHHHH" + strings.Repeat("_1RA1RA", 7): "1RH---" + strings.Repeat("_1RA1RA", 7),
	} {
		if got := read(strings.NewReader(text)); got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}
