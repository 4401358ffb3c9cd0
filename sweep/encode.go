package sweep

import (
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/sweep/internal/wire"
)

// The "v" of a record is the lowest that can express it.
const (
	FormatVersion = 1
	// LongFormatVersion is for counts past 2^53, which are strings of digits.
	LongFormatVersion = 2
)

// AppendJSON appends the record as one line of JSON, with its newline.
func (r *Record) AppendJSON(out []byte) []byte {
	l := wire.Line{
		Version:     FormatVersion,
		Machine:     r.Machine.String(),
		HasID:       r.HasID,
		ID:          int64(r.ID),
		Position:    r.Position,
		Hiding:      r.Hiding,
		Status:      string(r.Status),
		By:          string(r.By),
		Size:        int64(r.Size),
		Setting:     r.Setting,
		Unshrunk:    int64(r.Unshrunk),
		Certificate: r.Certificate,
	}
	switch r.Status {
	case Halt:
		l.Steps, l.Score = int64(r.Steps), string(r.Score)
		if r.LongSteps != "" || r.Steps > wire.MaxNumber {
			l.Version, l.LongSteps = LongFormatVersion, string(r.ExactSteps())
		}
	case NonHalt:
		if r.Sizes != nil {
			l.Sizes = strictjson.Append(nil, r.Sizes)
		}
	case Unknown:
		l.Tried = strictjson.Append(nil, append([]Attempt{}, r.Tried...)) // a list even if there are none
	}
	if b := r.Bound; b != nil {
		l.Bound = strictjson.Append(nil, wireBound{b.R, b.L, b.Certificate})
	}
	return l.Append(out)
}
