package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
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
	// Zeros counts the zero bytes that follow Text and end the input, as a power cut leaves them.
	Zeros int64
	// Err says that the line was too long, or that reading failed. Then Text is empty.
	Err error
}

// Lines yields each line of a reader. A line that is too long is reported as
// soon as it passes the limit, and the rest of it is passed over. A line may end
// with LF, CRLF or, in a list, a CR alone that is not the stray end of a cell.
func Lines(r *bufio.Reader) func(func(Line) bool) { return lines(r, MaxLine) }

// LongLines is [Lines] for a file in which any line may be as long as a record.
func LongLines(r *bufio.Reader) func(func(Line) bool) { return lines(r, maxRecordLine) }

func lines(r *bufio.Reader, usual int) func(func(Line) bool) {
	return func(yield func(Line) bool) {
		l := lineReader{r: r, usual: usual}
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
			if line.Unended {
				line.Zeros = l.zeros
			} else {
				line.Err = Cause(err)
			}
			if line.Unended && len(text) == 0 && line.Zeros == 0 || !yield(line) || err != nil {
				return
			}
		}
	}
}

var errLongLine = errors.New("the line is longer than the limit")

type lineReader struct {
	r      *bufio.Reader
	offset int64
	usual  int // the limit of a line that is not a record
	limit  int // of the current line; 0 before its first byte
	long   []byte
	zeros  int64 // that follow long, and are kept out of it unless more text comes
	sawLF  bool
}

// peek returns what is buffered of the current line, and whether that ends it.
func (l *lineReader) peek() (chunk []byte, ends bool, err error) {
	if _, err := l.r.Peek(1); err != nil {
		return nil, false, err
	}
	chunk = peekBuffered(l.r, l.r.Size())
	if l.limit == 0 {
		if l.limit = l.usual; chunk[0] == '{' {
			l.limit = maxRecordLine
		}
	}
	if end := l.lineEnd(chunk); end >= 0 {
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
	for l.long, l.limit, l.zeros = l.long[:0], 0, 0; ; {
		chunk, ends, err := l.peek()
		text := chunk
		if !ends {
			text = bytes.TrimRight(chunk, "\x00")
		}
		switch {
		case errors.Is(err, io.EOF):
			return l.long, err
		case err != nil:
			return nil, err
		case len(text) > 0 && int64(len(l.long)+len(text))+l.zeros > int64(l.limit):
			l.zeros = 0
			return nil, errLongLine
		}
		if l.take(chunk); ends && len(l.long) == 0 && l.zeros == 0 {
			return bytes.TrimRight(chunk, "\r\n"), nil
		}
		if len(text) > 0 {
			l.grow(int(l.zeros) + len(text))
			l.long, l.zeros = append(append(l.long, make([]byte, l.zeros)...), text...), 0
		}
		if l.zeros += int64(len(chunk) - len(text)); ends {
			return bytes.TrimRight(l.long, "\r\n"), nil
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
func (l *lineReader) lineEnd(chunk []byte) int {
	end := bytes.IndexByte(chunk, '\n')
	if l.sawLF = l.sawLF || end >= 0; l.limit != MaxLine {
		return end
	}
	// A CR that is last in the chunk, or just before the LF, may be half of a CRLF.
	before := end - 1
	if end < 0 {
		before = len(chunk) - 1
	}
	for at := 0; at < before; at++ {
		cr := bytes.IndexByte(chunk[at:before], '\r')
		if cr < 0 {
			break
		}
		// Pasting columns onto a file with CRLF leaves a CR at the end of a cell.
		if at += cr; !l.sawLF || strings.IndexByte("\t,;|\" \r", chunk[at+1]) < 0 {
			return at
		}
	}
	return end
}
