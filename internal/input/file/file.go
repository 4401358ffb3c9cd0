// Package file opens files as people have them: packed or not, in UTF-8 or UTF-16.
// It gives their content as a stream of bytes or of lines, and knows nothing of machines.
package file

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"os"
	"sync/atomic"
)

// Stdin is the name that stands for standard input.
const Stdin = "-"

const (
	bufferSize = 1 << 16
	headBytes  = 16
)

// File is an open input, or one member of an archive. Its reader gives the
// content, unpacked and, if it is text, as UTF-8 with no byte-order mark.
type File struct {
	*bufio.Reader
	Name string
	// Binary says that the content is not text.
	Binary bool
	// Member says that it comes from an archive.
	Member bool
	// Plain is the file itself if it is a regular one whose bytes are the content.
	Plain *os.File
	// Size is the length on disk of a regular file, or of the archive that holds it, and otherwise 0.
	Size int64

	*origin
	depth int // in containers
}

// origin is what the members of one file on disk share.
type origin struct {
	consumed atomic.Int64 // bytes of the file
	unpacked int64        // bytes that its containers have given
	members  int
	// damageSaid says that a container's failure has been made a Problem, and need not be again.
	damageSaid bool
}

// Open yields the content of a file, or of standard input for [Stdin]. An
// archive has one for each member. Each is closed when the loop moves on.
func Open(name string) iter.Seq2[*File, error] {
	return func(yield func(*File, error) bool) {
		f, done, err := OpenRaw(name)
		if err != nil {
			yield(nil, err)
			return
		}
		defer done()
		f.Contents(yield)
	}
}

// OpenRaw opens a file's bytes as they are.
func OpenRaw(name string) (f *File, done func(), err error) {
	if name == Stdin {
		return New("standard input", os.Stdin), func() {}, nil
	}
	raw, err := os.Open(name)
	if err != nil {
		return nil, nil, &Problem{File: name, Err: Cause(err)}
	}
	done = func() { _ = raw.Close() }
	info, err := raw.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return New(name, raw), done, nil
	}
	// A sweep may be adding to this very file, so stop where it ends now.
	f = New(name, io.LimitReader(raw, info.Size()))
	f.Plain = raw
	f.Size = info.Size()
	return f, done, nil
}

// New returns a file of some bytes, as they are.
func New(name string, source io.Reader) *File {
	f := &File{Name: name, origin: new(origin)}
	f.Reader = bufio.NewReaderSize(&countingReader{source, &f.consumed}, bufferSize)
	return f
}

// Contents yields what a raw file holds, through any containers.
func (f *File) Contents(yield func(*File, error) bool) { f.unpack(yield) }

// Consumed returns how many bytes of the file on disk have been read. It is safe for concurrent use.
func (f *File) Consumed() int64 { return f.consumed.Load() }

// Problem returns a fault of this file, at a line or at 0 for the whole.
func (f *File) Problem(line int64, err error) error {
	if _, damage := errors.AsType[refusal](err); damage {
		f.damageSaid = true
	}
	return &Problem{f.Name, line, err}
}

// Waiting returns up to so many bytes that can be read with no wait.
func (f *File) Waiting(most int) []byte { return peekBuffered(f.Reader, most) }

// Idle reports whether the file is a pipe that has nothing more for now.
func (f *File) Idle() bool { return f.Size == 0 && f.Buffered() == 0 }

// head returns the first bytes, enough to tell the format by. It never waits for more than a line of a pipe.
func (f *File) head() ([]byte, error) {
	_, err := f.Peek(1)
	if err == nil && bytes.IndexByte(f.Waiting(headBytes), '\n') < 0 {
		_, err = f.Peek(headBytes)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.IndexByte(f.Waiting(tarHeadBytes), '\n') < 0 {
		_, _ = f.Peek(tarHeadBytes) // an error will come again with the next read
	}
	return f.Waiting(tarHeadBytes), nil
}

func peekBuffered(r *bufio.Reader, most int) []byte {
	head, _ := r.Peek(min(most, r.Buffered()))
	return head
}

type countingReader struct {
	io.Reader
	count *atomic.Int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count.Add(int64(n))
	return n, err
}
