package results

// One writer to a file. The system's lock is used where there is one. Some
// cluster file systems have none; there a second file stands for the lock, and
// its holder touches it to show that it is alive.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const (
	touchEvery = 10 * time.Second
	// staleAfter allows for a slow file server, and for clocks that differ.
	staleAfter = 5 * time.Minute
)

// FileLock keeps other writers out of a file.
type FileLock struct {
	// Release lets them in again.
	Release func() error
}

// Lock locks a file that exists, or says who has it.
func Lock(name string) (*FileLock, error) {
	lockName := name
	if runtime.GOOS == "windows" {
		lockName += ".lock" // a lock there would keep out our own reads and writes
	}
	system := flock.New(lockName, flock.SetFlag(os.O_RDWR|os.O_CREATE))
	return lockWith(name, system.TryLock, system.Unlock)
}

func lockWith(name string, try func() (bool, error), unlock func() error) (*FileLock, error) {
	marker := name + ".writer"
	switch locked, err := try(); {
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("cannot lock %s: %w", name, err)
	case err != nil:
		return lockByMarker(name, marker)
	case !locked:
		return nil, fmt.Errorf("%s is locked: another process is writing to it", name)
	}
	// Another host may have had to do without the system's lock.
	if err := clearMarker(name, marker); err != nil {
		return nil, errors.Join(err, unlock())
	}
	return &FileLock{unlock}, nil
}

func lockByMarker(name, marker string) (*FileLock, error) {
	if err := clearMarker(name, marker); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(marker, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s is locked: another process is writing to it", name)
	} else if err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", name, err)
	}
	host, _ := os.Hostname()
	_, err = fmt.Fprintf(file, "%d %q\n", os.Getpid(), host)
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot lock %s: %w", name, err), os.Remove(marker))
	}
	ticker, done := time.NewTicker(touchEvery), make(chan struct{})
	go func() {
		for {
			select {
			case now := <-ticker.C:
				_ = os.Chtimes(marker, now, now) // the journal notices a second writer in any case
			case <-done:
				return
			}
		}
	}()
	return &FileLock{func() error {
		ticker.Stop()
		close(done)
		return os.Remove(marker)
	}}, nil
}

// clearMarker removes a marker whose holder is gone, and returns an error if it is not.
func clearMarker(name, marker string) error {
	info, err := os.Stat(marker)
	if err != nil {
		return nil
	}
	var pid int
	var holder string
	text, _ := os.ReadFile(marker)
	_, _ = fmt.Sscanf(string(text), "%d %q", &pid, &holder) // one that is still being written names nobody
	if host, _ := os.Hostname(); time.Since(info.ModTime()) < staleAfter && (holder != host || isRunning(pid)) {
		return fmt.Errorf("%s is locked: another process (%d on %q) is writing to it; if that has ended, remove %s or wait %v",
			name, pid, holder, marker, staleAfter)
	}
	if err := os.Remove(marker); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot lock %s: %w", name, err)
	}
	return nil
}

func isRunning(pid int) bool {
	process, err := os.FindProcess(pid)
	return err == nil && !errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
