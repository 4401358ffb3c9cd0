package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/farsearch/farsearch/internal/input"
)

// writeOut has write fill a file, or standard output if the name is empty. A
// file is replaced only once the new one is whole, and never if it is one of the inputs.
func writeOut(name string, inputs []string, write func(io.Writer) error) error {
	if name == "" || name == "-" {
		return buffered(os.Stdout, write)
	}
	info, err := os.Stat(name)
	for _, in := range inputs {
		if other, otherErr := os.Stat(in); err == nil && otherErr == nil && os.SameFile(info, other) {
			return usagef("%s is an input, and will not be overwritten", name)
		}
	}
	target := fmt.Sprintf("%s.%d.tmp", name, os.Getpid())
	if link, err := os.Lstat(name); err == nil && !link.Mode().IsRegular() {
		target = name // a device, a pipe or a link is written through
	}
	file, err := os.Create(target)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, input.Cause(err))
	}
	if err = errors.Join(buffered(file, write), file.Close()); target != name {
		if err == nil {
			err = os.Rename(target, name)
		}
		_ = os.Remove(target)
	}
	return err
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(w, 1<<16)
	err := write(out)
	if flushErr := out.Flush(); err == nil {
		err = flushErr
	}
	return err
}
