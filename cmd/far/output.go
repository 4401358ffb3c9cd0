package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/results"
)

// overwriter writes files, and loses no results, list or seed database by it.
type overwriter struct{ force bool }

func forceFlag(flags *pflag.FlagSet) *overwriter {
	o := new(overwriter)
	flags.BoolVar(&o.force, "force", false, "write over a results file, a list or a seed database with something of another kind")
	return o
}

// write has fill write a file of some kind, or standard output if the name is
// empty. A file is replaced only once the new one is whole, and never if it is one of the inputs.
func (o *overwriter) write(ctx context.Context, log *logger, name string, kind results.Content, inputs []string, fill func(io.Writer) error) error {
	if name == "" || name == "-" {
		return buffered(os.Stdout, fill)
	}
	old := results.Other
	if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
		for _, in := range inputs {
			if other, err := os.Stat(in); err == nil && os.SameFile(info, other) {
				return usagef("%s is an input, and will not be overwritten", name)
			}
		}
		old = results.ContentOf(name)
	}
	switch link, err := os.Lstat(name); {
	case old != results.Other && old != kind && !o.force:
		return usagef("%s is %s, and will not be overwritten with something else; name another file, or give --force", name, old)
	case old != results.Other:
		if name, err = filepath.EvalSymlinks(name); err != nil {
			return err
		}
	case err == nil && !link.Mode().IsRegular():
		return create(name, name, fill) // a device, a pipe or a link is written through
	}
	fresh := fmt.Sprintf("%s.%d.tmp", name, os.Getpid())
	defer func() { _ = os.Remove(fresh) }()
	if err := create(fresh, name, fill); err != nil {
		return err
	}
	if old == results.Records {
		lock, err := results.Lock(name)
		if err != nil && !errors.Is(err, fs.ErrPermission) {
			return err
		} else if err == nil {
			_ = lock.Release() // a sweep that is running would have held it
		}
	}
	if old == kind && kind != results.Other && !results.Keeps(ctx, kind, fresh, name) {
		if err := setAside(log, name); err != nil {
			return err
		}
	}
	return os.Rename(fresh, name)
}

func create(path, name string, fill func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, input.Cause(err))
	}
	if err = buffered(file, fill); err == nil && path != name {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// setAside renames a file to the first free name of NAME.old, NAME.old2 and so on.
func setAside(log *logger, name string) error {
	kept := name + ".old"
	for n := 2; ; n++ {
		if _, err := os.Lstat(kept); err != nil {
			break
		}
		kept = fmt.Sprintf("%s.old%d", name, n)
	}
	if err := os.Rename(name, kept); err != nil {
		return err
	}
	log.printf("%s held what the new file does not, so it is kept as %s", name, kept)
	return nil
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(w, 1<<16)
	err := write(out)
	if flushErr := out.Flush(); err == nil {
		err = flushErr
	}
	return err
}
