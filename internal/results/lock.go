package results

// One writer to a file. The system's lock is used where there is one. Some
// cluster file systems have none; there a second file stands for the lock, and
// its holder touches it to show that it is alive.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"
)

const (
	touchEvery = 10 * time.Second
	// staleAfter allows for a slow file server, and for clocks that differ. It is
	// less than the 120 s after which Slurm may start a requeued task on another host.
	staleAfter = 90 * time.Second
)

// FileLock keeps other writers out of a file.
type FileLock struct {
	// Release lets them in again.
	Release func() error
}

var errLocked = errors.New("another process is writing to it")

// Lock locks an open file, or says who has it.
func Lock(f *os.File) (*FileLock, error) {
	unlock, err := systemLock(f)
	return lockAfter(f.Name(), unlock, err)
}

// lockAfter goes on from what the system said when it was asked for its lock.
func lockAfter(name string, unlock func() error, err error) (*FileLock, error) {
	marker := name + ".writer"
	switch {
	case errors.Is(err, errLocked):
		return nil, fmt.Errorf("%s is locked: %w", name, err)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("cannot lock %s: %w", name, err)
	case err != nil:
		return lockByMarker(name, marker)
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
		return nil, fmt.Errorf("%s is locked: %w", name, errLocked)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", name, err)
	}
	host, _ := os.Hostname()
	_, err = fmt.Fprintf(file, "%d %q\n", os.Getpid(), host)
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot lock %s: %w", name, err), os.Remove(marker))
	}
	ticker := time.NewTicker(touchEvery)
	done := make(chan struct{})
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
	text, _ := os.ReadFile(marker) // first, because opening a file makes NFS ask for its time afresh
	info, err := os.Stat(marker)
	if err != nil {
		return nil
	}
	var pid int
	var holder string
	_, _ = fmt.Sscanf(string(text), "%d %q", &pid, &holder) // one that is still being written names nobody
	host, _ := os.Hostname()
	mayBeAlive := holder != host || isRunning(pid)
	if mayBeAlive && time.Since(info.ModTime()) < staleAfter {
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
