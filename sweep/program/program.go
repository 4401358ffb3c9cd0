// Package program makes a strategy of a program in any language.
//
// The program reads a line such as {"machine":"1RB1LB_1LA---","size":3}, and answers with a line:
// {"direction":"R","dfa":[[0,1],[0,0]]}, or {"outcome":"exhausted"}, or {"outcome":"cut short"}.
// It is started once for each core, and again after any fault.
package program

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/process"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

const (
	// Patience is how long a stage waits for a program, unless the options have a timeout.
	Patience = time.Minute
	// maxAnswer is the longest line, in bytes.
	maxAnswer = 40 << 20
	// grace is how long a program has to end by itself, once its input is closed.
	grace = time.Second
)

// New returns the strategy that runs a command. One with quotes or other marks of the shell is given to sh.
// What it prints to standard error goes to complaints, which must be safe for concurrent use.
func New(name sweep.Strategy, command string, complaints io.Writer) (*sweep.Own, error) {
	words, err := process.Split(command)
	if len(words) > 1 && strings.ContainsAny(command, `'"|&;<>$=`) {
		words = []string{"sh", "-c", command}
		_, err = exec.LookPath("sh")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run the strategy %s: %w", name, err)
	}
	start := func() (sweep.Finder, func()) {
		p := &program{command: command, words: words, complaints: complaints}
		return p.find, func() { _ = p.stop(grace) }
	}
	return &sweep.Own{Name: name, Start: start, Patience: Patience}, nil
}

// program is one core's copy.
type program struct {
	command    string
	words      []string
	complaints io.Writer

	// These are set while it runs.
	cmd     *exec.Cmd
	kill    context.CancelFunc
	in      io.WriteCloser
	answers *bufio.Scanner
}

var errSilent = errors.New("it ended with no answer")

func (p *program) find(ctx context.Context, m tm.Machine, size sweep.Size) (*far.Certificate, error) {
	request := fmt.Appendf(nil, `{"machine":%q,"size":%d}`+"\n", m, size)
	wasRunning := p.cmd != nil
	line, err := p.ask(ctx, request)
	if wasRunning && errors.Is(err, errSilent) && !isCrash(err) {
		line, err = p.ask(ctx, request) // it takes one request, and then ends
	}
	if ctx.Err() != nil && err != nil {
		return nil, ctx.Err()
	}
	var c *far.Certificate
	if err == nil {
		c, err = parseAnswer(line)
	}
	if err == nil || errors.Is(err, work.ErrBudget) {
		return c, err
	}
	_ = p.stop(0) // whatever else it has printed is out of step
	return nil, fmt.Errorf("%.80q: %s", p.command, err.Error())
}

func isCrash(err error) bool {
	_, crashed := errors.AsType[*exec.ExitError](err)
	return crashed
}

func (p *program) start() error {
	ctx, kill := context.WithCancel(context.Background())
	cmd := process.Command(ctx, p.words...)
	cmd.Stderr = p.complaints
	in, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	if err := errors.Join(errIn, errOut, cmd.Start()); err != nil {
		kill()
		return err
	}
	p.cmd, p.kill, p.in = cmd, kill, in
	p.answers = bufio.NewScanner(out)
	p.answers.Buffer(nil, maxAnswer)
	return nil
}

// stop closes the program's input, and kills it if it has not ended after some time.
func (p *program) stop(after time.Duration) error {
	if p.cmd == nil {
		return nil
	}
	defer p.kill()
	defer time.AfterFunc(after, p.kill).Stop()
	_ = p.in.Close()
	err := process.Wait(p.cmd)
	p.cmd = nil
	return err
}

// ask returns the next line that is not blank. If there is none, the program is stopped.
func (p *program) ask(ctx context.Context, request []byte) ([]byte, error) {
	if p.cmd == nil {
		if err := p.start(); err != nil {
			return nil, err
		}
	}
	in, answers := p.in, p.answers
	answered := make(chan bool, 1)
	go func() {
		_, _ = in.Write(request) // a program that has ended is known by its silence
		for answers.Scan() && len(bytes.TrimSpace(answers.Bytes())) == 0 {
		}
		answered <- len(bytes.TrimSpace(answers.Bytes())) > 0
	}()
	select {
	case <-ctx.Done():
		_ = p.stop(0)
		return nil, ctx.Err()
	case ok := <-answered:
		if ok {
			return answers.Bytes(), nil
		}
	}
	if errors.Is(answers.Err(), bufio.ErrTooLong) {
		return nil, fmt.Errorf("its answer is longer than the limit of %d bytes", maxAnswer)
	}
	if err := p.stop(grace); err != nil {
		return nil, fmt.Errorf("%w: %w", errSilent, err)
	}
	return nil, errSilent
}

func parseAnswer(line []byte) (*far.Certificate, error) {
	var answer struct {
		far.Certificate
		Outcome sweep.Outcome `json:"outcome"`
	}
	err := strictjson.Unmarshal(line, &answer)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%.60q is no answer: %w", line, err)
	case answer.DFA.States() > 0:
		return &answer.Certificate, nil
	case answer.Outcome == sweep.Exhausted:
		return nil, nil
	case answer.Outcome == sweep.CutShort:
		return nil, work.ErrBudget
	}
	return nil, fmt.Errorf(`%.60q has neither a "dfa", nor the "outcome" "exhausted" or "cut short"`, line)
}
