//go:build !unix

package sat

import "os/exec"

func runAlone(cmd *exec.Cmd) error { return cmd.Run() }
