package document

// Machines in JSON: strings and objects at any depth.

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/tm"
)

// jsonStart is an array, or an object that does not end on its first line as a record does.
var jsonStart = pattern.Lazy(`^\s*(?:\[\s*(?:["{\]]|\[\s*(?:"|\d+\s*,\s*"))|\{\s*\n\s*"|\{\s*"[^"\n]*"\s*:\s*\[\s*["{\n])`)

func isJSON(f *file.File) bool {
	const enough, openings = 256, "[{ \t\r\n"
	if first, _ := f.Peek(1); !bytes.ContainsAny(first, openings) {
		return false
	}
	head := f.Waiting(enough)
	if text := bytes.TrimSpace(head); len(text) > 0 && len(bytes.Trim(text, openings)) == 0 {
		head, _ = f.Peek(enough)
	}
	return jsonStart().Match(head) && !bytes.HasPrefix(head, []byte("[{{"))
}

// isObject reports whether a row begins as a JSON object does.
func isObject(text string) bool {
	rest, ok := strings.CutPrefix(strings.TrimLeft(text, " \t\ufeff"), "{")
	return ok && strings.HasPrefix(strings.TrimLeft(rest, " \t"), `"`)
}

// readJSONLine reads an object that is no record.
func (r *reader) readJSONLine(text string, line int64) {
	w := newWalker(r.output, strings.NewReader(strings.TrimSuffix(text, ",")), line)
	err := w.all()
	switch {
	case err != nil && r.genre >= prose && w.found == 0: // a piece of some program
		r.readRow(row{text, line})
	case err != nil:
		r.fail(line, fmt.Errorf("not JSON: %w", err))
	case w.found == 0 && r.genre >= prose:
		r.heading.note(line)
	case w.found == 0:
		r.fail(line, errNoMachine)
	}
}

// readJSON reads a file of JSON. Where a list of strings stops being JSON, as at
// a comment or a last comma, the rest is read as lines.
func (r *reader) readJSON() {
	const emptyList = 4 // bytes, at most
	w := newWalker(r.output, r.file.Reader, 1)
	err := w.all()
	_, syntax := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case r.stopped:
	case syntax && w.objects == 0 && !errors.Is(err, io.ErrUnexpectedEOF):
		r.show(prose)
		rest := io.MultiReader(bytes.NewReader(w.UnreadBuffer()), r.file.Reader)
		r.readLines(file.Lines(bufio.NewReader(rest)), w.line()-1)
		return
	case err != nil:
		r.fail(w.line(), fmt.Errorf("not JSON: %w", err))
	case w.found == 0 && w.InputOffset() > emptyList:
		r.fail(0, errors.New(`no machine in this JSON; an object has it under "machine"`))
	}
	r.finish(0)
}

type walker struct {
	*jsontext.Decoder
	out     *output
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
	const most = 1 << 12 // so that finding the line of a token is cheap
	if c.sinceToken > file.MaxJSONLine {
		return 0, fmt.Errorf("a value is longer than the limit of %d bytes", file.MaxJSONLine)
	}
	n, err := c.Reader.Read(p[:min(len(p), most)])
	c.lines += int64(bytes.Count(p[:n], []byte{'\n'}))
	c.sinceToken += int64(n)
	return n, err
}

func newWalker(out *output, r io.Reader, line int64) *walker {
	source := &lineCounter{Reader: r}
	return &walker{Decoder: jsontext.NewDecoder(source, jsontext.AllowInvalidUTF8(true)), out: out, source: source, first: line}
}

func (w *walker) line() int64 {
	return w.first + w.source.lines - int64(bytes.Count(w.UnreadBuffer(), []byte{'\n'}))
}

func (w *walker) all() error {
	for !w.out.stopped {
		v, err := w.value()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		w.leave(v.text)
	}
	return nil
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
	for n := 0; w.PeekKind() != ']' && !w.out.stopped; n++ {
		v, err := w.value()
		if err != nil {
			return err
		}
		if v.kind == '"' && !w.take(v.text, id) && !isRow {
			w.out.fail(w.line(), fmt.Errorf("item %d, %.40q, is not a machine", n+1, v.text))
		}
		id = ""
		if n == 0 && isRow && v.kind == '0' {
			id = v.text
		}
	}
	_, err := w.token()
	return err
}

// fields is what an object holds beside arrays and objects.
type fields struct {
	id string
	// named are the strings under a name such as "machine", and others the keys and strings that look like one.
	named, others []string
}

func (f *fields) add(name string, v scalar) {
	switch {
	case idName().MatchString(name) && v.kind != 'n' && !notation.IsMachineLike(v.text):
		f.id = v.text
	case v.kind == '"' && machineName().MatchString(name):
		f.named = append(f.named, v.text)
	case v.kind == '"' && notation.IsMachineLike(v.text):
		f.others = append(f.others, v.text)
	}
}

// object reads the machine under a known name, or failing that any that the object holds.
func (w *walker) object() error {
	var f fields
	before := w.found
	w.objects++
	for w.PeekKind() != '}' && !w.out.stopped {
		if err := w.member(&f); err != nil {
			return err
		}
	}
	if _, err := w.token(); err != nil {
		return err
	}
	w.objects--
	if len(f.named) == 0 {
		w.takeAll(f.others, f.id)
		return nil
	}
	// What an object inside has given comes first, and then the first string that is a machine.
	w.out.openAccount()
	for _, text := range append(f.named, f.others...) {
		if w.found > before || !w.takeOpen(text, f.id) {
			w.leave(text)
		}
	}
	w.out.keeping = false
	if w.found == before {
		w.out.fail(w.line(), fmt.Errorf("%.40q is not a machine", f.named[0]))
	}
	return nil
}

func (w *walker) member(f *fields) error {
	token, err := w.token()
	if err != nil {
		return err
	}
	name := token.String()
	if strings.Contains(name, "_") && notation.IsMachineLike(name) {
		f.others = append(f.others, name)
	}
	// What lies beside a machine, such as its proof or its relatives, is not more of the list.
	if kind := w.PeekKind(); len(f.named) > 0 && (kind == '[' || kind == '{') {
		return w.skip()
	}
	v, err := w.value()
	f.add(name, v)
	if len(f.others) >= lookAhead && len(f.named) == 0 { // the object is the list
		w.takeAll(f.others, "")
		f.others = f.others[:0]
	}
	return err
}

func (w *walker) skip() error {
	depth := w.StackDepth()
	for {
		token, err := w.token()
		if err != nil || w.StackDepth() == depth {
			return err
		}
		if token.Kind() == '"' {
			w.leave(token.String())
		}
	}
}

// leave names the machines in a string that is not read.
func (w *walker) leave(text string) {
	if !w.out.keeping {
		w.out.accounted = w.out.accounted[:0]
	}
	if left := w.out.unaccounted(text); len(left) > 0 {
		w.out.nameUnread(left, w.line(), inAnotherField)
	}
}

func (w *walker) takeAll(texts []string, id string) {
	for _, text := range texts {
		if w.take(text, id) {
			id = ""
		}
	}
}

// take reports what a string holds, if it holds anything.
func (w *walker) take(text, id string) bool {
	w.out.openAccount()
	taken := w.takeOpen(text, id)
	w.out.keeping = false
	return taken
}

// takeOpen is take, within an account that is already open.
func (w *walker) takeOpen(text, id string) bool {
	var f notation.Finding
	switch m, ok := notation.Underscored(text); {
	case ok:
		f.Machines = []tm.Machine{m}
	case len(text) > file.MaxLine:
	case strings.Contains(text, "\n"):
		f = findInLines(text)
	default:
		f = notation.Find(notation.Plain(text))
	}
	line := w.line()
	w.out.report(f, spot{line: line, id: id})
	w.out.nameUnread(w.out.unaccounted(text), line, elsewhere)
	if len(f.Machines)+len(f.Errors) == 0 {
		return false
	}
	w.found++
	return true
}
