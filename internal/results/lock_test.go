package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

func TestASecondWriterIsKeptOutWithoutFlock(t *testing.T) {
	name := filepath.Join(t.TempDir(), "r.jsonl")
	without := func() (*FileLock, error) {
		return lockWith(name, func() (bool, error) { return false, errors.ErrUnsupported }, nil)
	}
	lock, err := without()
	testkit.Must(t, err)
	for _, second := range []func() (*FileLock, error){without, func() (*FileLock, error) { return Lock(name) }} {
		if _, err := second(); err == nil || !strings.Contains(err.Error(), "another process") {
			t.Errorf("a second writer: %v", err)
		}
	}
	testkit.Must(t, lock.Release())

	host, _ := os.Hostname()
	for _, c := range []struct {
		host  string
		age   time.Duration
		taken bool
	}{{host, 0, true}, {"elsewhere", 0, false}, {"elsewhere", 2 * staleAfter, true}} {
		const nobody = 1<<31 - 2
		testkit.Must(t, os.WriteFile(name+".writer", fmt.Appendf(nil, "%d %q\n", nobody, c.host), 0o600))
		testkit.Must(t, os.Chtimes(name+".writer", time.Now(), time.Now().Add(-c.age)))
		if lock, err := without(); (err == nil) != c.taken {
			t.Errorf("%+v: %v", c, err)
		} else if err == nil {
			testkit.Must(t, lock.Release())
		}
	}
}

func TestAJournalSyncsWhileIdleAndNoticesAnotherWriter(t *testing.T) {
	name := filepath.Join(t.TempDir(), "r.jsonl")
	j, err := OpenJournal(t.Context(), name, func(err error) { t.Error(err) })
	testkit.Must(t, err)
	record := &sweep.Record{Entry: sweep.Entry{Machine: tm.MustParse(testkit.Counter)}, Status: sweep.Unknown}
	j.synced = time.Now().Add(time.Hour)
	testkit.Must(t, errors.Join(j.Append(record), j.Flush()))
	waiting := j.dirty
	j.synced = time.Now().Add(-2 * syncEvery)
	if testkit.Must(t, j.Flush()); !waiting || j.dirty {
		t.Error("a flush with nothing new did not sync the last record")
	}
	testkit.Must(t, os.Truncate(name, 1))
	if err := errors.Join(j.Append(record), j.Close()); err == nil || !strings.Contains(err.Error(), "another process") {
		t.Errorf("got %v", err)
	}
}
