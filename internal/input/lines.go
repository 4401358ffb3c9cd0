package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// The longest lines that are read.
const (
	MaxLine       = 1 << 16  // of a list
	maxRecordLine = 40 << 20 // that begins with "{"; enough for the largest DFA
)

// Line is one line of text.
type Line struct {
	Number int64
	Offset int64
	// Text has no line ending, and is good until the next line is read.
	Text []byte
	// Unended says that the input stopped with no line ending.
	Unended bool
	// Err says that the line was too long, or that reading failed. Then Text is empty.
	Err error
}

// Lines yields each line of a reader. A line that is too long is reported as
// soon as it passes the limit, and the rest of it is passed over. A line may end
// with LF, CRLF or, in a list, CR alone.
func Lines(r *bufio.Reader) func(func(Line) bool) {
	return func(yield func(Line) bool) {
		l := lineReader{r: r}
		for number := int64(1); ; number++ {
			line := Line{Number: number, Offset: l.offset}
			text, err := l.next()
			if errors.Is(err, errLongLine) {
				if line.Err = fmt.Errorf("%w of %d bytes", err, l.limit); !yield(line) {
					return
				}
				if err = l.skip(); err == nil {
					continue
				}
			}
			line.Text, line.Unended, line.Err = text, errors.Is(err, io.EOF), nil
			if !line.Unended {
				line.Err = Cause(err)
			}
			if line.Unended && len(text) == 0 || !yield(line) || err != nil {
				return
			}
		}
	}
}

var errLongLine = errors.New("the line is longer than the limit")

type lineReader struct {
	r      *bufio.Reader
	offset int64
	limit  int // of the current line; 0 before its first byte
	long   []byte
}

// peek returns what is buffered of the current line, and whether that ends it.
func (l *lineReader) peek() (chunk []byte, ends bool, err error) {
	if _, err := l.r.Peek(1); err != nil {
		return nil, false, err
	}
	chunk = peekBuffered(l.r, l.r.Size())
	if l.limit == 0 {
		if l.limit = MaxLine; chunk[0] == '{' {
			l.limit = maxRecordLine
		}
	}
	if end := lineEnd(chunk, l.limit == MaxLine); end >= 0 {
		return chunk[:end+1], true, nil
	}
	return chunk, false, nil
}

func (l *lineReader) take(chunk []byte) {
	_, _ = l.r.Discard(len(chunk)) // it is buffered
	l.offset += int64(len(chunk))
}

// next returns a line. With io.EOF it returns what there was of one.
func (l *lineReader) next() ([]byte, error) {
	for l.long, l.limit = l.long[:0], 0; ; {
		chunk, ends, err := l.peek()
		switch {
		case errors.Is(err, io.EOF):
			return l.long, err
		case err != nil:
			return nil, err
		case len(l.long)+len(chunk) > l.limit:
			return nil, errLongLine
		}
		if l.take(chunk); !ends || len(l.long) > 0 {
			l.grow(len(chunk))
			l.long = append(l.long, chunk...)
			chunk = l.long
		}
		if ends {
			return bytes.TrimRight(chunk, "\r\n"), nil
		}
	}
}

// skip passes over the rest of the current line.
func (l *lineReader) skip() error {
	for {
		chunk, ends, err := l.peek()
		if l.take(chunk); ends || err != nil {
			return err
		}
	}
}

// grow makes room in few steps, so that a long line leaves little garbage.
func (l *lineReader) grow(more int) {
	if need := len(l.long) + more; need > cap(l.long) {
		l.long = append(make([]byte, 0, min(l.limit, 8*need)), l.long...)
	}
}

// lineEnd returns the place of the last byte of the first line ending, or -1.
func lineEnd(chunk []byte, loneCR bool) int {
	end := bytes.IndexByte(chunk, '\n')
	if loneCR {
		// A CR that is last in the chunk, or just before the LF, may be half of a CRLF.
		before := end
		if end < 0 {
			before = len(chunk)
		}
		if cr := bytes.IndexByte(chunk[:max(before-1, 0)], '\r'); cr >= 0 {
			return cr
		}
	}
	return end
}
