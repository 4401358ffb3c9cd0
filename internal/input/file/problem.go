package file

import (
	"errors"
	"fmt"
	"io/fs"
)

// Problem is a fault in the input, with its place.
type Problem struct {
	File string
	Line int64 // 0 if the fault is the whole file's
	Err  error
}

func (p *Problem) Error() string {
	if p.Line == 0 {
		return fmt.Sprintf("%s: %v", p.File, p.Err)
	}
	return fmt.Sprintf("%s:%d: %v", p.File, p.Line, p.Err)
}

func (p *Problem) Unwrap() error { return p.Err }

// Notice is a problem that is only a warning.
type Notice struct {
	Err error
	// Loses says that something which may be a machine of the list was left unread.
	Loses bool
}

func (n Notice) Error() string { return n.Err.Error() }

// IsNotice reports whether an error is only a warning.
func IsNotice(err error) bool {
	_, is := errors.AsType[Notice](err)
	return is
}

// Loses reports whether a problem may have kept a machine from being read.
func Loses(err error) bool {
	notice, is := errors.AsType[Notice](err)
	return !is || notice.Loses
}

// Cause strips the operation and the path from an error of the file system.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Printable blanks the control characters of a name, so that it cannot drive a terminal.
func Printable(c rune) rune { return max(c, ' ') }
