package file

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
	MaxLine     = 1 << 16  // of a list
	MaxJSONLine = 40 << 20 // that begins with "{"; enough for the largest DFA
)

var (
	// ErrLongLine is the error for a line past its limit.
	ErrLongLine = errors.New("the line is longer than the limit")
	// ErrZeros is the warning for a file that ends as a power cut leaves one.
	ErrZeros = errors.New("the file ends in zero bytes, as after a power cut; they are dropped")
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
func Lines(r *bufio.Reader) func(func(Line) bool) { return (&lineReader{r: r, usual: MaxLine}).all }

// LongLines is [Lines] for a file in which any line may be as long as one of JSON.
func LongLines(r *bufio.Reader) func(func(Line) bool) {
	return (&lineReader{r: r, usual: MaxJSONLine}).all
}

type lineReader struct {
	r      *bufio.Reader
	offset int64
	usual  int // the limit of a line that is not JSON
	limit  int // of the current line; 0 before its first byte
	long   []byte
	zeros  int64 // that follow long, and are kept out of it unless more text comes
	sawLF  bool
}

func (l *lineReader) all(yield func(Line) bool) {
	for number := int64(1); ; number++ {
		line := Line{Number: number, Offset: l.offset}
		text, err := l.next()
		if errors.Is(err, ErrLongLine) {
			if !yield(Line{Number: number, Offset: line.Offset, Err: fmt.Errorf("%w of %d bytes", err, l.limit)}) {
				return
			}
			if err = l.skip(); err == nil {
				continue
			}
		}
		line.Text = text
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			line.Err = Cause(err)
		case len(text) == 0 && l.zeros == 0:
			return
		default:
			line.Unended = true
			line.Zeros = l.zeros
		}
		if !yield(line) || err != nil {
			return
		}
	}
}

// peek returns what is buffered of the current line, and whether that ends it.
func (l *lineReader) peek() (chunk []byte, ends bool, err error) {
	if _, err := l.r.Peek(1); err != nil {
		return nil, false, err
	}
	chunk = peekBuffered(l.r, l.r.Size())
	if l.limit == 0 {
		l.limit = l.usual
		if chunk[0] == '{' {
			l.limit = MaxJSONLine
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
	l.long = l.long[:0]
	l.limit, l.zeros = 0, 0
	for {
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
			return nil, ErrLongLine
		}
		l.take(chunk)
		inOneChunk := ends && len(l.long) == 0 && l.zeros == 0
		if inOneChunk {
			return bytes.TrimRight(chunk, "\r\n"), nil
		}
		l.extend(text)
		l.zeros += int64(len(chunk) - len(text))
		if ends {
			return bytes.TrimRight(l.long, "\r\n"), nil
		}
	}
}

// skip passes over the rest of the current line.
func (l *lineReader) skip() error {
	for {
		chunk, ends, err := l.peek()
		l.take(chunk)
		if ends || err != nil {
			return err
		}
	}
}

// extend adds text to a long line. It makes room in few steps, so as to leave little garbage.
func (l *lineReader) extend(text []byte) {
	if len(text) == 0 {
		return
	}
	if need := len(l.long) + int(l.zeros) + len(text); need > cap(l.long) {
		l.long = append(make([]byte, 0, min(l.limit, 8*need)), l.long...)
	}
	l.long = append(l.long, make([]byte, l.zeros)...)
	l.long = append(l.long, text...)
	l.zeros = 0
}

// lineEnd returns the place of the last byte of the first line ending, or -1.
func (l *lineReader) lineEnd(chunk []byte) int {
	end := bytes.IndexByte(chunk, '\n')
	l.sawLF = l.sawLF || end >= 0
	if l.limit != MaxLine {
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
		at += cr
		// Pasting columns onto a file with CRLF leaves a CR at the end of a cell.
		endsACell := l.sawLF && strings.IndexByte("\t,;|\" \r", chunk[at+1]) >= 0
		if !endsACell {
			return at
		}
	}
	return end
}
