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
	MaxRecordLine = 40 << 20 // that begins with "{"; enough for the largest DFA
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

// Lines yields each line of a reader. A line that is too long is passed over
// without being kept. A line may end with LF, CRLF or, in a list, CR alone.
func Lines(r *bufio.Reader) func(func(Line) bool) {
	return func(yield func(Line) bool) {
		reader := lineReader{r: r}
		for number := int64(1); ; number++ {
			line := Line{Number: number, Offset: reader.offset}
			more := reader.next(&line)
			if !more && len(line.Text) == 0 && line.Err == nil || !yield(line) || !more {
				return
			}
		}
	}
}

type lineReader struct {
	r      *bufio.Reader
	offset int64
	long   []byte
}

// next fills in a line, and reports whether there may be more.
func (l *lineReader) next(line *Line) bool {
	l.long = l.long[:0]
	for limit := 0; ; {
		if _, err := l.r.Peek(1); errors.Is(err, io.EOF) {
			line.Text, line.Unended = l.long, true
			return false
		} else if err != nil {
			line.Err = Cause(err)
			return false
		}
		chunk := peekBuffered(l.r, l.r.Size())
		if limit == 0 {
			if limit = MaxLine; chunk[0] == '{' {
				limit = MaxRecordLine
			}
		}
		end := lineEnd(chunk, limit == MaxLine)
		if end >= 0 {
			chunk = chunk[:end+1]
		}
		_, _ = l.r.Discard(len(chunk))
		l.offset += int64(len(chunk))
		if line.Err == nil && len(l.long)+len(chunk) > limit {
			line.Err, l.long = fmt.Errorf("the line is longer than the limit of %d bytes", limit), l.long[:0]
		}
		if line.Err == nil && (end < 0 || len(l.long) > 0) {
			l.grow(len(chunk), limit)
			l.long = append(l.long, chunk...)
			chunk = l.long
		}
		if end >= 0 {
			if line.Err == nil {
				line.Text = bytes.TrimRight(chunk, "\r\n")
			}
			return true
		}
	}
}

// grow makes room in few steps, so that a long line leaves little garbage.
func (l *lineReader) grow(more, limit int) {
	if need := len(l.long) + more; need > cap(l.long) {
		l.long = append(make([]byte, 0, min(limit, 8*need)), l.long...)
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
