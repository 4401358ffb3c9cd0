package input

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"

	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
)

const (
	first  = "1RB1LB_1LA---"
	second = "1RB0LB_1LA1RB"
	clean  = first + "\n" + second + "\n"
)

// describe lists machines, each with its ID if it has one, and problems.
func describe(all func(func(sweep.Entry, error) bool)) string {
	var items []string
	for entry, err := range all {
		switch {
		case err != nil:
			items = append(items, "{"+err.Error()+"}")
		case entry.HasID:
			items = append(items, fmt.Sprint(entry.ID, "=", entry.Machine))
		default:
			items = append(items, entry.Machine.String())
		}
	}
	return strings.Join(items, " ")
}

func read(source io.Reader) string { return readNamed("f", source) }

func readNamed(name string, source io.Reader) string {
	var items []string
	for f, err := range file.New(name, source).Contents {
		items = append(items, describe(machinesOrError(f, err, document.Options{})))
	}
	return strings.Join(items, " ")
}

var besideTheList = regexp.MustCompile(`\{[^{}]* (is not in the \w+ of the machines?|is taken for a comment), and is not read\} ?`)

// readList is read, without the warnings about machines in other columns and fields, and in comments.
func readList(text string) string {
	return strings.TrimSpace(besideTheList.ReplaceAllString(read(strings.NewReader(text)), ""))
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func zstded(text string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(text), nil))
}

func utf16(order unicode.Endianness, bom unicode.BOMPolicy) string {
	text, _ := unicode.UTF16(order, bom).NewEncoder().String(clean)
	return text
}

var plainForms = []string{
	clean, first + "\r\n" + second, first + "\r" + second + "\r", "\ufeff" + clean, "# note\n\n  " + first + "  \n\t\n" + second + " # 1RB1LB\n",
	strings.ToLower(clean), "1RB 1LB  1LA ...\n1RB 0LB; 1LA 1RB   | Lin_Recur 8 -2 <8\n", "\"" + first + "\"\n'" + second + "',\n",
	"https://bbchallenge.org/" + first + "&status=halt\n<https://bbchallenge.org/" + second + "?s=5>\n",
	first + " Halt 6 4\n" + second + " is a cycler\n", "My list, today\n" + clean, "steps,machine\n6," + first + "\n,,\n7," + second + "\n",
	"name\tmachine\tnote\nbb_2\t" + first + "\tx\nb\t\"1RB 0LB  1LA 1RB\"\ty\n",
	`{"v":1,"machine":"` + first + `","status":"halt","steps":6}` + "\n" + `{"v":1,"machine":"` + second + `","status":"unknown"}`,
	gzipped(clean), zstded(clean), gzipped(utf16(unicode.LittleEndian, unicode.UseBOM)),
	utf16(unicode.BigEndian, unicode.UseBOM), utf16(unicode.LittleEndian, unicode.IgnoreBOM), utf16(unicode.BigEndian, unicode.IgnoreBOM),
}

func TestEveryFormGivesTheCleanList(t *testing.T) {
	for _, text := range plainForms {
		if got := read(strings.NewReader(text)); got != first+" "+second {
			t.Errorf("%q gave %s", text, got)
		}
	}
	if got := read(iotest.OneByteReader(strings.NewReader(first + "\r\n" + second + "\r\n"))); got != first+" "+second {
		t.Errorf("a byte at a time: %s", got)
	}
}

func TestIDs(t *testing.T) {
	for _, layout := range []string{
		"5,%s\n9,%s\n", "%s\t5\n%s\t9\n", "5 %s\n9 %s\n", "machine ID,machine description\n5,%s\n9,%s\n",
		"Holdouts\nsteps;machine;id\n1;%s;5\nsteps;machine;id\n2;%s;9\n", "sep=,\n\"note\",\"id\",\"tm\"\n\"a, b\",\"5\",\"%s\"\nc,9,%s\n",
	} {
		if got := read(strings.NewReader(fmt.Sprintf(layout, first, second))); got != "5="+first+" 9="+second {
			t.Errorf("%q gave %s", layout, got)
		}
	}
}

func TestABadLineIsNamedAndTheRestAreRead(t *testing.T) {
	for line, cause := range map[string]string{
		"1RB1LB_1LA1R":                      "row B",
		"XRB1LB_1LA1RZ":                     "rule A0",
		"1RB1LB_1LA3RA Halt":                "writes 3",
		"1RB1LB1LA---------":                "as 1RB1LB_1LA---_------, or as 1RB1LB1LA_---------",
		"1RB0LD_1LC1RA,0RB0LC_---1LA":       "as 1RB0LD_1LC1RA_0RB0LC_---1LA, or as",
		"1BR 1BL 1AL 1HR":                   "no known form",
		"https://bbchallenge.org/12":        "12 is a seed ID",
		"1RB 1LB  1LA 1RZ  1XB 1LA":         "rule C0",
		"1RB 1LB  1LA 1RZ  XRB 1LA":         "rule C0",
		"1RB 1LB  1LA":                      "row B has 1 rules",
		"hello":                             "no machine",
		`{"v":3}`:                           "version 3",
		strings.Repeat("1RB", file.MaxLine): "longer than the limit",
	} {
		got := read(strings.NewReader(first + "\n" + line + "\n" + second))
		if !strings.HasPrefix(got, first+" {f:2: ") || !strings.Contains(got, cause) || !strings.HasSuffix(got, "} "+second) {
			t.Errorf("%.30q gave %s", line, got)
		}
	}
}

func seedDatabase(count uint32, machines int) string {
	header := append(binary.BigEndian.AppendUint32(make([]byte, 8), count), make([]byte, 18)...)
	champion := "\x01\x00\x02\x01\x01\x03\x01\x00\x03\x01\x00\x02\x01\x00\x04\x00\x01\x05\x01\x01\x01\x01\x01\x04\x00\x00\x00\x00\x01\x01"
	return string(header) + strings.Repeat(champion, machines)
}

func TestBadFiles(t *testing.T) {
	long := strings.Repeat(clean, 1000)
	for text, want := range map[string]string{
		gzipped(long)[:60]:               "gzip archive is truncated",
		zstded(long)[:30]:                "zstd archive is truncated",
		"id,machine\n5,oops\n6," + first: "f:2: no machine",
		"5,oops\n6," + first:             "f:1: no machine",
		"PK\x03\x04rest":                 "zip archive",
		"a title\nand no more\n":         "f:1: no machine",
		seedDatabase(3, 2):               "ends at machine 2 of 3",
		seedDatabase(1, 2):               "goes on after",
		seedDatabase(1, 0) + long[:30]:   "machine 0: rule A0 is damaged",
	} {
		if got := read(strings.NewReader(text)); !strings.Contains(got, want) {
			t.Errorf("want %q in %.200s", want, got)
		}
	}
}

func TestPickingByIndex(t *testing.T) {
	write := func(content string) string {
		path := filepath.Join(t.TempDir(), "f")
		testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
		return path
	}
	db := write(seedDatabase(3, 3))
	for _, c := range []struct{ db, index, want string }{
		{db, "\x00\x00\x00\x02\x00\x00\x00\x00", "2=" + testkit.Champion + " 0=" + testkit.Champion},
		{db, "\x00\x00\x00\x03\x00\x00\x00\x01", "entry 1: ID 3 is out of range"},
		{db, "\x00\x00\x00\x01\x00", "not a multiple of 4"},
		{write(seedDatabase(4, 3)), "", "wrong length"},
		{write(clean), "1", "these have none"},
		{db, "\ufeffid\r\n2, 0 # why\r\nhttps://bbchallenge.org/1\r\n", "2=" + testkit.Champion + " 0=" + testkit.Champion + " 1="},
		{write("3211314," + first), "\x001\x002", "3211314=" + first},
		{db, "1\n2x\n", `:2: "2x" is not an ID`},
		{write(gzipped(seedDatabase(3, 3))), gzipped("2\n"), "2=" + testkit.Champion},
		{write("9," + first + "\n5," + second), "5 9", "5=" + second + " 9=" + first},
		{write("9," + first), "\x00\x00\x00\x09\x00\x00\x00\x04", "9=" + first + " {"},
		{write("9," + first + "\n9," + second), "9", "ID 9 names two machines"},
	} {
		source := Source{Args: []string{c.db}, Index: write(c.index)}
		if got := describe(source.All); !strings.Contains(got, c.want) {
			t.Errorf("want %q in %s", c.want, got)
		}
	}
}

func FuzzFile(f *testing.F) {
	for _, text := range append(slices.Concat(plainForms, writtenForms, packedForms()), seedDatabase(2, 2), "id,machine\n\"5\","+first) {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		for f, err := range file.New("f", bytes.NewReader(content)).Contents {
			for entry, err := range machinesOrError(f, err, document.Options{}) {
				if err == nil && entry.Machine.States() == 0 {
					t.Fatal("an entry with no machine")
				}
			}
		}
	})
}
