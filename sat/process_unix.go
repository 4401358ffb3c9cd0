//go:build unix

package sat

import (
	"os/exec"
	"syscall"
)

// runAlone runs a command in a process group of its own, and leaves none of the group behind.
func runAlone(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	err := cmd.Run()
	if cmd.Process != nil {
		_ = cmd.Cancel() // fails if the group is already gone
	}
	return err
}
