package file

// Containers. Each is known by its first bytes, and holds one content or many.

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// The limits on unpacking. Content is streamed, so they bound time and not memory.
const (
	maxDepth   = 4
	maxMembers = 100_000
	// A file may unpack to freeBytes, and maxRatio times its own size more.
	freeBytes = 512 << 20
	maxRatio  = 500
)

var errUnpacksTooFar = refusef("it unpacks to more than the limit of %d MiB and %d times its size; "+
	"unpack it yourself if that is meant", freeBytes>>20, maxRatio)

type container struct {
	format string
	holds  func(head []byte) bool
	// open passes each thing in the container to the unpacking, for as long as that wants more.
	open func(*unpacking) error
}

func containers() []container {
	return []container{
		{"gzip", begins("\x1f\x8b"), compressed(openGzip)},
		{"zstd", isZstd, compressed(openZstd)},
		{"xz", begins("\xfd7zXZ\x00"), compressed(openXz)},
		{"bzip2", isBzip2, compressed(openBzip2)},
		{"zip", begins("PK\x03\x04", "PK\x05\x06"), openZip},
		{"tar", isTar, openTar},
		{"7z", begins("7z\xbc\xaf"), notRead},
		{"rar", begins("Rar!\x1a"), notRead},
		{"lz4", begins("\x04\x22\x4d\x18"), notRead},
		{"lzip", begins("LZIP\x01"), notRead},
		{"compress (.Z)", begins("\x1f\x9d"), notRead},
		{"xls", begins("\xd0\xcf\x11\xe0"), notRead},
		{"PDF", begins("%PDF-"), notRead},
	}
}

func begins(magics ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
	}
}

func containerOf(head []byte) *container {
	for _, c := range containers() {
		if c.holds(head) {
			return &c
		}
	}
	return nil
}

// IsPacked reports whether some content begins as a container does.
func IsPacked(head []byte) bool { return containerOf(head) != nil }

func notRead(u *unpacking) error {
	return refusef("%s files are not read; unpack it, or save it as text, xlsx or ods", u.format)
}

// unpack yields what f holds, through any containers, and reports whether to go on.
func (f *File) unpack(yield func(*File, error) bool) bool {
	head, err := f.head()
	if err != nil {
		return yield(nil, f.Problem(0, Cause(err)))
	}
	c := containerOf(head)
	if c == nil {
		f.decode(head[:min(len(head), headBytes)])
		return yield(f, nil)
	}
	if f.depth == maxDepth {
		return yield(nil, f.Problem(0, fmt.Errorf("it is packed more than %d times over", maxDepth)))
	}
	u := &unpacking{File: f, format: c.format, yield: yield, going: true}
	if err := c.open(u); err != nil {
		u.report(f.Problem(0, archiveError(c.format, err)))
	} else if u.visited == 0 {
		u.report(f.emptyArchive())
	}
	return u.going
}

// emptyArchive is only a warning within another archive, which may have lists elsewhere.
func (f *File) emptyArchive() error {
	err := f.Problem(0, errors.New("no machine was found: there is nothing in it but folders, links, and hidden or empty files"))
	if f.Member {
		return Notice{Err: err}
	}
	return err
}

// unpacking is one container as it is being read.
type unpacking struct {
	*File
	format  string
	yield   func(*File, error) bool
	going   bool
	visited int
}

func (u *unpacking) report(err error) { u.going = u.going && u.yield(nil, err) }

// visit passes on one thing in the container, and reports whether to go on to
// the next. The one content of a compressed file has no name.
func (u *unpacking) visit(name string, content io.Reader) bool {
	u.members++
	if u.members > maxMembers {
		u.report(u.Problem(0, fmt.Errorf("it has more than the limit of %d members", maxMembers)))
		return false
	}
	if isHidden(name) {
		return u.going
	}
	u.visited++
	u.damageSaid = u.damageSaid && name == ""
	stream := &stream{Reader: content, format: u.format, origin: u.origin}
	inner := u.inner(name, stream)
	u.going = u.going && inner.unpack(u.yield)
	if !u.going {
		return false
	}
	// A checksum comes last, so whatever the reader left must be read too.
	if _, err := io.Copy(io.Discard, stream); err != nil && !u.damageSaid {
		u.report(inner.Problem(0, err))
	}
	return u.going && !u.pastLimit()
}

func (f *File) inner(name string, content io.Reader) *File {
	in := *f
	in.Reader = bufio.NewReaderSize(content, bufferSize)
	in.Plain = nil
	in.depth++
	if name != "" {
		in.Name += "/" + strings.Map(Printable, strings.TrimPrefix(name, "./"))
		in.Member = true
	}
	return &in
}

// isHidden reports whether a member, or a folder above it, is one that programs add unasked.
func isHidden(name string) bool {
	for part := range strings.SplitSeq(strings.ReplaceAll(name, `\`, "/"), "/") {
		if strings.HasPrefix(part, ".") && part != "." && part != ".." || part == "__MACOSX" {
			return true
		}
	}
	return false
}

func (o *origin) pastLimit() bool { return o.unpacked > freeBytes+maxRatio*o.consumed.Load() }

// stream holds a container's content to the limit, and names the format in its errors.
type stream struct {
	io.Reader
	format string
	*origin
	failure error // once there is one, every read gives it
}

func (s *stream) Read(p []byte) (int, error) {
	if s.failure != nil {
		return 0, s.failure
	}
	n, err := s.Reader.Read(p)
	s.unpacked += int64(n)
	switch {
	case s.pastLimit():
		s.failure = errUnpacksTooFar
		return 0, s.failure
	case err == nil || err == io.EOF: //nolint:errorlint // only a bare EOF is a proper end
		return n, err
	}
	s.failure = archiveError(s.format, err)
	return n, s.failure
}

// refusal is an error that needs no more said of it.
type refusal struct{ error }

func refusef(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

func archiveError(format string, err error) error {
	if said, ok := errors.AsType[refusal](err); ok {
		return said
	}
	if needsLargeWindow(err) {
		return refusef("the %s archive needs a window past the limit of %d MiB; unpack it yourself, into a pipe if you like",
			format, maxWindow>>20)
	}
	return refusef("the %s archive is truncated or damaged (%s)", format, err.Error())
}
