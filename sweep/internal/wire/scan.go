package wire

import (
	"bytes"
	"strconv"

	"github.com/farsearch/farsearch/internal/base/strictjson"
)

// Scan reads a line of format 1 for a decided machine, exactly as [Line.Append]
// writes one that has no setting. It declines anything else.
func Scan(text []byte) (l Line, ok bool) {
	s := scanner{rest: text}
	if !s.skip(`{"v":1,"machine":"`) {
		return l, false
	}
	l.Version = 1
	l.Machine = string(s.word())
	if s.skip(`,"id":`) {
		l.HasID = true
		l.ID = s.number()
	}
	if s.skip(`,"pos":`) {
		l.Position = s.number()
	}
	if !s.verdict(&l) || !s.skip(`,"by":"`) {
		return l, false
	}
	l.By = string(s.word())
	s.need(`,"size":`)
	l.Size = s.number()
	s.need(`,"certificate":`)
	certificate, closed := bytes.CutSuffix(s.rest, []byte("}"))
	if s.failed || !closed || !isObject(certificate) {
		return l, false
	}
	l.Certificate = bytes.Clone(certificate)
	return l, true
}

func (s *scanner) verdict(l *Line) bool {
	if s.skip(`,"status":"nonhalt"`) {
		l.Status = "nonhalt"
		return true
	}
	if !s.skip(`,"status":"halt","steps":`) {
		return false
	}
	l.Status = "halt"
	l.Steps = s.number()
	if s.skip(`,"score":`) {
		l.Score = strconv.FormatInt(s.number(), 10)
	}
	return l.Steps <= MaxNumber
}

func isObject(text []byte) bool {
	return bytes.HasSuffix(text, []byte("}")) && text[0] == '{' && (isFlat(text) || strictjson.Valid(text))
}

// isFlat reports whether text is a kind and some whole numbers, as most
// certificates are. Telling so is several times faster than validating JSON.
func isFlat(text []byte) bool {
	s := scanner{rest: text}
	if !s.skip(`{"kind":"`) {
		return false
	}
	// Keys with different bits are not repeats. "kind" ends in the d that the others are measured from.
	seen := uint64(1) << (('k' + len("kind")) % 64)
	for s.word(); s.skip(`,"`); s.number() {
		key := s.word()
		if len(key) == 0 || !s.skip(":-") && !s.skip(":") {
			return false
		}
		bit := uint64(1) << ((int(key[0]) + len(key) + int(key[len(key)-1]-'d')) % 64)
		if seen&bit != 0 {
			return false
		}
		seen |= bit
	}
	return !s.failed && string(s.rest) == "}"
}

type scanner struct {
	rest   []byte
	failed bool
}

func (s *scanner) skip(text string) bool {
	if len(s.rest) < len(text) || string(s.rest[:len(text)]) != text {
		return false
	}
	s.rest = s.rest[len(text):]
	return true
}

func (s *scanner) need(text string) { s.failed = !s.skip(text) || s.failed }

// word reads up to the next quote, and past it.
func (s *scanner) word() []byte {
	word, rest, _ := bytes.Cut(s.rest, []byte{'"'})
	for _, c := range word {
		s.failed = s.failed || c < ' ' || c == '\\'
	}
	s.rest = rest
	return word
}

func (s *scanner) number() (n int64) {
	digits := 0
	for ; digits < len(s.rest) && s.rest[digits]-'0' <= 9; digits++ {
		n = 10*n + int64(s.rest[digits]-'0')
	}
	s.failed = s.failed || digits == 0 || digits > 18 || digits > 1 && s.rest[0] == '0'
	s.rest = s.rest[digits:]
	return n
}
