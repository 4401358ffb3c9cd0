package sweep

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/internal/strictjson"
	"github.com/farsearch/farsearch/tm"
)

// wireRecord is a record as JSON has it.
type wireRecord struct {
	Version     int            `json:"v"`
	Machine     string         `json:"machine"`
	ID          *SeedID        `json:"id"`
	Position    int64          `json:"pos"`
	Status      Status         `json:"status"`
	Steps       jsontext.Value `json:"steps"`
	Score       jsontext.Value `json:"score"`
	By          Strategy       `json:"by"`
	Size        Size           `json:"size"`
	Setting     string         `json:"setting"`
	Unshrunk    int            `json:"unshrunk"`
	Certificate jsontext.Value `json:"certificate"`
	Tried       []Attempt      `json:"tried"`
}

// ParseRecord reads one line of a results file. It does not check the
// certificate; [Record.Check] does.
func ParseRecord(line []byte) (Record, error) {
	if r, ok := scanRecord(line); ok {
		return r, r.validate()
	}
	return unmarshalRecord(line)
}

func unmarshalRecord(line []byte) (Record, error) {
	if !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
		return Record{}, fmt.Errorf("not a record: %.40q is not a JSON object, as --format jsonl writes", line)
	}
	var w wireRecord
	err := strictjson.Unmarshal(line, &w)
	switch {
	case w.Version > LongFormatVersion:
		return Record{}, fmt.Errorf("the record has format version %d, and this release reads up to %d", w.Version, LongFormatVersion)
	case err != nil:
		return Record{}, fmt.Errorf("not a record: %w", err)
	case w.Version < 1:
		return Record{}, errors.New(`not a record: no format version "v"`)
	}
	r := Record{Status: w.Status, By: w.By, Size: w.Size, Setting: w.Setting, Unshrunk: w.Unshrunk, Tried: w.Tried}
	steps, badSteps := parseCount("steps", w.Steps)
	if r.Score, err = parseCount("score", w.Score); badSteps != nil || err != nil {
		return Record{}, fmt.Errorf("not a record: %w", cmp.Or(badSteps, err))
	}
	r.setSteps(steps)
	if r.Position, r.HasID = w.Position, w.ID != nil; r.HasID {
		r.ID = *w.ID
	}
	if string(w.Certificate) != "null" {
		r.Certificate = Certificate(w.Certificate)
	}
	if r.Machine, err = tm.Parse(w.Machine); err != nil {
		return Record{}, fmt.Errorf("the record's machine: %w", err)
	}
	return r, r.validate()
}

func (r *Record) validate() error {
	switch {
	case r.Status != Halt && r.Status != NonHalt && r.Status != Unknown:
		return fmt.Errorf("%v: status %.20q is not halt, nonhalt or unknown", r.Machine, r.Status)
	case r.Status == NonHalt && len(r.Certificate) == 0:
		return fmt.Errorf("%v: a nonhalt record with no certificate", r.Machine)
	case r.Status == Halt && r.Steps < 1:
		return fmt.Errorf("%v: a halt record needs its steps, from 1", r.Machine)
	case slices.ContainsFunc(r.Tried, func(a Attempt) bool { return a.Part != Part{} && a.Outcome == Exhausted }):
		return fmt.Errorf("%v: one part of a search cannot be exhausted", r.Machine)
	case r.Position < 0:
		return fmt.Errorf("%v: a negative position", r.Machine)
	}
	return nil
}

// scanRecord is the fast path, for a decided machine exactly as AppendJSON
// writes it. It declines anything else.
func scanRecord(line []byte) (r Record, ok bool) {
	s := scanner{rest: line}
	if !s.skip(recordStart) {
		return r, false
	}
	var err error
	if r.Machine, err = tm.Parse(string(s.word())); err != nil {
		return r, false
	}
	if r.HasID = s.skip(`,"id":`); r.HasID {
		id := s.number()
		r.ID, s.failed = SeedID(id), s.failed || id != int64(SeedID(id))
	}
	if s.skip(`,"pos":`) {
		r.Position = s.number()
	}
	switch {
	case s.skip(`,"status":"halt","steps":`):
		r.Status, r.Steps = Halt, tm.Steps(s.number())
		if s.failed = s.failed || r.Steps > 1<<53; s.skip(`,"score":`) {
			r.Score = Count(strconv.FormatInt(s.number(), 10))
		}
	case s.skip(`,"status":"nonhalt"`):
		r.Status = NonHalt
	}
	if r.Status == "" || !s.skip(`,"by":"`) {
		return r, false
	}
	known := findStrategy(Strategy(s.word()))
	if known == nil || !s.skip(`,"size":`) {
		return r, false
	}
	r.By, r.Size = known.name, Size(s.number())
	if !s.skip(`,"certificate":`) {
		return r, false
	}
	certificate, closed := bytes.CutSuffix(s.rest, []byte("}"))
	if s.failed || !closed || !bytes.HasSuffix(certificate, []byte("}")) || certificate[0] != '{' || !isFlat(certificate) && !strictjson.Valid(certificate) {
		return r, false
	}
	r.Certificate = bytes.Clone(certificate)
	return r, true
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
