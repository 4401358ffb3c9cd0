// Package input reads files as people have them: packed or not, in UTF-8 or
// UTF-16, as lists, tables, documents, results files or the bbchallenge seed
// database. Everything is streamed.
//
// Three tables say what is understood: containers (unpack.go), the notations
// of a machine within a line (notation.go), and the orders in which a rule is
// spelled (word.go). Tables (grid.go), Coq (coq.go) and JSON (json.go) take several lines.
package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"sync/atomic"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// Stdin is the name that stands for standard input.
const Stdin = "-"

const (
	bufferSize = 1 << 16
	headBytes  = 16
)

// Problem is a fault in the input, with its place.
type Problem struct {
	File string
	Line int64 // 0 if the fault is the whole file's
	Err  error
}

func (p *Problem) Error() string {
	if p.Line == 0 {
		return fmt.Sprintf("%s: %v", p.File, p.Err)
	}
	return fmt.Sprintf("%s:%d: %v", p.File, p.Line, p.Err)
}

func (p *Problem) Unwrap() error { return p.Err }

// Notice is a problem that did not keep a machine from being read.
type Notice struct{ Err error }

func (n Notice) Error() string { return n.Err.Error() }

// File is an open input, or one member of an archive. Its reader gives the
// content, unpacked and, if it is text, as UTF-8 with no byte-order mark.
type File struct {
	*bufio.Reader
	Name string
	// Binary says that the content is not text.
	Binary bool
	// Plain is the file itself if it is a regular one whose bytes are the content.
	Plain *os.File
	// Size is the length on disk of a regular file, or of the archive that holds it, and otherwise 0.
	Size int64

	*origin
	member bool // of an archive
	depth  int  // in containers
}

// origin is what the members of one file on disk share.
type origin struct {
	consumed atomic.Int64 // bytes of the file
	unpacked int64        // bytes that its containers have given
	members  int
}

// Files yields the content of a file, or of standard input for [Stdin]. An
// archive has one for each member. Each is closed when the loop moves on.
func Files(name string) iter.Seq2[*File, error] {
	return func(yield func(*File, error) bool) {
		f, done, err := openRaw(name)
		if err != nil {
			yield(nil, err)
			return
		}
		defer done()
		f.unpack(yield)
	}
}

// openRaw opens a file's bytes as they are.
func openRaw(name string) (f *File, done func(), err error) {
	if name == Stdin {
		return newFile("standard input", os.Stdin), func() {}, nil
	}
	raw, err := os.Open(name)
	if err != nil {
		return nil, nil, &Problem{File: name, Err: Cause(err)}
	}
	if info, err := raw.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		// A sweep may be adding to this very file, so stop where it ends now.
		f = newFile(name, io.LimitReader(raw, info.Size()))
		f.Plain, f.Size = raw, info.Size()
	} else {
		f = newFile(name, raw)
	}
	return f, func() { _ = raw.Close() }, nil
}

func newFile(name string, source io.Reader) *File {
	f := &File{Name: name, origin: new(origin)}
	f.Reader = bufio.NewReaderSize(&countingReader{source, &f.consumed}, bufferSize)
	return f
}

// Cause strips the operation and the path from an error of the file system.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Problem returns a fault of this file, at a line or at 0 for the whole.
func (f *File) Problem(line int64, err error) error { return &Problem{f.Name, line, err} }

// decode turns text of any encoding into UTF-8, and notes if the content is not text.
func (f *File) decode(head []byte) {
	if text := textEncoding(head); text != nil {
		f.Reader, f.Plain = bufio.NewReaderSize(text.NewDecoder().Reader(f.Reader), bufferSize), nil
	} else {
		// A line of text may have a power cut's zeros after it.
		text, _, _ := bytes.Cut(head, []byte{0})
		f.Binary = len(text) < len(head) && !bytes.HasPrefix(text, []byte(`{"v":`)) && (len(text) < ruleWidth*2 || !bytes.HasSuffix(text, []byte{'\n'}))
	}
}

// head returns the first bytes, enough to tell the format by.
func (f *File) head() ([]byte, error) {
	_, err := f.Peek(1)
	if err == nil && bytes.IndexByte(peekBuffered(f.Reader, headBytes), '\n') < 0 {
		_, err = f.Peek(headBytes)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return peekBuffered(f.Reader, headBytes), err
}

func peekBuffered(r *bufio.Reader, most int) []byte {
	head, _ := r.Peek(min(most, r.Buffered()))
	return head
}

// textEncoding returns the encoding that the first bytes show, or nil for plain bytes.
func textEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		return unicode.UTF8BOM
	case bytes.HasPrefix(head, []byte("\xff\xfe")) || asciiPairs(head, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")) || asciiPairs(head, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// asciiPairs reports whether head looks like ASCII in UTF-16, with the
// characters at the given place in each pair of bytes.
func asciiPairs(head []byte, place int) bool {
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+place] < '\t' || head[i+1-place] != 0 {
			return false
		}
	}
	return len(head) >= 2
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
