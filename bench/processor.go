package bench

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// processor names the computer's, or failing that its architecture.
func processor() string {
	name := os.Getenv("PROCESSOR_IDENTIFIER") // on Windows
	if runtime.GOOS == "darwin" {
		out, _ := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output()
		name = string(out)
	}
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			name = value
			break
		}
	}
	return cmp.Or(strings.TrimSpace(name), runtime.GOARCH)
}
