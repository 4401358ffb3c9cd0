package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/testkit"
)

// workbook has sheets that each have a state and some rows.
func workbook(statesAndRows ...string) string {
	var sheets, relations string
	var parts []string
	for i := 0; i < len(statesAndRows); i += 2 {
		sheets += fmt.Sprintf(`<sheet name="S%d" state=%q r:id="r%[1]d"/>`, i/2+1, statesAndRows[i])
		relations += fmt.Sprintf(`<Relationship Id="r%d" Target="s%[1]d.xml"/>`, i/2+1)
		parts = append(parts, fmt.Sprintf("xl/s%d.xml", i/2+1), "<worksheet><sheetData>"+statesAndRows[i+1]+"</sheetData></worksheet>")
	}
	return zipped(append(parts,
		"xl/workbook.xml", `<workbook xmlns:r="r"><sheets>`+sheets+"</sheets></workbook>",
		"xl/_rels/workbook.xml.rels", "<Relationships>"+relations+"</Relationships>",
		"xl/sharedStrings.xml", "<sst><si><t>"+first+"</t></si><si><r><t>1RB0LB</t></r><r><t>_1LA1RB</t></r></si></sst>")...)
}

const (
	firstRow  = `<row><c><v>3810716.0</v></c><c t="s"><v>0</v></c></row>`
	secondRow = `<row r="5"><c r="A5"><v>1.234567E7</v></c><c r="B5" t="s"><v>1</v></c></row>`
)

func TestWorkbooks(t *testing.T) {
	for book, want := range map[string]string{
		workbook("visible", firstRow+secondRow):            "3810716=" + first + " 12345670=" + second,
		workbook("veryHidden", secondRow, "", firstRow):    `{f: the sheet "S1" is hidden, and is passed over} 3810716=` + first,
		workbook("", `<row><c r="C1"><f>A1</f></c></row>`): `cell C1 of the sheet "S1" is a formula with no stored value`,
		workbook("", firstRow+"<row <<"+secondRow):         "the xlsx archive is truncated or damaged",
		workbook("", firstRow+"<row>"):                     "the xlsx archive is truncated or damaged",
		workbook("", `<row><c t="s"><v>2</v></c></row>`):   "a string that the workbook lacks",
	} {
		if got := read(strings.NewReader(book)); !strings.Contains(got, want) {
			t.Errorf("want %q in %s", want, got)
		}
	}
}

func TestWhatOtherPackersWrite(t *testing.T) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	const zstdMethod = 93
	packed := zstded(clean)
	member, err := w.CreateRaw(&zip.FileHeader{
		Name: "a", Method: zstdMethod, CRC32: crc32.ChecksumIEEE([]byte(clean)),
		CompressedSize64: uint64(len(packed)), UncompressedSize64: uint64(len(clean)),
	})
	testkit.Must(t, err)
	_, err = io.WriteString(member, packed)
	testkit.Must(t, errors.Join(err, w.Close()))
	padding := strings.Repeat("\x00", 512)
	for _, text := range []string{
		out.String(), gzipped(clean) + padding, gzipped(first+"\n") + padding + gzipped(second),
		zipped("d/a", clean, "d/.checkpoints/a", first),
	} {
		if got := read(strings.NewReader(text)); got != first+" "+second {
			t.Errorf("%.20q gave %s", text, got)
		}
	}
}

func TestAFlippedBitGivesTheSameMachinesOrAnError(t *testing.T) {
	forms := packedForms()
	for _, good := range []string{
		workbook("", firstRow, "", secondRow), zipped("notes", "Read me", "/a", first, "b", second),
		gzipped(clean), zstded(clean), forms[1], forms[3], gzipped(forms[0]),
	} {
		path := filepath.Join(t.TempDir(), "f")
		machinesIn := func(content []byte) (machines string, failed bool) {
			testkit.Must(t, os.WriteFile(path, content, 0o600))
			for entry, err := range (&Source{Args: []string{path}}).All {
				if err == nil {
					machines += fmt.Sprintln(entry.ID, entry.Machine)
				}
				failed = failed || err != nil && !file.IsNotice(err)
			}
			return machines, failed
		}
		want, failed := machinesIn([]byte(good))
		if failed || strings.Count(want, "\n") != 2 {
			t.Fatalf("%.20q gave %s", good, want)
		}
		for bit := 0; bit < 8*len(good); bit += testkit.Sized(13, 1) {
			flipped := []byte(good)
			flipped[bit/8] ^= 1 << (bit % 8)
			if got, failed := machinesIn(flipped); got != want && !failed {
				t.Errorf("%.20q with bit %d of byte %d flipped gave %q", good, bit%8, bit/8, got)
			}
		}
	}
}
