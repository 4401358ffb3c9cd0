package sweep

// Records as lines for people.

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/internal/base/wrap"
	"github.com/farsearch/farsearch/sweep/internal/reason"
)

// AppendText appends the record as one line for people: the machine, its
// status, the stage that decided it and some details, split by tabs.
func (r *Record) AppendText(out []byte) []byte { return r.appendLine(out, r.appendTried) }

// AppendBrief is AppendText, except that a long list of what was tried is summed up.
func (r *Record) AppendBrief(out []byte) []byte { return r.appendLine(out, r.appendGist) }

func (r *Record) appendLine(out []byte, tried func([]byte) []byte) []byte {
	out = append(append(out, r.Machine.String()...), '\t')
	out = append(append(out, r.Status...), '\t')
	stage := len(out)
	if r.Status == Unknown {
		out = append(out, '-')
	} else {
		out = strconv.AppendInt(append(append(out, r.By...), ':'), int64(r.Size), 10)
	}
	out = append(blankControls(out, stage), '\t')
	details := len(out)
	switch r.Status {
	case Unknown:
		out = tried(out)
	case Halt:
		out = append(append(out, r.ExactSteps().Rounded()...), " steps"...)
	default:
		out = r.Certificate.appendText(out)
	}
	if r.Setting != "" {
		out = append(append(out, ", setting "...), r.Setting...)
	}
	if r.Bound != nil {
		if len(out) > details {
			out = append(out, "; "...)
		}
		out = append(out, r.Bound.String()...)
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
		if a.By == Bounding && r.Bound != nil && a.Reason == OutOfWork {
			continue // the bound speaks for it
		}
		if i+1 < len(r.Tried) {
			if next := r.Tried[i+1]; next.By == a.By && next.Outcome == a.Outcome && next.Size > a.Size && next.Part == a.Part {
				continue
			}
		}
		out = fmt.Appendf(out, "%s%s:%d %s", separator, a.By, a.Size, a.Outcome)
		separator = ", "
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

// appendGist gives the largest DFA that is ruled out, and the strategies that more work might help.
func (r *Record) appendGist(out []byte) []byte {
	const shortEnough = 70
	if all := r.appendTried(out); len(all)-len(out) <= shortEnough {
		return all
	}
	var ran, cut []string
	var largest Attempt
	for _, a := range r.Tried {
		if !slices.Contains(ran, string(a.By)) {
			ran = append(ran, string(a.By))
		}
		if a.Outcome == Exhausted && a.By.entry().rulesOutDFAs && a.Size > largest.Size {
			largest = a
		}
		outdoes := func(b Attempt) bool { return b.By == a.By && b.Size >= a.Size && b.Outcome == Exhausted }
		if a.By != Bounding && !slices.ContainsFunc(r.Tried, outdoes) && !slices.Contains(cut, string(a.By)) {
			cut = append(cut, string(a.By))
		}
	}
	// The strategy that is named as exhausted is named again only with the size that was not.
	if at := slices.Index(cut, string(largest.By)); at >= 0 {
		cut[at] = fmt.Sprintf("%s:%d", largest.By, r.nextTried(largest))
	}
	if len(ran) == 1 {
		out = append(out, "1 strategy"...)
	} else {
		out = fmt.Appendf(out, "%d strategies", len(ran))
	}
	if largest.Size > 0 {
		out = fmt.Appendf(out, "; %s:%d exhausted", largest.By, largest.Size)
	}
	if len(cut) > 0 {
		out = fmt.Appendf(out, "; cut short: %s", strings.Join(cut, " "))
	}
	return out
}

// nextTried returns the smallest size above an attempt's that its strategy was tried at.
func (r *Record) nextTried(after Attempt) (next Size) {
	for _, a := range r.Tried {
		if a.By == after.By && a.Size > after.Size && (next == 0 || a.Size < next) {
			next = a.Size
		}
	}
	return next
}

func (c Certificate) appendText(out []byte) []byte {
	if kind := findKind(c.Kind()); kind != nil {
		return kind.appendGist(out, c)
	}
	return c.appendFields(out)
}

// appendFields gives all but the kind, with less punctuation.
func (c Certificate) appendFields(out []byte) []byte {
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

// Explain words a verdict that has been checked, in a few sentences and any details of its certificate.
func (r *Record) Explain() string {
	var text reason.Text
	if checker, err := r.Certificate.Decode(); err == nil {
		text = findKind(r.Certificate.Kind()).reason(r.Machine, checker)
	}
	switch r.Status {
	case Halt:
		text.Why = fmt.Sprintf("halt: the machine halts after %s steps, counting the halting one.", r.ExactSteps().Rounded())
		if r.Score != "" {
			text.Why += fmt.Sprintf(" Its score, the cells that are then not blank, is %s.", r.Score.Rounded())
		}
	case NonHalt:
		text.Why = fmt.Sprintf("nonhalt, by %s:%d. %s", r.By, r.Size, text.Why)
	default:
		text.Why = "unknown: no stage decided the machine, so it may halt or not."
	}
	if r.Setting != "" {
		text.Details += fmt.Sprintf("Setting: %s\n", r.Setting)
	}
	return wrap.Paragraph(text.Why) + text.Details
}
