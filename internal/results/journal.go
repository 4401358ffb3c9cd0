package results

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
)

const (
	flushBytes = 1 << 18
	syncEvery  = 5 * time.Second
)

// disk is what a journal needs of its file once that is open.
type disk interface {
	io.ReaderAt
	io.WriteSeeker
	io.Closer
	Name() string
	Sync() error
	Truncate(size int64) error
}

// Journal is a results file that is only ever added to, by one writer. Its
// Store holds the records that the file had when it was opened.
type Journal struct {
	Store
	file   disk
	lock   *FileLock // nil for a device or a pipe, which is not resumed
	size   int64
	buffer []byte
	last   sweep.Entry // of the record at buffer[lastAt:]
	lastAt int
	synced time.Time
	dirty  bool // something was written since
	err    error
}

// OpenJournal opens or creates a journal. A torn last line is cut off, and
// passed to warn. Any other damage is an error, and leaves the file as it was.
func OpenJournal(ctx context.Context, name string, warn func(error)) (*Journal, error) {
	return openJournal(ctx, name, warn, func(seg *segment, size int64) (int64, error) {
		if len(seg.runs) > 0 {
			return 0, errors.New("this is the file of a census, and it is left untouched; " +
				"give it as an input, and name another file for the results")
		}
		return size, nil
	})
}

// keeper returns how much to keep of a file that has been read, of a size without any torn line, or why it is the wrong file.
type keeper func(seg *segment, size int64) (int64, error)

func openJournal(ctx context.Context, name string, warn func(error), keep keeper) (*Journal, error) {
	f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot open the results file: %w", err)
	}
	j := &Journal{file: f, synced: time.Now()}
	if info, statErr := f.Stat(); statErr != nil || info.Mode().IsRegular() {
		err = j.resume(ctx, f, warn, keep)
	}
	if err != nil {
		_ = j.release()
		return nil, err
	}
	return j, nil
}

func (j *Journal) resume(ctx context.Context, f *os.File, warn func(error), keep keeper) error {
	var err error
	if j.lock, err = Lock(f); err != nil {
		return err
	}
	info, err := f.Stat()
	if err != nil {
		return err
	}
	seg := &segment{name: f.Name(), file: f, size: info.Size(), close: func() {}}
	j.add(seg)
	end := tail{size: seg.size}
	if err := j.load(ctx, end.note); err != nil {
		return err
	}
	if j.size, err = keep(seg, end.size); err != nil {
		return &file.Problem{File: seg.name, Err: err}
	}
	if seg.size == 0 {
		syncFolder(seg.name)
	}
	if end.torn != nil {
		warn(end.torn)
	}
	return j.cutBack(seg)
}

// tail is where the whole lines of a file end.
type tail struct {
	size int64
	torn error
}

// note takes a torn line, or a power cut's zeros, off the end. Any other bad line is an error.
func (t *tail) note(seg *segment, line file.Line, err error) error {
	switch {
	case errors.Is(err, ErrConflict):
		return err
	case isTorn(line):
		*t = tail{line.Offset, &file.Problem{File: seg.name, Line: line.Number, Err: ErrTorn}}
	case errors.Is(err, file.ErrZeros):
		*t = tail{line.Offset + int64(len(line.Text)), err}
	case line.Offset == 0:
		return fmt.Errorf("%w; this is not a results file that can be resumed, and it is left untouched", err)
	default:
		return fmt.Errorf("%w; the results file is damaged, and is left untouched", err)
	}
	return nil
}

// cutBack makes the file end where the journal does, and sees that the next record begins a line.
func (j *Journal) cutBack(seg *segment) error {
	if j.size < seg.size {
		if err := j.file.Truncate(j.size); err != nil {
			return err
		}
	}
	seg.size, seg.block = j.size, nil
	if j.size == 0 {
		return nil
	}
	var last [1]byte
	_, err := j.file.ReadAt(last[:], j.size-1)
	if last[0] != '\n' {
		j.buffer = append(j.buffer, '\n')
	}
	return err
}

// Append adds a record. It reaches the file by the next Flush.
func (j *Journal) Append(r *sweep.Record) error {
	if len(j.buffer) >= flushBytes {
		j.err = j.Flush()
	}
	j.positions.add(r.Position)
	j.last, j.lastAt = r.Entry, len(j.buffer)
	j.buffer = r.AppendJSON(j.buffer)
	return j.err
}

// Repeat is Append for a record that the journal already has. It is written again
// only if its machine stands twice in the list, so that its place is no gap.
func (j *Journal) Repeat(r *sweep.Record) error {
	if r.Position < j.positions.end && !j.positions.has(r.Position) {
		return j.Append(r)
	}
	return nil
}

// AppendJSON is r.AppendJSON(out), but only a copy if r was the last to be appended.
func (j *Journal) AppendJSON(r *sweep.Record, out []byte) []byte {
	if j.lastAt < len(j.buffer) && j.last == r.Entry {
		return append(out, j.buffer[j.lastAt:]...)
	}
	return r.AppendJSON(out)
}

// Flush writes out what has been appended. After a failure nothing more is
// written, and the file ends with a whole record. Call it on a timer: it is also
// what sends the last records on to the disk while a slow machine runs.
func (j *Journal) Flush() error {
	if j.err == nil && len(j.buffer) > 0 {
		j.err = j.write(j.buffer)
		j.dirty = true
	}
	j.buffer = j.buffer[:0]
	if time.Since(j.synced) > syncEvery {
		j.sync()
	}
	return j.err
}

// Sync is Flush, and returns only once everything is on the disk.
func (j *Journal) Sync() error {
	_ = j.Flush() // it keeps its error
	j.sync()
	return j.err
}

func (j *Journal) sync() {
	if j.err == nil && j.dirty && j.lock != nil {
		j.err = j.file.Sync()
		j.synced, j.dirty = time.Now(), false
	}
}

func (j *Journal) write(buffer []byte) error {
	if j.lock != nil {
		// A file system may grant a lock to each host, so look for another's writing too.
		end, err := j.file.Seek(0, io.SeekEnd)
		if err != nil {
			return fmt.Errorf("cannot save results: %w", err)
		}
		if end != j.size {
			return fmt.Errorf("cannot save results: another process has changed %s", j.file.Name())
		}
	}
	n, err := j.file.Write(buffer)
	if err != nil {
		n = bytes.LastIndexByte(buffer[:n], '\n') + 1
		_ = j.file.Truncate(j.size + int64(n)) // failing that, the line is torn
		return fmt.Errorf("cannot save results: %w", err)
	}
	j.size += int64(n)
	return nil
}

// Close flushes the journal, and lets another writer have it.
func (j *Journal) Close() error { return errors.Join(j.Sync(), j.release()) }

// syncFolder makes a new file's name outlast a power cut, on the systems that allow it.
func syncFolder(name string) {
	if folder, err := os.Open(filepath.Dir(name)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func (j *Journal) release() error {
	j.Store.Close()
	var err error
	if j.lock != nil {
		err = j.lock.Release()
	}
	return errors.Join(err, j.file.Close())
}
