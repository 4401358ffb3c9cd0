//go:build !unix || solaris || aix

package results

import (
	"os"

	"github.com/gofrs/flock"
)

// systemLock locks a file beside the journal, since on Windows a lock on the journal would keep readers out.
func systemLock(f *os.File) (unlock func() error, err error) {
	lock := flock.New(f.Name()+".lock", flock.SetFlag(os.O_RDWR|os.O_CREATE))
	locked, err := lock.TryLock()
	if err == nil && !locked {
		err = errLocked
	}
	return lock.Unlock, err
}
