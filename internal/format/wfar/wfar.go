// Package wfar reads and writes the full certificates of Iijil's MITMWFAR: six
// lines for each machine. docs/weighted.md has the layout.
package wfar

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/dfaenum"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/weighted"
	"github.com/farsearch/farsearch/work"
)

const (
	// HeadBytes is how much of a file [Begins] needs.
	HeadBytes = 1 << 10
	lines     = 6
	maxBytes  = 16 << 20
	noBound   = "-"
	// MITMWFAR reads lines of up to 64 KiB, and weights of 32 bits.
	theirLine, theirWeight = 1<<16 - 2, 1<<31 - 1
)

// Begins reports whether a file opens with a machine and then an automaton.
func Begins(head []byte) bool {
	return regexp.MustCompile(`^\s*[\w-]+\s*\n\s*\d+,-?\d+;`).Match(head)
}

// Append appends a certificate, or says why the format cannot hold it.
func Append(out []byte, m tm.Machine, c *weighted.Certificate) ([]byte, error) {
	if len(c.Weightings) != 1 {
		return nil, fmt.Errorf("the format has one weighting, and the proof has %d", len(c.Weightings))
	}
	w := c.Weightings[0]
	var classes []string
	numbers := slices.Concat(w.Left, w.Right)
	for i, class := range c.Classes {
		bounds := w.Intervals[i]
		numbers = append(numbers, bounds.Low, bounds.High)
		low, high := bounds.Low.Text(noBound), bounds.High.Text(noBound)
		classes = append(classes, fmt.Sprintf("%v,%d,%d,%d,%s,%s", class.State, class.Read, class.Left, class.Right, low, high))
	}
	texts := []string{m.Canonical().String(), automaton(c.Left, w.Left), automaton(c.Right, w.Right),
		signSets(c.Left, w.Left), signSets(c.Right, w.Right), strings.Join(classes, "_")}
	switch {
	case m.States() < 2:
		return nil, errors.New("the format has machines of 2 states or more")
	case slices.ContainsFunc(texts, func(text string) bool { return len(text) > theirLine }):
		return nil, fmt.Errorf("MITMWFAR reads lines of up to 64 KiB, and the proof's %d classes take more", len(classes))
	case slices.ContainsFunc(numbers, func(n weighted.Weight) bool { return n.Text("") != "" && max(n, -n) > theirWeight }):
		return nil, errors.New("the format has weights of 32 bits, and the proof has larger ones")
	}
	return append(append(out, strings.Join(texts, "\n")...), '\n'), nil
}

func automaton(dfa dfaenum.DFA, weights []weighted.Weight) string {
	var text []byte
	for e, to := range dfa.Next {
		separator := ";"
		if e%dfa.Symbols == 0 {
			separator = "_"
		}
		text = fmt.Appendf(text, "%s%d,%d", separator, to, weights[e])
	}
	return string(text[1:])
}

// lacking is the sign that each of the two sets lacks: first the nonnegative states, then the nonpositive.
var lacking = [...]weighted.Signs{weighted.Negative, weighted.Positive}

func signSets(dfa dfaenum.DFA, weights []weighted.Weight) string {
	var sets [len(lacking)][]string
	for q, signs := range weighted.SignsOf(dfa, weights) {
		for i, sign := range lacking {
			if signs&sign == 0 {
				sets[i] = append(sets[i], strconv.Itoa(q))
			}
		}
	}
	return strings.Join(sets[0], ",") + "_" + strings.Join(sets[1], ",")
}

// Entry is the text of one certificate.
type Entry struct {
	// Line is the number of its first line.
	Line  int64
	texts []string
	err   error
}

// Bytes returns the length of the text.
func (e Entry) Bytes() (n int) {
	for _, text := range e.texts {
		n += len(text)
	}
	return n
}

// Split yields each certificate. One begins at each machine, so a lost line spoils only its own.
func Split(r *bufio.Reader) func(func(Entry) bool) {
	return func(yield func(Entry) bool) {
		var e Entry
		for line := range file.LongLines(r) {
			text := bytes.TrimSpace(line.Text)
			if len(text) == 0 && line.Err == nil {
				continue
			}
			if isMachine := !bytes.Contains(text, []byte(",")) &&
				bytes.ContainsAny(text, "LR-"); e.Line > 0 &&
				(isMachine || len(e.texts) == lines) {
				if !yield(e) {
					return
				}
				e = Entry{}
			}
			if e.Line == 0 {
				e.Line = line.Number
			}
			if e.Bytes()+len(text) > maxBytes {
				text = nil
				line.Err = work.NotChecked("the certificate is past the limit of %d bytes", maxBytes)
			}
			e.texts, e.err = append(e.texts, string(text)), errors.Join(e.err, line.Err)
		}
		if e.Line > 0 {
			yield(e)
		}
	}
}

// ErrSigns is the error for a sign set that holds a state which does not belong in it.
var ErrSigns = errors.New("a sign set is false")

// Parse reads the certificate, and tests its sign sets. The checker works out its own, which hold any that are true.
func (e Entry) Parse() (m tm.Machine, c weighted.Certificate, err error) {
	if e.err != nil {
		return m, c, e.err
	}
	if len(e.texts) != lines {
		const advice = "MITMWFAR -sc -pm=2 makes one of a short certificate"
		return m, c, fmt.Errorf("a full certificate has %d lines, and this has %d; %s", lines, len(e.texts), advice)
	}
	if m, err = tm.Parse(e.texts[0]); err != nil {
		return m, c, err
	}
	var w weighted.Weighting
	if c.Left, w.Left, err = parseHalf(e.texts[1], e.texts[3], m.Symbols()); err != nil {
		return m, c, fmt.Errorf("the left automaton: %w", err)
	}
	if c.Right, w.Right, err = parseHalf(e.texts[2], e.texts[4], m.Symbols()); err != nil {
		return m, c, fmt.Errorf("the right automaton: %w", err)
	}
	for text := range strings.SplitSeq(e.texts[5], "_") {
		class, bounds, ok := parseClass(text)
		if !ok {
			return m, c, fmt.Errorf("%.40q is not a class like A,0,0,0,0,-", text)
		}
		c.Classes = append(c.Classes, class)
		w.Intervals = append(w.Intervals, bounds)
	}
	c.Weightings = []weighted.Weighting{w}
	return m, c, nil
}

func parseHalf(table, sets string, symbols int) (dfa dfaenum.DFA, weights []weighted.Weight, err error) {
	dfa.Symbols = symbols
	for row := range strings.SplitSeq(table, "_") {
		if strings.Count(row, ";") != symbols-1 {
			return dfa, nil, fmt.Errorf("state %d does not have %d edges", dfa.States(), symbols)
		}
		for edge := range strings.SplitSeq(row, ";") {
			target, weight, _ := strings.Cut(edge, ",")
			to, badTarget := strconv.ParseUint(target, 10, 32)
			w, badWeight := strconv.ParseInt(weight, 10, 64)
			if badTarget != nil || badWeight != nil {
				return dfa, nil, fmt.Errorf("%.30q is not an edge like 2,-1", edge)
			}
			dfa.Next, weights = append(dfa.Next, dfaenum.State(to)), append(weights, weighted.Weight(w))
		}
	}
	if err := dfa.Validate(); err != nil {
		return dfa, nil, err
	}
	if strings.Count(sets, "_") != 1 {
		return dfa, nil, fmt.Errorf("%.30q is not two sign sets like 0,1_0", sets)
	}
	signs := weighted.SignsOf(dfa, weights)
	for i, set := range strings.Split(sets, "_") {
		for text := range strings.FieldsFuncSeq(set, func(c rune) bool { return c == ',' }) {
			q, err := strconv.Atoi(text)
			if err != nil || q < 0 || q >= len(signs) {
				return dfa, nil, fmt.Errorf("its sign sets hold %.20q, which is not a state", text)
			}
			if signs[q]&lacking[i] != 0 {
				return dfa, nil, fmt.Errorf("%w: state %d is not %s", ErrSigns, q, [...]string{"nonnegative", "nonpositive"}[i])
			}
		}
	}
	return dfa, weights, nil
}

func parseClass(text string) (c weighted.Class, bounds weighted.Interval, ok bool) {
	fields := strings.SplitN(text, ",", 6)
	if len(fields) != 6 || len(fields[0]) != 1 {
		return c, bounds, false
	}
	read, badRead := strconv.ParseUint(fields[1], 10, 8)
	left, badLeft := strconv.ParseUint(fields[2], 10, 32)
	right, badRight := strconv.ParseUint(fields[3], 10, 32)
	bounds, badBounds := weighted.ParseInterval(fields[4], fields[5], noBound)
	c = weighted.Class{State: tm.State(fields[0][0] - 'A'), Read: tm.Symbol(read), Left: dfaenum.State(left), Right: dfaenum.State(right)}
	return c, bounds, errors.Join(badRead, badLeft, badRight, badBounds) == nil
}
