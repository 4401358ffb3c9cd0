package file

import (
	"bufio"
	"bytes"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// HasByteOrderMark reports whether some content says that it is Unicode text.
func HasByteOrderMark(head []byte) bool { return begins("\xff\xfe", "\xfe\xff", "\xef\xbb\xbf")(head) }

// decode turns text of any encoding into UTF-8, and notes if the content is not text.
func (f *File) decode(head []byte) {
	text := textEncoding(head)
	if text == nil {
		f.Binary = isBinary(head)
		return
	}
	f.Reader = bufio.NewReaderSize(text.NewDecoder().Reader(f.Reader), bufferSize)
	f.Plain = nil
}

// isBinary reports whether there is a zero byte, other than those that a power cut leaves after some text.
func isBinary(head []byte) bool {
	const shortestLine = 6
	text, _, hasZero := bytes.Cut(head, []byte{0})
	isJSON := bytes.HasPrefix(text, []byte(`{"`))
	isLine := len(text) >= shortestLine && bytes.HasSuffix(text, []byte{'\n'})
	return hasZero && !isJSON && !isLine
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
