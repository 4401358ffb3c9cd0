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

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/sweep"
)

const (
	flushBytes = 1 << 18
	syncEvery  = 5 * time.Second
)

// Journal is a results file that is only ever added to, by one writer. Its
// Store holds the records that the file had when it was opened.
type Journal struct {
	Store
	file   *os.File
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
		if len(seg.censuses) > 0 {
			return 0, errors.New("this is the file of a census, and it is left untouched; give it as an input, and name another file for --out")
		}
		return size, nil
	})
}

// keeper returns how much to keep of a file that has been read, of a size without any torn line, or why it is the wrong file.
type keeper func(seg *segment, size int64) (int64, error)

func openJournal(ctx context.Context, name string, warn func(error), keep keeper) (*Journal, error) {
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot open the results file: %w", err)
	}
	j := &Journal{file: file, synced: time.Now()}
	if info, statErr := file.Stat(); statErr != nil || info.Mode().IsRegular() {
		err = j.resume(ctx, name, warn, keep)
	}
	if err != nil {
		_ = j.release()
		return nil, err
	}
	return j, nil
}

func (j *Journal) resume(ctx context.Context, name string, warn func(error), keep keeper) error {
	var err error
	if j.lock, err = Lock(name); err != nil {
		return err
	}
	info, err := j.file.Stat()
	if err != nil {
		return err
	}
	seg := &segment{name: name, file: j.file, size: info.Size(), close: func() {}}
	j.add(seg)
	var torn error
	j.size = seg.size
	err = j.load(ctx, func(_ *segment, line input.Line, err error) error {
		switch {
		case errors.Is(err, ErrConflict):
			return err
		case isTorn(line):
			torn, j.size = &input.Problem{File: name, Line: line.Number, Err: errTorn}, line.Offset
			return nil
		case errors.Is(err, input.ErrZeros):
			torn, j.size = err, line.Offset+int64(len(line.Text))
			return nil
		case line.Offset == 0:
			return fmt.Errorf("%w; this is not a results file that can be resumed, and it is left untouched", err)
		}
		return fmt.Errorf("%w; the results file is damaged, and is left untouched", err)
	})
	if err != nil {
		return err
	}
	if j.size, err = keep(seg, j.size); err != nil {
		return &input.Problem{File: name, Err: err}
	}
	if info.Size() == 0 {
		syncFolder(name)
	}
	if torn != nil {
		warn(torn)
	}
	if j.size < seg.size {
		if err := j.file.Truncate(j.size); err != nil {
			return err
		}
	}
	last := []byte{'\n'}
	if seg.size, seg.block = j.size, nil; j.size > 0 {
		_, err = j.file.ReadAt(last, j.size-1)
	}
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
	buffer := j.buffer
	if j.buffer = j.buffer[:0]; j.err == nil && len(buffer) > 0 {
		j.err, j.dirty = j.write(buffer), true
	}
	if j.err == nil && j.dirty && j.lock != nil && time.Since(j.synced) > syncEvery {
		j.synced, j.dirty, j.err = time.Now(), false, j.file.Sync()
	}
	return j.err
}

func (j *Journal) write(buffer []byte) error {
	if j.lock != nil {
		// A file system may grant a lock to each host, so look for another's writing too.
		if end, err := j.file.Seek(0, io.SeekEnd); err != nil {
			return fmt.Errorf("cannot save results: %w", err)
		} else if end != j.size {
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
func (j *Journal) Close() error {
	err := j.Flush()
	if err == nil && j.lock != nil {
		err = j.file.Sync()
	}
	return errors.Join(err, j.release())
}

// syncFolder makes a new file's name outlast a power cut, on the systems that allow it.
func syncFolder(name string) {
	if folder, err := os.Open(filepath.Dir(name)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}

func (j *Journal) release() error {
	j.Store.Close()
	err := j.file.Close()
	if j.lock != nil {
		err = errors.Join(err, j.lock.Release())
	}
	return err
}
