package main

// What a file holds, and whether writing over it would lose any of that.

import (
	"context"
	"hash/maphash"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/format/wfar"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/internal/input/document"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/seed"
	"github.com/farsearch/farsearch/internal/results"
)

// content is a kind of file, worded to follow "it is".
type content string

// The kinds that people cannot simply make again, and the rest.
const (
	recordsFile  content = "a results file"
	censusFile   content = "the file of a census"
	listFile     content = "a list of machines"
	databaseFile content = "a seed database"
	otherFile    content = "something else"
)

// ourOutput is how reports and exports begin. They name machines, but are no lists.
var ourOutput = pattern.Lazy(`^\s*(?:(?i:<!doctype html>)|<\?xml|\(\*\* Turing machines |digraph |p cnf |strategy +size|` +
	`The unknown machines, by|a census of |\d+ machines?: |\[\s*\{"machine":"[^"]*",(?:"id":\d+,)?"(?:direction|proof)")`)

// contentOf tells what a file holds from its beginning, or from that of each member if it is an archive.
func contentOf(name string) content {
	for f, err := range file.Open(name) {
		if err != nil {
			continue
		}
		head, _ := f.Peek(wfar.HeadBytes)
		switch {
		case f.Binary && seed.Is(f):
			return databaseFile
		case f.Binary || ourOutput().Match(head) || wfar.Begins(head):
		case results.BeginsCensus(head):
			return censusFile
		case results.HasRecords(head) || results.IsReflowed(f):
			return recordsFile
		case hasMachine(f):
			return listFile
		}
	}
	return otherFile
}

func hasMachine(f *file.File) bool {
	const enoughProblems = 1000
	problems := 0
	for _, err := range input.Machines(f, document.Options{}) {
		problems++
		if err == nil || problems == enoughProblems {
			return err == nil
		}
	}
	return false
}

// keeps reports whether a new file of this kind holds everything that an old one does.
func (c content) keeps(ctx context.Context, fresh, old string) bool {
	if c == recordsFile {
		return results.Keeps(ctx, fresh, old)
	}
	hashSeed, lines := maphash.MakeSeed(), map[uint64]bool{}
	for _, name := range []string{fresh, old} {
		for f, err := range file.Open(name) {
			if err != nil {
				return false
			}
			for line := range file.Lines(f.Reader) {
				hash := maphash.Bytes(hashSeed, line.Text)
				if name == fresh {
					lines[hash] = true
				} else if line.Err != nil || !lines[hash] {
					return false
				}
			}
		}
	}
	return true
}
