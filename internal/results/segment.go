package results

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/farsearch/farsearch/internal/input"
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

	// The last state of each census in the file, and where the last of those ends.
	censuses  []*Census
	censusEnd int64
	records   int64 // since the last census began
	strays    bool  // there are records before the first

	block   []byte // the bytes last read, from blockAt on
	blockAt int64
}

// openSegment makes a segment of a results file. One that cannot be read by
// position is first copied out; if it breaks off, the part before is kept.
func openSegment(f *input.File, problem func(error)) (*segment, error) {
	if f.Binary && !isAllZeros(f) {
		return nil, f.Problem(0, errors.New("not a results file"))
	}
	if f.Binary {
		return nil, input.Notice{Err: f.Problem(0, input.ErrZeros)}
	}
	if f.Plain != nil {
		file, err := os.Open(f.Plain.Name())
		if err != nil {
			return nil, f.Problem(0, input.Cause(err))
		}
		return &segment{name: f.Name, file: file, size: f.Size, close: func() { _ = file.Close() }}, nil
	}
	seg, err := tempSegment(f.Name)
	if err != nil {
		return nil, err
	}
	if _, err = io.Copy(seg, f); errors.Is(err, errStorage) {
		seg.close()
		return nil, err
	} else if err != nil {
		problem(f.Problem(0, err))
	}
	return seg, nil
}

func isAllZeros(f *input.File) bool {
	for line := range input.Lines(f.Reader) {
		return line.Zeros > 0 && len(line.Text) == 0
	}
	return false
}

func tempSegment(name string) (*segment, error) {
	file, err := os.CreateTemp("", "far-*.jsonl")
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errStorage, err)
	}
	_ = os.Remove(file.Name()) // where that works, not even a kill leaves the file
	return &segment{name: name, file: file, close: func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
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

// countLines counts the lines in the first bytes of the file.
func (s *segment) countLines(size int64) (int64, error) {
	var lines int64
	block := make([]byte, blockSize)
	for at := int64(0); at < size; at += blockSize {
		part := block[:min(blockSize, size-at)]
		if _, err := s.ReadAt(part, at); err != nil {
			return 0, fmt.Errorf("%s: %w", s.name, err)
		}
		lines += int64(bytes.Count(part, []byte{'\n'}))
		if at+blockSize >= size && part[len(part)-1] != '\n' {
			lines++
		}
	}
	return lines, nil
}

// lineAt returns the line that starts at an offset, good until the next call.
func (s *segment) lineAt(at int64) ([]byte, error) {
	want := int64(jumpSize)
	for {
		if from := at - s.blockAt; 0 <= from && from <= int64(len(s.block)) {
			line, _, ended := bytes.Cut(s.block[from:], []byte{'\n'})
			if ended || s.blockAt+int64(len(s.block)) == s.size && len(line) > 0 {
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

func (s *segment) lines() func(func(input.Line) bool) {
	return input.Lines(bufio.NewReaderSize(io.NewSectionReader(s, 0, s.size), blockSize))
}
