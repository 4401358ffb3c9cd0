package sat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/internal/base/process"
)

// maxReply bounds what is kept of a solver's output.
const maxReply = 64 << 20

// Command is an installed solver that speaks the SAT competition's format: a
// program and its arguments. It is given a DIMACS file as one more argument,
// and the same on its standard input. One that prints no model, as MiniSat does, is
// run again with a second file to write it in.
type Command []string

// ParseCommand splits a command at its spaces, and checks that its program exists.
func ParseCommand(text string) (Command, error) {
	words, err := process.Split(text)
	if err != nil {
		return nil, fmt.Errorf("cannot run the solver: %w", err)
	}
	return words, nil
}

// Solve runs the solver on a formula. The solver, and any process that it
// starts, is killed when the context ends. The model is not checked.
func (c Command) Solve(ctx context.Context, f *Formula) (Answer, Model, error) {
	folder, err := os.MkdirTemp("", "far-*")
	if err != nil {
		return Unknown, nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	problem, err := os.Create(filepath.Join(folder, "problem.cnf"))
	if err != nil {
		return Unknown, nil, err
	}
	defer func() { _ = problem.Close() }()
	if err := f.WriteDIMACS(problem); err != nil {
		return Unknown, nil, err
	}
	reply, err := c.run(ctx, problem)
	if err != nil {
		return Unknown, nil, err
	}
	answer, model, err := parseReply(reply, f.Vars())
	if errors.Is(err, errNoModel) {
		if written := c.writtenModel(ctx, problem, filepath.Join(folder, "model")); written != "" {
			answer, model, err = parseReply("s SATISFIABLE\nv "+written, f.Vars())
		}
	}
	if ctx.Err() != nil {
		return Unknown, nil, ctx.Err()
	}
	if err != nil {
		return Unknown, nil, fmt.Errorf("solver %s: %w; %s", c[0], err, mustPrint)
	}
	return answer, model, nil
}

const mustPrint = `it must print "s UNSATISFIABLE", or "s SATISFIABLE" and the model on lines like "v 1 -2 0"`

var errNoModel = errors.New("garbled reply: the model is missing or unfinished")

// run returns what the solver prints.
func (c Command) run(ctx context.Context, problem *os.File, more ...string) (string, error) {
	if _, err := problem.Seek(0, io.SeekStart); err != nil {
		return "", err
	}
	reply, complaint := &cappedBuffer{limit: maxReply}, &cappedBuffer{limit: 200}
	cmd := process.Command(ctx, slices.Concat(c, []string{problem.Name()}, more)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = problem, reply, complaint
	err := cmd.Start()
	if err == nil {
		err = process.Wait(cmd)
	}
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	const satisfiable, unsatisfiable = 10, 20 // the competition's exit codes
	if code := cmd.ProcessState.ExitCode(); code != 0 && code != satisfiable && code != unsatisfiable {
		return "", fmt.Errorf("solver %s failed: %w %q", c[0], err, bytes.TrimSpace(complaint.kept))
	}
	return string(reply.kept), nil
}

// writtenModel returns the literals that the solver writes to a file, on one line, or "" if it writes none.
func (c Command) writtenModel(ctx context.Context, problem *os.File, name string) string {
	if _, err := c.run(ctx, problem, name); err != nil {
		return ""
	}
	written, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer func() { _ = written.Close() }()
	text, _ := io.ReadAll(io.LimitReader(written, maxReply)) // what is cut off has no closing 0
	return strings.Join(strings.Fields(strings.TrimPrefix(string(text), "SAT")), " ")
}

type cappedBuffer struct {
	kept  []byte
	limit int
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	b.kept = append(b.kept, p[:min(len(p), b.limit-len(b.kept))]...)
	return len(p), nil
}

func parseReply(reply string, vars int) (Answer, Model, error) {
	var statuses []string
	model, ended := make(Model, vars+1), false
	for line := range strings.Lines(reply) {
		words := strings.Fields(line)
		if status, ok := statusIn(words); ok {
			statuses = append(statuses, status)
		}
		for i := 1; i < len(words) && words[0] == "v"; i++ {
			l, err := strconv.Atoi(words[i])
			if err != nil || l > vars || l < -vars {
				return Unknown, nil, fmt.Errorf("garbled reply: %.20q is not a literal of the formula", words[i])
			}
			model[max(l, -l)] = l > 0
			ended = l == 0
		}
	}
	switch {
	case len(statuses) != 1:
		return Unknown, nil, fmt.Errorf("garbled reply: %d status lines", len(statuses))
	case statuses[0] == "UNSATISFIABLE":
		return Unsatisfiable, nil, nil
	case statuses[0] != "SATISFIABLE":
		return Unknown, nil, fmt.Errorf("no answer: the status is %.40q", statuses[0])
	case !ended:
		return Unknown, nil, errNoModel
	}
	return Satisfiable, model, nil
}

// statusIn knows the competition's line, and MiniSat's, which has no "s".
func statusIn(words []string) (string, bool) {
	if len(words) == 1 && slices.Contains([]string{"SATISFIABLE", "UNSATISFIABLE", "INDETERMINATE"}, words[0]) {
		return words[0], true
	}
	if len(words) > 0 && words[0] == "s" {
		return strings.Join(words[1:], " "), true
	}
	return "", false
}
