package input

// Containers. Each is known by its first bytes, and holds one content or many.

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// The limits on unpacking. Content is streamed, so they bound time and not memory.
const (
	maxDepth   = 4
	maxMembers = 100_000
	maxWindow  = 128 << 20
	// A file may unpack to freeBytes, and maxRatio times its own size more.
	freeBytes = 512 << 20
	maxRatio  = 500
)

var errUnpacksTooFar = fmt.Errorf("it unpacks to more than the limit of %d MiB and %d times its size; unpack it yourself if that is meant",
	freeBytes>>20, maxRatio)

// contents passes each thing in a container to visit, until that returns false.
// The one content of a compressed file has no name.
type contents func(f *File, visit func(name string, content io.Reader) bool) error

type container struct {
	format   string
	holds    func(head []byte) bool
	contents contents
}

var containers = []container{
	{"gzip", begins("\x1f\x8b"), compressed(func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) })},
	{"zstd", isZstd, zstdContents},
	{"xz", begins("\xfd7zXZ\x00"), compressed(func(r io.Reader) (io.Reader, error) { return xz.NewReader(r, maxWindow) })},
	{"bzip2", regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`).Match, compressed(func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil })},
	{"zip", begins("PK\x03\x04", "PK\x05\x06"), zipContents},
	{"tar", isTar, tarContents},
	{"7z", begins("7z\xbc\xaf"), notRead},
	{"rar", begins("Rar!\x1a"), notRead},
	{"xls", begins("\xd0\xcf\x11\xe0"), notRead},
}

func begins(magics ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
	}
}

// isZstd also knows a skippable frame, which pzstd puts first.
func isZstd(head []byte) bool {
	return begins("\x28\xb5\x2f\xfd")(head) || len(head) >= 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"
}

const tarMagicAt, tarHeadBytes = 257, 263

func isTar(head []byte) bool {
	return len(head) >= tarHeadBytes && begins("ustar\x00", "ustar ")(head[tarMagicAt:]) && bytes.IndexByte(head, 0) >= 0
}

// unpack yields what f holds, through any containers, and reports whether to go on.
func (f *File) unpack(yield func(*File, error) bool) bool {
	head, err := f.head()
	if err == nil && bytes.IndexByte(peekBuffered(f.Reader, tarHeadBytes), '\n') < 0 {
		head, _ = f.Peek(tarHeadBytes) // an error will come again with the next read
	}
	if err != nil {
		return yield(nil, f.Problem(0, Cause(err)))
	}
	i := slices.IndexFunc(containers, func(c container) bool { return c.holds(head) })
	if i < 0 {
		f.decode(head[:min(len(head), headBytes)])
		return yield(f, nil)
	}
	if f.depth == maxDepth {
		return yield(nil, f.Problem(0, fmt.Errorf("it is packed more than %d times over", maxDepth)))
	}
	c, going := containers[i], true
	err = c.contents(f, func(name string, content io.Reader) bool {
		if f.members++; f.members > maxMembers {
			going = yield(nil, f.Problem(0, fmt.Errorf("it has more than the limit of %d members", maxMembers)))
			return false
		}
		if !isLitter(name) {
			going = f.inner(name, &unpacker{content, c.format, f.origin}).unpack(yield)
		}
		return going && !f.pastLimit()
	})
	if err != nil && going {
		return yield(nil, f.Problem(0, archiveError(c.format, err)))
	}
	return going
}

func (f *File) inner(name string, content io.Reader) *File {
	in := *f
	in.Reader, in.Plain, in.depth = bufio.NewReaderSize(content, bufferSize), nil, f.depth+1
	if name != "" {
		in.Name, in.member = f.Name+"/"+strings.Map(printable, strings.TrimPrefix(name, "./")), true
	}
	return &in
}

func printable(c rune) rune { return max(c, ' ') }

// isLitter reports whether a member is one that file managers add unasked.
func isLitter(name string) bool {
	return name != "" && strings.HasPrefix(path.Base(name), ".") || strings.HasPrefix(name, "__MACOSX/")
}

func (o *origin) pastLimit() bool { return o.unpacked > freeBytes+maxRatio*o.consumed.Load() }

// unpacker holds a container to the limit, and names its format in its errors.
type unpacker struct {
	io.Reader
	format string
	*origin
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if u.unpacked += int64(n); u.pastLimit() {
		return 0, refusal{errUnpacksTooFar}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = archiveError(u.format, err)
	}
	return n, err
}

// refusal is an error that needs no more said of it.
type refusal struct{ error }

func archiveError(format string, err error) error {
	if said, ok := errors.AsType[refusal](err); ok {
		return said
	}
	if errors.Is(err, xz.ErrMemlimit) || errors.Is(err, zstd.ErrWindowSizeExceeded) {
		return refusal{fmt.Errorf("the %s archive needs a window past the limit of %d MiB", format, maxWindow>>20)}
	}
	return refusal{fmt.Errorf("the %s archive is truncated or damaged (%s)", format, err.Error())}
}

func notRead(*File, func(string, io.Reader) bool) error {
	return refusal{errors.New("7z, rar and xls files are not read; unpack it, or save it as text or xlsx")}
}

func compressed(open func(io.Reader) (io.Reader, error)) contents {
	return func(f *File, visit func(string, io.Reader) bool) error {
		content, err := open(f.Reader)
		if err == nil {
			visit("", content)
		}
		return err
	}
}

func zstdContents(f *File, visit func(string, io.Reader) bool) error {
	z, err := zstd.NewReader(f.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err == nil {
		defer z.Close()
		visit("", z)
	}
	return err
}

func tarContents(f *File, visit func(string, io.Reader) bool) error {
	for r := tar.NewReader(f.Reader); ; {
		header, err := r.Next()
		switch {
		case errors.Is(err, io.EOF):
			_, err = io.Copy(io.Discard, f.Reader) // so that a checksum around the archive is tested
			return err
		case err != nil:
			return err
		case header.FileInfo().Mode().IsRegular() && header.Size > 0 && !visit(header.Name, r):
			return nil
		}
	}
}

// zipContents needs the archive on disk, since its directory comes last.
func zipContents(f *File, visit func(string, io.Reader) bool) error {
	file, size := f.Plain, f.Size
	if file == nil {
		var err error
		if file, err = os.CreateTemp("", "far-*.zip"); err != nil {
			return refusal{err}
		}
		defer func() { _, _ = file.Close(), os.Remove(file.Name()) }()
		if size, err = io.Copy(file, f.Reader); err != nil {
			return refusal{err}
		}
	}
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return err
	}
	var total float64 // archive/zip holds each member to the size that it declares
	for _, member := range archive.File {
		total += float64(member.UncompressedSize64)
	}
	if total > freeBytes+maxRatio*float64(size) {
		return refusal{errUnpacksTooFar}
	}
	if isWorkbook(archive) {
		return sheets(io.NewSectionReader(file, 0, size), total, visit)
	}
	for _, member := range archive.File {
		if !member.Mode().IsRegular() {
			continue
		}
		if member.Flags&1 != 0 {
			return refusal{errors.New("the zip archive needs a password; unpack it first")}
		}
		content, err := member.Open()
		if err != nil {
			return err
		}
		if f.Plain != nil {
			f.consumed.Add(int64(min(member.CompressedSize64, uint64(size))))
		}
		if going := visit(member.Name, content); content.Close() != nil || !going {
			break
		}
	}
	return nil
}
