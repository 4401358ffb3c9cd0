package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
)

func TestASecondWriterIsKeptOutWithoutFlock(t *testing.T) {
	name := filepath.Join(t.TempDir(), "r.jsonl")
	without := func() (*FileLock, error) {
		return lockAfter(name, nil, errors.ErrUnsupported)
	}
	lock, err := without()
	testkit.Must(t, err)
	f, err := os.Create(name)
	testkit.Must(t, err)
	defer func() { _ = f.Close() }()
	for _, second := range []func() (*FileLock, error){without, func() (*FileLock, error) { return Lock(f) }} {
		if _, err := second(); err == nil || !strings.Contains(err.Error(), "another process") {
			t.Errorf("a second writer: %v", err)
		}
	}
	testkit.Must(t, lock.Release())

	const slurmRequeuesAfter = 120 * time.Second
	host, _ := os.Hostname()
	for _, c := range []struct {
		host  string
		age   time.Duration
		taken bool
	}{{host, 0, true}, {"elsewhere", 0, false}, {"elsewhere", slurmRequeuesAfter, true}} {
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

func TestTheLockIsOnTheJournalsOwnDescriptor(t *testing.T) {
	j, _ := watchedJournal(t)
	// A second lock through the same descriptor only renews the first. Through another it would be refused.
	if _, err := systemLock(j.file.(*watched).File); err != nil && runtime.GOOS != "windows" {
		t.Error(err)
	}
	if _, err := OpenJournal(t.Context(), j.file.Name(), nil); !errors.Is(err, errLocked) {
		t.Errorf("a second writer: %v", err)
	}
}
