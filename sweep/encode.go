package sweep

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/farsearch/farsearch/rules"
	"github.com/farsearch/farsearch/weighted"
)

// The "v" of a record is the lowest that can express it.
const (
	FormatVersion = 1
	// LongFormatVersion is for counts past 2^53, which are strings of digits.
	LongFormatVersion = 2
)

// recordStart begins every record of format 1 that AppendJSON writes.
const recordStart = `{"v":1,"machine":"`

// AppendJSON appends the record as one line of JSON, with its newline. It is
// written out by hand because a sweep makes millions of records a second.
func (r *Record) AppendJSON(out []byte) []byte {
	start, long := recordStart, r.LongSteps != "" || r.Steps > 1<<53
	if long {
		start = `{"v":2,"machine":"`
	}
	out = append(append(append(out, start...), r.Machine.String()...), '"')
	if r.HasID {
		out = appendNumber(out, `,"id":`, int64(r.ID))
	}
	if r.Position != 0 {
		out = appendNumber(out, `,"pos":`, r.Position)
	}
	out = appendString(out, `,"status":`, string(r.Status))
	if r.Status == Halt {
		if long {
			out = appendCount(out, `,"steps":`, r.ExactSteps())
		} else {
			out = appendNumber(out, `,"steps":`, int64(r.Steps))
		}
		if r.Score != "" {
			out = appendCount(out, `,"score":`, r.Score)
		}
	}
	if r.By != "" {
		out = appendNumber(appendString(out, `,"by":`, string(r.By)), `,"size":`, int64(r.Size))
	}
	if r.Setting != "" {
		out = appendNumber(appendString(out, `,"setting":`, r.Setting), `,"unshrunk":`, int64(r.Unshrunk))
	}
	if len(r.Certificate) > 0 {
		out = append(append(out, `,"certificate":`...), r.Certificate...)
	}
	if r.Status == Unknown {
		tried, _ := json.Marshal(append([]Attempt{}, r.Tried...)) // plain fields cannot fail
		out = append(append(out, `,"tried":`...), tried...)
	}
	return append(out, "}\n"...)
}

func appendNumber(out []byte, key string, n int64) []byte {
	return strconv.AppendInt(append(out, key...), n, 10)
}

func appendString(out []byte, key, text string) []byte {
	out = append(out, key...)
	for i := range len(text) {
		if text[i]-'a' > 'z'-'a' {
			quoted, _ := json.Marshal(text)
			return append(out, quoted...)
		}
	}
	return append(append(append(out, '"'), text...), '"')
}

// AppendText appends the record as one line for people: the machine, its
// status, the stage that decided it and some details, split by tabs.
func (r *Record) AppendText(out []byte) []byte {
	out = append(append(append(append(out, r.Machine.String()...), '\t'), r.Status...), '\t')
	stage := len(out)
	if r.Status == Unknown {
		out = append(out, '-')
	} else {
		out = appendNumber(append(out, r.By...), ":", int64(r.Size))
	}
	out = append(blankControls(out, stage), '\t')
	details := len(out)
	switch r.Status {
	case Unknown:
		out = r.appendTried(out)
	case Halt:
		out = append(append(out, r.ExactSteps().Rounded()...), " steps"...)
	default:
		out = r.Certificate.appendText(out)
	}
	if r.Setting != "" {
		out = append(append(out, ", setting "...), r.Setting...)
	}
	return append(blankControls(out, details), '\n')
}

// blankControls keeps text that came from a file from breaking the line, or driving a terminal.
func blankControls(out []byte, from int) []byte {
	for i := from; i < len(out); i++ {
		out[i] = max(out[i], ' ')
	}
	return out
}

// appendTried leaves out an attempt that the next one of the same strategy outdoes.
func (r *Record) appendTried(out []byte) []byte {
	separator := ""
	for i, a := range r.Tried {
		if i+1 < len(r.Tried) {
			if next := r.Tried[i+1]; next.By == a.By && next.Outcome == a.Outcome && next.Size > a.Size && next.Part == a.Part {
				continue
			}
		}
		out, separator = fmt.Appendf(out, "%s%s:%d %s", separator, a.By, a.Size, a.Outcome), ", "
		switch {
		case a.Reason == OnlyAPart:
			out = fmt.Appendf(out, " (only part %v)", a.Part)
		case a.Part != Part{}:
			out = fmt.Appendf(out, " (%s, in part %v)", a.Reason, a.Part)
		case a.Reason != "":
			out = fmt.Appendf(out, " (%s)", a.Reason)
		}
	}
	return out
}

func (c Certificate) appendText(out []byte) []byte {
	if states := c.DFAStates(); states > 0 {
		direction := "R"
		if bytes.Contains(c, []byte(`"L"`)) {
			direction = "L"
		}
		return fmt.Appendf(out, "direction %s, %d DFA states", direction, states)
	}
	if c.Kind() == Kind(Rules) {
		if checker, err := c.Decode(); err == nil {
			proof := checker.(*rules.Certificate)
			return fmt.Appendf(out, "block %d, rules %d", proof.Block, len(proof.Rules))
		}
	}
	if c.Kind() == Kind(Weighted) {
		if checker, err := c.Decode(); err == nil {
			w := checker.(*weighted.Certificate)
			return fmt.Appendf(out, "%d and %d DFA states, %d classes, weightings %d", w.Left.States(), w.Right.States(), len(w.Classes), len(w.Weightings))
		}
	}
	_, fields, _ := bytes.Cut(c, []byte{','})
	for _, b := range fields {
		switch b {
		case '"', '}':
		case ':':
			out = append(out, ' ')
		case ',':
			out = append(out, ", "...)
		default:
			out = append(out, b)
		}
	}
	return out
}
