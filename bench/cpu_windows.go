package bench

import (
	"syscall"
	"time"
)

// cpuTime returns the processor time of this process.
func cpuTime() (total time.Duration) {
	var created, exited, kernel, user syscall.Filetime
	self, _ := syscall.GetCurrentProcess() // neither call fails for one's own process
	_ = syscall.GetProcessTimes(self, &created, &exited, &kernel, &user)
	for _, t := range []syscall.Filetime{kernel, user} {
		total += 100 * time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime))
	}
	return total
}
