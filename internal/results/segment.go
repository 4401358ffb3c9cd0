package results

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"

	"github.com/farsearch/farsearch/internal/input/file"
)

// errStorage marks a failure of the disk, as against a fault in what it holds.
var errStorage = errors.New("cannot use the results")

const (
	blockSize = 1 << 16
	// jumpSize is read in place of a block when reading is not sequential.
	jumpSize = 1 << 10
)

// segment is one file of a store.
type segment struct {
	name  string
	file  *os.File
	size  int64
	base  address
	close func()

	// What the survey finds. faults has those of the states of censuses, by offset.
	censusSurvey
	records int64
	faults  map[int64]error

	block   []byte // the bytes last read, from blockAt on
	blockAt int64
}

// openSegment makes a segment of a results file. One that cannot be read by
// position is first copied out; if it breaks off, the part before is kept.
func openSegment(f *file.File, problem func(error)) (*segment, error) {
	if f.Binary && !isAllZeros(f) {
		return nil, f.Problem(0, errors.New("not a results file"))
	}
	if f.Binary {
		return nil, file.Notice{Err: f.Problem(0, file.ErrZeros), Loses: true}
	}
	reflowed := IsReflowed(f)
	if f.Plain != nil && !reflowed {
		again, err := os.Open(f.Plain.Name())
		if err != nil {
			return nil, f.Problem(0, file.Cause(err))
		}
		return &segment{name: f.Name, file: again, size: f.Size, close: func() { _ = again.Close() }}, nil
	}
	seg, err := tempSegment(f.Name)
	if err != nil {
		return nil, err
	}
	if reflowed {
		err = copyLines(seg, Reflow(f))
	} else {
		_, err = io.Copy(seg, f)
	}
	if errors.Is(err, errStorage) {
		seg.close()
		return nil, err
	}
	if err != nil {
		problem(f.Problem(0, file.Cause(err)))
	}
	return seg, nil
}

func copyLines(to io.Writer, lines iter.Seq[file.Line]) error {
	out := bufio.NewWriterSize(to, blockSize)
	for line := range lines {
		if line.Err != nil {
			return cmp.Or(out.Flush(), fmt.Errorf("record %d: %w", line.Number, line.Err))
		}
		_, _ = out.Write(append(line.Text, '\n')) // Flush gives any error again
	}
	return out.Flush()
}

func isAllZeros(f *file.File) bool {
	for line := range file.Lines(f.Reader) {
		return line.Zeros > 0 && len(line.Text) == 0
	}
	return false
}

func tempSegment(name string) (*segment, error) {
	temp, err := os.CreateTemp("", "far-*.jsonl")
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errStorage, err)
	}
	_ = os.Remove(temp.Name()) // where that works, not even a kill leaves the file
	return &segment{name: name, file: temp, close: func() {
		_ = temp.Close()
		_ = os.Remove(temp.Name())
	}}, nil
}

func storageError(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("%w: %w", errStorage, err)
}

func (s *segment) Write(p []byte) (int, error) {
	n, err := s.file.WriteAt(p, s.size)
	s.size += int64(n)
	return n, storageError(err)
}

func (s *segment) ReadAt(p []byte, at int64) (int, error) {
	n, err := s.file.ReadAt(p, at)
	return n, storageError(err)
}

// survey counts the lines that may be records, and finds the censuses.
func (s *segment) survey(ctx context.Context) error {
	s.faults = map[int64]error{}
	for line := range s.lines() {
		switch {
		case errors.Is(line.Err, errStorage):
			return fmt.Errorf("%s: %w", s.name, line.Err)
		case isBlank(line):
		case isCensus(line.Text):
			if err := s.noteState(s.name, line); err != nil {
				s.faults[line.Offset] = err
			}
		case !isTorn(line):
			s.records++
			s.noteRecord()
		}
		if line.Number%blockSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// runAt returns the census that a line belongs to, or nil.
func (s *segment) runAt(offset int64) *ShardRun {
	after, _ := slices.BinarySearchFunc(s.runs, offset+1, func(t *ShardRun, end int64) int { return cmp.Compare(t.start, end) })
	if after == 0 {
		return nil
	}
	return s.runs[after-1]
}

// lineAt returns the line that starts at an offset, good until the next call.
func (s *segment) lineAt(at int64) ([]byte, error) {
	want := int64(jumpSize)
	for {
		if from := at - s.blockAt; 0 <= from && from <= int64(len(s.block)) {
			line, _, ended := bytes.Cut(s.block[from:], []byte{'\n'})
			endsTheFile := s.blockAt+int64(len(s.block)) == s.size && len(line) > 0
			if ended || endsTheFile {
				return bytes.TrimRight(line, "\x00"), nil
			}
			if end := bytes.IndexByte(line, 0); end >= 0 {
				return line[:end], nil // a power cut's zeros follow
			}
			want = max(blockSize, 4*int64(len(line)))
		}
		want = min(want, s.size-at)
		if int64(cap(s.block)) < want {
			s.block = make([]byte, want)
		}
		s.block, s.blockAt = s.block[:want], at
		if _, err := s.ReadAt(s.block, at); err != nil {
			return nil, fmt.Errorf("%w: %s: %w", errStorage, s.name, err)
		}
	}
}

func (s *segment) lines() func(func(file.Line) bool) {
	return file.Lines(bufio.NewReaderSize(io.NewSectionReader(s, 0, s.size), blockSize))
}
