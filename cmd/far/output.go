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
	"slices"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/results"
	"github.com/farsearch/farsearch/tm"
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
func (o *overwriter) write(ctx context.Context, log *logger, name string, kind content, inputs []string, fill filler) error {
	if name == "" || name == "-" {
		return buffered(os.Stdout, fill)
	}
	if err := refuseInputs(inputs, name); err != nil {
		return err
	}
	old := otherFile
	if isRegular(name) {
		old = contentOf(name)
	}
	switch link, err := os.Lstat(name); {
	case old != otherFile && old != kind && !o.force:
		return usagef("%s is %s, and will not be overwritten with something else; name another file, or give --force", name, old)
	case old != otherFile:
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
	if old == recordsFile || old == censusFile {
		if err := refuseIfInUse(name); err != nil {
			return err
		}
	}
	if old == kind && kind != otherFile && !kind.keeps(ctx, fresh, name) {
		if err := setAside(log, name); err != nil {
			return err
		}
	}
	return os.Rename(fresh, name)
}

// filler writes the content of a file.
type filler = func(io.Writer) error

func isRegular(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

func isSameFile(a, b string) bool {
	one, errA := os.Stat(a)
	other, errB := os.Stat(b)
	if errA != nil || errB != nil {
		return filepath.Clean(a) == filepath.Clean(b)
	}
	return os.SameFile(one, other)
}

func refuseInputs(inputs []string, outputs ...string) error {
	for _, name := range outputs {
		if isRegular(name) && slices.ContainsFunc(inputs, func(in string) bool { return isSameFile(in, name) }) {
			return usagef("%s is an input, and will not be overwritten", name)
		}
	}
	return nil
}

// refuseMachines is for the commands that take files of results or proofs.
func refuseMachines(args []string) error {
	for _, arg := range args {
		_, noFile := os.Stat(arg)
		if _, notMachine := tm.Parse(arg); noFile != nil && notMachine == nil {
			return usagef("%.80s is a machine, and this command takes results; make them with far decide --out FILE", arg)
		}
	}
	return nil
}

// refuseIfInUse returns an error if a sweep that is running holds a file.
func refuseIfInUse(name string) error {
	f, err := os.OpenFile(name, os.O_RDWR, 0)
	if errors.Is(err, fs.ErrPermission) {
		return nil
	}
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	lock, err := results.Lock(f)
	if err != nil {
		return err
	}
	return lock.Release()
}

func create(path, name string, fill func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, file.Cause(err))
	}
	if err = buffered(f, fill); err == nil && path != name {
		err = f.Sync()
	}
	return errors.Join(err, f.Close())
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
