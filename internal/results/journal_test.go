package results

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// watched is a file that knows what a power cut would leave of it, and can run out of room.
type watched struct {
	*os.File
	written, synced, room int
}

func (w *watched) Write(p []byte) (int, error) {
	n, err := w.File.Write(p[:min(len(p), w.room)])
	w.written += n
	w.room -= n
	if n < len(p) {
		err = errors.New("the disk is full")
	}
	return n, err
}

func (w *watched) Sync() error {
	w.synced = w.written
	return w.File.Sync()
}

func watchedJournal(t *testing.T) (*Journal, *watched) {
	t.Helper()
	j, err := OpenJournal(t.Context(), filepath.Join(t.TempDir(), "r.jsonl"), func(err error) { t.Error(err) })
	testkit.Must(t, err)
	w := &watched{File: j.file.(*os.File), room: math.MaxInt}
	j.file = w
	j.synced = time.Now().Add(time.Hour)
	t.Cleanup(func() { _ = j.release() })
	return j, w
}

var unknown = &sweep.Record{Entry: sweep.Entry{Machine: tm.MustParse(testkit.Counter)}, Status: sweep.Unknown}

func TestAJournalReachesTheDisk(t *testing.T) {
	for name, finish := range map[string]func(*Journal) error{
		"while idle": func(j *Journal) error {
			j.synced = time.Now().Add(-2 * syncEvery)
			return j.Flush()
		},
		"when asked":  (*Journal).Sync,
		"when closed": (*Journal).Close,
	} {
		j, disk := watchedJournal(t)
		testkit.Must(t, errors.Join(j.Append(unknown), j.Flush()))
		if disk.written == 0 || disk.synced != 0 {
			t.Errorf("a flush wrote %d bytes, and synced %d", disk.written, disk.synced)
		}
		testkit.Must(t, finish(j))
		if disk.synced != disk.written {
			t.Errorf("%s: %d of %d bytes are synced", name, disk.synced, disk.written)
		}
	}
}

func TestAFullDiskLeavesWholeRecords(t *testing.T) {
	j, disk := watchedJournal(t)
	line := string(unknown.AppendJSON(nil))
	disk.room = len(line) + 5
	err := errors.Join(j.Append(unknown), j.Append(unknown), j.Flush())
	disk.room = math.MaxInt
	later := errors.Join(j.Append(unknown), j.Flush())
	if got := testkit.Read(t, disk.Name()); err == nil || later == nil || got != line {
		t.Errorf("%v, then %v, and the file has %q", err, later, got)
	}
}

func TestAJournalNoticesAnotherWriter(t *testing.T) {
	j, disk := watchedJournal(t)
	testkit.Must(t, errors.Join(j.Append(unknown), j.Flush(), disk.Truncate(1)))
	if err := errors.Join(j.Append(unknown), j.Flush()); err == nil || !strings.Contains(err.Error(), "another process") {
		t.Errorf("got %v", err)
	}
}
