// Package input reads files as people have them: compressed or not, in UTF-8 or
// UTF-16, as lists, tables, results files or the bbchallenge seed database.
// Everything is streamed.
package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// Stdin is the name that stands for standard input.
const Stdin = "-"

const (
	bufferSize    = 1 << 16
	maxZstdWindow = 128 << 20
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

// File is an open input. Its reader gives the content, decompressed and, if it
// is text, as UTF-8 with no byte-order mark.
type File struct {
	*bufio.Reader
	Name string
	// Binary says that the content is not text.
	Binary bool
	// Plain is the file itself if it is a regular one whose bytes are the content.
	Plain *os.File
	// Size is the length of a regular file, and otherwise 0.
	Size int64

	consumed atomic.Int64
	closers  []func()
}

// Open opens a file, or standard input for [Stdin].
func Open(name string) (*File, error) {
	raw := os.Stdin
	if name == Stdin {
		name = "standard input"
	} else {
		var err error
		if raw, err = os.Open(name); err != nil {
			return nil, &Problem{File: name, Err: Cause(err)}
		}
	}
	f := &File{Name: name}
	if raw != os.Stdin {
		f.closers = append(f.closers, func() { _ = raw.Close() })
	}
	var source io.Reader = raw
	if info, err := raw.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 && raw != os.Stdin {
		// A sweep may be adding to this very file, so stop where it ends now.
		f.Plain, f.Size, source = raw, info.Size(), io.LimitReader(raw, info.Size())
	}
	if err := f.unwrap(source); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Cause strips the operation and the path from an error of the file system.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Close closes the file.
func (f *File) Close() {
	for _, c := range f.closers {
		c()
	}
}

// Problem returns a fault of this file, at a line or at 0 for the whole.
func (f *File) Problem(line int64, err error) error { return &Problem{f.Name, line, err} }

func (f *File) unwrap(source io.Reader) error {
	f.Reader = bufio.NewReaderSize(&countingReader{source, &f.consumed}, bufferSize)
	head, err := f.head()
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		var z *gzip.Reader
		if z, err = gzip.NewReader(f.Reader); err != nil {
			return f.Problem(0, archiveError("gzip", err))
		}
		head, err = f.layer(archive{z, "gzip"})
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")):
		var z *zstd.Decoder
		if z, err = zstd.NewReader(f.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow)); err != nil {
			return f.Problem(0, archiveError("zstd", err))
		}
		f.closers = append(f.closers, z.Close)
		head, err = f.layer(archive{z, "zstd"})
	}
	if err != nil {
		return f.Problem(0, Cause(err))
	}
	for magic, format := range map[string]string{"PK\x03\x04": "zip archive or spreadsheet", "\xfd7zXZ": "xz archive", "BZh9": "bzip2 archive"} {
		if bytes.HasPrefix(head, []byte(magic)) {
			return f.Problem(0, fmt.Errorf("this is a %s; unpack it or save it as text (gzip and zstd are read as they are)", format))
		}
	}
	if text := textEncoding(head); text != nil {
		_, _ = f.layer(text.NewDecoder().Reader(f.Reader)) // an error will come again with the next read
	} else {
		f.Binary = bytes.IndexByte(head, 0) >= 0
	}
	return nil
}

// head returns the first bytes, enough to tell the format by.
func (f *File) head() ([]byte, error) {
	const enough = 16
	_, err := f.Peek(1)
	if err == nil && bytes.IndexByte(peekBuffered(f.Reader, enough), '\n') < 0 {
		_, err = f.Peek(enough)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return peekBuffered(f.Reader, enough), err
}

func peekBuffered(r *bufio.Reader, most int) []byte {
	head, _ := r.Peek(min(most, r.Buffered()))
	return head
}

func (f *File) layer(r io.Reader) ([]byte, error) {
	f.Reader, f.Plain = bufio.NewReaderSize(r, bufferSize), nil
	return f.head()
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

// archive names its format in its errors.
type archive struct {
	io.Reader
	format string
}

func (a archive) Read(p []byte) (int, error) {
	n, err := a.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = archiveError(a.format, err)
	}
	return n, err
}

func archiveError(format string, err error) error {
	return fmt.Errorf("the %s archive is truncated or damaged (%s)", format, err.Error())
}
