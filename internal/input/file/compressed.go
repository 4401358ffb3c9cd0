package file

// Containers with one content.

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// maxWindow bounds the memory that zstd and xz unpack with.
const maxWindow = 128 << 20

// decompressor undoes one method of compression.
type decompressor func(io.Reader) (io.ReadCloser, error)

func compressed(open decompressor) func(*unpacking) error {
	return func(u *unpacking) error {
		content, err := open(u.Reader)
		if err != nil {
			return err
		}
		u.visit("", content)
		return content.Close()
	}
}

func needsLargeWindow(err error) bool {
	return errors.Is(err, xz.ErrMemlimit) || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded)
}

// isZstd also knows a skippable frame, which pzstd puts first.
func isZstd(head []byte) bool {
	skippable := len(head) >= 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"
	return skippable || begins("\x28\xb5\x2f\xfd")(head)
}

func openZstd(r io.Reader) (io.ReadCloser, error) {
	z, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return z.IOReadCloser(), nil
}

func openXz(r io.Reader) (io.ReadCloser, error) {
	x, err := xz.NewReader(r, maxWindow)
	return io.NopCloser(x), err
}

// isBzip2 looks past the block size, at the mark of a block or of the end.
func isBzip2(head []byte) bool {
	return len(head) > 4 && begins("BZh")(head) && begins("1AY&SY", "\x17rE8P")(head[4:])
}

func openBzip2(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }

func openGzip(r io.Reader) (io.ReadCloser, error) {
	g := &gzipMembers{source: bufio.NewReader(r)}
	return io.NopCloser(g), g.begin()
}

// gzipMembers reads the members of a gzip file in turn. Like gzip itself, it passes over zeros that pad them.
type gzipMembers struct {
	source *bufio.Reader
	member gzip.Reader
	ended  bool
}

func (g *gzipMembers) begin() error {
	err := g.member.Reset(g.source)
	g.member.Multistream(false)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for !g.ended {
		n, err := g.member.Read(p)
		if errors.Is(err, io.EOF) {
			err = g.next()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
	return 0, io.EOF
}

func (g *gzipMembers) next() error {
	for {
		c, err := g.source.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			g.ended = true
			return nil
		case err != nil:
			return err
		case c == 0:
			continue
		case c != '\x1f':
			return errors.New("something that is not gzip follows its end")
		}
		_ = g.source.UnreadByte() // it was just read
		return g.begin()
	}
}

// failing is a reader that has only an error to give.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }
