// Package suggest finds the name that a slip was meant to be.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Name returns words to add to an error, such as "; did you mean decide?", or none if no name is close.
func Name[S ~string](slip string, names []S) string {
	const longest = 40
	if len(slip) > longest {
		return ""
	}
	slip = strings.ToLower(slip)
	var best S
	// Two letters swapped are two edits, but two edits turn any very short word into another.
	least := min(3, (len(slip)+2)/2)
	for _, name := range names {
		plain := strings.TrimLeft(string(name), "-")
		distance := levenshtein.ComputeDistance(slip, plain)
		if len(slip) >= 3 && (strings.HasPrefix(plain, slip) || strings.HasPrefix(slip, plain)) {
			distance = min(distance, 1)
		}
		if distance < least {
			best, least = name, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", best)
}
