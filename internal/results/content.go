package results

// What a file holds, and whether writing over it would lose any of that.

import (
	"bytes"
	"context"
	"hash/maphash"
	"regexp"
	"slices"

	"github.com/farsearch/farsearch/internal/format/wfar"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/sweep"
)

// Content is a kind of file, worded to follow "it is".
type Content string

// The kinds that people cannot simply make again, and the rest.
const (
	Records    Content = "a results file"
	CensusFile Content = "the file of a census"
	List       Content = "a list of machines"
	Database   Content = "a seed database"
	Other      Content = "something else"
)

// ours is how reports and exports begin. They name machines, but are no lists.
const ours = `^\s*(?:(?i:<!doctype html>)|<\?xml|\(\*\* Turing machines that never halt|digraph |p cnf |strategy +size|The unknown machines, by|\d+ machines?: |\[\s*\{"machine":"[^"]*",(?:"id":\d+,)?"(?:direction|proof)")`

// ContentOf tells what a file holds from its beginning, or from that of each member if it is an archive.
func ContentOf(name string) Content {
	const enoughErrors = 1000
	for f, err := range input.Files(name) {
		if err != nil {
			continue
		}
		head, _ := f.Peek(wfar.HeadBytes)
		switch {
		case f.Binary && f.IsDatabase():
			return Database
		case f.Binary || regexp.MustCompile(ours).Match(head) || wfar.Begins(head):
			continue
		case bytes.HasPrefix(head, []byte(input.CensusStart)):
			return CensusFile
		case regexp.MustCompile(`(?m)^\s*\{.*"v"\s*:`).Match(head):
			return Records
		}
		errors := 0
		for _, err := range f.Machines {
			if err == nil {
				return List
			} else if errors++; errors == enoughErrors {
				break
			}
		}
	}
	return Other
}

// Keeps reports whether a new file of records, or a new list, holds everything that an old one does.
func Keeps(ctx context.Context, kind Content, fresh, old string) bool {
	if kind == List {
		return keepsLines(fresh, old)
	}
	store, err := Open(ctx, []string{fresh}, func(error) {})
	if err != nil {
		return false
	}
	defer store.Close()
	for f, err := range input.Files(old) {
		if err != nil {
			return false
		}
		for was, err := range Scan(f) {
			if err != nil {
				return false
			}
			if now, _ := store.Lookup(was.Machine); now == nil || !outranks(now, &was.Record) {
				return false
			}
		}
	}
	return true
}

func outranks(now, was *sweep.Record) bool {
	if was.Status != sweep.Unknown {
		return now.Status == was.Status && bytes.Equal(now.Certificate, was.Certificate)
	}
	return now.Status != sweep.Unknown || slices.Equal(sweep.MergeTried(now.Tried, was.Tried), now.Tried)
}

func keepsLines(fresh, old string) bool {
	seed, lines := maphash.MakeSeed(), map[uint64]bool{}
	for _, name := range []string{fresh, old} {
		for f, err := range input.Files(name) {
			if err != nil {
				return false
			}
			for line := range input.Lines(f.Reader) {
				if hash := maphash.Bytes(seed, line.Text); name == fresh {
					lines[hash] = true
				} else if line.Err != nil || !lines[hash] {
					return false
				}
			}
		}
	}
	return true
}
