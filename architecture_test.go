package farsearch_test

// These tests hold docs/architecture.md to the imports.

import (
	"go/build"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

const module = "github.com/farsearch/farsearch/"

// packages returns every package of the module, by its folder.
func packages(t *testing.T) map[string]*build.Package {
	t.Helper()
	all := map[string]*build.Package{}
	everySystem := build.Default
	everySystem.UseAllFiles = true
	testkit.Must(t, fs.WalkDir(os.DirFS("."), ".", func(folder string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			if pkg, _ := everySystem.ImportDir(folder, 0); len(pkg.GoFiles) > 0 {
				all[folder] = pkg
			}
		}
		return err
	}))
	return all
}

func ownImports(pkg *build.Package) (folders []string) {
	for _, imported := range pkg.Imports {
		if folder, ours := strings.CutPrefix(imported, module); ours {
			folders = append(folders, folder)
		}
	}
	return folders
}

var quoted = regexp.MustCompile("`([^`]+)`")

// tableUnder returns the names in backticks of each cell of each row of a section's table.
func tableUnder(t *testing.T, heading string) (rows [][2][]string) {
	t.Helper()
	_, section, _ := strings.Cut(testkit.Read(t, "docs/architecture.md"), "\n## "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n## ")
	for line := range strings.Lines(section) {
		if !strings.HasPrefix(line, "| `") {
			continue
		}
		var row [2][]string
		for i, cell := range strings.Split(line, "|")[1:3] {
			for _, name := range quoted.FindAllStringSubmatch(cell, -1) {
				row[i] = append(row[i], name[1])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestImportsPointDown(t *testing.T) {
	rows := tableUnder(t, "Packages")
	layer := func(folder string) int {
		for ; folder != "/"; folder = path.Dir(folder) {
			for i, row := range rows {
				if slices.Contains(row[0], folder) || slices.Contains(row[0], folder+"/...") {
					return i
				}
			}
			if folder == "." {
				break
			}
		}
		return -1
	}
	root := layer(".")
	for folder, pkg := range packages(t) {
		if folder != "." && layer(folder) == root {
			t.Errorf("the table of packages lacks %s", folder)
		}
		for _, imported := range ownImports(pkg) {
			if layer(imported) < layer(folder) {
				t.Errorf("%s imports %s", folder, imported)
			}
		}
	}
}

func TestAVerdictRestsOnJustTheListedFiles(t *testing.T) {
	all := packages(t)
	var todo, listed, imported []string
	for folder := range maps.Keys(all) {
		if folder == "far" || strings.HasPrefix(folder, "internal/check") {
			todo = append(todo, folder)
		}
	}
	for i := 0; i < len(todo); i++ {
		for _, name := range all[todo[i]].GoFiles {
			imported = append(imported, path.Join(todo[i], name))
		}
		for _, folder := range ownImports(all[todo[i]]) {
			if !slices.Contains(todo, folder) {
				todo = append(todo, folder)
			}
		}
	}
	for _, row := range tableUnder(t, "What a verdict rests on") {
		for _, name := range row[1] {
			listed = append(listed, path.Join(row[0][0], name))
		}
	}
	slices.Sort(listed)
	slices.Sort(imported)
	if len(listed) == 0 || !slices.Equal(listed, imported) {
		t.Errorf("the page lists\n%v\nand the checkers import\n%v", listed, imported)
	}
	// The page cannot make a search trusted by listing it.
	allowed := regexp.MustCompile(`^(internal/check(/\w+)?|far|far/internal/table|dfaenum|bitmatrix|tm|work)$`)
	for _, folder := range todo {
		if !allowed.MatchString(folder) {
			t.Errorf("a checker imports %s", folder)
		}
	}
}
