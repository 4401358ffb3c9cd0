package sweep

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/sweep/internal/wire"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

// wireRecord is a record as JSON has it.
type wireRecord struct {
	Version     int            `json:"v"`
	Machine     string         `json:"machine"`
	ID          *SeedID        `json:"id"`
	Position    int64          `json:"pos"`
	Hiding      bool           `json:"hiding"`
	Status      Status         `json:"status"`
	Steps       jsontext.Value `json:"steps"`
	Score       jsontext.Value `json:"score"`
	By          Strategy       `json:"by"`
	Size        Size           `json:"size"`
	Setting     string         `json:"setting"`
	Unshrunk    int            `json:"unshrunk"`
	Certificate jsontext.Value `json:"certificate"`
	Tried       []Attempt      `json:"tried"`
	Sizes       []Attempt      `json:"sizes"`
	Bound       *wireBound     `json:"bound"`
}

type wireBound struct {
	R           int            `json:"R"`
	L           int            `json:"L"`
	Certificate jsontext.Value `json:"certificate"`
}

// ParseRecord reads one line of a results file. It does not check the
// certificate; [Record.Check] does.
func ParseRecord(line []byte) (Record, error) {
	if r, ok := scanRecord(line); ok {
		return r, r.validate()
	}
	return unmarshalRecord(line)
}

var (
	quotedMachine = pattern.Lazy(`"(?:\d[LR][A-Z]|---)+_`)
	ownKey        = pattern.Lazy(`(?i)"(?:v|status)"\s*:`)
)

func unmarshalRecord(line []byte) (Record, error) {
	if !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
		return Record{}, fmt.Errorf("not a record: %.40q is not a JSON object, as --format jsonl writes", line)
	}
	var w wireRecord
	err := strictjson.Unmarshal(line, &w)
	switch {
	case w.Version > LongFormatVersion:
		return Record{}, fmt.Errorf("the record has format version %d, and this release reads up to %d", w.Version, LongFormatVersion)
	case quotedMachine().Match(line) && !ownKey().Match(line):
		return Record{}, work.NotChecked(`not a record: it has no format version "v", and another tool's JSON has no checker here`)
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
	r.Hiding, r.Sizes = w.Hiding, w.Sizes
	r.Position, r.HasID = w.Position, w.ID != nil
	if r.HasID {
		r.ID = *w.ID
	}
	if string(w.Certificate) != "null" {
		r.Certificate = Certificate(w.Certificate)
	}
	if b := w.Bound; b != nil {
		r.Bound = &Bound{b.R, b.L, b.Certificate}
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
	case slices.ContainsFunc(r.Attempts(), func(a Attempt) bool { return a.Part != Part{} && a.Outcome == Exhausted }):
		return fmt.Errorf("%v: one part of a search cannot be exhausted", r.Machine)
	case r.Bound != nil && (r.Bound.States() < 1 || len(r.Bound.Certificate) == 0):
		return fmt.Errorf(`%v: a bound needs "R" and "L", from 1, and a "certificate"`, r.Machine)
	case r.Position < 0:
		return fmt.Errorf("%v: a negative position", r.Machine)
	}
	return nil
}

// scanRecord is the fast path, for a decided machine exactly as AppendJSON writes it.
func scanRecord(line []byte) (Record, bool) {
	l, ok := wire.Scan(line)
	known := findStrategy(Strategy(l.By))
	if !ok || known == nil || l.ID != int64(SeedID(l.ID)) {
		return Record{}, false
	}
	m, err := tm.Parse(l.Machine)
	return Record{
		Entry:       Entry{Machine: m, ID: SeedID(l.ID), HasID: l.HasID, Position: l.Position},
		Status:      Status(l.Status),
		Steps:       tm.Steps(l.Steps),
		Score:       Count(l.Score),
		By:          known.name,
		Size:        Size(l.Size),
		Certificate: l.Certificate,
	}, err == nil
}
