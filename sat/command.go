package sat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// maxReply bounds what is kept of a solver's output.
const maxReply = 64 << 20

// Command is an installed solver that speaks the SAT competition's format: a
// program and its arguments. It is given a DIMACS file as one more argument,
// and the same on its standard input.
type Command []string

// ParseCommand splits a command at its spaces, and checks that its program exists.
func ParseCommand(text string) (Command, error) {
	c := Command(strings.Fields(text))
	if _, err := exec.LookPath(text); err == nil {
		c = Command{text} // a path with a space in it
	}
	if len(c) == 0 {
		return nil, errors.New("the solver's command is empty")
	}
	if _, err := exec.LookPath(c[0]); err != nil {
		return nil, fmt.Errorf("cannot run the solver: %w", err)
	}
	return c, nil
}

// Solve runs the solver on a formula. The solver, and any process that it
// starts, is killed when the context ends. The model is not checked.
func (c Command) Solve(ctx context.Context, f *Formula) (Answer, Model, error) {
	file, err := os.CreateTemp("", "far-*.cnf")
	if err != nil {
		return Unknown, nil, err
	}
	defer func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}()
	if err := f.WriteDIMACS(file); err != nil {
		return Unknown, nil, err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return Unknown, nil, err
	}
	reply, complaint := &cappedBuffer{limit: maxReply}, &cappedBuffer{limit: 200}
	cmd := exec.CommandContext(ctx, c[0], append(c[1:len(c):len(c)], file.Name())...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = file, reply, complaint, 200*time.Millisecond
	err = runAlone(cmd)
	if ctx.Err() != nil {
		return Unknown, nil, ctx.Err()
	}
	// The competition's exit codes are 10 for satisfiable and 20 for not.
	if code := cmd.ProcessState.ExitCode(); code != 0 && code != 10 && code != 20 {
		return Unknown, nil, fmt.Errorf("solver %s failed: %w %q", c[0], err, bytes.TrimSpace(complaint.kept))
	}
	answer, model, err := parseReply(string(reply.kept), f.Vars())
	if err != nil {
		return Unknown, nil, fmt.Errorf("solver %s: %w", c[0], err)
	}
	return answer, model, nil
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
		if len(words) > 0 && words[0] == "s" {
			statuses = append(statuses, strings.Join(words[1:], " "))
		}
		for i := 1; i < len(words) && words[0] == "v"; i++ {
			l, err := strconv.Atoi(words[i])
			if err != nil || l > vars || l < -vars {
				return Unknown, nil, fmt.Errorf("garbled reply: %.20q is not a literal of the formula", words[i])
			}
			model[max(l, -l)], ended = l > 0, l == 0
		}
	}
	switch {
	case len(statuses) != 1:
		return Unknown, nil, fmt.Errorf("garbled reply: %d status lines, not one like \"s SATISFIABLE\"", len(statuses))
	case statuses[0] == "UNSATISFIABLE":
		return Unsatisfiable, nil, nil
	case statuses[0] != "SATISFIABLE":
		return Unknown, nil, fmt.Errorf("no answer: the status is %.40q", statuses[0])
	case !ended:
		return Unknown, nil, errors.New("garbled reply: the model is missing or unfinished")
	}
	return Satisfiable, model, nil
}
