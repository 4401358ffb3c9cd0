// Package process runs other programs, and leaves none of their processes behind.
package process

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"time"
)

// Split cuts a command at its spaces, and checks that its program exists.
func Split(command string) ([]string, error) {
	if _, err := exec.LookPath(command); err == nil {
		return []string{command}, nil // a path with a space in it
	}
	words := strings.Fields(command)
	if len(words) == 0 {
		return nil, errors.New("the command is empty")
	}
	_, err := exec.LookPath(words[0])
	return words, err
}

// Command returns one that is killed, with every process that it starts, when the context ends.
func Command(ctx context.Context, words ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.WaitDelay = 200 * time.Millisecond
	isolate(cmd)
	return cmd
}

// Wait waits for a command that has been started, and kills whatever it has left running.
func Wait(cmd *exec.Cmd) error {
	err := cmd.Wait()
	_ = cmd.Cancel() // fails if all are gone already
	return err
}
