package input

// Machines in JSON: strings and objects at any depth, and the records of results files.

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/sweep"
)

// jsonStart is an array, or an object that does not end on its first line as a record does.
var jsonStart = pattern(`^\s*(?:\[\s*(?:["{\]]|\[\s*(?:"|\d+\s*,\s*"))|\{\s*\n\s*"|\{\s*"[^"\n]*"\s*:\s*\[\s*["{\n])`)

func (f *File) isJSON() bool {
	if first, _ := f.Peek(1); len(first) == 0 || !bytes.ContainsAny(first, "[{ \t\r\n") {
		return false
	}
	const enough = 256
	head := peekBuffered(f.Reader, enough)
	if text := bytes.TrimSpace(head); len(text) > 0 && len(bytes.Trim(text, "[{ \t\r\n")) == 0 {
		head, _ = f.Peek(enough)
	}
	return jsonStart().Match(head)
}

// CensusStart begins each line of a census file that is not a holdout's record.
const CensusStart = `{"census":`

// IsCensus reports whether a line is the state of a census.
func IsCensus(line []byte) bool {
	var keys struct {
		Census  *int    `json:"census"`
		Machine *string `json:"machine"`
	}
	return bytes.Contains(line, []byte(`"census"`)) && strictjson.Unmarshal(line, &keys) == nil && keys.Census != nil && keys.Machine == nil
}

// record reads a line that is one JSON object.
func (l *list) record(text string, line int64) {
	if IsCensus([]byte(text)) {
		l.began = true
		return
	}
	r, err := sweep.ParseRecord([]byte(text))
	switch {
	case err == nil:
		l.began = true
		l.send(r.Entry, nil)
	case strings.Contains(text, `"v"`) || len(text) > MaxLine:
		l.fail(line, err)
	default:
		w := newWalker(l, strings.NewReader(strings.TrimSuffix(text, ",")), line)
		if err := w.all(); err != nil {
			l.fail(line, fmt.Errorf("not JSON: %w", err))
		} else if w.found == 0 {
			l.fail(line, errNoMachine)
		}
	}
}

// readJSON reads a file of JSON. Where a list of strings stops being JSON, as at
// a comment or a last comma, the rest is read as lines.
func (l *list) readJSON() {
	w := newWalker(l, l.file.Reader, 1)
	err := w.all()
	_, syntax := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case l.stopped:
	case syntax && w.objects == 0 && !errors.Is(err, io.ErrUnexpectedEOF):
		l.document = true
		l.read(Lines(bufio.NewReader(io.MultiReader(bytes.NewReader(w.UnreadBuffer()), l.file.Reader))), w.line()-1)
	case err != nil:
		l.fail(w.line(), fmt.Errorf("not JSON: %w", err))
	case w.found == 0 && w.InputOffset() > 4:
		l.fail(0, errors.New(`no machine in this JSON; an object has it under "machine"`))
	}
	l.release()
}

type walker struct {
	*jsontext.Decoder
	list    *list
	source  *lineCounter
	first   int64
	objects int // that are open
	found   int
}

// lineCounter counts the lines that have been read, and holds one token to the limit of a line.
type lineCounter struct {
	io.Reader
	lines, sinceToken int64
}

func (c *lineCounter) Read(p []byte) (int, error) {
	if c.sinceToken > maxRecordLine {
		return 0, fmt.Errorf("a value is longer than the limit of %d bytes", maxRecordLine)
	}
	n, err := c.Reader.Read(p[:min(len(p), 1<<12)])
	c.lines, c.sinceToken = c.lines+int64(bytes.Count(p[:n], []byte{'\n'})), c.sinceToken+int64(n)
	return n, err
}

func newWalker(l *list, r io.Reader, line int64) *walker {
	source := &lineCounter{Reader: r}
	return &walker{Decoder: jsontext.NewDecoder(source, jsontext.AllowInvalidUTF8(true)), list: l, source: source, first: line}
}

func (w *walker) line() int64 {
	return w.first + w.source.lines - int64(bytes.Count(w.UnreadBuffer(), []byte{'\n'}))
}

func (w *walker) all() error {
	for {
		if _, err := w.value(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil || w.list.stopped {
			return err
		}
	}
}

func (w *walker) token() (jsontext.Token, error) {
	w.source.sinceToken = 0
	return w.ReadToken()
}

// scalar is a string or a number.
type scalar struct {
	text string
	kind jsontext.Kind
}

// value reads an array or an object whole, and returns anything else.
func (w *walker) value() (scalar, error) {
	token, err := w.token()
	switch {
	case err != nil:
		return scalar{}, err
	case token.Kind() == '[':
		return scalar{}, w.array()
	case token.Kind() == '{':
		return scalar{}, w.object()
	}
	return scalar{token.String(), token.Kind()}, nil
}

// array reads machines, or a row such as [5, "1RB1LB_1LA---"].
func (w *walker) array() error {
	id, isRow := "", w.StackDepth() > 1
	for n := 0; w.PeekKind() != ']' && !w.list.stopped; n++ {
		v, err := w.value()
		if err != nil {
			return err
		}
		if v.kind == '"' && !w.take(v.text, id) && !isRow {
			w.list.fail(w.line(), fmt.Errorf("item %d, %.40q, is not a machine", n+1, v.text))
		}
		if id = ""; n == 0 && isRow && v.kind == '0' {
			id = v.text
		}
	}
	_, err := w.token()
	return err
}

// object reads the machine under a known name, or failing that any that the object holds.
func (w *walker) object() error {
	var id string
	var named, others []string
	hasName, before := false, w.found
	for w.objects++; w.PeekKind() != '}' && !w.list.stopped; {
		token, err := w.token()
		if err != nil {
			return err
		}
		name := token.String()
		// What lies beside a machine, such as its proof or its relatives, is not more of the list.
		if kind := w.PeekKind(); hasName && (kind == '[' || kind == '{') {
			if err := w.skip(); err != nil {
				return err
			}
			continue
		}
		v, err := w.value()
		switch {
		case err != nil:
			return err
		case idName().MatchString(name) && v.kind != 'n':
			id = v.text
		case v.kind == '"' && machineName().MatchString(name):
			named, hasName = append(named, v.text), true
		case len(others) < lookAhead && strings.Contains(name, "_") && machineLike().MatchString(name):
			others = append(others, name)
		case len(others) < lookAhead && v.kind == '"' && machineLike().MatchString(v.text):
			others = append(others, v.text)
		case len(others) == lookAhead && !hasName:
			for _, text := range append(others, name, v.text) {
				w.take(text, "")
			}
			others = others[:0]
		}
	}
	if _, err := w.token(); err != nil {
		return err
	}
	w.objects--
	for _, texts := range [][]string{named, others} {
		for i := 0; i < len(texts) && (w.found == before || !hasName); i++ {
			if w.take(texts[i], id) {
				id = ""
			}
		}
	}
	if w.found == before && hasName {
		w.list.fail(w.line(), fmt.Errorf("%.40q is not a machine", named[0]))
	}
	return nil
}

func (w *walker) skip() error {
	depth := w.StackDepth()
	for {
		if _, err := w.token(); err != nil || w.StackDepth() == depth {
			return err
		}
	}
}

// take reports what a string holds, if it holds anything.
func (w *walker) take(text, id string) bool {
	var f finding
	switch m, ok := underscored(text); {
	case ok:
		f.machines = append(f.machines, m)
	case len(text) > MaxLine:
	case strings.Contains(text, "\n"):
		f = findInLines(text)
	default:
		f = find(plain(text), false)
	}
	if len(f.machines)+len(f.errors) == 0 {
		return false
	}
	w.found++
	w.list.report(f, spot{line: w.line(), id: id})
	return true
}
