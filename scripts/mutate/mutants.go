package main

// Putting every mutant into one copy of the code. A variable of the environment then switches one on.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// mutant is one condition, held at the value that deletes it.
type mutant struct {
	number, line int
	name         string
}

// switchFile is added to each package. It also notes which mutants would have changed a value.
const switchFile = `package %s

import (
	"fmt"
	"os"
	"strconv"
	"sync/atomic"
)

var (
	mutantOn, _ = strconv.Atoi(os.Getenv("MUTANT"))
	mutantLog   = os.Getenv("MUTANT_LOG")
	mutantSeen  [1 << 13]atomic.Bool
)

func mutated(number int, held, value bool) bool {
	if number == mutantOn {
		return held
	}
	if value != held && !mutantSeen[number].Load() {
		noteMutant(number)
	}
	return value
}

func noteMutant(number int) {
	mutantSeen[number].Store(true)
	if f, err := os.OpenFile(mutantLog, os.O_APPEND|os.O_WRONLY, 0); err == nil {
		fmt.Fprintln(f, number)
		f.Close()
	}
}
`

// trustedFiles lists the files of ours that internal/check imports.
func trustedFiles() ([]string, error) {
	const format = `{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`
	out, err := exec.Command("go", "list", "-deps", "-f", format, "./internal/check").Output()
	top, _ := os.Getwd()
	return strings.Fields(strings.ReplaceAll(string(out), top+"/", "")), err
}

// instrument writes the copy to a folder, and returns its mutants and the name of its file for go's -overlay.
func instrument(folder string, harmless list) (mutants []mutant, overlay string, err error) {
	files, err := trustedFiles()
	if err != nil {
		return nil, "", err
	}
	texts := map[string]string{}
	for _, name := range slices.DeleteFunc(files, func(name string) bool { return harmless[name] }) {
		s := source{name: name, mutants: mutants, times: map[string]int{}}
		if err := s.read(); err != nil {
			return nil, "", err
		}
		mutants = s.mutants
		texts[name] = s.edited()
		texts[filepath.Join(filepath.Dir(name), "mutant_switch.go")] = fmt.Sprintf(switchFile, s.syntax.Name.Name)
	}
	replace := map[string]string{}
	for name, text := range texts {
		replace[name] = filepath.Join(folder, strings.ReplaceAll(name, "/", "-"))
		err = cmp.Or(err, os.WriteFile(replace[name], []byte(text), 0o600))
	}
	text, _ := json.Marshal(struct{ Replace map[string]string }{replace})
	overlay = filepath.Join(folder, "overlay.json")
	return mutants, overlay, cmp.Or(err, os.WriteFile(overlay, text, 0o600))
}

type insertion struct {
	at   int
	text string
}

// source is one file, as its conditions are found.
type source struct {
	name       string
	text       []byte
	places     *token.File
	syntax     *ast.File
	function   string
	mutants    []mutant
	times      map[string]int // how often each name has come
	insertions []insertion
}

func (s *source) read() (err error) {
	if s.text, err = os.ReadFile(s.name); err != nil {
		return err
	}
	set := token.NewFileSet()
	if s.syntax, err = parser.ParseFile(set, s.name, s.text, 0); err != nil {
		return err
	}
	s.places = set.File(s.syntax.Pos())
	for _, declaration := range s.syntax.Decls {
		if f, ok := declaration.(*ast.FuncDecl); ok {
			s.function = f.Name.Name
			ast.Inspect(f.Body, s.finder(map[ast.Node]bool{}))
		}
	}
	return nil
}

// finder deletes a branch by making its condition false, and any other test by making it true.
func (s *source) finder(done map[ast.Node]bool) func(ast.Node) bool {
	return func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.IfStmt:
			s.split(n.Cond, false, done)
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				if conditions := clause.(*ast.CaseClause).List; n.Tag == nil && len(conditions) > 0 {
					s.split(conditions[0], false, done)
				}
			}
		case *ast.BinaryExpr:
			if isCondition := n.Op.Precedence() <= token.EQL.Precedence(); isCondition && !done[n] {
				s.split(n, true, done)
			}
		}
		return true
	}
}

// split makes a mutant of each part of a condition. A part is deleted by the value that leaves the answer to the others.
func (s *source) split(condition ast.Expr, held bool, done map[ast.Node]bool) {
	done[condition] = true
	switch c := condition.(type) {
	case *ast.ParenExpr:
		s.split(c.X, held, done)
		return
	case *ast.UnaryExpr:
		if _, isGroup := c.X.(*ast.ParenExpr); isGroup && c.Op == token.NOT {
			s.split(c.X, !held, done)
			return
		}
	case *ast.BinaryExpr:
		if c.Op == token.LAND || c.Op == token.LOR {
			s.split(c.X, c.Op == token.LAND, done)
			s.split(c.Y, c.Op == token.LAND, done)
			return
		}
	}
	s.add(condition, held)
}

func (s *source) add(condition ast.Expr, held bool) {
	from, to := s.places.Offset(condition.Pos()), s.places.Offset(condition.End())
	words := strings.Join(strings.Fields(string(s.text[from:to])), " ")
	name := fmt.Sprintf("%s %s: %s", s.name, s.function, words)
	s.times[name]++
	if n := s.times[name]; n > 1 {
		name = fmt.Sprintf("%s (%d)", name, n)
	}
	number := len(s.mutants) + 1
	s.mutants = append(s.mutants, mutant{number, s.places.Line(condition.Pos()), name})
	s.insertions = append(s.insertions, insertion{from, fmt.Sprintf("mutated(%d, %t, ", number, held)}, insertion{to, ")"})
}

func (s *source) edited() string {
	slices.SortStableFunc(s.insertions, func(a, b insertion) int { return cmp.Compare(a.at, b.at) })
	var out strings.Builder
	done := 0
	for _, i := range s.insertions {
		out.Write(s.text[done:i.at])
		out.WriteString(i.text)
		done = i.at
	}
	out.Write(s.text[done:])
	return out.String()
}
