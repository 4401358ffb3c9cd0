// Package explain puts a machine into plain words: its table, and what it seems to do if it has no verdict.
package explain

import (
	"fmt"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// Table returns a machine's transition table.
func Table(m tm.Machine) string {
	var text strings.Builder
	for b := range m.Symbols() {
		fmt.Fprintf(&text, "    %d", b)
	}
	for f, row := range strings.Split(m.String(), "_") {
		fmt.Fprintf(&text, "\n%v", tm.State(f))
		for ; row != ""; row = row[3:] {
			text.WriteString("  " + row[:3])
		}
	}
	return text.String() + "\n"
}
