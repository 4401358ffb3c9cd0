package coq

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

var halter = tm.MustParse("1RB1LB_1LA---")

func TestACountIsWrittenFromWhatItMeans(t *testing.T) {
	for count, want := range map[string]string{"3": "3", "2a+b+3": "3;2;1", "c+007+c": "7;0;0;2", "-0+a": "0;1"} {
		if got := countTerm(count); got != want {
			t.Errorf("%s is %s", count, got)
		}
	}
}

func TestAFolderHasEachTheoremOnce(t *testing.T) {
	var names []string
	theorems := 0
	book := NewBook(Standalone, Folder(Standalone, 2, func(name string, text []byte) error {
		if strings.HasPrefix(name, "Part") {
			theorems += bytes.Count(text, []byte("\nTheorem halt_"))
		}
		names = append(names, name)
		return nil
	}))
	for range 5 {
		testkit.Must(t, book.Add(byRunning(halter, 6)))
	}
	testkit.Must(t, book.Close())
	if theorems != 5 || len(names) != 5 || !slices.Contains(names, "Makefile") {
		t.Errorf("%d theorems in %v", theorems, names)
	}
}
