//go:build unix && !solaris && !aix

package results

import (
	"errors"
	"os"
	"syscall"
)

// systemLock locks the very descriptor that the journal reads and writes. On SMB
// a lock is mandatory, and would keep out I/O through any other.
func systemLock(f *os.File) (unlock func() error, err error) {
	for {
		err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
		switch {
		case errors.Is(err, syscall.EINTR):
		case errors.Is(err, syscall.EWOULDBLOCK), errors.Is(err, syscall.EACCES): // the second is SMB's word for it
			return nil, errLocked
		default:
			return func() error { return syscall.Flock(int(f.Fd()), syscall.LOCK_UN) }, err
		}
	}
}
